"""Each chip's commands, and the drivers that send them in a safe order.

A driver is given a cue, which is what its chip should show next: register values, a
level, a pulse width, or a ramp. A ramp is a fade that the NCP5623 runs by itself, which
its datasheet calls gradual dimming. Read the files in this order:

- `driver`: the base class, with the retries and the record of what was sent.
- `ncp500x`: the three small drivers of the NCP5008 and NCP5009.
- `ncp5623`: the NCP5623's commands, registers and currents.
- `ncp5623_writes`: which bytes take the NCP5623 to new registers, in which order.
- `pace`: whether those bytes go out in one system call or one by one.
- `ncp5623_driver`: sends the bytes, and recovers when one is lost.
"""

__all__ = ["driver", "ncp500x", "ncp5623", "ncp5623_driver", "ncp5623_writes", "pace"]
