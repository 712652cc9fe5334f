"""Tests of the writer and its bus."""
