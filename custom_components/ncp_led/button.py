"""The buttons of each light."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.button import (
    ButtonDeviceClass,
    ButtonEntity,
    ButtonEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .chip import Chip, NcpLedConfigEntry
from .driver.render._controls import Controls
from .entity import PlayerEntity

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class NcpLedButtonDescription(ButtonEntityDescription):
    """A button, and what it does to a player at a time."""

    press_fn: Callable[[Controls, float], None]


BUTTONS = (
    NcpLedButtonDescription(
        key="identify",
        device_class=ButtonDeviceClass.IDENTIFY,
        entity_category=EntityCategory.DIAGNOSTIC,
        press_fn=lambda player, now: player.identify(now),
    ),
    NcpLedButtonDescription(
        key="clear_alerts",
        press_fn=lambda player, _: player.clear_alert(None),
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
        self, chip: Chip, player: Controls, description: NcpLedButtonDescription
    ) -> None:
        """Create the button."""
        super().__init__(chip, player, description.key)
        self.entity_description = description

    @override
    async def async_press(self) -> None:
        """Press the button."""
        self.entity_description.press_fn(self.player, self.hass.loop.time())
        await self.chip.writer.async_write()
