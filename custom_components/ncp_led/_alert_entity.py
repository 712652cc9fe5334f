"""The base of the entities that stay available while their chip is silent."""

from typing import override

from .entity import NcpLedEntity


class AlertEntity(NcpLedEntity):
    """An entity that shows or changes alerts, which do not depend on the chip."""

    @property
    @override
    def available(self) -> bool:
        """Always."""
        return True

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the alerts."""
        await super().async_added_to_hass()
        memory = self.chip.memory
        self.async_on_remove(memory.async_add_listener(self._handle_coordinator_update))
