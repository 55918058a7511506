"""Sparse Cholesky factors, by the left-looking supernodal method (Ng and Peyton, 1993)."""
