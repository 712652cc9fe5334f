"""The chips, the host's buses and the light's arithmetic, free of Home Assistant."""
