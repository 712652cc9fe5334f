"""A stand-in for the kernel and the chips, below the real smbus2 and periphery."""
