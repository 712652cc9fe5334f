"""Chip models that see only bytes and pin edges.

They share no arithmetic with the driver, or they would repeat its mistakes.
"""
