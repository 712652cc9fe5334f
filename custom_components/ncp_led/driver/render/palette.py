"""How one light's wiring shows a brightness and a colour."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ..chips.ncp5623 import Ramp
from .ladder import MAX_BRIGHTNESS, Ladder, Path

type Rgb = tuple[float, float, float]

WHITE: Rgb = (255, 255, 255)


class Look(NamedTuple):
    """A brightness from 1 to 255 and a colour, which one-colour lights ignore."""

    brightness: int = MAX_BRIGHTNESS
    rgb: Rgb = WHITE


class Palette[FrameT](ABC):
    """Turns looks into frames: whatever the wiring's driver writes."""

    dark: FrameT

    @property
    def dimmable(self) -> bool:
        """Whether the wiring has more than on and off."""
        return True

    @abstractmethod
    def ladder(self, rgb: Rgb) -> Ladder[FrameT]:
        """Return the frames that show a colour."""

    @abstractmethod
    def frame(self, look: Look) -> FrameT:
        """Return the frame that shows a look."""

    @abstractmethod
    def lightness(self, frame: FrameT) -> float:
        """Return how bright a frame looks, on the scale of the ladders."""

    def ramp(self, start: FrameT, end: FrameT, seconds: float) -> Ramp | None:
        """Return a way for the chip to do a brightness fade by itself, if it can."""
        return None


class ColourPalette[FrameT](Palette[FrameT]):
    """A palette with more than one colour."""

    @abstractmethod
    def ladder_through(self, frame: FrameT) -> Ladder[FrameT]:
        """Return the ladder of the colour that a lit frame shows."""

    @abstractmethod
    def blend(self, start: FrameT, end: FrameT) -> Path[FrameT]:
        """Return an even path between two lit frames of different colours."""

    @abstractmethod
    def colour_wheel(self, look: Look) -> Path[FrameT]:
        """Return a path once round all hues, from a look's own and at its level."""
