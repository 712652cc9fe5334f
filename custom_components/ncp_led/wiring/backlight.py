"""What the wirings of the NCP5005 to NCP5009 share."""

from dataclasses import dataclass
from typing import ClassVar, Self, override

import voluptuous as vol

from homeassistant.helpers.typing import VolDictType

from ..const import CONF_PART, Layout
from ..driver.phrase import Phrase
from ..driver.simulator.picture import Output
from .base import ChipWiring, SimulatedOutput
from .host_side import EntryData, HostSide
from .selectors import choice


@dataclass(frozen=True, kw_only=True)
class BacklightWiring(ChipWiring[int]):
    """The base of the wirings for a backlight chip, which has one white light.

    The LED current depends on the inductor, supply and load, so it is not estimated.
    """

    family = "ncp500x"
    parts: ClassVar[tuple[str, ...]] = ("ncp5008", "ncp5009")

    layout: Layout = Layout.BACKLIGHT

    @classmethod
    @override
    def _read(cls, data: EntryData, host: HostSide) -> Self:
        return cls(data=data, host=host, part=cls._part_in(data))

    @classmethod
    def _part_in(cls, data: EntryData) -> str:
        """Return the part number in an entry's data, such as "NCP5008"."""
        return str(data.get(CONF_PART, cls.parts[0])).upper()

    @classmethod
    @override
    def fields(cls) -> VolDictType:
        """Return the field for the part number."""
        part = vol.Required(CONF_PART, default=cls.parts[0])
        return {part: choice(CONF_PART, cls.parts)}

    @property
    @override
    def simulated_outputs(self) -> tuple[SimulatedOutput, ...]:
        """One output, the peak inductor current: the datasheet gives no LED current."""
        picture = Output(Phrase("Peak inductor current", "preview_inductor"), "w")
        return (SimulatedOutput(picture, "inductor_current", "inductor_current"),)
