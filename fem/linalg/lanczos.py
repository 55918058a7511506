"""Eigenvalues of operators on nodal fields, by Lanczos iteration (ARPACK)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from fem.errors import ModelError
from fem.linalg.direct import Solve
from fem.linalg.restraint import Constraint

UNKNOWNS_PER_MODE = 6  # at least; Lanczos needs room for several vectors a mode


def most_modes(constraint: Constraint) -> int:
    held = len(constraint.restraint.held()[0])
    return (len(constraint.freedoms) - held) // UNKNOWNS_PER_MODE


def require_room_for(count: int, constraint: Constraint) -> None:
    if not isinstance(count, int | np.integer):
        raise ModelError(f"the number of modes is a whole number, not {count!r}")
    if not 1 <= count <= most_modes(constraint):
        raise ModelError(f"this mesh cannot give {count} modes; ask for fewer, or refine it")


def eigenpairs(
    constraint: Constraint, count: int, operators: Mapping[str, Solve], **options: Any
) -> tuple[np.ndarray, np.ndarray]:
    """``eigsh`` with those operators, kept to the constraint and started from a fixed seed.

    Gives the values, and the shapes (mode, node, 3), each with a largest motion of 1.
    """
    require_room_for(count, constraint)
    size = len(constraint.freedoms)
    project = constraint.project

    def constrained(operator: Solve) -> LinearOperator:
        def apply(vector: np.ndarray) -> np.ndarray:
            return project(operator(project(vector.reshape(-1, 3)))).ravel()

        return LinearOperator((size, size), apply, dtype=float)

    start = project(np.random.default_rng(0).standard_normal((size // 3, 3))).ravel()
    wrapped = {name: constrained(operator) for name, operator in operators.items()}
    values, vectors = eigsh(k=count, v0=start, tol=1e-8, **wrapped, **options)
    return values, scaled_to_one(np.array([project(vector.reshape(-1, 3)) for vector in vectors.T]))


def scaled_to_one(shapes: np.ndarray) -> np.ndarray:
    """(mode, node, 3), each with a largest motion of 1."""
    return shapes / np.linalg.norm(shapes, axis=2).max(axis=1)[:, None, None]


def eigen_residual(solve: Solve, stiffness: Solve, other: Solve, values: np.ndarray, shapes: np.ndarray) -> float:
    """The worst ‖K⁻¹(λ B φ − K φ)‖ / ‖φ‖, where ``other`` applies B. A rough ``solve`` will do."""
    if not len(values):
        return 0.0
    unbalanced = [value * other(shape) - stiffness(shape) for value, shape in zip(values, shapes, strict=True)]
    misses = solve(np.stack(unbalanced, axis=2))
    return float((np.linalg.norm(misses, axis=(0, 1)) / np.linalg.norm(shapes, axis=(1, 2))).max())
