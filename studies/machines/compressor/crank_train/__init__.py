"""Strength and fatigue of the pin, the rods and the crank, and the piston's fatigue."""
