"""From what a light should show to frames over time. No I/O and no clock."""
