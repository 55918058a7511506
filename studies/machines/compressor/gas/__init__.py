"""What the gas does: the pressure in the cylinder, the valves, and the delivery."""
