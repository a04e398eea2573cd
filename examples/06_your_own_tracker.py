"""Turn a tracker's own named points into joint angles, one frame at a time."""

import numpy as np

from primitives import JOINTS, LiveNames, ReadOptions, Tracker

names = ["ShoulderRight", "ElbowRight", "WristRight"]  # one arm is enough
naming, tracker = LiveNames(ReadOptions(up="y")), Tracker()

for frame, bend in enumerate(np.radians([0, 30, 60, 90])):
    shoulder, elbow = (0.0, 1.45, 0.0), (0.0, 1.15, 0.0)
    wrist = (0.0, 1.15 - 0.26 * np.cos(bend), 0.26 * np.sin(bend))
    landmarks = naming.landmarks(names, np.array([shoulder, elbow, wrist]))
    times, angles = tracker.update(np.array([frame / 30]), landmarks[None])
    print(f"{times[0]:.2f} s: elbow {np.degrees(angles[0, JOINTS.index('right_elbow')]):.0f} deg")
