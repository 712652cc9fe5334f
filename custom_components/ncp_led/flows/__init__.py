"""The parts of every dialog: set-up, options, repairs and the form of an alert."""
