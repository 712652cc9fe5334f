"""The light entities, which pass each command to their chip's player."""

from collections import deque
from dataclasses import replace
from datetime import datetime
import math
from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_TRANSITION,
    EFFECT_OFF,
    FLASH_LONG,
    FLASH_SHORT,
    ColorMode,
    LightEntity,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.restore_state import (
    ExtraStoredData,
    RestoredExtraData,
    RestoreEntity,
)

from .const import LOGGER, MAX_KELVIN, MIN_KELVIN
from .driver.chips.driver import Restate
from .driver.render.ladder import MAX_BRIGHTNESS
from .driver.render.palette import Look
from .driver.render.patterns import Pattern
from .driver.render.player import AnyPlayer
from .driver.render.running_fades import Attribute
from .driver.render.transition import SLOW_SECONDS
from .driver.render.wanted import LightState
from .entity import PlayerEntity
from .logs import log_command
from .runtime.chip import Chip, NcpLedConfigEntry
from .runtime.commands import (
    as_white,
    effect_called,
    named_in,
    turned_off,
    turned_on,
    untranslated_effect,
)
from .runtime.slow_fades import SlowFades
from .storage.records import Now
from .storage.restored import copy_of
from .texts import async_texts

# Home Assistant must not queue commands: if the bus is busy, `ChipWriter` skips to the
# newest state by itself.
PARALLEL_UPDATES = 0

_FLASH_SECONDS = {FLASH_SHORT: 2, FLASH_LONG: 10}
# How many unknown effect names are remembered, so that each is logged only once.
_SKIPPED_EFFECTS_KEPT = 500


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a chip's lights."""
    chip = entry.runtime_data
    async_add_entities(
        NcpLedLight(hass, chip, player) for player in chip.lights.players
    )


class NcpLedLight(PlayerEntity, LightEntity, RestoreEntity):
    """A light. Its state is what was last asked for, or in a slow fade what shows."""

    _attr_min_color_temp_kelvin = MIN_KELVIN
    _attr_max_color_temp_kelvin = MAX_KELVIN

    def __init__(self, hass: HomeAssistant, chip: Chip, player: AnyPlayer) -> None:
        """Create the light, with the colour modes and features of its wiring."""
        super().__init__(chip, player, "light")
        if len(chip.lights.players) == 1:
            self._attr_name = None
        self._effects = [effect.value for effect in player.effects]
        self._attr_effect_list = [EFFECT_OFF, *self._effects]
        self._skipped_effects: deque[str] = deque(maxlen=_SKIPPED_EFFECTS_KEPT)
        player.as_white = as_white
        self._fades = SlowFades(hass, player, self._write_state)
        # What the light showed when it was last told to go off.
        self._before_off = player.wanted.light
        self._was_available = True
        features = LightEntityFeature.EFFECT | LightEntityFeature.FLASH
        if player.dimmable:
            features |= LightEntityFeature.TRANSITION
        self._attr_supported_features = features
        if player.in_colour:
            self._mode = ColorMode.RGB
            self._attr_supported_color_modes = {ColorMode.RGB, ColorMode.COLOR_TEMP}
        else:
            dimmable = player.dimmable
            self._mode = ColorMode.BRIGHTNESS if dimmable else ColorMode.ONOFF
            self._attr_supported_color_modes = {self._mode}

    @override
    async def async_added_to_hass(self) -> None:
        """Follow a fade that has outlasted a restart or a reload."""
        await super().async_added_to_hass()
        self.async_on_remove(self.chip.writer.async_add_listener(self._handle_write))
        self.async_on_remove(self._fades.async_stop)
        self._was_available = self.available
        self._before_off = self.player.before_fade
        self._fades.async_read()
        self._fades.async_follow()

    @property
    @override
    def is_on(self) -> bool:
        """Whether the light is on, whatever alert shows above it."""
        return self._fades.light.on

    @property
    @override
    def brightness(self) -> int:
        """The brightness."""
        return self._fades.light.look.brightness

    @property
    @override
    def color_mode(self) -> ColorMode:
        """The colour mode of the last command that set the colour."""
        return ColorMode.COLOR_TEMP if self._fades.light.kelvin else self._mode

    @property
    @override
    def rgb_color(self) -> tuple[int, int, int]:
        """The colour."""
        red, green, blue = self._fades.light.look.rgb
        return round(red), round(green), round(blue)

    @property
    @override
    def color_temp_kelvin(self) -> int | None:
        """The colour temperature."""
        return self._fades.light.kelvin

    @property
    @override
    def effect(self) -> str:
        """The effect."""
        effect = self._fades.light.effect
        return EFFECT_OFF if effect is Pattern.SOLID else effect.value

    @property
    @override
    def extra_state_attributes(self) -> dict[str, datetime | None]:
        """When the last slow fade ends, if there is one."""
        return {"fade_ends": self._fades.ends_at}

    @property
    @override
    def extra_restore_state_data(self) -> ExtraStoredData:
        """A copy of the stored state, for use if the store cannot be read."""
        now = Now.of(self.hass)
        return RestoredExtraData(copy_of(self.chip.record, self.unique_id, now))

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn the light on, or flash it."""
        log_command(self.entity_id, "turn_on", self._context, kwargs)
        if name := kwargs.get(ATTR_EFFECT):
            name = kwargs[ATTR_EFFECT] = untranslated_effect(name, self._effect_names())
            if not effect_called(name, self._effects):
                self._log_skipped(name)
        asked, named = self.player.wanted.light, named_in(kwargs)
        light = turned_on(asked, kwargs, self._effects)
        switches_on = light.on and not asked.on and not kwargs.get(ATTR_FLASH)
        if switches_on and Attribute.BRIGHTNESS not in named:
            # Bring a light that is fading to off back, or keep it as bright as it is.
            if not named and self.player.fading(self.hass.loop.time()):
                light = replace(self._before_off, on=True, effect=Pattern.SOLID)
                named = Attribute.EVERYTHING
            else:
                if self._fades.ends_at and Attribute.COLOUR in named:
                    # From a standstill, the colour's own fade leaves the brightness be.
                    self.player.stop_fade(self.hass.loop.time())
                look = Look(self._light_now().look.brightness, light.look.rgb)
                light = replace(light, look=look)
        await self._async_apply(light, named, kwargs)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn the light off, or flash it."""
        log_command(self.entity_id, "turn_off", self._context, kwargs)
        light = turned_off(self.player.wanted.light)
        await self._async_apply(light, Attribute.EVERYTHING, kwargs)

    async def async_stop_fade(self) -> None:
        """Stop a fade at the brightness and colour that it has reached."""
        log_command(self.entity_id, "stop_fade", self._context)
        self.player.stop_fade(self.hass.loop.time())
        self._fades.async_read()
        await self.chip.writer.async_write()

    async def _async_apply(
        self, light: LightState, named: Attribute, arguments: dict[str, Any]
    ) -> None:
        """Go to a new state or flash, as a command's arguments ask, and write that."""
        if flash := arguments.get(ATTR_FLASH):
            look = Look(arguments.get(ATTR_BRIGHTNESS, MAX_BRIGHTNESS), light.look.rgb)
            self.player.flash(look, self.hass.loop.time(), _FLASH_SECONDS[flash])
            await self.chip.writer.async_write()
            return
        fades = self.player.dimmable
        default = self.chip.settings.default_transition if fades else 0
        seconds = arguments.get(ATTR_TRANSITION, default)
        if math.isnan(seconds):
            seconds = 0
        if seconds and not light.on and self.player.wanted.light.on:
            self._before_off = self._light_now()
        self.player.set_light(light, seconds, named)
        if seconds > SLOW_SECONDS or self._fades.ends_at:
            self._fades.async_read(self._context)
        await self.chip.writer.async_write(
            Restate.NOTHING if seconds else Restate.IF_CHEAP
        )

    def _light_now(self) -> LightState:
        """Return the state of this moment, which in a slow fade may be unwritten."""
        if self._fades.ends_at:
            self._fades.async_read()
        return self._fades.light

    def _effect_names(self) -> dict[str, str]:
        """Return what Home Assistant's language calls each of the light's effects."""
        texts = async_texts(self.hass, "entity")
        return {
            effect: texts.get(f"light.light.state_attributes.effect.state.{effect}", "")
            for effect in (EFFECT_OFF, *self._effects)
        }

    def _log_skipped(self, effect: str) -> None:
        """Warn of an effect name that the light does not have, once for each name."""
        if effect not in self._skipped_effects:
            self._skipped_effects.append(effect)
            LOGGER.warning(
                "%s has no effect called %r, so it is skipped. It has: %s",
                self.entity_id,
                effect,
                ", ".join(self._effects),
            )

    @callback
    def _handle_write(self) -> None:
        self._fades.async_follow()
        self.async_write_ha_state()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        """Write a change of availability, which is not the last command's doing."""
        if self.available != self._was_available:
            self._was_available = self.available
            # A failed write has taken the light back to its earlier state and fades.
            self._fades.async_read()
            self._fades.async_follow()
            super()._handle_coordinator_update()
