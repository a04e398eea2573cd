"""How well 25 kernels hold a trajectory, and how fast a mixture is generated."""

import numpy as np

from benchmarks.report import DATA, print_table, seconds_per_call
from primitive_core import human, rbf
from primitive_core.keyframes import smooth_path
from primitive_core.primitive import Primitive
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion

PHASES = np.linspace(0, 1, 193)


def as_printed(values):
    """Drumwright's equations 2 to 6, to the letter."""
    bumps = np.exp(-((PHASES[:, None] - np.linspace(0, 1, 25)) ** 2) / (1 / 48))
    basis = bumps / bumps.sum(axis=1, keepdims=True)
    return basis @ (np.linalg.inv(basis.T @ basis) @ basis.T @ values)


def fit():
    random = np.random.default_rng(0)

    def through(phases):
        return smooth_path(np.array(phases), random.uniform(-1, 1, (len(phases), 100)), len(PHASES))

    boxing = read_motion(DATA / "cmu/13_17.amc").select(human.PARTS["right_arm"][:4])
    seconds = [boxing.resample(start + PHASES).angles for start in range(int(boxing.duration))]
    rows = []
    for name, values in (
        ("Synthetic: a minimum-jerk reach", through([0, 1])),
        ("Synthetic: out and back", through([0, 0.45, 1])),
        ("Synthetic: wind-up, strike and return", through([0, 0.3, 0.6, 1])),
        ("CMU boxing, each second of the right arm, unfiltered", np.hstack(seconds)),
    ):
        ours = rbf.basis(PHASES) @ rbf.encode_even(values)
        rows.append(
            [name, *(f"{np.mean((f - values) ** 2):.1e}" for f in (ours, as_printed(values)))]
        )
    print_table("RBF fit, 25 kernels: MSE in rad²", ["Exemplars", "Here", "As printed"], rows)


def generation():
    jab = builtin_library()["jab"]
    joints = jab.joints[:12]
    primitive = Primitive(
        "jab", joints, joints, jab.weights[..., :12], jab.durations, jab.parameters, jab.mixing,
        jab.effector, jab.apex,
    )  # fmt: skip
    mixing = np.array([0.1, 0.5])
    ours = seconds_per_call(lambda: primitive.trajectory(mixing))
    rows = [["`Primitive.trajectory`", f"{1e6 * ours:.1f}", 1]]
    try:
        from movement_primitives.dmp import DMP
        from movement_primitives.promp import ProMP
    except ImportError:
        rows.append(["movement_primitives", "not installed: pip install -e '.[bench]'", ""])
    else:
        times, exemplars = np.linspace(0, 1, 101), primitive.trajectory(primitive.mixing)
        promp = ProMP(n_dims=12, n_weights_per_dim=25)
        promp.from_weight_distribution(exemplars.mean(axis=0)[2::4].T.ravel(), np.eye(300))
        dmp = DMP(n_dims=12, execution_time=1.0, dt=0.01, n_weights_per_dim=25)
        dmp.imitate(times, exemplars[0])
        for name, call in (
            ("ProMP mean", lambda: promp.mean_trajectory(times)),
            ("DMP", dmp.open_loop),
        ):
            theirs = seconds_per_call(call)
            rows.append(
                [f"movement_primitives' {name}", f"{1e6 * theirs:.0f}", f"{theirs / ours:.0f}"]
            )
    print_table("101 samples from 9 exemplars of 12 joints", ["", "µs", "Ratio"], rows)
