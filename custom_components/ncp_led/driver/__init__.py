"""Everything between a light's settings and its LED, in plain Python.

Nothing in this package imports Home Assistant.
"""
