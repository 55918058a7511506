"""Tightening by a given snug torque and angle."""
