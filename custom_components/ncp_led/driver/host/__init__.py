"""I2C, GPIO and PWM on Linux. Everything here blocks."""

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
