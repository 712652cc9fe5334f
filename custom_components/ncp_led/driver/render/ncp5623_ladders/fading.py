"""Lists of NCP5623 settings that a fade or an effect can step through without flicker.

The chip takes one register at a time. A change that lowers the PWMs and raises IMAX
therefore dims the light for a moment, which is called a dip. The brightness slider's
settings make such changes all the time, so a fade uses fewer settings. It climbs by PWM
alone at IMAX step 1, then by IMAX alone while those steps are too small to see, and
then by PWM within each higher IMAX step.
"""

from collections.abc import Iterator
from itertools import pairwise
import math
from typing import NamedTuple

from ...chips.ncp5623 import SLOTS, Registers, divisor, lit_slots
from ..ladder import Ladder, lightness_of
from ..optics import Optics, Triple, weigh
from .mixes import (
    CLOSEST,
    LAST_DIVISOR,
    LIT_SLOTS,
    Mix,
    Mixes,
    Rung,
    Slots,
    no_led_dims,
    registers_for,
)

# The next four are differences in brightness between neighbouring settings of a fade.
# They are in CIE L*, where 100 is the colour at full brightness.
# Up to this difference, one IMAX step needs no PWM settings in between.
_UNSEEN_STEP = 2.15
# Above these differences a setting is put in between, even if that makes the light dip.
# The first is for white and the primaries, and the second for all other colours.
_WIDEST_PURE_STEP = 2.6
_WIDEST_MIXED_STEP = 4.5
# From this difference on, a setting in between may be slightly off colour.
_STEP_WORTH_A_TINT = 3
# A change counts as a dip if, between its register writes, the light falls below this
# share of the dimmer of the two settings.
_DIP = 0.85
# How far the candle effect may stray from the light's colour, in CIE u'v'.
_STEADY_ERROR = 0.02


class _Level(NamedTuple):
    """One register setting of a fade, with its amount of light and its colour error."""

    light: float
    rung: Rung
    error: float

    @classmethod
    def of(cls, mix: Mix, current_divisor: int) -> _Level:
        """Return the level that a PWM setting gives at an IMAX divisor."""
        light = mix.light / current_divisor
        return cls(light, (current_divisor, mix.slots), mix.error)


def fade_ladder(mixes: Mixes, weights: Triple, scale: float = 1) -> Ladder[Registers]:
    """Return the register settings that a brightness fade of one colour steps through.

    `weights` say how much each output adds to the light. `scale` is the share of the
    brightest setting's light that brightness 255 has in this colour.
    """
    levels = _Climb(mixes, weights, scale).levels()
    return Ladder(
        [registers_for(*level.rung) for level in levels],
        [lightness_of(level.light) for level in levels],
    )


def steady_ladder(
    top: Registers, weights: Triple, optics: Optics | None
) -> Ladder[Registers]:
    """Return register settings that climb to `top` without lowering any register.

    So the light never dips in a change between any two of them. With `optics` they keep
    the colour of `top`. Pass None if all three outputs feed one LED.
    """
    one, two, three = map(lit_slots, top.pwm)
    slots, current_divisor = (one, two, three), divisor(top.step)
    frames = [top]
    for dimmer in (*_dimmer_mixes(slots, optics), (0, 0, 0)):
        fall = weigh(weights, dimmer) / weigh(weights, slots)
        # Lower IMAX for as long as that is a smaller change than the next PWM setting.
        while LAST_DIVISOR > current_divisor > fall * (current_divisor + 1):
            current_divisor += 1
            frames.append(registers_for(current_divisor, slots))
        if any(slots := dimmer):
            frames.append(registers_for(current_divisor, slots))
    frames.reverse()
    lightness = [lightness_of(weigh(weights, frame.outputs)) for frame in frames]
    return Ladder(frames, lightness)


def _dimmer_mixes(top: Slots, optics: Optics | None) -> Iterator[Slots]:
    """Yield the PWM slots `top`, scaled down further and further.

    With `optics`, leave out those that rounding has moved too far from the colour.
    """
    colour = optics.chromaticity(top) if optics else ()
    for lead in LIT_SLOTS:
        if lead < max(top):
            one, two, three = (
                min(SLOTS - 2, round(slots * lead / max(top))) for slots in top
            )
            mix = (one, two, three)
            if (
                not optics
                or math.dist(optics.chromaticity(mix), colour) < _STEADY_ERROR
            ):
                yield mix


class _Climb:
    """Picks the settings of a brightness fade from all PWM settings of one colour."""

    def __init__(self, mixes: Mixes, weights: Triple, scale: float) -> None:
        self._mixes = mixes
        self._weights = weights
        self._full = scale * mixes.brightest
        pure = not mixes.floor.error and max(mixes.floor.slots) == 1 and scale > 0.2
        self._widest = _WIDEST_PURE_STEP if pure else _WIDEST_MIXED_STEP

    def levels(self) -> list[_Level]:
        """Return the fade's settings, dimmest first."""
        levels = [_Level.of(self._mixes.floor, self._mixes.floor_divisor)]
        for ceiling in self._ceilings():
            below = levels[-1]
            if ceiling.light <= below.light:
                continue
            same_mix = below.rung[1] == ceiling.rung[1]
            if not same_mix or self._step(below, ceiling) > _UNSEEN_STEP:
                levels += self._by_pwm(below, ceiling, self._at(ceiling.rung[0]))
            levels.append(ceiling)
        bridged = levels[:1]
        for below, above in pairwise(levels):
            bridged += [*self._bridge(below, above), above]
        return bridged

    def _ceilings(self) -> Iterator[_Level]:
        """Yield the brightest accurately coloured setting of each IMAX step, rising."""
        mixes = self._mixes
        top = _Level.of(mixes.top, mixes.top.least_divisor)
        held = [mix for mix in mixes.ranked if mix.error <= mixes.held_error]
        held.sort(key=lambda mix: (-max(mix.slots), mix.error, -mix.light))
        for current_divisor in range(LAST_DIVISOR, top.rung[0], -1):
            allowed = (mix for mix in held if mix.least_divisor <= current_divisor)
            ceiling = _Level.of(next(allowed), current_divisor)
            if ceiling.light * CLOSEST > top.light:
                break
            yield ceiling
        yield top

    def _at(self, current_divisor: int) -> list[_Level]:
        """Return the settings at one IMAX divisor that keep to the current limits."""
        return [
            _Level.of(mix, current_divisor)
            for mix in self._mixes.ranked
            if mix.least_divisor <= current_divisor
        ]

    def _by_pwm(self, below: _Level, above: _Level, pool: list[_Level]) -> list[_Level]:
        """Return the settings from `pool` to put between two others, dimmest first.

        Those with the least colour error are preferred, and none may add a dip.
        """
        pool = [level for level in pool if below.light < level.light < above.light]
        step = self._step(below, above)
        wide = step > _UNSEEN_STEP
        for level in pool:
            if level.error > self._mixes.held_error and step < _STEP_WORTH_A_TINT:
                break
            room = CLOSEST + level.error - self._mixes.ranked[0].error
            if not below.light * room <= level.light <= above.light / room:
                continue
            if self._dips(level, above) or (
                below.rung[0] == level.rung[0] and self._dips(below, level)
            ):
                continue
            if wide or (
                no_led_dims(below.rung, level.rung)
                and no_led_dims(level.rung, above.rung)
            ):
                return [
                    *self._by_pwm(below, level, pool),
                    level,
                    *self._by_pwm(level, above, pool),
                ]
        return []

    def _bridge(self, below: _Level, above: _Level) -> list[_Level]:
        """Return settings to put between two whose difference would show as a jump.

        They may be on any IMAX step, and are chosen to cause the fewest dips.
        """
        if self._step(below, above) <= self._widest:
            return []
        pool = [
            _Level.of(mix, current_divisor)
            for mix in self._mixes.ranked
            for current_divisor in range(
                max(mix.least_divisor, math.ceil(mix.light * CLOSEST / above.light)),
                min(LAST_DIVISOR, int(mix.light / CLOSEST / below.light)) + 1,
            )
        ]
        if not pool:
            return []

        def cost(level: _Level) -> tuple[bool, int, float]:
            wider = max(self._step(below, level), self._step(level, above))
            dips = self._dips(below, level) + self._dips(level, above)
            return wider > self._widest, dips, wider

        level = min(pool, key=cost)
        return [*self._bridge(below, level), level, *self._bridge(level, above)]

    def _step(self, below: _Level, above: _Level) -> float:
        """Return the difference in brightness between two settings, in CIE L*."""
        full = max(self._full, above.light)
        return _l_star(above.light / full) - _l_star(below.light / full)

    def _dips(self, below: _Level, above: _Level) -> bool:
        """Return whether the light drops visibly while the chip changes setting.

        Registers that fall are written first, so for a moment each has the lower of its
        two values.
        """
        (divisor1, slots1), (divisor2, slots2) = below.rung, above.rung
        one, two, three = map(min, slots1, slots2, strict=True)
        between = weigh(self._weights, (one, two, three)) / max(divisor1, divisor2)
        return between < _DIP * below.light * SLOTS


def _l_star(share: float) -> float:
    """Return the CIE L*, from 0 to 100, of a share of the full light."""
    if share > 0.008856:
        return 116 * math.cbrt(share) - 16
    return 903.3 * share
