"""Ares's spine, whose 72 joints are in series."""

import numpy as np

from benchmarks.overlap import Judge
from primitive_control.model.dynamics import Dynamics


def test_the_motors_can_accelerate_the_whole_spine_at_once(ares):
    spine, dynamics = ares.retargeter.parts["waist"], Dynamics(ares.model)
    inertia = dynamics.inertia(ares.posture)[np.ix_(spine, spine)]
    assert (abs(inertia) @ ares.acceleration[spine] < 0.9 * ares.effort[spine]).all()


def test_the_lower_back_stays_out_of_the_pelvis_at_its_limits(ares):
    lumbar = np.char.startswith(ares.joints, "spine_") & (np.arange(len(ares.joints)) < 21)
    corners = [(pitch, 1, yaw) for pitch in (0, 1) for yaw in (0, 1)]
    poses = [
        lumbar * np.where(np.resize(corner, len(lumbar)), ares.upper, ares.lower)
        for corner in corners
    ]
    judge = Judge(ares)
    for pose in poses:
        depth, links = judge.overlap([pose])
        assert depth < 0.01 or not any("vertebra" in link for link in links)
