"""An NCP5005 to NCP5009 on hardware PWM."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, override

import voluptuous as vol

from homeassistant.const import UnitOfFrequency
from homeassistant.helpers.selector import SelectSelector, SelectSelectorMode
from homeassistant.helpers.typing import VolDictType

from ..const import (
    CONF_ACTIVE_HIGH,
    CONF_DEFAULT_TRANSITION,
    CONF_GAMMA,
    CONF_PART,
    CONF_PWM_CHANNEL,
    CONF_PWM_FREQUENCY,
)
from ..driver.connections import Claim, PwmConnection
from ..driver.host.devices import DeviceKind
from ..driver.host.known import known
from ..driver.host.survey import Survey
from ..driver.render.ensemble import Ensemble
from ..driver.render.single_output import PulsePalette
from ..driver.simulations import PwmSimulation
from ..errors import RefusedError
from .backlight import BacklightWiring
from .base import GAPS
from .host_side import EntryData, HostSide
from .selectors import NumberBox
from .settings import Settings

_CHANNEL = NumberBox(0, 255, step=1)
# These parts are lit while their EN pin is high, and the others while CS is low.
_ACTIVE_HIGH_PARTS = ("ncp5005", "ncp5006", "ncp5007")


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


def period_ns_of(data: EntryData) -> int:
    """Return the PWM period in nanoseconds, from the frequency in an entry's data."""
    return round(1e9 / float(data.get(CONF_PWM_FREQUENCY, 200)))


def _header_channels() -> tuple[int, ...]:
    """Return the default PWM controller's channels on the pin header. This blocks."""
    survey = Survey(DeviceKind.PWM)
    return survey.facts(survey.default.path).channels


@dataclass(frozen=True, kw_only=True)
class PwmWiring(BacklightWiring):
    """A backlight chip that is dimmed by hardware PWM on its CS or EN pin."""

    main_device = DeviceKind.PWM
    parts = (*BacklightWiring.parts, *_ACTIVE_HIGH_PARTS)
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
            period_ns=period_ns_of(data),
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
            vol.Required(CONF_PWM_CHANNEL, default=channel): _CHANNEL,
            vol.Required(CONF_PWM_FREQUENCY, default=200): frequency,
            **super().fields(),
            vol.Optional(CONF_ACTIVE_HIGH): _Polarity(),
        }

    @classmethod
    @override
    def as_stored(cls, answers: EntryData) -> dict[str, Any]:
        """Return the answers with a whole channel, and a polarity even if empty."""
        if answers[CONF_PWM_CHANNEL] % 1:
            raise RefusedError("channel_not_whole")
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
    def lights(self, settings: Settings) -> Ensemble[int]:
        """Return one light whose brightness sets the width of the PWM pulse."""
        return Ensemble(PulsePalette(self.period_ns, settings.gamma))
