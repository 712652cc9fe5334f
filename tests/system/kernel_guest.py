"""Runs in the guest: uses both chips on real kernel drivers, and prints the trace."""

from pathlib import Path
from tempfile import mkdtemp

from ..bench.home import Home, boot
from ..messages import error_shown
from .guest import Recorder, open_devices, run

# The guest is a PC, where a form never defaults to a GPIO chip that it does not know.
GPIO_CHIP = {"gpio_chip": "/dev/gpiochip0"}
EVENTS = [
    *("smbus/smbus_write", "i2c/i2c_write", "i2c/i2c_result"),
    *("syscalls/sys_enter_writev", "syscalls/sys_exit_writev", "gpio"),
]


def create_gpio_chip():
    chip = Path("/sys/kernel/config/gpio-sim/board")
    (chip / "bank/line5/hog").mkdir(parents=True)
    for name, value in {
        "bank/label": "test-pins",
        "bank/num_lines": "8",
        "bank/line5/hog/name": "doorbell",
        "bank/line5/hog/direction": "input",
        "live": "1",
    }.items():
        (chip / name).write_text(value)


def find_bus(name):
    buses = Path("/sys/class/i2c-dev").iterdir()
    bus = next(bus for bus in buses if name in (bus / "name").read_text())
    return f"/dev/{bus.name}"


async def use_the_chips(bus):
    home = Home(await boot(Path(mkdtemp())))
    recorder, report = Recorder(EVENTS), {}
    trace = recorder.record

    absent = home.try_to_add("ncp5623", bus=bus, address="0x39")
    report["absent"] = error_shown(await trace("absent", absent))
    busy = home.try_to_add("ncp500x_remote", cs_line="2", clock_line="5", **GPIO_CHIP)
    report["busy"] = error_shown(await trace("busy", busy))

    enable = {"enable_line": "4", **GPIO_CHIP}
    await trace("tried", home.try_to_add("ncp5623", bus=bus, address="0x39", **enable))

    # Any option would reload the entry, and add that rewrite to the trace.
    new = home.add("ncp5623", presets=True, bus=bus, bias_kohm=48, max_led_ma=30)
    rgb = await trace("add rgb", new)
    report["identities"] = dict(rgb.entry.data["identities"])
    await trace("options", rgb.set_options(fade_engine="chip"))
    await trace("red", rgb.on(rgb_color=(255, 0, 0)))
    await trace("ramp", rgb.off(transition=2), 4)
    await trace("red again", rgb.on())
    await trace("fade", rgb.on(rgb_color=(0, 0, 255), transition=2), 3)
    await trace("reload rgb", rgb.reload())
    await rgb.home.hass.config_entries.async_unload(rgb.entry_id)

    plain = home.add("ncp5623", bus=find_bus("Parallel port"), address="0x39")
    rgb = await trace("add plain", plain)
    await trace("plain red", rgb.on(rgb_color=(255, 0, 0)))
    await trace("plain blue", rgb.on(rgb_color=(0, 0, 255)))
    await trace("reload plain", rgb.reload())
    await rgb.home.hass.config_entries.async_unload(rgb.entry_id)

    lines = {"cs_line": "2", "clock_line": "3", **GPIO_CHIP}
    backlight = await trace("add backlight", home.add("ncp500x_remote", **lines))
    await trace("level", backlight.on(brightness=128))
    await trace("backlight fade", backlight.on(brightness=255, transition=2), 3)
    await trace("reload backlight", backlight.reload())
    report["backlight state"] = backlight.state.state
    report["identities"] |= backlight.entry.data["identities"]
    report["open while running"] = open_devices()
    await home.hass.async_stop()
    return {**report, "open after stop": open_devices(), "traces": recorder.traces}


if __name__ == "__main__":
    create_gpio_chip()
    run(use_the_chips(find_bus("stub")))
