"""Turn brightness and colour into registers, for a light on all 3 NCP5623 outputs.

The registers for a fixed colour come from its ladder. In a colour fade or the colour
loop each frame has a new colour, and searching for its best registers would be too
slow, so they are computed directly. The chip's overall current (IMAX) then changes as
seldom as possible, because the light drops for a moment whenever it does.
"""

from collections.abc import Sequence
from functools import lru_cache
import math
from operator import truediv
from typing import override

from ...chips.ncp5623 import (
    DARK,
    SLOTS,
    CurrentLimits,
    Ramp,
    Registers,
    divisor,
    lit_slots,
)
from ..ladder import EYE_GAMMA, Ladder, Path, lightness_of, slider_light
from ..optics import Optics, Triple, scaled, weigh
from ..palette import WHITE, ColourPalette, Look, Palette, Rgb
from ..patterns import wheel_colour
from .fade_ladders import fade_ladder, steady_ladder
from .ladders import (
    CLOSEST,
    EQUAL_WEIGHTS,
    LAST_DIVISOR,
    Slots,
    colour_ladder,
    colour_mixes,
    parallel_ladder,
    parallel_mixes,
    registers_for,
)
from .ramps import FadeEngine, plan_ramp, plan_stretch

# Two colours count as looking the same up to this distance in the CIE u'v' plane.
_ALIKE_IN_COLOUR = 0.04
# The chip's overall current is its maximum divided by a whole number, 1 to 30. From
# this divisor up, neighbouring currents are close enough for a smooth fade, with no
# need to vary the PWM duty as well.
_FINE_DIVISOR = 14
# A slot is 1/32 of the PWM period. If the current limit allows the three LEDs fewer lit
# slots than this in total, then shifting one slot from one LED to another, which takes
# two register writes, makes the light drop visibly between the writes.
_FEWEST_SLOTS_TO_TRADE = 16
# Rounding can make the two ends of a colour fade this many times brighter than the
# white balance allows. The frames between them get the same allowance.
_ROUNDING_ROOM = 1.1

_steady_ladder = lru_cache(maxsize=4)(steady_ladder)


@lru_cache(maxsize=8)
def _colour_fade_ladder(
    shares: Triple, optics: Optics, limits: CurrentLimits, scale: float
) -> Ladder[Registers]:
    """Return the register values that a colour's brightness fades step through."""
    return fade_ladder(colour_mixes(shares, optics, limits), optics.luminance, scale)


class _RegisterPalette(Palette[Registers, Ramp]):
    """The base class for lights that use all three outputs of an NCP5623.

    It computes the perceived brightness of register values, and decides when the chip's
    built-in dimming plays a fade.
    """

    dark = DARK

    def __init__(self, weights: Triple, gamma: float, engine: FadeEngine) -> None:
        """Take `weights`: how much light each of the three outputs gives per mA."""
        self._weights = weights
        self._gamma = gamma
        self._engine = engine

    @override
    def lightness(self, frame: Registers) -> float:
        return lightness_of(weigh(self._weights, frame.outputs))

    @override
    def ramp(self, start: Registers, end: Registers, seconds: float) -> Ramp | None:
        if self._engine is not FadeEngine.CHIP:
            return None
        return plan_ramp(start, end, seconds, self.lightness)

    @override
    def stretch(
        self, ladder: Ladder[Registers], rungs: Sequence[Registers], seconds: float
    ) -> Ramp | None:
        if self._engine is not FadeEngine.AUTO:
            return None
        return plan_stretch(ladder.frames, rungs, seconds, self.lightness)


class ParallelPalette(_RegisterPalette):
    """A light whose one LED is wired to all three outputs of the chip.

    The outputs' currents add up, so their three PWM values give finer dimming than one.
    """

    def __init__(self, limits: CurrentLimits, gamma: float, engine: FadeEngine) -> None:
        """Precompute the register values for steady brightness levels and for fades."""
        super().__init__(EQUAL_WEIGHTS, gamma, engine)
        self._ladder = parallel_ladder(limits)
        self._fade_ladder = fade_ladder(parallel_mixes(limits), EQUAL_WEIGHTS)

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values for all steady brightnesses, dimmest first."""
        return self._ladder

    @override
    def fade_ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values that a fade steps through, dimmest first."""
        return self._fade_ladder

    @override
    def steady_ladder(self, frame: Registers) -> Ladder[Registers]:
        """Return register values from dim up to `frame`, for flicker-free effects.

        No register's value falls from one entry to the next.
        """
        return _steady_ladder(frame, EQUAL_WEIGHTS, None)

    @override
    def frame(self, look: Look) -> Registers:
        """Return the registers for a brightness."""
        return self._ladder.on_slider(look.brightness, self._gamma)


class RgbPalette(_RegisterPalette, ColourPalette[Registers, Ramp]):
    """A red, a green and a blue LED, wired to the three outputs in any order."""

    def __init__(
        self,
        limits: CurrentLimits,
        gamma: float,
        engine: FadeEngine,
        channel_order: str,
        gains: Rgb,
    ) -> None:
        """Take `gains`, the white balance, as factors on the red, green and blue."""
        self._optics = Optics.for_order(channel_order)
        super().__init__(self._optics.luminance, gamma, engine)
        self._limits = limits
        # For each of the chip's three outputs, the index of its LED's colour in (r, g,
        # b).
        self._colours = ["rgb".index(colour) for colour in channel_order]
        self._gains = gains
        # A cache: the colour of the last `frame()` call, and the register values for
        # all brightnesses of that colour, or None if they have not been computed.
        self._latest: tuple[Rgb, Ladder[Registers] | None] = (0, 0, 0), None

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values for all steady brightnesses of a colour.

        `rgb` must not be black.
        """
        return colour_ladder(*self._key(self._shares(rgb)))

    @override
    def frame(self, look: Look) -> Registers:
        """Return the registers for a brightness and a colour.

        A colour with no channel at 255, such as (128, 0, 0), has less light at full
        brightness.
        """
        shares = self._shares(look.rgb)
        if not (lead := max(shares)):
            return DARK
        # For a new colour, save time by computing only the register values near this
        # brightness. If the next call has the same colour, compute and cache the values
        # for all brightnesses.
        rgb, ladder = self._latest
        if rgb == look.rgb:
            self._latest = rgb, (ladder := ladder or self.ladder(rgb))
            return ladder.on_slider(look.brightness, self._gamma, lead)
        self._latest = look.rgb, None
        mixes = colour_mixes(*(key := self._key(shares)))
        top = max(mixes.dimmest, lead * mixes.brightest)
        light = slider_light(look.brightness, self._gamma, mixes.dimmest, top)
        return colour_ladder(*key, near=light).nearest(lightness_of(light))

    @override
    def fade_ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values that a colour's brightness fades step through.

        `rgb` must not be black.
        """
        shares = self._shares(rgb)
        return _colour_fade_ladder(*self._key(shares), max(shares))

    @override
    def ladder_through(self, frame: Registers) -> Ladder[Registers]:
        """Return the register values for fading the brightness of `frame`'s colour."""
        return _colour_fade_ladder(*self._key(frame.outputs), 1)

    @override
    def extended_down(
        self, ladder: Ladder[Registers], frame: Registers
    ) -> Ladder[Registers]:
        """Return `ladder` with dimmer register values added, down to `frame`.

        The added entries keep the PWM values of `frame`, and differ only in the chip's
        overall current.
        """
        slots, limits = sum(map(lit_slots, frame.pwm)), self._limits
        added = []
        for step in range(frame.step, divisor(limits.least_divisor) + 1):
            rung = Registers(step, frame.pwm)
            over_the_limit = slots > limits.slot_budget * divisor(step)
            if over_the_limit or self.lightness(rung) * CLOSEST > ladder.lightness[0]:
                break
            added.append(rung)
        if not added:
            return ladder
        return Ladder(
            [*added, *ladder.frames], [*map(self.lightness, added), *ladder.lightness]
        )

    @override
    def steady_ladder(self, frame: Registers) -> Ladder[Registers]:
        """Return register values from dim up to `frame`, for flicker-free effects.

        No register's value falls from one entry to the next.
        """
        return _steady_ladder(frame, self._weights, self._optics)

    @override
    def blend(self, start: Registers, end: Registers) -> Path[Registers]:
        """Return a fade in which colour (CIE u'v') and brightness change steadily."""
        gains = self._shares(WHITE)
        return _blend(
            start, end, start.outputs, self._optics, self._limits, gains=gains
        )

    @override
    def rise(self, foot: Registers, frame: Registers) -> Path[Registers]:
        """Return a fade in `frame`'s colour, from `foot`'s brightness to `frame`'s."""
        return _blend(foot, frame, frame.outputs, self._optics, self._limits)

    @override
    def colour_between(self, start: Rgb, end: Rgb, progress: float) -> Rgb:
        """Return the colour at `progress`, 0 to 1, on a straight line in CIE u'v'."""
        mix = self._optics.between(self._shares(start), self._shares(end))(progress)
        return self._colour_of(mix, max(start) + (max(end) - max(start)) * progress)

    @override
    def looks_alike(self, one: Registers, other: Registers) -> bool:
        """Return whether two lit frames are close in both light and colour."""
        colours = (self._optics.chromaticity(frame.outputs) for frame in (one, other))
        return (
            super().looks_alike(one, other) and math.dist(*colours) <= _ALIKE_IN_COLOUR
        )

    @override
    def colour_wheel(self, look: Look) -> Path[Registers]:
        """Return an animation once round the hue circle, from the hue of `look.rgb`.

        No LED gets more current than the highest LED current that `look` itself needs.
        """
        plain = self.frame(look)
        return lambda progress: self.in_hue(plain, wheel_colour(look.rgb, progress))

    @override
    def in_hue(self, frame: Registers, rgb: Rgb) -> Registers:
        """Return registers for the saturated colour `rgb`, about as bright as `frame`.

        No LED gets more current than the highest LED current in `frame`.
        """
        red, green, blue = (rgb[colour] / 255 for colour in self._colours)
        return _fitted_hue(
            max(frame.outputs), self._shares(rgb), (red, green, blue), self._limits
        )

    def _shares(self, rgb: Rgb) -> Triple:
        """Return the three outputs' relative currents, 0 to 1, for a colour.

        Gamma and the white balance are applied.
        """
        one, two, three = [
            (rgb[colour] / 255) ** self._gamma * self._gains[colour]
            for colour in self._colours
        ]
        return one, two, three

    def _colour_of(self, currents: Triple, lead: float) -> Rgb:
        """Convert three LED currents to RGB, scaled so that max(r, g, b) is `lead`."""
        red, green, blue = (
            (currents[self._colours.index(colour)] / gain) ** (1 / self._gamma)
            for colour, gain in enumerate(self._gains)
        )
        return scaled((red, green, blue), lead / max(red, green, blue))

    def _key(self, currents: Triple) -> tuple[Triple, Optics, CurrentLimits]:
        """Return the arguments for `colour_mixes`, which are also its cache's key."""
        lead = max(currents)
        # The ratio is rounded, so that lighter and darker forms of a colour get the
        # same cache key.
        one, two, three = [round(current / lead, 6) for current in currents]
        return (one, two, three), self._optics, self._limits


def _blend(  # noqa: PLR0913
    start: Registers,
    end: Registers,
    first_colour: Triple,
    optics: Optics,
    limits: CurrentLimits,
    *,
    gains: Triple = (1, 1, 1),
) -> Path[Registers]:
    """Return a fade from `start` to `end` that changes colour and brightness evenly.

    The colour starts at `first_colour`, a ratio of three LED currents, and moves in a
    straight line in CIE u'v'. No colour on the way is brighter than the current limits
    and the white balance, `gains`, allow.
    """
    first, last = (
        lightness_of(weigh(optics.luminance, frame.outputs)) for frame in (start, end)
    )
    mix_at = optics.between(first_colour, end.outputs)
    # Keep the chip's overall current at least as high as at the lower end of the fade.
    # Going further down and back up would add changes of that current, which can
    # flicker.
    most_divisor = divisor(min(start.step, end.step))
    least_divisor, budget = limits.least_divisor, limits.slot_budget

    def path(progress: float) -> Registers:
        mix = mix_at(progress)
        light = (first + (last - first) * progress) ** EYE_GAMMA
        wanted = scaled(mix, SLOTS * light / weigh(optics.luminance, mix))
        load = max(max(wanted) * least_divisor / SLOTS, sum(wanted) / budget)
        top = max(mix) / max(map(truediv, mix, gains, strict=True))
        wanted = scaled(wanted, min(1, 1 / load, _ROUNDING_ROOM * top / load))
        finest = SLOTS / max(wanted)
        chosen = min(most_divisor, max(least_divisor, int(finest + 1e-6)))
        # Where the chip's overall current has fine enough steps, let it alone set the
        # brightness, with the strongest LED at 100 % PWM duty. The other two LEDs'
        # duties then do not wobble with each step of that current.
        factor: float = chosen
        if _FINE_DIVISOR <= chosen < most_divisor:
            factor = finest
        exact = scaled(wanted, max(factor, 1 / max(wanted)))
        return registers_for(chosen, _whole_slots(exact, budget * chosen))

    return path


def _fitted_hue(
    lead: float, shares: Triple, hue: Triple, limits: CurrentLimits
) -> Registers:
    """Return the registers for one saturated colour of the colour loop effect.

    `hue` is the colour's three channels, 0 to 1, and `shares` are the same after gamma
    and white balance. An LED's average current is about its share times `lead`, as a
    fraction of the chip's maximum, or less if `limits` require. The chip's overall
    current depends on `lead` alone, so it stays the same for all hues.
    """
    chosen = min(LAST_DIVISOR, max(limits.least_divisor, int(1 / lead + 1e-6)))
    room = limits.slot_budget * chosen
    full = math.floor(lead * chosen * SLOTS + 1e-6)
    if room < _FEWEST_SLOTS_TO_TRADE:
        full = min(full, int(room / 2))
    exact = scaled(shares, min(max(1, full), room / sum(shares)))
    # An LED whose colour channel is above 75 % gets at least the shortest PWM pulse,
    # however much the white balance dims it. So the colour loop lights the next LED
    # before the previous one goes dark.
    one, two, three = (
        max(slots, value > 0.75) for slots, value in zip(exact, hue, strict=True)
    )
    return registers_for(chosen, _whole_slots((one, two, three), room))


def _whole_slots(exact: Triple, most: float) -> Slots:
    """Round three PWM on-times, in 32nds of the period, to ones the chip can set.

    The rounded on-times add up to no more than `most`.
    """
    # The chip can light an LED for 0 to 30 or all 32 parts of a PWM period, but not 31.
    slots = [
        SLOTS if count >= SLOTS - 1 else min(SLOTS - 2, int(count + 0.5))
        for count in exact
    ]
    while sum(slots) > most:
        spare = max(range(3), key=lambda led: (slots[led] > 1, slots[led] - exact[led]))
        slots[spare] = min(SLOTS - 2, slots[spare] - 1)
    one, two, three = slots
    return one, two, three
