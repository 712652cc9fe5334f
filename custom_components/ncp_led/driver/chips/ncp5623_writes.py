"""The order in which to write the NCP5623's registers.

Each byte takes effect as it arrives, so the order of the bytes decides what the LED
shows between them. Values that fall are written before values that rise. That way no
output's current, nor the total, exceeds the larger of its old and new values.
"""

from dataclasses import dataclass, field

from .ncp5623 import PWM_COMMANDS, Command, Registers

# The most bytes that a light command without a transition may cost.
_COMMAND_BYTES = 4


@dataclass(slots=True)
class Belief:
    """What the driver believes the chip's registers hold. The chip cannot be read."""

    # The IMAX step, or None if unknown: during and after a ramp, and after an error.
    step: int | None = None
    pwm: list[int] = field(default_factory=lambda: [0, 0, 0])
    # False if the chip may have lost power. It would then hold its power-on values,
    # which are not documented, in place of `step` and `pwm`.
    trusted: bool = False
    # Whether the chip's gradual dimming may still be switched on. The effect of an IMAX
    # write is then unknown, so dimming is switched off (disarmed) first.
    armed: bool = True

    def learn(self, byte: int) -> None:
        """Update the believed registers for a byte that the chip acknowledged."""
        command, value = byte & 0xE0, byte & 0x1F
        if command in PWM_COMMANDS:
            self.pwm[PWM_COMMANDS.index(command)] = value
        elif command == Command.IMAX:
            self.step = value
        elif command == Command.RUN:
            self.armed = value > 0
            if self.armed:
                self.step = None

    def doubt(self, byte: int) -> None:
        """Update the believed registers for a byte that may not have arrived."""
        before = self.pwm.copy()
        self.learn(byte)
        # The chip has either the old or the new PWM value. Believe the lower: the retry
        # writes the believed value before it moves IMAX, so a low guess cannot exceed a
        # current limit.
        self.pwm = list(map(min, before, self.pwm, strict=True))
        self.step, self.trusted, self.armed = None, False, True


def plan_writes(old: Belief, new: Registers, *, restate: bool) -> list[int]:
    """Return the bytes that take the chip from its believed registers to new ones.

    Unchanged registers are written too if `restate` is set, or if the belief is not
    trusted.
    """
    disarm: list[int] = [Command.RUN] if old.armed else []
    if any(new.pwm):
        return disarm + _to_lit(old, new, restate=restate)
    return disarm + _to_shutdown(old, new)


def _to_lit(old: Belief, new: Registers, *, restate: bool) -> list[int]:
    """Return the bytes that set new registers, of which at least one PWM is lit."""
    waking = not any(old.pwm)
    # No source says whether the registers survive shutdown, so a chip that is waking
    # from shutdown gets all of them written.
    cautious = waking or not old.trusted
    restate = restate or cautious
    falling: list[int] = []
    unchanged: list[int] = []
    rising: list[int] = []
    # The old values of the rising PWMs, to hold those outputs low while IMAX moves.
    held: list[int] = []
    for command, before, after in zip(PWM_COMMANDS, old.pwm, new.pwm, strict=True):
        if after < before:
            falling.append(command | after)
        elif after > before:
            rising.append(command | after)
            held.append(command | before)
        elif restate:
            unchanged.append(command | after)
    imax = [Command.IMAX | new.step] if restate or new.step != old.step else []

    if old.step is not None and new.step >= old.step:
        return falling + unchanged + rising + imax
    if waking:
        # A waking chip gets its PWMs before IMAX, but its old IMAX step may be too high
        # for the new PWMs. So IMAX is first set to 0.
        return [Command.IMAX, *unchanged, *rising, *imax]
    if cautious:
        return falling + unchanged + held + imax + rising
    return falling + unchanged + imax + rising


def _to_shutdown(old: Belief, new: Registers) -> list[int]:
    """Return the bytes that zero the PWMs and shut the chip down, if it is not yet."""
    writes: list[int] = [
        command
        for command, before in zip(PWM_COMMANDS, old.pwm, strict=True)
        if before or not old.trusted
    ]
    if not writes:
        return []
    # Waking from a high IMAX step costs an extra byte. So IMAX is lowered now, if IMAX
    # and SHUTDOWN both fit within the four bytes of a command.
    has_room = len(writes) + 2 <= _COMMAND_BYTES
    if old.step is None or not old.trusted or (has_room and new.step != old.step):
        writes.append(Command.IMAX | new.step)
    return [*writes, Command.SHUTDOWN]
