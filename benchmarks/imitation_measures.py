"""Comparing what a robot did with what a person was recorded doing.

Nothing here uses the retargeter or the planned path. Both bodies are reduced to the positions of
their shoulders, elbows, hands, hips, knees and feet.
"""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import find_peaks

from primitive_control.model.dynamics import Dynamics
from primitive_core import human

RATE = 50  # Hz, at which both are compared
LIMBS = {"arm": ("shoulder", "elbow", "hand"), "leg": ("hip", "knee", "foot")}


class Body:
    """A movement as positions in the pelvis frame.

    Attributes:
        points: (frames, 3) metres by role, such as "left_hand".
        upright: (3,) the same with every joint at zero.
        torso: (frames, 3, 3) the torso's rotation from upright.
        hinges: (frames,) radians for each elbow and knee that it has.
    """

    def __init__(self, points, upright, torso, hinges):
        self.points, self.upright, self.torso, self.hinges = points, upright, torso, hinges

    @classmethod
    def of_person(cls, motion):
        """The recorded angles on the standard body. A median of three frames removes spikes."""
        motion = motion.select(human.JOINTS)
        columns = [
            np.interp(motion.times, motion.times[known], column[known])
            if (known := np.isfinite(column)).any()
            else np.zeros(len(column))
            for column in motion.angles.T
        ]
        motion = type(motion)(
            motion.times, human.JOINTS, median_filter(columns, (1, 3), mode="nearest").T
        )
        angles = motion.resample(np.arange(motion.times[0], motion.times[-1], 1 / RATE)).angles
        roles = [name.replace("ankle", "foot") for name in human.LANDMARKS]
        points, upright = (human.landmark_positions(a) for a in (angles, 0 * angles[0]))
        return cls(
            dict(zip(roles, points.swapaxes(0, 1), strict=True)),
            dict(zip(roles, upright, strict=True)),
            human.limb_orientations(angles)[:, 0],
            {j: angles[:, i] for i, j in enumerate(human.JOINTS) if j.endswith(("elbow", "knee"))},
        )

    @classmethod
    def of_robot(cls, robot, poses):
        """From (frames, joints). The pelvis frame is the base frame."""
        positions, rotations, _ = Dynamics(robot.model).poses(np.vstack([poses, robot.model.qpos0]))
        torso = rotations[:, robot.bodies["torso"]]
        return cls(
            {role: positions[:-1, body] for role, body in robot.bodies.items()},
            {role: positions[-1, body] for role, body in robot.bodies.items()},
            torso[:-1] @ torso[-1].T,
            {
                f"{side}_{hinge}": poses[:, index]
                for side in human.SIDES
                for hinge in ("elbow", "knee")
                for index, joint in enumerate(robot.joints)
                if joint in [f"{side}_{hinge}{end}" for end in ("", "_joint", "_pitch")]
            },
        )

    def length(self, side, limb):
        chain = [self.upright[f"{side}_{role}"] for role in LIMBS[limb]]
        return np.linalg.norm(np.diff(chain, axis=0), axis=1).sum()

    def arm_directions(self, side):
        """(frames, 2, 3) unit vectors along the upper arm and the forearm, in the torso's frame."""
        bones = np.diff([self.points[f"{side}_{role}"] for role in LIMBS["arm"]], axis=0)
        return _unit(bones.swapaxes(0, 1) @ self.torso)

    def reach(self, side, limb):
        """(frames, 3) the hand or foot from its shoulder or hip, in lengths of that limb."""
        root, _, end = (self.points[f"{side}_{role}"] for role in LIMBS[limb])
        return (end - root) / self.length(side, limb)


def hand_error(person, robot, slowed):
    """RMS metres between the robot's hand and the person's busier hand, scaled to the robot.

    The robot's time is divided by `slowed`, and shifted to where it fits best, since a clip has
    stillness before and after the movement. It is not warped.
    """
    side = max(human.SIDES, key=lambda side: np.ptp(person.reach(side, "arm"), axis=0).sum())
    shoulder = f"{side}_shoulder"
    trunk = robot.upright[shoulder][2] / person.upright[shoulder][2]
    wanted = robot.upright[shoulder] + trunk * (person.points[shoulder] - person.upright[shoulder])
    wanted = wanted + person.reach(side, "arm") * robot.length(side, "arm")
    hand = robot.points[f"{side}_hand"]
    hand = hand[np.arange(0, len(hand) - 0.5, slowed).round().astype(int)]
    margin = max(len(hand) - len(wanted), 0) + RATE // 5
    wanted = np.pad(wanted, ((margin, margin), (0, 0)), "edge")
    windows = np.lib.stride_tricks.sliding_window_view(wanted, hand.shape)[:, 0]
    return np.sqrt(((windows - hand) ** 2).sum(axis=-1).mean(axis=-1).min())


def idle_arm_error(teachers, robot, side, still=15.0):
    """The most degrees that a bone of the robot's arm is ever from the teachers' median direction.

    None unless every teacher kept both bones within `still` degrees of their own median.
    """
    arms = [teacher.arm_directions(side) for teacher in teachers]
    usual = [_unit(np.median(arm, axis=0)) for arm in arms]
    if max(_degrees(arm, own).max() for arm, own in zip(arms, usual, strict=True)) > still:
        return None
    return _degrees(robot.arm_directions(side), _unit(np.median(usual, axis=0))).max()


def oscillation(path, period):
    """(frames,) a (frames, 3) path along the axis on which it swings once in `period` seconds.

    The axis is the principal one of what a moving average over one period removes, where the limb
    is up. It points away from where the path starts.
    """
    trend = uniform_filter1d(path, max(round(period * RATE), 3), axis=0, mode="nearest")
    drift = np.linalg.norm(np.gradient(trend, axis=0), axis=1)
    steady = (path - trend)[drift <= np.percentile(drift, 60)]
    along = (path - path[0]) @ np.linalg.svd(steady, full_matrices=False)[2][0]
    return along if along.max() > -along.min() else -along


def swing(path, period):
    """The median distance from one turning point of the oscillation to the next. NaN if none."""
    along = oscillation(path, period)
    turns = [find_peaks(s * along, prominence=0.15 * np.ptp(along))[0] for s in (1, -1)]
    steps = abs(np.diff(along[np.sort(np.concatenate(turns))]))
    return np.median(steps) if len(steps) else np.nan


def count_cycles(path, start, end, period):
    """One more than the full swings that a path makes between two beats.

    They are half a period inside `start` and `end`, in seconds. The half cycles beyond them merge
    with the way in and out. A swing must pass 15% of the range on each side of the mean
    over one period.
    """
    inside = path[round((start + period / 2) * RATE) : round((end - period / 2) * RATE) + 1]
    inside = inside - uniform_filter1d(inside, max(round(period * RATE), 3), axis=0, mode="mirror")
    along = inside @ np.linalg.svd(inside, full_matrices=False)[2][0]
    sides = np.sign(along[abs(along) > 0.15 * np.ptp(along)])
    return 1 + (np.count_nonzero(np.diff(sides)) + 1) // 2


def _unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _degrees(first, second):
    return np.degrees(np.arccos(np.clip((first * second).sum(axis=-1), -1, 1)))
