"""The crank train by finite elements with contact, under the loads of the flexible piston's cycles."""
