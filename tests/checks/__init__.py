"""Tests of what set-up checks."""
