"""The spring under an empty and under a laden vehicle."""
