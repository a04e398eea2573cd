"""Our damped Jacobian solver beside mink's, on one retargeting. It needs `pip install mink`."""

import time

import numpy as np

from benchmarks.report import print_table
from primitive_control.model.dynamics import Dynamics
from primitive_core import human
from primitive_core.vocabulary import builtin_library

FRAMES = 49
_TOLERANCE = 0.02  # radians: both stop after a step this small


def compare(robots):
    """Each takes every frame of one hook to that of another, as planning a movement does."""
    try:
        import mink
    except ImportError:
        print("\nmink is not installed, so the solver is not compared with it.")
        return
    hook = builtin_library()["hook"]
    typical, wanted = (
        np.nan_to_num(motion.resample(np.linspace(0, motion.times[-1], FRAMES)).angles)
        for motion in (
            hook.motion(mixing).select(human.JOINTS) for mixing in (None, hook.mixing[0])
        )
    )
    rows = []
    for name, robot in robots.items():
        near, exact = robot.retargeter.follow(typical), robot.retargeter.follow(wanted)
        roles = [r for r in robot.bodies if r.endswith(("torso", "head", "elbow", "hand", "knee"))]
        bodies, dynamics = [robot.bodies[role] for role in roles], Dynamics(robot.model)
        middles = [robot.bodies[role] for role in roles if role.endswith(("elbow", "knee"))]
        bodies += robot.model.body_parentid[middles].tolist()  # the upper arms and the thighs
        positions, rotations, _ = dynamics.poses(exact)
        links = [robot.model.body(body).name for body in bodies]
        row = [name]
        for solve in (
            lambda robot=robot, near=near: robot.retargeter.refine(wanted, near),
            lambda a=(mink, robot, links, rotations[:, bodies], near): with_mink(*a),
        ):
            seconds = []
            for _ in range(3):
                began = time.process_time()
                poses = solve()
                seconds.append(time.process_time() - began)
            missed = np.linalg.norm(dynamics.poses(poses)[0] - positions, axis=-1)[:, bodies].max()
            row += [f"{1e3 * min(seconds):.1f}", f"{1e3 * missed:.1f}"]
        rows.append(row)
    header = ["Robot", "Ours, ms", "Worst link, mm", "mink, ms", "Worst link, mm"]
    print_table(f"Retargeting {FRAMES} frames", header, rows)


def with_mink(mink, robot, links, rotations, near):
    """It is given the links' rotations, which spares it working them out from the person's."""
    configuration = mink.Configuration(robot.model)
    tasks = [mink.FrameTask(link, "body", position_cost=0, orientation_cost=1) for link in links]
    limits, poses = [mink.ConfigurationLimit(robot.model)], []
    for start, goals in zip(near, rotations, strict=True):
        configuration.update(start)
        for task, goal in zip(tasks, goals, strict=True):
            task.set_target(mink.SE3.from_rotation(mink.SO3.from_matrix(goal)))
        for _ in range(12):
            step = mink.solve_ik(configuration, tasks, 1.0, "daqp", damping=0.002, limits=limits)
            configuration.integrate_inplace(step, 1.0)
            if abs(step).max() < _TOLERANCE:
                break
        poses.append(configuration.q)
    return np.array(poses)
