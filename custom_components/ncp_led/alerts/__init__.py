"""Alerts: signals that a light shows above its own state.

An action can open an alert under any id. A named alert is a config subentry that says
how an alert looks, and which entity opens it.
"""
