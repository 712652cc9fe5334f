"""LADDERS_VERSION is raised whenever a colour gets other registers."""

from hashlib import sha256
from itertools import product

from custom_components.ncp_led.driver.chips.ncp5623 import CurrentLimits
from custom_components.ncp_led.driver.render.ncp5623_ladders import LADDERS_VERSION
from custom_components.ncp_led.driver.render.ncp5623_palettes import RgbPalette
from custom_components.ncp_led.driver.render.ncp5623_ramps import FadeEngine
from custom_components.ncp_led.driver.render.palette import Look

# A digest of the sampled registers, for each version. Add a line; never edit one.
DIGESTS = {2: "ff4a0e5226f1c643"}

# The current limits, gamma, channel order and gains of the sampled lights.
SETUPS = [
    (CurrentLimits(48, 37, 75), 2.2, "rgb", (1, 1, 1)),
    (CurrentLimits(30, 11, 19), 1.7, "gbr", (0.93, 0.57, 1)),
]
CHANNEL_VALUES = (0, 19, 53, 131, 203, 255)


def digest_of_registers():
    digest = sha256()
    for limits, gamma, order, gains in SETUPS:
        palette = RgbPalette(limits, gamma, FadeEngine.AUTO, order, gains)
        for rgb in filter(any, product(CHANNEL_VALUES, repeat=3)):
            for brightness in range(1, 256):
                step, pwm = palette.frame(Look(brightness, rgb))
                digest.update(bytes((step, *pwm)))
    return digest.hexdigest()[:16]


def test_colours_keep_their_registers_until_the_version_is_raised():
    digest = digest_of_registers()
    assert DIGESTS.get(LADDERS_VERSION) == digest, (
        "If colours are meant to get other registers, raise LADDERS_VERSION, "
        f"and add {digest!r} to DIGESTS under the new number."
    )
