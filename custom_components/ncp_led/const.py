"""The integration's constants.

Users' configurations and automations rely on the field names and option values here.
"""

from enum import StrEnum
import logging
from typing import Final

from .driver.host.devices import DeviceKind
from .driver.render.ladder import MAX_BRIGHTNESS
from .driver.render.ncp5623.ramps import FadeEngine
from .driver.render.patterns import Pattern

DOMAIN: Final = "ncp_led"
LOGGER = logging.getLogger(__package__)

SIMULATED: Final = "simulated"
MIN_KELVIN: Final = 2000
MAX_KELVIN: Final = 6500

# The values that an alert's fields may have, in an action, in a form and on disk.
ALERT_PATTERNS: Final = [
    pattern.value
    for pattern in (Pattern.SOLID, Pattern.BLINK, Pattern.BREATHE, Pattern.HEARTBEAT)
]
BRIGHTNESS_RANGE: Final = (1, MAX_BRIGHTNESS)
PERIOD_RANGE: Final = (0.4, 60)
PRIORITY_RANGE: Final = (0, 100)
MAX_ALERT_SECONDS: Final = 365 * 24 * 60 * 60


class Wiring(StrEnum):
    """A chip, and how it is connected."""

    I2C = "ncp5623"
    REMOTE = "ncp500x_remote"
    LOCAL = "ncp500x_local"
    PWM = "ncp500x_pwm"


class Layout(StrEnum):
    """How LEDs are arranged on a chip's outputs, which decides its light entities."""

    RGB = "rgb"
    SEPARATE = "separate"
    PARALLEL = "parallel"
    BACKLIGHT = "backlight"

    @property
    def light_count(self) -> int:
        """How many lights the chip has."""
        return 3 if self is Layout.SEPARATE else 1


class Startup(StrEnum):
    """What a light does when Home Assistant starts."""

    RESTORE = "restore"
    OFF = "off"
    ON = "on"


class Shutdown(StrEnum):
    """What the LED does from a stop of Home Assistant until its next start."""

    KEEP = "keep"
    OFF = "off"


class AlertsWhileOn(StrEnum):
    """Which alerts show while a light is on."""

    ALL = "all"
    URGENT = "urgent"


# Keys of a config entry's data, and some of those of a named alert's subentry.
CONF_ACTIVE_HIGH: Final = "active_high"
CONF_BIAS_KOHM: Final = "bias_kohm"
CONF_BOARD: Final = "board"
CONF_CHANNEL_ORDER: Final = "channel_order"
CONF_CLOCK_LINE: Final = "clock_line"
CONF_CS_LINE: Final = "cs_line"
CONF_ENABLE_LINE: Final = "enable_line"
CONF_GPIO_CHIP: Final = DeviceKind.GPIO.value
CONF_IDENTITIES: Final = "identities"
CONF_LAYOUT: Final = "layout"
CONF_LIGHT: Final = "light"
CONF_PART: Final = "part"
CONF_PWM_CHANNEL: Final = "pwm_channel"
CONF_PWM_FREQUENCY: Final = "pwm_frequency"
CONF_STATES: Final = "states"
CONF_WIRING: Final = "wiring"

# Keys of a named alert's subentry that no form shows: its earlier names, and its title
# if that is to stay different from its name until the next rename.
CONF_EARLIER_NAMES: Final = "earlier_names"
CONF_SHOWN_AS: Final = "shown_as"

# Keys of a config entry's options.
CONF_ALERTS_WHILE_ON: Final = "alerts_while_on"
CONF_ALERT_TURN_SECONDS: Final = "alert_turn_seconds"
CONF_BLUE_GAIN: Final = "blue_gain"
CONF_DEFAULT_TRANSITION: Final = "default_transition"
CONF_FADE_ENGINE: Final = "fade_engine"
CONF_GAMMA: Final = "gamma"
CONF_GREEN_GAIN: Final = "green_gain"
CONF_MAX_LED_MA: Final = "max_led_ma"
CONF_MAX_TOTAL_MA: Final = "max_total_ma"
CONF_RED_GAIN: Final = "red_gain"
CONF_SHUTDOWN: Final = "shutdown"
CONF_STARTUP: Final = "startup"
CONF_URGENT_PRIORITY: Final = "urgent_priority"

GAINS: Final = (CONF_RED_GAIN, CONF_GREEN_GAIN, CONF_BLUE_GAIN)
DEFAULT_OPTIONS: Final[dict[str, float | str]] = {
    CONF_DEFAULT_TRANSITION: 0,
    CONF_FADE_ENGINE: FadeEngine.AUTO.value,
    CONF_GAMMA: 2.2,
    **dict.fromkeys(GAINS, 100),
    # What a common LED takes, and what the chip gives on a Raspberry Pi's 3.3 V.
    CONF_MAX_LED_MA: 20,
    CONF_MAX_TOTAL_MA: 55,
    CONF_URGENT_PRIORITY: 90,
    CONF_ALERT_TURN_SECONDS: 0,
    CONF_ALERTS_WHILE_ON: AlertsWhileOn.ALL.value,
    CONF_STARTUP: Startup.RESTORE.value,
    CONF_SHUTDOWN: Shutdown.KEEP.value,
}
