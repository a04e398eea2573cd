"""The banded equations, against dense least squares."""

import numpy as np
import pytest

from primitive_control.planning.path_equations import Cost, PathEquations


def test_the_step_is_that_of_dense_least_squares():
    random, poses, size = np.random.default_rng(0), 7, 3
    everything = np.eye(poses * size).reshape(poses, size, -1)
    rows, errors = [], []

    def term(jacobian):
        """A weighted residual for each row of a dense Jacobian."""
        weights, values = random.uniform(0.5, 2, (2, *jacobian.shape[:-1]))
        rows.append((weights[..., None] * jacobian).reshape(-1, poses * size))
        errors.append(-(weights * values).ravel())
        return Cost(weights**2, weights**2 * values)

    own = term(everything)
    equations = PathEquations(own.curvature[..., None] * np.eye(size), -own.gradient)
    equations.add_coordinates(np.array([1, -2, 1]), term(np.diff(everything, 2, axis=0)))
    chosen, single = np.array([1, 4, 4]), random.normal(size=(3, size))
    equations.add_single(chosen, single, term((single[:, None] @ everything[chosen])[:, 0]))
    triple = random.normal(size=(poses - 2, 2, 3 * size))
    in_a_row = np.hstack([everything[:-2], everything[1:-1], everything[2:]])
    equations.add_triple(triple, term(triple @ in_a_row))

    expected = np.linalg.lstsq(np.vstack(rows), np.concatenate(errors), rcond=None)[0]
    assert equations.solve().ravel() == pytest.approx(expected)
