"""Everything between a light's settings and its LED, in plain Python.

Nothing in this package imports Home Assistant. Read it in this order:

- `errors`: the one exception that the package raises.
- `phrase`: an English text that carries the key of its translation.
- `ports`: the interfaces through which a chip driver reaches I2C, GPIO and PWM.
- `chips`: each chip's commands, and the driver that sends them.
- `host`: the ports on Linux, and how to find the devices behind them.
- `simulator`: simulated chips, behind the same ports.
- `connections` and `simulations`: build a driver for a real or a simulated chip.
- `render`: works out what to write for a colour, a fade or an effect.
- `worker`: the thread on which all I/O of one bus runs.
"""

__all__ = [
    "chips",
    "connections",
    "errors",
    "host",
    "phrase",
    "ports",
    "render",
    "simulations",
    "simulator",
    "worker",
]
