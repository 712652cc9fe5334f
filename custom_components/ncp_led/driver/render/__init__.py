"""Work out what to write to a chip, and when, from what a light should show.

Nothing here does I/O or reads a clock: the time is always passed in.

Five words are used throughout:

- Look: a brightness from 1 to 255 and an RGB colour.
- Frame: what a light's driver writes at one time, such as the NCP5623's registers.
- Ladder: the frames that show one colour, dimmest first. Each of them is a "rung".
- Palette: turns looks into frames, for one kind of light.
- Ramp: a fade of brightness that the chip plays by itself.

A worked example follows one command to the bus: `light.turn_on` with brightness 128 and
the colour (255, 128, 0), on an RGB NCP5623 with 48 kΩ and a 37 mA LED.

>>> from custom_components.ncp_led.driver.chips import ncp5623, ncp5623_writes
>>> from custom_components.ncp_led.driver.render.ncp5623.palettes import RgbPalette
>>> from custom_components.ncp_led.driver.render.ncp5623.ramps import FadeEngine
>>> from custom_components.ncp_led.driver.render.palette import Look
>>> from custom_components.ncp_led.driver.render.player import Player
>>> from custom_components.ncp_led.driver.render.wanted import LightState
>>> limits = ncp5623.CurrentLimits(bias_kohm=48, led_ma=37, total_ma=75)
>>> palette = RgbPalette(limits, 2.2, FadeEngine.AUTO, "rgb", gains=(1, 1, 1))
>>> orange = (255, 128, 0)

With a gamma of 2.2, this orange asks for 0.22 times as much green current as red:

>>> round((128 / 255) ** 2.2, 2)
0.22

The palette lists the register settings near that ratio: the colour's ladder. Each has a
step of the peak current, IMAX, and three PWM values. The red LED gets 0.17 mA from the
dimmest setting and 30 mA from the brightest:

>>> def milliamps(frame):
...     return [round(share * limits.full_scale_ma, 2) for share in frame.outputs]
>>> rungs = palette.ladder(orange).frames
>>> len(rungs)
209
>>> rungs[0], milliamps(rungs[0])
(Registers(step=4, pwm=(5, 1, 0)), [0.17, 0.03, 0.0])
>>> rungs[-1], milliamps(rungs[-1])
(Registers(step=30, pwm=(31, 7, 0)), [30.0, 6.56, 0.0])

Brightness 128 lies between those two on a gamma curve, at about 6.7 mA of red:

>>> round(0.17 + (30 - 0.17) * (127 / 254) ** 2.2, 1)
6.7

The light's player takes the command, and answers with the nearest setting. IMAX step 27
is 30 mA / (31 - 27) = 7.5 mA, and red is lit for 29 of the PWM's 32 slots:

>>> player = Player(palette)
>>> player.set_light(LightState(on=True, look=Look(128, orange)))
>>> frame = player.output(now=0)
>>> frame, milliamps(frame)
(Registers(step=27, pwm=(29, 6, 0)), [6.8, 1.41, 0.0])

This package's work ends there. `driver/chips` turns the frame into bytes, each with a
register in its top three bits and a value in the other five. A chip that was off gets
PWM3 = 0, PWM1 = 29, PWM2 = 6 and then IMAX = 27:

>>> off = ncp5623_writes.Belief(step=0, pwm=[0, 0, 0], trusted=True, armed=False)
>>> bytes(ncp5623_writes.plan_writes(off, frame, restate=False)).hex(" ")
'80 5d 66 3b'
"""
