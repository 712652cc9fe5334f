"""Find and drive the I2C, GPIO and PWM devices of the Linux host.

Whatever touches the host blocks, so never call it on the event loop. Read the files in
this order:

- `gpio_info`, `devices`: list the devices and GPIO lines that the host has now.
- `pinouts`, `known`: tables of facts about real boards and adapters.
- `survey`: joins the listed devices with those facts, and picks a form's default.
- `identity`: finds a saved device again after its number has changed.
- `i2c`, `gpio`, `pwm`: the ports through which a chip's driver writes.
"""

__all__ = [
    "devices",
    "gpio",
    "gpio_info",
    "i2c",
    "identity",
    "known",
    "pinouts",
    "pwm",
    "survey",
]
