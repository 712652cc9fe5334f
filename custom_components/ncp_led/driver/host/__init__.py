"""I2C, GPIO and PWM on Linux. Everything here blocks."""
