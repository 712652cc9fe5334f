"""Benchmarks that compare the integration with a plain light, on a fake I2C bus.

The plain light, called the baseline, is what a user would write in an afternoon. Both
run in the same process and take turns, so that ratios hold on any machine. Read the
files in this order:

- `baseline`: the plain light.
- `rig`: starts Home Assistant on fake hardware, and adds either kind of light.
- `__main__`: runs every measurement, and prints the tables.
- `commands`, `fades`, `load`, `breathing`, `reports`, `idle` and `memory`: one
  measurement of speed or cost each.
- `quality` and `floor`: how good the brightness slider looks.
- `plots`: draws the manual's figures from those results.
"""
