"""Tests of open and named alerts."""
