"""Finite differences, which show whether a force depends on q where autograd cannot see it."""

from collections.abc import Callable

import numpy as np

from .._arguments import Floats

# Displacements, as shares of the largest coordinate. float32 code still resolves the smallest.
DISPLACEMENTS = [4.0**-power for power in range(10, 4, -1)]
# The share of autograd's derivative within which a finite difference confirms it.
AGREEMENT = 1e-3


def has_hidden_derivative(
    force: Callable[[Floats], Floats], q: Floats, weights: Floats, pulled: Floats, least: float
) -> bool:
    """Whether the force's values contradict ``pulled``, which is autograd's weightsᵀ·∂F/∂q.

    Noise, curvature and a jump each leave a residual that changes with the displacement. Only a
    missing derivative leaves the same one at three displacements in a row. Displacements below
    ``least`` are not tried.
    """
    scale = np.abs(q).max()
    if not scale or not weights.any():
        return False
    direction = np.random.default_rng(0).uniform(-1, 1, q.size)
    residuals = []
    for length in (share * scale for share in DISPLACEMENTS if share >= least):
        # The force may reuse its result's memory, so each result is reduced at once.
        ahead = weights @ force(q + length * direction)
        behind = weights @ force(q - length * direction)
        residual = (ahead - behind) / (2 * length) - pulled @ direction
        if not abs(residual) > AGREEMENT * np.linalg.norm(pulled):
            return False
        residuals.append(residual)
    return any(
        np.ptp(residuals[first : first + 3]) < 0.1 * abs(residuals[first])
        for first in range(len(residuals) - 2)
    )
