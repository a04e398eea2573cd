"""A robot at rest is not stepped, and nothing else shows it."""

import mujoco
import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.trajectory import Trajectory
from primitive_control.simulation import simulator as simulation
from primitives.robots import open_robot


def test_sleeping_changes_no_movement(monkeypatch):
    robot, step, steps = open_robot(), mujoco.mj_step, []
    monkeypatch.setattr(mujoco, "mj_step", lambda *state: steps.append(step(*state)))
    poses = np.array([robot.posture, robot.posture])
    poses[1, robot.joints.index("left_elbow")] -= 0.5
    efforts = np.array([Dynamics(robot.model).effort(pose, 0 * pose, 0 * pose) for pose in poses])

    def run():
        simulator, path = simulation.Simulator(robot), []
        steps.clear()
        for tick in range(400):
            if tick == 100:
                simulator.follow(Trajectory(np.array([1.2, 1.7]), poses, 0 * poses, efforts))
            simulator.advance(0.01)
            path.append([simulator.time, *simulator.positions])
        return np.array(path), len(steps)

    path, stepped = run()
    monkeypatch.setattr(simulation, "_STILL", 0.0)
    awake, every = run()
    assert stepped <= every - 900
    assert abs(path - awake).max() < 1e-6
    assert abs(path[-1, 1:] - poses[1]).max() < 1e-4
