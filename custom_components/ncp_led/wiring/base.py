"""The interface that every wiring implements, and the types that it uses.

`OutputT` is the type of what a chip's driver is told to show, such as the NCP5623's
registers or a backlight's level.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from homeassistant.helpers.typing import VolDictType

from ..const import CONF_GPIO_CHIP, CONF_IDENTITIES, SIMULATED, Layout
from ..driver.chips.driver import ChipDriver
from ..driver.connections import Claim
from ..driver.host.devices import DeviceKind
from ..driver.host.identity import DeviceId
from ..driver.phrase import Phrase
from ..driver.render.lights import ChipLights
from ..driver.render.palette import Look
from ..driver.simulator.chip import SimulatedChip
from ..driver.simulator.picture import Output
from ..errors import RefusedError
from .selectors import NumberBox
from .settings import Options, Settings

type EntryData = Mapping[str, Any]

# What the user can report seeing when the config flow flashes the LED. "gaps" means
# that the LED is lit but for short dark gaps, so the polarity is the wrong way round.
FLASHES, GAPS, NOTHING = "flashes", "gaps", "nothing"


@dataclass(frozen=True, slots=True)
class HostSide:
    """The devices and GPIO lines that a chip is on. A simulated chip has none."""

    simulated: bool
    devices: Mapping[DeviceKind, DeviceId]
    # Each GPIO line's offset, by its form field. None until the user has picked a line.
    lines: Mapping[str, int | None]

    @classmethod
    def read(
        cls, data: EntryData, main_device: DeviceKind, line_fields: tuple[str, ...]
    ) -> Self:
        """Read an entry's data, or a flow's answers so far."""
        if data.get(main_device) == SIMULATED:
            return cls(simulated=True, devices={}, lines={})
        kinds = map(DeviceKind, data.get(CONF_IDENTITIES, ()))
        fields = line_fields if CONF_GPIO_CHIP in data else ()
        return cls(
            simulated=False,
            devices={kind: _device_id_of(data, kind) for kind in kinds},
            lines={
                field: None if data.get(field) is None else int(data[field])
                for field in fields
            },
        )

    def line(self, field: str) -> Claim:
        """Return the GPIO line picked in a form field. Raise KeyError if none is."""
        if (offset := self.lines[field]) is None:
            raise KeyError(field)
        return Claim(self.devices[DeviceKind.GPIO], offset)


def _device_id_of(data: EntryData, kind: DeviceKind) -> DeviceId:
    """Return the identity that was stored for one of the host's devices."""
    stored = data[CONF_IDENTITIES][kind]
    twins = tuple(stored["twins"])
    return DeviceId(kind, data[kind], stored["name"], stored["place"], twins)


def with_device(data: EntryData, device: DeviceId) -> dict[str, Any]:
    """Return a copy of an entry's data, with a host device's path and identity set."""
    stored = {"name": device.name, "place": device.place, "twins": list(device.twins)}
    identities = {**data.get(CONF_IDENTITIES, {}), device.kind.value: stored}
    return {**data, device.kind.value: device.path, CONF_IDENTITIES: identities}


class Connection[OutputT](Protocol):
    """Where a real chip is wired to the host.

    If two connections are equal, a driver that was made for one can serve the other.
    """

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The I2C address, GPIO lines or PWM channel that the chip uses.

        The first item's host device is the bus through which the chip is written.
        """

    def driver(self) -> ChipDriver[OutputT]:
        """Return a driver that has opened nothing yet."""

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Test the wiring, leave nothing open, and raise HardwareError on a fault.

        `in_use` holds the addresses, lines and channels that the loaded entry is
        driving, which the test leaves alone. Return False if the test has to send data,
        and the user has not yet `confirmed` that it may.
        """


class Simulation[OutputT](Protocol):
    """The recipe for a simulated chip.

    If two simulations are equal, a chip that was built for one can serve the other.
    """

    def build(self) -> tuple[ChipDriver[OutputT], SimulatedChip]:
        """Return a new driver, and the new simulated chip that it writes to."""


class SimulatedOutput(NamedTuple):
    """One output of a simulated chip: how to draw it, and its current sensor's keys."""

    picture: Output
    key: str
    translation_key: str


class Question[OutputT](NamedTuple):
    """A config flow step that lights the LED and asks the user what it shows."""

    step_id: str
    answers: tuple[str, ...]
    lit: OutputT
    # If given, the LED flashes by switching between `lit` and `dark`. If not, it stays
    # lit.
    dark: OutputT | None = None


def flash_question[OutputT](lit: OutputT, dark: OutputT) -> Question[OutputT]:
    """Return the config flow's question that flashes the LED and asks what it does."""
    return Question("check_flash", (FLASHES, GAPS, NOTHING), lit, dark)


@dataclass(frozen=True, kw_only=True)
class ChipWiring[OutputT](ABC):
    """A config entry's data in typed form, and all that depends on the kind of chip.

    `OutputT` is what the wiring's lights produce and its driver writes, such as a set
    of registers. So mypy refuses lights that do not fit the driver.
    """

    # The group of chips, such as "ncp500x". Reconfiguring an entry can change its
    # wiring only to one of the same family.
    family: ClassVar[str]
    # The kind of host device that controls the chip: I2C bus, GPIO chip or PWM
    # controller.
    main_device: ClassVar[DeviceKind]
    # The form fields that each ask for a GPIO line.
    line_fields: ClassVar[tuple[str, ...]] = ()

    # The entry's data as it is stored. Use it only for saving and for filling in forms.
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
        """Build the wiring from `host` and this subclass's own keys in `data`."""

    @classmethod
    @abstractmethod
    def fields(cls) -> VolDictType:
        """Return the fields of the config flow's form for this kind of chip.

        The caller adds the field that picks the `main_device`. This may block.
        """

    @classmethod
    def first_options(cls) -> VolDictType:
        """Return the fields of the options that are asked for when a chip is added."""
        return {}

    @classmethod
    def as_stored(cls, answers: EntryData) -> dict[str, Any]:
        """Convert a form's answers to config entry data, or raise RefusedError."""
        return dict(answers)

    @property
    def answers(self) -> dict[str, Any]:
        """The answers that a form starts with when this wiring is changed."""
        return dict(self.data)

    @property
    def model(self) -> str:
        """The chip's model name, such as "NCP5623" or "Simulated NCP5623"."""
        if self.host.simulated:
            return Phrase("Simulated {part}", "simulated_model", part=self.part)
        return self.part

    @property
    @abstractmethod
    def option_names(self) -> Collection[str]:
        """The keys of this wiring's options, besides those that every wiring has."""

    @property
    def option_selectors(self) -> dict[str, NumberBox]:
        """The form fields of the options whose range depends on this wiring."""
        return {}

    @property
    @abstractmethod
    def simulated_outputs(self) -> tuple[SimulatedOutput, ...]:
        """The outputs that the chip has when it is simulated."""

    @abstractmethod
    def connection(self) -> Connection[OutputT]:
        """Return where the real chip is wired to the host."""

    @abstractmethod
    def simulation(self) -> Simulation[OutputT]:
        """Return the recipe for a simulated chip with this wiring."""

    def connection_or_simulation(self) -> Connection[OutputT] | Simulation[OutputT]:
        """Return a real chip's connection, or a simulated chip's recipe."""
        return self.simulation() if self.host.simulated else self.connection()

    @abstractmethod
    def lights(self, settings: Settings) -> ChipLights[OutputT]:
        """Return the chip's lights, all off."""

    def changed(self, answers: EntryData) -> Self:
        """Return the wiring with some answers added or replaced."""
        return self.read({**self.data, **answers})

    def options_after(self, old: ChipWiring[Any], options: Options) -> Options:
        """Return what is left of an entry's options when this wiring replaces `old`."""
        return options

    def repair_fields(self, kind: DeviceKind) -> VolDictType:
        """Return the extra fields of the repair form that picks a new host device.

        This may block.
        """
        return {}

    def question(
        self, seen: Sequence[str], settings: Settings
    ) -> Question[OutputT] | None:
        """Return the guided check's next question, or None if the check is over.

        `seen` holds the user's answers so far.
        """
        if FLASHES in seen:
            return None
        lights = self.lights(settings)
        return flash_question(lights.lit_output(Look()), lights.resting_output)

    def corrected(self, seen: Sequence[str]) -> Self:
        """Return the wiring, corrected by the guided check's answers so far.

        Raise RefusedError if the answers show a mistake that software cannot correct.
        """
        if seen[-1] == GAPS:
            raise RefusedError("saw_gaps")
        return self

    def check_settings(self, settings: Settings) -> None:  # noqa: B027
        """Raise RefusedError if the options cannot work with this wiring."""

    def estimated_ma(self, output: OutputT) -> float | None:
        """Return the LEDs' total mA while they show `output`, or None if unknown."""
        return None

    def describe_output(self, output: OutputT) -> object:
        """Return what the driver shows, as JSON for the diagnostics."""
        return output

    def describe_write(self, value: int) -> str:
        """Return a value that the driver has written, as text for the diagnostics."""
        return str(value)
