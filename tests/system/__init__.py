"""Tests that need more than Python: a browser, a kernel or a package index."""
