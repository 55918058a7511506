"""The piston: its keys, its CAD, and its strength over the cycle."""
