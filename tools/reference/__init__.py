"""Writes docs/reference from the code: ``python -m tools.reference [PAGE]...``, or ``make reference``."""
