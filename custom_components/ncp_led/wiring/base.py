"""The questions that every wiring answers."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from homeassistant.helpers.typing import VolDictType

from ..const import Layout
from ..driver.chips.driver import ChipDriver
from ..driver.connections import Claim
from ..driver.host.devices import DeviceKind
from ..driver.phrase import Phrase
from ..driver.render.ensemble import Ensemble
from ..driver.render.wishes import LightState, Wishes
from ..driver.simulator.chip import SimulatedChip
from ..driver.simulator.picture import Output
from ..errors import RefusedError
from .host_side import EntryData, HostSide
from .settings import Settings

FLASHES, GAPS, NOTHING = "flashes", "gaps", "nothing"


class Connection[CueT](Protocol):
    """The way to a real chip. Two are equal if one driver can serve both."""

    @property
    def claims(self) -> tuple[Claim, ...]:
        """What the chip occupies, on its bus first."""

    def driver(self) -> ChipDriver[CueT]:
        """Return a driver that has opened nothing yet."""

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Try the wiring, but not the lines in use, and leave nothing open.

        Return False if the user has to confirm the chip first.
        """


class Simulation[CueT](Protocol):
    """The way to a simulated chip. Two are equal if one chip can serve both."""

    def build(self) -> tuple[ChipDriver[CueT], SimulatedChip]:
        """Return a new chip with its driver."""


class SimulatedOutput(NamedTuple):
    """An output in the preview, and the key and the text of its current sensor."""

    picture: Output
    key: str
    translation_key: str


class Question[CueT](NamedTuple):
    """A step of the guided check, and the light that shows while it is asked."""

    step_id: str
    answers: tuple[str, ...]
    lit: CueT
    # If given, the light flashes.
    dark: CueT | None = None


def flash_question[CueT](lit: CueT, dark: CueT) -> Question[CueT]:
    """Return the question for a light of one colour."""
    return Question("check_flash", (FLASHES, GAPS, NOTHING), lit, dark)


@dataclass(frozen=True, kw_only=True)
class ChipWiring[CueT](ABC):
    """A typed reading of an entry's data.

    This is where lights and driver meet: both are typed by the cue that passes
    between them, so a palette that does not fit its driver fails the type check.
    """

    # Reconfigure offers the wirings of the same family.
    family: ClassVar[str]
    main_device: ClassVar[DeviceKind]
    line_fields: ClassVar[tuple[str, ...]] = ()
    # Refusals of the test that the first form can cure, and the lines' form cannot.
    first_form_faults: ClassVar[Collection[str]] = ()

    # As it is stored. Only for saving, and for filling in forms.
    data: EntryData = field(compare=False, repr=False)
    host: HostSide
    part: str
    layout: Layout

    @classmethod
    def read(cls, data: EntryData) -> Self:
        """Read an entry's data, or a flow's answers so far."""
        return cls._read(data, HostSide.read(data, cls.main_device, cls.line_fields))

    @classmethod
    @abstractmethod
    def _read(cls, data: EntryData, host: HostSide) -> Self:
        """Read the fields that are the wiring's own."""

    @classmethod
    @abstractmethod
    def fields(cls) -> VolDictType:
        """Return the first form's fields, after the main device. This may block."""

    @classmethod
    def as_stored(cls, answers: EntryData) -> dict[str, Any]:
        """Return the first form's answers as they are stored, or refuse them."""
        return dict(answers)

    @property
    def model(self) -> str:
        """The chip's name."""
        if self.host.simulated:
            return Phrase("Simulated {part}", "simulated_model", part=self.part)
        return self.part

    @property
    @abstractmethod
    def option_names(self) -> Collection[str]:
        """The options that apply, besides those that every wiring has."""

    @property
    @abstractmethod
    def simulated_outputs(self) -> tuple[SimulatedOutput, ...]:
        """The outputs of its simulated chip."""

    @abstractmethod
    def connection(self) -> Connection[CueT]:
        """Return how the real chip is reached."""

    @abstractmethod
    def simulation(self) -> Simulation[CueT]:
        """Return how the chip is simulated."""

    @abstractmethod
    def lights(self, settings: Settings) -> Ensemble[CueT]:
        """Return the chip's lights, all off."""

    def changed(self, answers: EntryData) -> Self:
        """Return the wiring with some answers added or replaced."""
        return self.read({**self.data, **answers})

    def repair_fields(self, kind: DeviceKind) -> VolDictType:
        """Return what else may change along with one of its devices. This may block."""
        return {}

    def question(self, seen: Sequence[str]) -> Question[CueT] | None:
        """Return the guided check's next question after some answers, if any."""
        if FLASHES in seen:
            return None
        lights = self.lights(Settings.read({}))
        lit = lights.resting_cue_for(
            *[Wishes(LightState(on=True))] * len(lights.players)
        )
        return flash_question(lit, lights.resting_cue)

    def corrected(self, seen: Sequence[str]) -> Self:
        """Return the wiring as the latest answer shows it to be, or refuse that."""
        if seen[-1] == GAPS:
            raise RefusedError("saw_gaps")
        return self

    def check_settings(self, settings: Settings) -> None:  # noqa: B027
        """Refuse options that cannot work."""

    def estimated_ma(self, cue: CueT) -> float | None:
        """Return the LEDs' total current, if the wiring can tell."""
        return None

    def describe_cue(self, cue: CueT) -> object:
        """Return a cue for the diagnostics."""
        return cue

    def describe_write(self, value: int) -> str:
        """Return an item of the driver's traffic for the diagnostics."""
        return str(value)
