"""From what a light should show to frames over time. No I/O and no clock.

Each group below imports only from those above it.
"""

__all__ = [  # noqa: RUF022
    # A still colour: which frame shows a brightness and a colour.
    "optics",
    "ladder",
    "palette",
    "single_output",
    # Change over time, for any palette: fades, effects and alerts.
    "clip",
    "fades",
    "patterns",
    "transition",
    "wishes",
    "track",
    "player",
    "ensemble",
    # What only the NCP5623 needs: IMAX with the PWMs, and gradual dimming.
    "ncp5623_ladders",
    "ncp5623_ramps",
    "ncp5623_palettes",
]
