"""The order in which to write the NCP5623's registers.

Each byte takes effect alone, so the order decides what shows in between. In
this one no output, nor their sum, passes the larger of its old and new values.
"""

from dataclasses import dataclass, field

from .ncp5623 import PWM_COMMANDS, Command, Registers

_COMMAND_BYTES = 4


@dataclass(slots=True)
class Belief:
    """What the chip, which cannot be read, is taken to hold."""

    # None during and after a ramp, and after an error.
    step: int | None = None
    pwm: list[int] = field(default_factory=lambda: [0, 0, 0])
    # False if the chip may instead hold its power-on values, which are unknown.
    trusted: bool = False
    # Whether gradual dimming may be armed.
    armed: bool = True

    def learn(self, byte: int) -> None:
        """Take in a byte that the chip acknowledged."""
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
        """Take in a byte that may or may not have reached the chip."""
        before = self.pwm.copy()
        self.learn(byte)
        # Erring low is safe: a PWM is held at its believed value while IMAX moves.
        self.pwm = list(map(min, before, self.pwm, strict=True))
        self.step, self.trusted, self.armed = None, False, True


def plan_writes(old: Belief, new: Registers, *, restate: bool) -> list[int]:
    """Return the bytes that take the chip to new registers.

    With restate, or if the belief is not trusted, unchanged ones are among them.
    """
    disarm: list[int] = [Command.RUN] if old.armed else []
    if any(new.pwm):
        return disarm + _to_lit(old, new, restate=restate)
    return disarm + _to_shutdown(old, new)


def _to_lit(old: Belief, new: Registers, *, restate: bool) -> list[int]:
    waking = not any(old.pwm)
    # Shutdown may or may not keep the registers, so a waking chip gets them all.
    cautious = waking or not old.trusted
    restate = restate or cautious
    falling: list[int] = []
    unchanged: list[int] = []
    rising: list[int] = []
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
        # The PWMs come before IMAX, so the old, higher step has to go first.
        return [Command.IMAX, *unchanged, *rising, *imax]
    return falling + unchanged + (held if cautious else []) + imax + rising


def _to_shutdown(old: Belief, new: Registers) -> list[int]:
    writes: list[int] = [
        command
        for command, before in zip(PWM_COMMANDS, old.pwm, strict=True)
        if before or not old.trusted
    ]
    if not writes:
        return []
    # Lowering IMAX now, where there is room, spares the next waking a byte.
    has_room = len(writes) + 2 <= _COMMAND_BYTES
    if old.step is None or not old.trusted or (has_room and new.step != old.step):
        writes.append(Command.IMAX | new.step)
    return [*writes, Command.SHUTDOWN]
