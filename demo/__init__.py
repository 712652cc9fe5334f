"""A real Home Assistant with simulated chips."""
