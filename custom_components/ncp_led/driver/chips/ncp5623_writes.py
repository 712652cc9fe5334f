"""The order in which to write the NCP5623's registers.

Each byte takes effect as it arrives, so the order of the bytes decides what the LED
shows between them. Values that fall are written before values that rise. That way no
output's current, nor the total, exceeds the larger of its old and new values.
"""

from dataclasses import dataclass, field

from .ncp5623 import PWM_COMMANDS, Command, Registers

# The manual promises that a command with no fade sends at most this many bytes.
# Switching off adds a byte that it could do without only if that promise still holds.
_COMMAND_BYTES = 4
_OUTPUT_OF = {int(command): output for output, command in enumerate(PWM_COMMANDS)}


@dataclass(slots=True)
class Belief:
    """What the driver believes the chip's registers hold. The chip cannot be read."""

    # The chip's overall current level (its IMAX register), or None if unknown: during
    # and after a fade that the chip runs by itself, and after an error.
    step: int | None = None
    pwm: list[int] = field(default_factory=lambda: [0, 0, 0])
    # False if the chip may have lost power. Its registers would then hold their
    # undocumented power-on values, not the values in this object.
    trusted: bool = False
    # Whether the chip's built-in fade may still be switched on. The effect of writing a
    # current level is then unknown, so the fade must be switched off first.
    armed: bool = True

    def learn(self, byte: int) -> None:
        """Update the believed registers for a byte that the chip acknowledged."""
        command, value = byte & 0xE0, byte & 0x1F
        if command in _OUTPUT_OF:
            self.pwm[_OUTPUT_OF[command]] = value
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
        # The chip has either the old or the new PWM value. Assume the lower: the retry
        # writes the assumed value before it changes the chip's overall current, so a
        # low guess cannot make the LED exceed a current limit.
        self.pwm = list(map(min, before, self.pwm, strict=True))
        self.step, self.trusted, self.armed = None, False, True


def plan_writes(old: Belief, new: Registers, *, restate: bool) -> list[int]:
    """Return the bytes that change the chip's registers from `old` to `new`.

    Unchanged registers are written too if the chip may have lost power (`old.trusted`
    is False), or if `restate` is set and `new` lights an LED.
    """
    disarm: list[int] = [Command.RUN] if old.armed else []
    if any(new.pwm):
        return disarm + _to_lit(old, new, restate=restate)
    return disarm + _to_shutdown(old, new)


def _to_lit(old: Belief, new: Registers, *, restate: bool) -> list[int]:
    """Return the bytes that set the registers to `new`, which lights an output."""
    waking = not any(old.pwm)
    # No source says whether the registers survive shutdown, so a chip that is waking
    # from shutdown gets all of them written.
    cautious = waking or not old.trusted
    restate = restate or cautious
    falling: list[int] = []
    unchanged: list[int] = []
    rising: list[int] = []
    # For each output whose PWM value is to rise, a byte that rewrites its old value.
    # These bytes keep such outputs dim while the chip's overall current changes.
    held: list[int] = []
    for command, output in _OUTPUT_OF.items():
        before, after = old.pwm[output], new.pwm[output]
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
        # A chip that leaves shutdown gets its PWM values before its new overall current
        # (IMAX). The old current may be too high for those PWM values, so IMAX is first
        # set to 0.
        return [Command.IMAX, *unchanged, *rising, *imax]
    if cautious:
        return falling + unchanged + held + imax + rising
    return falling + unchanged + imax + rising


def _to_shutdown(old: Belief, new: Registers) -> list[int]:
    """Return the bytes that turn all outputs off and put the chip in shutdown.

    The list is empty if the chip is known to be off already.
    """
    writes: list[int] = [
        command
        for command, before in zip(PWM_COMMANDS, old.pwm, strict=True)
        if before or not old.trusted
    ]
    if not writes:
        return []
    # If the chip's overall current (IMAX) is left high, switching on again takes an
    # extra byte to zero it. So lower IMAX now, if this write then still fits within
    # `_COMMAND_BYTES`.
    has_room = len(writes) + 2 <= _COMMAND_BYTES
    if old.step is None or not old.trusted or (has_room and new.step != old.step):
        writes.append(Command.IMAX | new.step)
    return [*writes, Command.SHUTDOWN]
