"""Find and drive the I2C, GPIO and PWM devices of the Linux host.

Whatever touches the host blocks, so never call it on the event loop.
"""
