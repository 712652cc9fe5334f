"""The one exception that the driver raises, and the faults that it can report."""

from enum import StrEnum
import errno
from typing import Self


class Fault(StrEnum):
    """A kind of hardware failure. Its value is its error message's translation key."""

    ADDRESS_OWNED = "address_owned"
    BUS_STUCK = "bus_stuck"
    DEVICE_UNCLEAR = "device_unclear"
    IO_ERROR = "io_error"
    LINE_HELD = "line_held"
    NO_ANSWER = "no_answer"
    NO_GPIO_CHIP = "no_gpio_chip"
    NO_I2C_BUS = "no_i2c_bus"
    NO_PERMISSION = "no_permission"
    NO_PWM_CHANNEL = "no_pwm_channel"
    NO_PWM_CHIP = "no_pwm_chip"
    OTHER_BOARD = "other_board"
    PWM_HELD = "pwm_held"
    PWM_REFUSED = "pwm_refused"
    PWM_SHARED = "pwm_shared"


class HardwareError(Exception):
    """A fault, where it happened, and the details that its message needs."""

    # True if the chip has only just stopped answering, as when a motor or a relay
    # disturbs the bus. Whoever gets such an error tries again before reporting it.
    may_pass = False

    def __init__(self, fault: Fault, where: str, **details: str) -> None:
        """Describe a fault at a place such as "address 0x38 on /dev/i2c-1"."""
        super().__init__(f"{fault} at {where}")
        self.fault = fault
        self.details = {"where": where, **details}

    @classmethod
    def from_os_error(
        cls, error: OSError, where: str, otherwise: Fault = Fault.IO_ERROR
    ) -> Self:
        """Return the HardwareError for an OSError.

        Its fault is NO_PERMISSION if access was denied, and `otherwise` if not.
        """
        # Docker mounts /sys read-only. The user cures that by granting access, so EROFS
        # counts as a missing permission.
        denied = error.errno in (errno.EACCES, errno.EPERM, errno.EROFS)
        fault = Fault.NO_PERMISSION if denied else otherwise
        return cls(fault, where, reason=error.strerror or str(error))
