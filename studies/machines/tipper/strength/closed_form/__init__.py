"""The link and the plates by formulas."""
