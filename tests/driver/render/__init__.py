"""Tests of the light, as the eye sees it."""
