"""The one damped Jacobian solver, behind retargeting, targets and collision avoidance."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import nnls

from primitive_core.arrays import Array

_ROUNDS, _ADDED = 10, 24  # of the working set: how often it may grow, and by how many rows
_MET = 3e-4  # a shortfall that counts as none


def damped_step(jacobian: Array, error: Array, compliance: Array, damping: float) -> Array:
    """The step Δq that minimises ‖J Δq − e‖² + λ Δqᵀ W⁻¹ Δq, for any batch of problems.

    That is Δq = W Jᵀ (J W Jᵀ + λ I)⁻¹ e. With fewer joints than rows, the equivalent system over
    the joints is solved instead.

    mink solves one pose at a time, as a quadratic program. This takes every frame of a movement in
    one call, which the planner needs to start a goal in time. Retargeting 49 frames for the G1
    takes 6 ms here and about ten times as long with mink (benchmarks/solver_peer.py).

    Args:
        jacobian: (..., rows, joints) J.
        error: (..., rows) e, in the units of the Jacobian's rows.
        compliance: (..., joints) the diagonal of W. A joint with 0 does not move.
        damping: λ, above 0.

    Returns:
        (..., joints) radians.
    """
    scale = np.sqrt(compliance)
    scaled = jacobian * scale[..., None, :]
    transposed = scaled.swapaxes(-1, -2)
    rows, joints = jacobian.shape[-2:]
    ridge = damping * np.eye(min(rows, joints))
    if rows < joints:
        step = transposed @ np.linalg.solve(scaled @ transposed + ridge, error[..., None])
    else:
        step = np.linalg.solve(transposed @ scaled + ridge, transposed @ error[..., None])
    return scale * step[..., 0]


def separating_step(jacobian: Array, shortfall: Array, compliance: Array, damping: float) -> Array:
    """As `damped_step`, but a row that gets more than it needs costs nothing: J Δq ≥ e, softly.

    Args:
        jacobian: (rows, joints) J.
        shortfall: (rows,) e. It is negative for a row that has room to spare.
        compliance: (joints,) the diagonal of W.
        damping: λ, above 0.

    Returns:
        (joints,) Δq = W Jᵀ μ, for the `multipliers` μ.
    """
    weighted = jacobian * compliance
    return multipliers(lambda rows: weighted @ jacobian[rows].T, shortfall, damping) @ weighted


def multipliers(gram: Callable[[np.ndarray], Array], shortfall: Array, damping: float) -> Array:
    """The μ ≥ 0 that minimise ½ μᵀ (J W Jᵀ + λ I) μ − eᵀ μ: the dual of `separating_step`.

    Few rows matter, so non-negative least squares is run on a working set, which grows by the
    rows that are still short.

    Args:
        gram: For the indices of some rows, those columns of J W Jᵀ, as (rows, indices).
        shortfall: (rows,) e.
        damping: λ, above 0.

    Returns:
        (rows,) μ, which is 0 for each row that has room to spare.
    """
    result, left = np.zeros(len(shortfall)), shortfall
    for _ in range(_ROUNDS):
        short = np.flatnonzero((left > _MET) & (result == 0))
        if not len(short):
            break
        added = np.append(short[:: len(short) // _ADDED + 1], short[left[short].argmax()])
        rows = np.union1d(np.flatnonzero(result), added)
        columns = gram(rows)
        factor = np.linalg.cholesky(columns[rows] + damping * np.eye(len(rows)))
        wanted = np.linalg.solve(factor, shortfall[rows])
        result[rows] = nnls(factor.T, wanted, maxiter=100 * len(rows))[0]
        left = shortfall - columns @ result[rows]
    return result
