"""The one damped Jacobian solver, behind retargeting, targets and collision avoidance."""

import numpy as np

from primitive_core.arrays import Array


def damped_step(jacobian: Array, error: Array, compliance: Array, damping: float) -> Array:
    """The step Δq that minimises ‖J Δq − e‖² + λ Δqᵀ W⁻¹ Δq, for any batch of problems.

    That is Δq = W Jᵀ (J W Jᵀ + λ I)⁻¹ e. With fewer joints than rows, the equivalent system over
    the joints is solved instead.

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
