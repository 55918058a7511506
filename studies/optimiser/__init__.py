"""Searches a case's keys for the best design that passes its checks."""
