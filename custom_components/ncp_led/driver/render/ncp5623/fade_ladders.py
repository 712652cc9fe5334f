"""Lists of NCP5623 register values that a fade or effect can use without flicker.

Brightness depends on the chip's overall current (IMAX, in 30 steps) and on each LED's
PWM duty. The chip takes one register at a time, so a change that lowers the duties and
raises IMAX dims the light for a moment, which is called a dip. The full list of a
colour's brightness levels has many such changes, so a fade uses a shorter list. Going
up, it raises only the duties at the lowest IMAX, then only IMAX while its steps are too
small to see, and then the duties again within each higher IMAX step.
"""

from collections.abc import Iterator
from itertools import pairwise
import math
from typing import NamedTuple

from ...chips.ncp5623 import SLOTS, Registers, divisor, lit_slots
from ..ladder import Ladder, lightness_of
from ..optics import Optics, Triple, weigh
from .ladders import (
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

# A fade may step the chip's overall current with no PWM levels in between if the
# brightness changes by at most this much. The unit is CIE L*, where 100 is the colour
# at full brightness.
_UNSEEN_STEP = 2.15
# The largest brightness jumps, in CIE L*, that a fade accepts. A larger jump gets a
# level in between, even if writing that level makes the light flicker. PURE is for
# white and pure red, green or blue, and MIXED for all other colours.
_WIDEST_PURE_STEP = 2.6
_WIDEST_MIXED_STEP = 4.5
# If a fade would jump in brightness by this much or more, in CIE L*, it may use a level
# in between whose colour is slightly off.
_STEP_WORTH_A_TINT = 3
# Going from one brightness level to another can take several register writes. It counts
# as a visible flicker (a "dip") if, between the writes, the luminance falls below this
# fraction of the dimmer level's.
_DIP = 0.85
# How far the candle effect may stray from the light's colour, in CIE u'v'.
_STEADY_ERROR = 0.02


class _Level(NamedTuple):
    """One brightness level of a fade: its luminance, chip values and colour error."""

    light: float
    rung: Rung
    error: float

    @classmethod
    def of(cls, mix: Mix, current_divisor: int) -> _Level:
        """Return the brightness level that the PWM values `mix` give at one current.

        That current is the chip's maximum divided by `current_divisor`.
        """
        light = mix.light / current_divisor
        return cls(light, (current_divisor, mix.slots), mix.error)


def fade_ladder(mixes: Mixes, weights: Triple, scale: float = 1) -> Ladder[Registers]:
    """Return the register values that a brightness fade of one colour steps through.

    `mixes` are the PWM combinations that show the colour. `weights` say how much each
    of the three outputs adds to the luminance. `scale` is below 1 for a dark colour
    such as (128, 0, 0): it is the fraction of the highest possible luminance that the
    colour has at brightness 255.
    """
    levels = _Climb(mixes, weights, scale).levels()
    return Ladder(
        [registers_for(*level.rung) for level in levels],
        [lightness_of(level.light) for level in levels],
    )


def steady_ladder(
    top: Registers, weights: Triple, optics: Optics | None
) -> Ladder[Registers]:
    """Return register values from dim up to `top`, for flicker-free effects.

    No register's value falls from one entry to the next, so the light does not drop
    between the register writes of a jump from any entry to any other. With `optics`,
    the entries keep the colour of `top`. Pass None if all three outputs feed one LED.
    """
    one, two, three = map(lit_slots, top.pwm)
    slots, current_divisor = (one, two, three), divisor(top.step)
    frames = [top]
    for dimmer in (*_dimmer_mixes(slots, optics), (0, 0, 0)):
        fall = weigh(weights, dimmer) / weigh(weights, slots)
        # Step the chip's overall current down for as long as each such step dims the
        # light less than changing to the next lower PWM values would.
        while LAST_DIVISOR > current_divisor > fall * (current_divisor + 1):
            current_divisor += 1
            frames.append(registers_for(current_divisor, slots))
        if any(slots := dimmer):
            frames.append(registers_for(current_divisor, slots))
    frames.reverse()
    lightness = [lightness_of(weigh(weights, frame.outputs)) for frame in frames]
    return Ladder(frames, lightness)


def _dimmer_mixes(top: Slots, optics: Optics | None) -> Iterator[Slots]:
    """Yield the three PWM on-times `top`, scaled down further and further.

    With `optics`, leave out results that, once rounded, are too far from the colour of
    `top`.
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
    """Picks the brightness levels that a fade of one colour steps through."""

    def __init__(self, mixes: Mixes, weights: Triple, scale: float) -> None:
        self._mixes = mixes
        self._weights = weights
        self._full = scale * mixes.brightest
        pure = not mixes.floor.error and max(mixes.floor.slots) == 1 and scale > 0.2
        self._widest = _WIDEST_PURE_STEP if pure else _WIDEST_MIXED_STEP

    def levels(self) -> list[_Level]:
        """Return the brightness levels that the fade steps through, dimmest first."""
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
        """Yield one level for each step of the chip's overall current, dimmest first.

        Each is the brightest level at that current whose colour is accurate.
        """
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
        """Return the colour's brightness levels at one value of the chip's current.

        That current is the chip's maximum divided by `current_divisor`. Levels that
        would exceed the current limits are left out.
        """
        return [
            _Level.of(mix, current_divisor)
            for mix in self._mixes.ranked
            if mix.least_divisor <= current_divisor
        ]

    def _by_pwm(self, below: _Level, above: _Level, pool: list[_Level]) -> list[_Level]:
        """Pick levels from `pool` to go between `below` and `above`, dimmest first.

        The most accurate colours are preferred. A level is skipped if it would add a
        flicker, where the light drops between two register writes.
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
        """Return extra levels between `below` and `above`, if they are too far apart.

        The extra levels may use any value of the chip's overall current. They are
        chosen so that the light drops between register writes as seldom as possible.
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
        """Return how much brighter `above` looks than `below`, in CIE L*."""
        full = max(self._full, above.light)
        return _l_star(above.light / full) - _l_star(below.light / full)

    def _dips(self, below: _Level, above: _Level) -> bool:
        """Return whether the light drops visibly on the way from `below` to `above`.

        Registers are written one at a time, those whose value falls first. So for a
        moment every register holds the lower of its old and new values.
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
