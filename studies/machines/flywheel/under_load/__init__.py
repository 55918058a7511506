"""The driveline with its clutch locked: its resonances on each stage of the springs, and full torque."""
