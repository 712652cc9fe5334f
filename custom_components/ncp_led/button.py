"""The buttons of each light."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, override

from homeassistant.components.button import (
    ButtonDeviceClass,
    ButtonEntity,
    ButtonEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .chip import Chip, NcpLedConfigEntry
from .driver.render.player import AnyPlayer
from .entity import PlayerEntity
from .logs import log_command

PARALLEL_UPDATES = 0


class _Pressable(Protocol):
    """What a button can do to its light."""

    def identify(self, now: float) -> None: ...

    def clear_alert(self, alert_id: str | None) -> None: ...


@dataclass(frozen=True, kw_only=True)
class NcpLedButtonDescription(ButtonEntityDescription):
    """Describes a button. `press_fn` gets the light and the event loop's time."""

    press_fn: Callable[[_Pressable, float], None]
    needs_chip: bool = True


BUTTONS = (
    NcpLedButtonDescription(
        key="identify",
        device_class=ButtonDeviceClass.IDENTIFY,
        entity_category=EntityCategory.DIAGNOSTIC,
        press_fn=lambda light, now: light.identify(now),
    ),
    NcpLedButtonDescription(
        key="clear_alerts",
        press_fn=lambda light, _: light.clear_alert(None),
        needs_chip=False,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a chip's buttons."""
    chip = entry.runtime_data
    async_add_entities(
        NcpLedButton(chip, player, description)
        for player in chip.ensemble.players
        for description in BUTTONS
    )


class NcpLedButton(PlayerEntity, ButtonEntity):
    """A button of a light."""

    entity_description: NcpLedButtonDescription

    def __init__(
        self, chip: Chip, player: AnyPlayer, description: NcpLedButtonDescription
    ) -> None:
        """Create the button."""
        super().__init__(chip, player, description.key)
        self.entity_description = description
        self._needs_chip = description.needs_chip

    @override
    async def async_press(self) -> None:
        """Press the button."""
        self.entity_description.press_fn(self, self.hass.loop.time())
        if self._needs_chip:
            await self.chip.writer.async_write()
        else:
            await self.chip.reconciler.async_shown()

    def identify(self, now: float) -> None:
        """Flash the light, so that the user can see which one it is."""
        log_command(self.stored.name, "identify", self._context)
        self.player.identify(now)

    def clear_alert(self, alert_id: str | None) -> None:
        """Close the alert with an id, or all alerts for None."""
        self.stored.async_clear(alert_id, self._context)
