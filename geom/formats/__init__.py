"""STEP and IGES: their text, units, names and shapes."""
