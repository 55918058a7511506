"""Whether link, eyes, pins, rocker and arm are strong enough."""
