"""Benchmarks that compare the integration with a plain light, on a fake I2C bus.

The plain light, called the baseline, is what a user would write in an afternoon. Both
run in the same process and take turns, so that ratios hold on any machine.
"""
