"""The three wirings of the backlight chips NCP5005 to NCP5009."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self, override

import voluptuous as vol

from homeassistant.const import UnitOfFrequency
from homeassistant.helpers.selector import SelectSelector, SelectSelectorMode
from homeassistant.helpers.typing import VolDictType

from ..const import (
    CONF_ACTIVE_HIGH,
    CONF_CLOCK_LINE,
    CONF_CS_LINE,
    CONF_DEFAULT_TRANSITION,
    CONF_GAMMA,
    CONF_PART,
    CONF_PWM_CHANNEL,
    CONF_PWM_FREQUENCY,
    Layout,
)
from ..driver.connections import Claim, GpioConnection, PwmConnection
from ..driver.host.devices import DeviceKind
from ..driver.host.known import known
from ..driver.host.survey import Survey
from ..driver.phrase import Phrase
from ..driver.render.lights import ChipLights
from ..driver.render.single_output import LevelPalette, PulsePalette
from ..driver.simulations import GpioSimulation, PwmSimulation
from ..driver.simulator.picture import Output
from ..errors import RefusedError
from .base import GAPS, ChipWiring, EntryData, HostSide, SimulatedOutput
from .selectors import NumberBox, choice
from .settings import Settings

_CHANNEL = NumberBox(0, 255, step=1)
# These parts are lit while their EN pin is high, and the others while CS is low.
_ACTIVE_HIGH_PARTS = ("ncp5005", "ncp5006", "ncp5007")


@dataclass(frozen=True, kw_only=True)
class _BacklightWiring(ChipWiring[int]):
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


class LocalWiring(_BacklightWiring):
    """A backlight chip that is switched on and off by one GPIO line on its CS pin."""

    main_device = DeviceKind.GPIO
    line_fields = (CONF_CS_LINE,)
    option_names = ()

    @override
    def connection(self) -> GpioConnection:
        """Return the connection through the CS line."""
        return GpioConnection(self.host.line(CONF_CS_LINE), None)

    @override
    def simulation(self) -> GpioSimulation:
        """Return the recipe for a simulated chip in LOCAL mode."""
        return GpioSimulation(local=True)

    @override
    def lights(self, settings: Settings) -> ChipLights[int]:
        """Return one light that is either on or off."""
        return ChipLights(LevelPalette(1))


class RemoteWiring(_BacklightWiring):
    """A backlight chip that is set to seven levels by GPIO lines on CS and CLOCK."""

    main_device = DeviceKind.GPIO
    line_fields = (CONF_CS_LINE, CONF_CLOCK_LINE)
    option_names = (CONF_DEFAULT_TRANSITION,)

    @override
    def connection(self) -> GpioConnection:
        """Return the connection through the CS and CLOCK lines."""
        return GpioConnection(*map(self.host.line, self.line_fields))

    @override
    def simulation(self) -> GpioSimulation:
        """Return the recipe for a simulated chip in REMOTE mode."""
        return GpioSimulation(local=False)

    @override
    def lights(self, settings: Settings) -> ChipLights[int]:
        """Return one light with seven brightness levels."""
        return ChipLights(LevelPalette())


class _Polarity(SelectSelector):
    """Asks whether high or low is lit. Unlike a tick box, it can be left empty."""

    def __init__(self) -> None:
        super().__init__(
            {
                "options": ["high", "low"],
                "mode": SelectSelectorMode.DROPDOWN,
                "translation_key": CONF_ACTIVE_HIGH,
            }
        )

    @override
    def __call__(self, data: Any) -> Any:
        """Take true or false too, as programs and stored entries give them."""
        if isinstance(data, int):
            data = "high" if data else "low"
        return super().__call__(data)


def _header_channels() -> tuple[int, ...]:
    """Return the default PWM controller's channels on the pin header. This blocks."""
    survey = Survey(DeviceKind.PWM)
    return survey.facts(survey.default.path).channels


@dataclass(frozen=True, kw_only=True)
class PwmWiring(_BacklightWiring):
    """A backlight chip that is dimmed by hardware PWM on its CS or EN pin."""

    main_device = DeviceKind.PWM
    parts = (*_BacklightWiring.parts, *_ACTIVE_HIGH_PARTS)
    option_names = (CONF_DEFAULT_TRANSITION, CONF_GAMMA)

    channel: int
    period_ns: int
    active_high: bool

    @classmethod
    @override
    def _read(cls, data: EntryData, host: HostSide) -> Self:
        return cls(
            data=data,
            host=host,
            part=cls._part_in(data),
            channel=int(data.get(CONF_PWM_CHANNEL, 0)),
            period_ns=round(1e9 / float(data.get(CONF_PWM_FREQUENCY, 200))),
            active_high=data.get(CONF_ACTIVE_HIGH, False),
        )

    @classmethod
    @override
    def fields(cls) -> VolDictType:
        """Return the fields for the PWM channel, frequency, polarity and part."""
        # At 5000 Hz the shortest pulse that the chip takes is already half of the
        # period, so a higher frequency would leave little to dim.
        frequency = NumberBox(50, 5000, UnitOfFrequency.HERTZ)
        channel = next(iter(_header_channels()), 0)
        return {
            vol.Optional(CONF_PWM_CHANNEL, default=channel): _CHANNEL,
            vol.Optional(CONF_PWM_FREQUENCY, default=200): frequency,
            **super().fields(),
            vol.Optional(CONF_ACTIVE_HIGH): _Polarity(),
        }

    @classmethod
    @override
    def as_stored(cls, answers: EntryData) -> dict[str, Any]:
        """Return the answers with a whole channel, and a polarity even if empty."""
        if answers[CONF_PWM_CHANNEL] % 1:
            raise RefusedError("channel_not_whole", CONF_PWM_CHANNEL)
        usual = answers.get(CONF_PART) in _ACTIVE_HIGH_PARTS
        return {
            **answers,
            CONF_PWM_CHANNEL: int(answers[CONF_PWM_CHANNEL]),
            CONF_ACTIVE_HIGH: answers.get(CONF_ACTIVE_HIGH, usual) in (True, "high"),
        }

    @property
    @override
    def answers(self) -> dict[str, Any]:
        """The entry's data, less a usual polarity, which then follows a new part."""
        answers = dict(self.data)
        if self.active_high == (self.part.lower() in _ACTIVE_HIGH_PARTS):
            answers.pop(CONF_ACTIVE_HIGH, None)
        return answers

    @override
    def repair_fields(self, kind: DeviceKind) -> VolDictType:
        """Return the field for the PWM channel on the new controller.

        Models of Raspberry Pi number their channels differently. The suggested channel
        is the one on the same header pin as before.
        """
        lost = self.host.devices[kind]
        before = known(kind, lost.name, lost.place).channels
        moved = dict(zip(before, _header_channels(), strict=False))
        suggestion = {"suggested_value": moved.get(self.channel, self.channel)}
        return {vol.Optional(CONF_PWM_CHANNEL, description=suggestion): _CHANNEL}

    @override
    def corrected(self, seen: Sequence[str]) -> Self:
        """Invert `active_high` if the test flashes looked inverted: lit, with gaps."""
        return self.changed({CONF_ACTIVE_HIGH: self.active_high != (seen[-1] == GAPS)})

    @override
    def connection(self) -> PwmConnection:
        """Return the connection through the PWM channel."""
        channel = Claim(self.host.devices[DeviceKind.PWM], self.channel)
        return PwmConnection(channel, self.period_ns, self.active_high)

    @override
    def simulation(self) -> PwmSimulation:
        """Return the recipe for a simulated chip with this period and polarity."""
        return PwmSimulation(self.period_ns, self.active_high)

    @override
    def lights(self, settings: Settings) -> ChipLights[int]:
        """Return one light whose brightness sets the width of the PWM pulse."""
        return ChipLights(PulsePalette(self.period_ns, settings.gamma))
