"""Simulated chips, for trying the integration without hardware.

A simulated chip sees only the bytes and pin levels that a real one would. It shares no
arithmetic with the drivers, or it would repeat their mistakes.
"""
