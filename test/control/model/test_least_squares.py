"""The solver against SciPy's general optimiser."""

import numpy as np
import pytest
from scipy.optimize import minimize

from primitive_control.model.least_squares import damped_step, separating_step


@pytest.mark.parametrize(("rows", "joints"), [(3, 7), (60, 5)])
@pytest.mark.parametrize(("solve", "floor"), [(damped_step, -np.inf), (separating_step, 0)])
def test_a_step_minimises_its_cost(solve, floor, rows, joints):
    random = np.random.default_rng(rows)
    jacobian, error = random.normal(size=(rows, joints)), random.normal(size=rows)
    compliance = random.uniform(0.1, 1, joints)

    def cost(step):
        return (np.maximum(error - jacobian @ step, floor) ** 2).sum() + 0.1 * step**2 @ (
            1 / compliance
        )

    expected = minimize(cost, np.zeros(joints), tol=1e-10).x
    assert solve(jacobian, error, compliance, 0.1) == pytest.approx(expected, abs=1e-4)
    compliance[0] = 0
    assert solve(jacobian, error, compliance, 0.1)[0] == 0
