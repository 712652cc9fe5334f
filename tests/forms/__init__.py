"""Tests of the forms, on real hosts."""
