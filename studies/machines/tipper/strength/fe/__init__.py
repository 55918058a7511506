"""Finite-element models of a hoist's parts. They are given sizes and pin forces, and nothing else."""
