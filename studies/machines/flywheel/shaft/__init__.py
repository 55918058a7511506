"""The gearbox's input shaft."""
