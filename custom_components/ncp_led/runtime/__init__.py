"""What a chip needs while its config entry is loaded."""
