"""The oil film on the skirt."""
