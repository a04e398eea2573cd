"""Ares's spine, whose 72 joints are in series."""

import numpy as np

from benchmarks.overlap import Judge
from primitive_control.model.trajectory import Trajectory
from primitive_control.simulation.simulator import Simulator


def test_a_spine_whose_motors_saturate_still_settles_on_its_reference(ares):
    simulator, spine = Simulator(ares), ares.retargeter.parts["waist"]
    bent = np.where(spine, ares.upper / 2, ares.posture)
    simulator.follow(Trajectory.holding(0.0, bent))
    simulator.advance(0.01)
    assert (abs(simulator.efforts) == ares.effort)[spine].sum() > 10
    simulator.advance(0.8)
    assert abs(simulator.positions - bent)[spine].max() < 0.01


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
