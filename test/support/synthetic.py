"""A synthetic person, and files of that person as other programs write them."""

from functools import cache

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.motion import Points
from primitive_core.vocabulary import defensive_posture
from primitive_perception.tracking.tracker import Tracker

RATE = 30
LIMB_JOINTS = ("shoulder", "elbow", "wrist", "hip", "knee", "ankle")
Y_UP = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])


@cache
def person(frames=60, seed=0):
    """Landmarks with z up and the feet on the floor. Every joint moves."""
    random = np.random.default_rng(seed)
    times = np.arange(frames) / RATE
    count = len(human.JOINTS)
    waves = np.sin(times[:, None] * random.uniform(2, 4, count) + random.uniform(0, 6, count))
    angles = np.tile(defensive_posture(), (frames, 1))
    for column, joint in enumerate(human.JOINTS):
        middle = {"elbow": 1.2, "knee": 0.45, "flexion": 0.2}.get(joint.rpartition("_")[2])
        angles[:, column] = angles[:, column] if middle is None else middle
        angles[:, column] += waves[:, column] * (0.6 if "elbow" in joint else 0.12)
    facing = Rotation.from_euler("z", 0.7).as_matrix()
    positions = human.landmark_positions(angles) @ facing.T + (1.3, 2.1, 0.92)
    return Points(times, human.LANDMARKS, positions)


def at(name, points=None):
    points = points or person()
    return points.positions[:, points.names.index(name)]


def named(pattern, parts, sides=("Left", "Right"), points=None):
    """{name: (frames, 3)} with `parts` as the names of `LIMB_JOINTS`."""
    return {
        pattern.format(side=word, part=part): at(f"{side}_{joint}", points)
        for side, word in zip(human.SIDES, sides, strict=True)
        for joint, part in zip(LIMB_JOINTS, parts.split(), strict=False)
    }


def plain(points=None):
    points = points or person()
    return dict(zip(points.names, points.positions.swapaxes(0, 1).copy(), strict=True))


def rows_of(columns, *first):
    """The cells of each frame: the columns `first`, then x, y and z of each point. NaN is blank."""
    table = np.column_stack([*first, *columns.values()])
    return [["" if np.isnan(value) else f"{value:.15g}" for value in row] for row in table.round(7)]


def as_text(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


def table(columns, times=None, heading="{name}_{axis}", time="time"):
    frames = len(next(iter(columns.values())))
    times = np.arange(frames) / RATE if times is None else times
    header = [heading.format(name=n, axis=a, AXIS=a.upper()) for n in columns for a in "xyz"]
    return as_text([[time, *header], *rows_of(columns, times)])


def transformed(columns, matrix, shift=0.0):
    return {name: values @ np.transpose(matrix) + shift for name, values in columns.items()}


def assert_same_limbs(motion, points=None, limbs=None, degrees=0.05):
    """The motion has the person's times and limb directions."""
    expected = Tracker().track(points or person())
    np.testing.assert_allclose(motion.times - motion.times[0], expected.times, atol=1e-3)
    limbs = limbs or [limb for limb in human.LIMBS if not limb.endswith(("head", "hand"))]
    chosen = [human.LIMBS.index(limb) for limb in limbs]
    got, wanted = (human.limb_directions(m.angles)[:, chosen] for m in (motion, expected))
    assert np.degrees(np.linalg.norm(got - wanted, axis=-1)).max() < degrees


def c3d(columns, machine="Intel", integers=False, analog=0, stated=None):
    """Bytes of a C3D file in millimetres. A NaN point gets a negative residual."""
    order = ">" if machine == "MIPS" else "<"

    def shorts(*values):
        return np.array(values).astype(order + "i2").tobytes()

    def floats(*values):
        if machine != "DEC":
            return np.array(values, order + "f4").tobytes()
        halves = (np.array(values, "<f4") * 4).ravel().view("<u2").reshape(-1, 2)
        return halves[:, ::-1].tobytes()

    def record(group, name, body):
        body += b"\0"
        return bytes([len(name), group % 256]) + name.encode() + shorts(len(body) + 2) + body

    positions = 1000 * np.stack(list(columns.values()), axis=1)
    frames, points, _ = positions.shape
    scale, stated = 0.1 if integers else -0.1, stated or frames
    labels = b"".join(name.encode().ljust(24) for name in columns)
    parameters = bytes([1, 0x50, 4, {"Intel": 84, "DEC": 85, "MIPS": 86}[machine]])
    parameters += record(-1, "POINT", b"")
    for name, body in {
        "USED": b"\2\0" + shorts(points),
        "FRAMES": b"\2\0" + shorts(stated),
        "DATA_START": b"\2\0" + shorts(6),
        "SCALE": b"\4\0" + floats(scale),
        "RATE": b"\4\0" + floats(RATE),
        "UNITS": b"\xff\1\2mm",
        "LABELS": bytes([255, 2, 24, points]) + labels,
    }.items():
        parameters += record(1, name, body)
    header = bytes([2, 0x50]) + shorts(points, analog, 1, stated, 0) + floats(scale)
    header += shorts(6, analog > 0) + floats(RATE)
    hidden = np.isnan(positions[..., :1])
    cells = np.where(hidden, (11.0, 22.0, 33.0), positions) / (scale if integers else 1)
    cells = np.concatenate([cells, np.where(hidden, -1, 1)], axis=2).reshape(frames, -1)
    cells = np.column_stack([cells, np.full((frames, analog), 77)])
    data = shorts(cells.round()) if integers else floats(cells)
    return header.ljust(512, b"\0") + parameters.ljust(2048, b"\0") + data + bytes(-len(data) % 512)


def bvh(bones, order=lambda joint: "ZXY", moving=False, roots=("",)):
    """The text of a BVH file, and each joint's positions as scipy works them out.

    `bones` lists (name, parent, offset). With `moving`, every joint has position channels.
    """
    random = np.random.default_rng(1)
    waves = np.arange(40)[:, None] / RATE
    lines, channels, positions = ["HIERARCHY"], [], {}

    def add(prefix, name, offset, place, turn):
        is_root = turn is None
        axes = order(name)
        angles = 12 * np.sin(waves * random.uniform(2, 4, 3) + random.uniform(0, 6, 3))
        angles *= 0 if "twist" in name.lower() else 1
        shift = offset + (0.2 * np.sin(waves * (1, 2, 3)) if moving or is_root else 0 * waves)
        listed = [f"{axis}position" for axis in "XYZ" if moving or is_root]
        listed += [f"{axis}rotation" for axis in axes]
        channels.extend([shift, angles] if len(listed) > 3 else [angles])
        lines.extend([f"{'ROOT' if is_root else 'JOINT'} {prefix}{name}", "{"])
        lines.append("OFFSET {} {} {}".format(*offset))
        lines.append(f"CHANNELS {len(listed)} {' '.join(listed)}")
        own = Rotation.from_euler(axes, angles, degrees=True)
        positions[prefix + name] = place = place + (shift if is_root else turn.apply(shift))
        children = [bone for bone in bones if bone[1] == name]
        for child, _, child_offset in children:
            add(prefix, child, np.array(child_offset, float), place, own if is_root else turn * own)
        lines.extend([] if children else ["End Site", "{", "OFFSET 0 -3 4", "}"])
        lines.append("}")

    for number, prefix in enumerate(roots):
        add(prefix, bones[0][0], np.array([150.0 * number, 95, 0]), 0, None)
    lines += ["MOTION", f"Frames: {len(waves)}", "Frame Time: 0.033333"]
    lines += [" ".join(f"{value:.6f}" for value in row) for row in np.column_stack(channels)]
    return "\n".join(lines) + "\n", positions


def rig(pattern, arm, leg, sides=("Left", "Right")):
    """Bones in cm with y up. `arm` names the collarbone, shoulder, elbow and wrist; `leg` the rest.

    A name with "twist" in it is a further bone, halfway down the one before.
    """
    bones = [("Hips", None, None), ("Chest", "Hips", (0, 35, 0)), ("Head", "Chest", (0, 30, 0))]
    for side, out in zip(sides, (1, -1), strict=True):
        for parent, names, offsets in (
            ("Chest", arm, [(3 * out, 12, 0), (15 * out, 0, 0), (4 * out, -29, 0), (0, -18, 18)]),
            ("Hips", leg, [(9 * out, -5, 0), (0, -42, 8), (0, -41, -10)]),
        ):
            share = 1
            for part in names.split():
                name, twists = pattern.format(side=side, part=part), "twist" in part.lower()
                share = 0.5 if twists else share
                bones.append((name, parent, share * np.array(offsets[0])))
                parent, offsets, share = (name, offsets, 0.5) if twists else (name, offsets[1:], 1)
    return bones


MIXAMO = rig("{side}{part}", "Shoulder Arm ForeArm Hand", "UpLeg Leg Foot")
