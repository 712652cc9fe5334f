"""A config entry's options in typed form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ..const import (
    CONF_ALERT_TURN_SECONDS,
    CONF_ALERTS_WHILE_ON,
    CONF_DEFAULT_TRANSITION,
    CONF_FADE_ENGINE,
    CONF_GAMMA,
    CONF_MAX_LED_MA,
    CONF_MAX_TOTAL_MA,
    CONF_SHUTDOWN,
    CONF_STARTUP,
    CONF_URGENT_PRIORITY,
    DEFAULT_OPTIONS,
    GAINS,
    AlertsWhileOn,
    Shutdown,
    Startup,
)
from ..driver.render.ncp5623.ramps import FadeEngine
from ..driver.render.palette import Rgb

type Options = Mapping[str, Any]


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The value of every option, whether or not it applies to the entry's wiring."""

    default_transition: float
    fade_engine: FadeEngine
    gamma: float
    # The white balance of red, green and blue, as factors where 1 is 100 %.
    gains: Rgb
    max_led_ma: float
    max_total_ma: float
    urgent_priority: float
    alert_turn_seconds: float
    startup: Startup
    shutdown: Shutdown = Shutdown.KEEP
    alerts_while_on: AlertsWhileOn = AlertsWhileOn.ALL

    @classmethod
    def read(cls, options: Options) -> Self:
        """Read stored options, with the default for each that is missing."""
        options = {**DEFAULT_OPTIONS, **options}
        red, green, blue = (options[gain] / 100 for gain in GAINS)
        return cls(
            default_transition=options[CONF_DEFAULT_TRANSITION],
            fade_engine=FadeEngine(options[CONF_FADE_ENGINE]),
            gamma=options[CONF_GAMMA],
            gains=(red, green, blue),
            max_led_ma=options[CONF_MAX_LED_MA],
            max_total_ma=options[CONF_MAX_TOTAL_MA],
            urgent_priority=options[CONF_URGENT_PRIORITY],
            alert_turn_seconds=options[CONF_ALERT_TURN_SECONDS],
            startup=Startup(options[CONF_STARTUP]),
            shutdown=Shutdown(options[CONF_SHUTDOWN]),
            alerts_while_on=AlertsWhileOn(options[CONF_ALERTS_WHILE_ON]),
        )
