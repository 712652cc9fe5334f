"""What each chip understands, and the order in which to tell it."""
