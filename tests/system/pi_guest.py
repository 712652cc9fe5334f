"""Runs on the emulated Raspberry Pi 3: sets chips up from the forms, and uses them."""

from pathlib import Path
import re
from tempfile import mkdtemp

from ..bench.home import Home, boot
from ..messages import labels
from .guest import Recorder, open_devices, run

# On the header, GPIO17 and GPIO27 have no other job.
FREE_LINES = {"cs_line": "17", "clock_line": "27"}
# The network chip's reset, a line to the Wi-Fi chip, and the memory card's clock.
BOARD_LINES = ("29", "37", "48")


def describe_board():
    """Return what the kernel calls the board and its devices."""
    tree = Path("/sys/firmware/devicetree/base")
    return {
        "model": (tree / "model").read_text().rstrip("\0"),
        "compatible": (tree / "compatible").read_text().rstrip("\0").split("\0"),
        "buses": {
            bus.name: (bus / "name").read_text().strip()
            for bus in Path("/sys/class/i2c-dev").iterdir()
        },
    }


def pin_states():
    """Return each line's function and level, as the GPIO controller's registers say."""
    pins = next(Path("/sys/kernel/debug/pinctrl").glob("*.gpio*/pins")).read_text()
    found = re.findall(r"pin (\d+) .* function (\w+) in (hi|lo)", pins)
    return {
        line: {"function": function, "level": level} for line, function, level in found
    }


def describe_form(form, field):
    """Return the default of a form's list of devices, and the labels in that list."""
    return {"default": form["data_schema"]({})[field], "labels": labels(form, field)}


def summary(step):
    """Return the parts of a flow's step that the tests on the host look at."""
    return {
        "step": step.get("step_id", step["type"]),
        "errors": step.get("errors"),
        "texts": list((step.get("description_placeholders") or {}).values()),
        "saved": step.get("data"),
    }


async def use_ncp5623(home, record):
    """Add an NCP5623 with every default, use its light, and try an empty address."""
    form = await home.open_flow("ncp5623")
    report = {"bus form": describe_form(form, "bus")}
    step = await record("add ncp5623", home.submit(form), 1)
    report["ncp5623 defaults"] = summary(step)
    (light,) = home.lights(step["result"].entry_id)
    await record("red", light.on(rgb_color=(255, 0, 0)))
    await record("blue", light.on(rgb_color=(0, 0, 255)))
    await record("fade", light.on(rgb_color=(255, 0, 0), transition=2), 3)
    await record("off", light.off())
    absent = home.try_to_add("ncp5623", address="0x39")
    report["absent"] = summary(await record("absent", absent))
    return report


async def use_backlight(home, record):
    """Add a backlight on the default GPIO chip, and use its light."""
    form = await home.open_flow("ncp500x_remote")
    lines_form = await home.submit(form)
    step = await record("add backlight", home.submit(lines_form, **FREE_LINES))
    (light,) = home.lights(step["result"].entry_id)
    await record("backlight half", light.on(brightness=128))
    pins_at_rest = pin_states()
    await record("backlight off", light.off())
    return {
        "gpio form": describe_form(form, "gpio_chip"),
        "line labels": labels(lines_form, "cs_line"),
        "backlight": summary(step),
        "pins at rest": pins_at_rest,
    }


async def pick_board_line(home, line):
    """Pick one of the board's own lines, and close the dialog at the next step."""
    lines_form = await home.submit(await home.open_flow("ncp500x_local"))
    function_before = pin_states()[line]["function"]
    step = await home.submit(lines_form, cs_line=line)
    if step["type"] == "form":
        home.hass.config_entries.flow.async_abort(step["flow_id"])
    await home.hass.async_block_till_done()
    functions = {"before": function_before, "after": pin_states()[line]["function"]}
    return summary(step) | functions


async def use_the_board():
    home = Home(await boot(Path(mkdtemp())))
    recorder = Recorder(["gpio"])
    record = recorder.record
    report = {"board": describe_board()}
    report["pwm form"] = describe_form(await home.open_flow("ncp500x_pwm"), "pwm_chip")
    report |= await use_ncp5623(home, record)
    report |= await use_backlight(home, record)
    for line in BOARD_LINES:
        phase = f"line {line}"
        report[phase] = await record(phase, pick_board_line(home, line))
    report["open while running"] = open_devices()
    await home.hass.async_stop()
    return {**report, "open after stop": open_devices(), "traces": recorder.traces}


if __name__ == "__main__":
    run(use_the_board())
