"""Use Home Assistant as a person does: through flows, actions and states."""

import asyncio
from dataclasses import dataclass
from pathlib import Path
import shutil
import threading
from typing import Any

from homeassistant import auth, bootstrap, loader
from homeassistant.config_entries import ConfigEntries, ConfigEntry, ConfigEntryDisabler
from homeassistant.core import HomeAssistant, State
from homeassistant.data_entry_flow import section
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component

DOMAIN = "ncp_led"
PLAIN_LOOK = {"rgb_color": [255, 255, 255], "pattern": "solid", "priority": 50}


async def boot(
    folder: Path, domain: str = DOMAIN, *, install: bool = False
) -> HomeAssistant:
    """Start a Home Assistant that keeps real files, and serves nothing."""
    hass = HomeAssistant(str(folder))
    hass.config.skip_pip = not install
    loader.async_setup(hass)
    hass.config_entries = ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, domain, {})
    await hass.async_start()
    return hass


def bus_threads() -> list[threading.Thread]:
    """Return the integration's threads."""
    return [thread for thread in threading.enumerate() if DOMAIN in thread.name]


def fill(form: Any, answers: dict[str, Any]) -> dict[str, Any]:
    """Return what the frontend sends for a form. An answer of None empties a field."""
    values = {}
    for field, selector in form.schema.items() if form else ():
        if isinstance(selector, section):
            values[str(field)] = fill(selector.schema, answers)
        elif field in answers:
            values[str(field)] = answers[field]
        elif field.description and field != "guided_check":
            values[str(field)] = field.description["suggested_value"]
    return {name: value for name, value in values.items() if value is not None}


async def answer(manager: Any, step: Any, answers: dict[str, Any]) -> Any:
    """Fill in and submit a flow's forms. Return the last step, or the first error."""
    while step["type"] == "form":
        values = fill(step["data_schema"], answers)
        step = await manager.async_configure(step["flow_id"], values)
        if step.get("errors"):
            break
    await manager.hass.async_block_till_done()
    return step


def assert_saved(step: Any) -> None:
    """Fail unless a flow's last step saved its answers.

    A refused edit changes nothing, so it would pass any test that expects no change.
    """
    saved = step["type"] == "create_entry"
    assert saved or step.get("reason") == "reconfigure_successful", step


@dataclass
class Light:
    """A light entity."""

    home: Home
    entry_id: str
    entity_id: str

    @property
    def entry(self) -> ConfigEntry:
        """The light's config entry."""
        return self.home.hass.config_entries.async_get_known_entry(self.entry_id)

    @property
    def state(self) -> State:
        """The light's state."""
        state = self.home.hass.states.get(self.entity_id)
        assert state
        return state

    async def act(self, action: str, **data: Any) -> None:
        """Call an action, such as light.toggle, on the light."""
        await self.home.act(action, entity_id=self.entity_id, **data)

    async def on(self, **data: Any) -> None:
        """Turn the light on."""
        await self.act("light.turn_on", **data)

    async def off(self, **data: Any) -> None:
        """Turn the light off."""
        await self.act("light.turn_off", **data)

    async def stop_fade(self) -> None:
        """Hold the light where it is."""
        await self.act("ncp_led.stop_fade")

    async def alert(self, **data: Any) -> None:
        """Show an alert."""
        await self.act("ncp_led.alert", **data)

    async def clear_alert(self, **data: Any) -> None:
        """Clear an alert, or all."""
        await self.act("ncp_led.clear_alert", **data)

    async def reload(self) -> None:
        """Reload the light's entry."""
        await self.home.hass.config_entries.async_reload(self.entry_id)
        await self.home.hass.async_block_till_done()

    async def set_disabled(self, *, disabled: bool) -> None:
        """Disable or enable the light's entry."""
        by = ConfigEntryDisabler.USER if disabled else None
        await self.home.hass.config_entries.async_set_disabled_by(self.entry_id, by)
        await self.home.hass.async_block_till_done()

    async def set_options(self, **options: Any) -> Any:
        """Go through the options flow, and return its last step."""
        flows = self.home.hass.config_entries.options
        return await answer(flows, await flows.async_init(self.entry_id), options)

    async def reconfigure(self, wiring: str, **answers: Any) -> Any:
        """Go through the reconfigure flow, and return its last step."""
        step = await self.home.open_flow(wiring, self.entry_id)
        return await answer(self.home.hass.config_entries.flow, step, answers)

    async def open_alert_form(self, editing: str | None = None) -> Any:
        """Return the form for a new named alert, or for the alert named `editing`."""
        context: Any = {"source": "user"}
        if editing:
            context = {"source": "reconfigure", "subentry_id": self._subentry(editing)}
        flows = self.home.hass.config_entries.subentries
        return await flows.async_init((self.entry_id, "alert"), context=context)

    async def name_alert(self, editing: str | None = None, **answers: Any) -> Any:
        """Add or edit a named alert, and return the last step."""
        flows = self.home.hass.config_entries.subentries
        plain = {} if editing or "style" in answers else PLAIN_LOOK
        return await answer(flows, await self.open_alert_form(editing), plain | answers)

    async def name_alert_at_once(self, editing: str | None = None, **data: Any) -> Any:
        """Submit a whole alert in one step, as in release 1.2. Return the result."""
        hass, step = self.home.hass, await self.open_alert_form(editing)
        step = await hass.config_entries.subentries.async_configure(
            step["flow_id"], data
        )
        await hass.async_block_till_done()
        return step

    async def rename_alert(self, old: str, new: str | None, page: str) -> None:
        """Rename a named alert in its "form", its "menu", or on its "device" page."""
        if page == "form":
            assert_saved(await self.name_alert(old, name=new))
        elif page == "menu":
            subentry = self.entry.subentries[self._subentry(old)]
            entries = self.home.hass.config_entries
            entries.async_update_subentry(self.entry, subentry, title=new or "")
        else:
            self.edit_device(old, name_by_user=new)
        await asyncio.sleep(0.001)

    async def remove_alert(self, name: str) -> None:
        """Remove a named alert."""
        hass = self.home.hass
        hass.config_entries.async_remove_subentry(self.entry, self._subentry(name))
        await hass.async_block_till_done()

    def device(self, alert: str | None = None) -> dr.DeviceEntry:
        """Return the device of the chip, or of the alert named `alert`."""
        identifier = (DOMAIN, self._subentry(alert) if alert else self.entry_id)
        registry = dr.async_get(self.home.hass)
        devices = dr.async_entries_for_config_entry(registry, self.entry_id)
        return next(device for device in devices if identifier in device.identifiers)

    def edit_device(self, alert: str | None = None, **changes: Any) -> None:
        """Change a device as its settings dialog does."""
        dr.async_get(self.home.hass).async_update_device(
            self.device(alert).id, **changes
        )

    async def enable_device(self, alert: str | None = None, *, enabled: bool) -> None:
        """Enable or disable the device of the chip, or of a named alert."""
        disabled_by = None if enabled else dr.DeviceEntryDisabler.USER
        self.edit_device(alert, disabled_by=disabled_by)
        await asyncio.sleep(0.001)

    async def delete_device(self, alert: str | None = None) -> None:
        """Do what Delete on a device's page does."""
        hass, device = self.home.hass, self.device(alert)
        integration = await loader.async_get_integration(hass, DOMAIN)
        component = await integration.async_get_component()
        assert await component.async_remove_config_entry_device(
            hass, self.entry, device
        )
        assert dr.async_get(hass).async_get(device.id) is None

    def _subentry(self, name: str) -> str:
        subentries = self.entry.subentries.items()
        return next(key for key, alert in subentries if alert.data["name"] == name)


@dataclass
class Home:
    """A Home Assistant."""

    hass: HomeAssistant

    async def restart(self, domain: str = DOMAIN) -> None:
        """Start again from the files of a Home Assistant that has been stopped."""
        self.hass = await boot(Path(self.hass.config.config_dir), domain)

    async def cut_power(self) -> None:
        """Stop, and keep only what had reached the disk before."""
        storage = Path(self.hass.config.path(".storage"))
        disk = shutil.copytree(storage, storage.with_name("disk"))
        # A stuck transfer would not outlive a real cut, so let it end.
        await asyncio.sleep(10)
        await self.hass.async_block_till_done(wait_background_tasks=True)
        await self.hass.async_stop()
        shutil.rmtree(storage)
        disk.rename(storage)

    async def act(self, action: str, **data: Any) -> None:
        """Call an action."""
        domain, name = action.split(".")
        await self.hass.services.async_call(domain, name, data, blocking=True)

    async def press(self, entity_id: str) -> None:
        """Press a button."""
        await self.act("button.press", entity_id=entity_id)

    def state(self, entity_id: str) -> str | None:
        """Return an entity's state, if it has one."""
        state = self.hass.states.get(entity_id)
        return state.state if state else None

    def open_alerts(self, sensor: str = "sensor.ncp5623_alert") -> list[str]:
        """Return the ids that an alert sensor lists."""
        state = self.hass.states.get(sensor)
        assert state
        return list(state.attributes["open_alerts"])

    async def open_flow(self, wiring: str, entry_id: str | None = None) -> Any:
        """Return the first form for a wiring, to add a chip or to reconfigure one."""
        flows = self.hass.config_entries.flow
        context: Any = {"source": "user"}
        if entry_id:
            context = {"source": "reconfigure", "entry_id": entry_id}
        step = await flows.async_init(DOMAIN, context=context)
        if step["type"] == "menu":
            return await flows.async_configure(
                step["flow_id"], {"next_step_id": wiring}
            )
        return step

    async def submit(self, step: Any, **answers: Any) -> Any:
        """Submit one form of a config flow with these answers and no others."""
        flows = self.hass.config_entries.flow
        step = await flows.async_configure(step["flow_id"], answers)
        await self.hass.async_block_till_done()
        return step

    async def try_to_add(self, wiring: str, **answers: Any) -> Any:
        """Go through the config flow, and return its last step."""
        step = await self.open_flow(wiring)
        return await answer(self.hass.config_entries.flow, step, answers)

    async def add(
        self,
        wiring: str,
        options: dict[str, Any] | None = None,
        *,
        presets: bool = False,
        **answers: Any,
    ) -> Light:
        """Add a chip, and return its first light.

        Unless `presets` is set, an NCP5623 has 48 kΩ and an LED that takes it all.
        """
        if wiring == "ncp5623" and not presets:
            rating = 90 if answers.get("layout") == "parallel" else 37
            answers = {"bias_kohm": 48, "max_led_ma": rating} | answers
            options = {"max_total_ma": 75} | (options or {})
        step = await self.try_to_add(wiring, **answers)
        assert step["type"] == "create_entry", step
        light = self.lights(step["result"].entry_id)[0]
        if options:
            await light.set_options(**options)
            assert options.items() <= light.entry.options.items()
        return light

    def lights(self, entry_id: str) -> list[Light]:
        """Return the lights of an entry."""
        rows = er.async_entries_for_config_entry(er.async_get(self.hass), entry_id)
        names = sorted(row.entity_id for row in rows if row.domain == "light")
        return [Light(self, entry_id, name) for name in names]
