"""Simulated chips, for trying the integration without hardware.

A simulated chip sees only the bytes and pin levels that a real one would. It shares no
arithmetic with the drivers, or it would repeat their mistakes. Read the files in this
order:

- `chip`: the base class, which records a chip's inputs and output currents.
- `ncp500x` and `ncp5623`: the two chip models.
- `ports`: the ports that connect a real driver to a model.
- `picture`: draws a model's output for the preview image.
"""

__all__ = ["chip", "ncp500x", "ncp5623", "picture", "ports"]
