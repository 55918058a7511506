"""Several bolts on one flange."""
