"""Tests of what the repository ships beside the code."""
