"""Whether the truck stays on its wheels as it tips."""
