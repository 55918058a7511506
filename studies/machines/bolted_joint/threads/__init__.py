"""Stripping of the threads."""
