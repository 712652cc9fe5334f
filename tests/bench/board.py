"""A host like a Raspberry Pi, to which chips can be wired and then added."""

from pathlib import Path
from typing import Any

from .chips import Model, Ncp500x, Ncp5623, PwmBacklight
from .devices import GpioChip, I2cAdapter, PwmController
from .home import Home, Light
from .kernel import Kernel

CS, CLOCK, LOCAL_CS, ENABLE = 17, 27, 22, 23


class Board(Kernel):
    """A fake host with /dev/i2c-1, /dev/gpiochip0 and pwmchip0."""

    def __init__(self, root: Path) -> None:
        super().__init__(root)
        self.i2c = self.plug(I2cAdapter(), 1)
        self.gpio = self.plug(GpioChip(), 0)
        self.pwm = self.plug(PwmController(), 0)
        self.chips: list[Model[Any]] = []

    @property
    def broken_rules(self) -> list[str]:
        """The chips' rules that were broken, and the calls that blocked the loop."""
        rules = [rule for chip in self.chips for rule in chip.broken_rules]
        return rules + [f"{call} on the event loop" for call in self.calls_on_the_loop]

    def another_bus(self, number: int) -> I2cAdapter:
        """Plug in one more I2C adapter."""
        return self.plug(I2cAdapter(f"adapter {number}", f"usb/1-{number}"), number)

    def wire_ncp5623(
        self, address: int = 0x38, bus: I2cAdapter | None = None, **silicon: Any
    ) -> Ncp5623:
        """Put an NCP5623 on a bus."""
        (bus or self.i2c).chips[address] = chip = Ncp5623(**silicon)
        self.chips.append(chip)
        return chip

    def wire_enable(self, chip: Ncp5623) -> dict[str, Any]:
        """Give a chip an enable pin, and return the answers that describe it."""
        self.gpio.wires[ENABLE] = chip.enable
        chip.enable(None)
        return {"gpio_chip": self.gpio.path, "enable_line": str(ENABLE)}

    def wire(self, wiring: str) -> tuple[Any, dict[str, Any]]:
        """Wire a chip, and return it with the answers that describe it."""
        chip: Model[Any]
        answers: dict[str, Any] = {}
        match wiring:
            case "ncp5623":
                return self.wire_ncp5623(), answers
            case "ncp500x_remote":
                chip = remote = Ncp500x()
                self.gpio.wires |= {CS: remote.cs, CLOCK: remote.clock}
                answers = {"cs_line": str(CS), "clock_line": str(CLOCK)}
            case "ncp500x_local":
                chip = local = Ncp500x(local=True)
                self.gpio.wires[LOCAL_CS] = local.cs
                answers = {"cs_line": str(LOCAL_CS)}
            case _:
                chip = dimmed = PwmBacklight()
                # GPIO18, which is the last channel but one on every Raspberry Pi.
                self.pwm.wires[self.pwm.channel_count - 2] = dimmed.waveform
        self.chips.append(chip)
        return chip, answers

    def device_of(self, wiring: str) -> I2cAdapter | GpioChip | PwmController:
        """Return the device that a wiring is on."""
        if wiring == "ncp5623":
            return self.i2c
        return self.pwm if wiring == "ncp500x_pwm" else self.gpio

    async def add(
        self,
        home: Home,
        wiring: str = "ncp5623",
        options: dict[str, Any] | None = None,
        **answers: Any,
    ) -> tuple[Light, Any]:
        """Wire a chip and add it. Return its first light and the chip."""
        chip, wired = self.wire(wiring)
        light = await home.add(wiring, options, **wired | answers)
        if isinstance(chip, Ncp5623):
            limits = light.entry.options
            chip.full_ma = 1440 / light.entry.data.get("bias_kohm", 30)
            chip.limits = (limits["max_led_ma"], limits.get("max_total_ma", 55))
        return light, chip
