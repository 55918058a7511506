"""The piston's temperature, and the clearance that its growth leaves."""
