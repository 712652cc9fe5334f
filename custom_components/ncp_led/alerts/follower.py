"""Kept for compatibility: release 1.2's way to watch one named alert's entity."""

from collections.abc import Callable

from homeassistant.core import Context, HomeAssistant

from .definition import Definition
from .entity_watcher import EntityWatcher
from .named import Reading


class Follower(EntityWatcher):
    """Watches an entity for a single named alert."""

    feeds_itself = False

    def __init__(
        self,
        hass: HomeAssistant,
        definition: Definition,
        on_change: Callable[[Context | None], None],
    ) -> None:
        """Start watching. `on_change` gets the context of each change of state."""
        super().__init__(hass, definition.entity_id or "", on_change)
        self.definition = definition

    @property
    def reading(self) -> Reading:
        """What the watched entity's present state means for the alert."""
        return self.read(self.definition) if self.definition.entity_id else Reading()

    @property
    def context(self) -> Context | None:
        """The context of the entity's state."""
        return self.reading.context

    @property
    def never_opens(self) -> bool:
        """Whether no state of the entity can open the alert."""
        return self.reading.never_opens

    def async_note(self, context: Context, *, entered: bool) -> None:
        """Do nothing. Release 1.2 used this to spot an alert that triggered itself."""
