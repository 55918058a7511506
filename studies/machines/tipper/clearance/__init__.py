"""Whether the parts stay clear of each other over the stroke."""
