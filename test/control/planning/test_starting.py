"""A movement that is slow to plan starts on its typical shape, and changes over to its own."""

import numpy as np
import pytest

from primitive_control.executive.movement import State
from primitive_control.model.dynamics import Dynamics
from primitive_control.planning.request import Request
from primitive_control.planning.whole_body import WholeBodyPlanner
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.library import Library
from support import taught

PAT = taught.out_and_back("pat", "right_hand", 2.0, right_elbow=1.9, right_shoulder_twist=-1.35)
TARGET = np.array([0.2, 0.1, 0.3])


@pytest.fixture
def prepared(humanoid):
    rehearsal = Rehearsal(humanoid, Library([PAT]))
    rehearsal.run(0.1)
    return rehearsal


@pytest.mark.parametrize("planning", [0.0, 0.3])
def test_the_robot_moves_while_it_is_planned_and_meets_its_target(prepared, monkeypatch, planning):
    shape, simulator, seen = WholeBodyPlanner.shape, prepared.simulator, []

    def slowly(*arguments):
        """The robot and its motor controller run on, while the director is busy."""
        with monkeypatch.context() as busy:
            busy.setattr(prepared.director, "observe", lambda *_: None)
            prepared.run(planning)
        seen.append(abs(simulator.velocities).max())
        prepared.director._stopwatch = lambda: planning
        return shape(*arguments)

    monkeypatch.setattr(WholeBodyPlanner, "shape", slowly)
    movement = prepared.director.submit(Request("pat", target=TARGET))
    assert movement.state is State.STARTED and not seen
    prepared.finish()
    assert len(seen) == 1 and (seen[0] > 0.5) == bool(planning)
    assert movement.state is State.SUCCEEDED and movement.tracking_error < 0.01
    robot = prepared.robot
    [apex] = prepared.motion.resample(np.array([movement.begin + movement.duration / 2])).angles
    hand = Dynamics(robot.model).position(apex, robot.bodies["right_hand"])
    assert hand == pytest.approx(TARGET, abs=0.01)


@pytest.mark.parametrize("asked", [{"target": [2, 0, 0]}, {"target": TARGET, "duration": 0.05}])
def test_a_request_that_is_refused_does_not_stir_the_robot(prepared, asked):
    assert prepared.perform(Request("pat", **asked)).state is State.REFUSED
    prepared.run(0.2)
    assert np.ptp(prepared.motion.angles, axis=0).max() < 1e-3
