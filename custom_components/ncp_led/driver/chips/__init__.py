"""Each chip's commands, and the drivers that send them in a safe order.

A driver is given an output, which is what its chip should show next: register values, a
level, a pulse width, or a ramp. A ramp is a fade that the NCP5623 runs by itself, which
its datasheet calls gradual dimming.
"""
