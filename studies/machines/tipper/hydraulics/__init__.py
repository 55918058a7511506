"""The cylinders and the pump, and what happens if a cylinder fails."""
