"""Conjugate gradients, preconditioned by a cycle from quadratic elements to linear ones, and on to rigid clusters."""
