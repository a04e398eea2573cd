"""One synthetic movement with known angles, as many rigs and marker sets would record it."""

from functools import cache

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core import human
from support.synthetic import RATE, Y_UP, as_text, rows_of

SIDES = (("left", 1), ("right", -1))


@cache
def true_angles(seed):
    """(frames, JOINTS). Each elbow and knee goes from bent to 4° past straight, and back.

    The legs are turned throughout. A straight arm is not, since nothing would show it.
    """
    random = np.random.default_rng(seed)
    times = np.arange(2 * RATE)[:, None] / RATE
    count = len(human.JOINTS)
    waves = np.sin(times * random.uniform(3.2, 3.6, count) + random.uniform(0, 6, count))
    degrees = dict(zip(human.JOINTS, 14 * waves.T, strict=True))
    for side, _ in SIDES:
        elbow = degrees[f"{side}_elbow"] = 53 + 57 / 14 * degrees[f"{side}_elbow"]
        degrees[f"{side}_knee"] = 33 + 37 / 14 * degrees[f"{side}_knee"]
        degrees[f"{side}_shoulder_twist"] *= 3 * np.clip((elbow - 35) / 60, 0, 1)
        degrees[f"{side}_shoulder_elevation"] = 45 + 2 * degrees[f"{side}_shoulder_elevation"]
        degrees[f"{side}_hip_flexion"] += 15
        degrees[f"{side}_hip_twist"] += 15
    return np.radians(np.column_stack(list(degrees.values())))


class Body:
    """Points fixed to the limbs of a person who faces any way. Metres, z up."""

    def __init__(self, seed):
        self.angles = true_angles(seed)
        heading = Rotation.from_euler("z", seed).as_matrix()
        positions = human.landmark_positions(self.angles) @ heading.T + (1.3, 2.1, 0.95)
        rotations = heading @ human.limb_orientations(self.angles)
        self._landmarks = dict(zip(human.LANDMARKS, positions.swapaxes(0, 1), strict=True))
        self._rotations = dict(zip(human.LIMBS, rotations.swapaxes(0, 1), strict=True))
        self._rotations["pelvis"] = np.broadcast_to(heading, (len(positions), 3, 3))

    def rotation(self, limb, side=""):
        return self._rotations.get(f"{side}_{limb}", self._rotations.get(limb))

    def point(self, landmark, limb, offset=(0, 0, 0), side=""):
        """At an offset from a landmark, in centimetres: forwards, outwards and up the limb."""
        base = self._landmarks.get(f"{side}_{landmark}", self._landmarks.get(landmark))
        metres = np.multiply(offset, (0.01, -0.01 if side == "right" else 0.01, 0.01))
        return base + self.rotation(limb, side) @ metres


#: Where a marker sits on the skin: its landmark, its limb and its offset.
SITES = {
    "head_front": ("head", "head", (7, 7, 0)),
    "head_back": ("head", "head", (-7, 7, 0)),
    "acromion": ("shoulder", "torso", (0, 1.5, 3)),
    "shoulder_back": ("shoulder", "torso", (-3, 0, 2)),
    "upper_arm": ("elbow", "upper_arm", (0, 4, 15)),
    "elbow_out": ("elbow", "upper_arm", (0, 3, 0)),
    "elbow_in": ("elbow", "upper_arm", (0, -3, 0)),
    "radius": ("wrist", "hand", (3, 0, 0)),
    "ulna": ("wrist", "hand", (-3, 0, 0)),
    "knuckle": ("hand", "hand", (0, 1, -1)),
    "pelvis_front": ("hip", "pelvis", (5, 2, 5)),
    "pelvis_back": ("hip", "pelvis", (-9, -3, 6)),
    "thigh": ("knee", "thigh", (3, 7, 20)),
    "knee_out": ("knee", "thigh", (0, 5, 0)),
    "knee_in": ("knee", "thigh", (0, -5, 0)),
    "shin": ("knee", "shin", (4, 2, -18)),
    "ankle_out": ("ankle", "shin", (0, 3.5, 0)),
    "ankle_in": ("ankle", "shin", (0, -3.5, 0)),
    "heel": ("ankle", "shin", (-6, 0, -4)),
    "toe": ("ankle", "shin", (15, 0, -4)),
}
#: Each set's pattern, and its names for the sites in order. A dot is a site that it leaves bare.
MARKER_SETS = {
    "Plug-in Gait": (
        "{S}{}",
        "FHD BHD SHO . UPA ELB . WRA WRB FIN ASI PSI THI KNE . TIB ANK . HEE TOE",
    ),
    "ISB": ("{S}_{}", ". . SAE . . HLE HME RSP UHE HM2 IAS IPS . FLE FME . FAL TAM FCC FM2"),
    "Qualisys": ("{S}{}", "AH PH SAJ . . HLE . RSP USP HM2 IAS IPS . FLE . . FAL . FCC FM2"),
    "short": ("{S}{}", ". . SH . . ELB . W1 W2 FIN ASIS PSIS . KN . . ANK . HEEL TOE"),
    "Human Body Model": (
        "{S}{}",
        ". . SHO . DELT LEE MEE LW MW FIN ASIS PSIS . LEK MEK ATI LM MM HEE MT2",
    ),
    "Motive": (
        "Skeleton:{S}{}",
        ". . ShoulderTop ShoulderBack UArmHigh ElbowOut . WristIn WristOut HandOut WaistFront "
        "WaistBack Thigh KneeOut . Shin AnkleOut . Heel ToeTip",
    ),
    "Motive, numbered": (
        "{S}{}",
        ". . Shoulder1 Shoulder2 UArm2 UArm1 . Hand3 Hand2 Hand1 Hip1 Hip2 Thigh2 Thigh1 . Shin2 "
        "Shin1 . Foot2 Foot1",
    ),
    "OpenSim": (
        "{S}.{}",
        ". . Acromium . Bicep Elbow . Wrist.Lat Wrist.Med . ASIS PSIS Thigh.Upper Knee.Lat "
        "Knee.Med Shank.Upper Ankle.Lat Ankle.Med Heel Toe.Tip",
    ),
}


def markers(body, marker_set):
    pattern, names = MARKER_SETS[marker_set]
    return {
        pattern.format(name, S=side[0].upper()): body.point(*site, side)
        for side, _ in SIDES
        for name, site in zip(names.split(), SITES.values(), strict=True)
        if name != "."
    }


#: A pattern; the collarbone, shoulder, elbow and wrist; the hip, knee, ankle and toe; the fingers.
RIGS = {
    "Mixamo": (
        "mixamorig:{Side}{}",
        "Shoulder Arm ForeArm Hand",
        "UpLeg Leg Foot ToeBase",
        "HandThumb# HandIndex# HandMiddle# HandRing# HandPinky#",
    ),
    "joint names": (
        "{Side}{}",
        "Collar Shoulder Elbow Wrist",
        "Hip Knee Ankle Toe",
        "Digit1_# Digit2_# Digit3_# Digit4_# Digit5_#",
    ),
    "MakeHuman": (
        "{}.{S}",
        "clavicle upperarm lowerarm wrist",
        "upperleg lowerleg foot toe",
        "finger1-# finger2-# finger3-# finger4-# finger5-#",
    ),
    "Biped": (
        "Bip01_{S}_{}",
        "Clavicle UpperArm Forearm Hand",
        "Thigh Calf Foot Toe0",
        "Finger0# Finger1# Finger2# Finger3# Finger4#",
    ),
}
_KNUCKLES = ((3, 0, -3), (2, 0, -9), (0, 0, -9), (-2, 0, -9), (-4, 0, -8))


def joints(body, rig, hip_helper=False):
    """{name: (parent, positions, rotations)}, parents first."""
    pattern, arm, leg, fingers = RIGS[rig]
    found = {}

    def add(name, parent, landmark, limb, offset=(0, 0, 0), side=""):
        rotation = body.rotation(limb, side)
        found[name] = parent, body.point(landmark, limb, offset, side), rotation
        return name

    owner = pattern.partition("{")[0]
    hips = add(f"{owner}Hips", None, "pelvis", "pelvis")
    spine = add(f"{owner}Spine", hips, "pelvis", "torso")
    head = add(f"{owner}Head", add(f"{owner}Neck", spine, "neck", "head"), "head", "head")
    for side, _ in SIDES:

        def name(part, side=side):
            return pattern.format(part, Side=side.title(), S=side[0].upper())

        add(name("Eye"), head, "head", "head", (8, 3, 0), side)
        collar, *names = map(name, arm.split())
        last = add(collar, spine, "neck", "torso", (0, 3, 0), side)
        chain = (("shoulder", "upper_arm"), ("elbow", "forearm"), ("wrist", "hand"))
        for joint, (landmark, limb) in zip(names, chain, strict=True):
            last = add(joint, last, landmark, limb, side=side)
        for finger, knuckle in zip(fingers.split(), _KNUCKLES, strict=True):
            parent = last
            for number, length in (("1", 1), ("2", 1.4)):
                offset = np.multiply(knuckle, length)
                parent = add(
                    name(finger.replace("#", number)), parent, "wrist", "hand", offset, side
                )
        last = add(name("HipJoint"), hips, "pelvis", "pelvis", side=side) if hip_helper else hips
        *names, toe = map(name, leg.split())
        chain = (("hip", "thigh"), ("knee", "shin"), ("ankle", "shin"))
        for joint, (landmark, limb) in zip(names, chain, strict=True):
            last = add(joint, last, landmark, limb, side=side)
        add(toe, last, "ankle", "shin", (14, 0, -6), side)
    return found


def bvh_text(skeleton, order):
    """A BVH file in centimetres with y up, whose rotations are in this order."""
    lines, channels = ["HIERARCHY"], []

    def write(name):
        parent, positions, rotations = skeleton[name]
        offset = np.zeros(3)
        if parent:
            _, origins, parents = skeleton[parent]
            offset = parents[0].T @ (positions - origins)[0]
            rotations = parents.swapaxes(1, 2) @ rotations
        else:
            channels.append(100 * positions @ Y_UP.T)
        listed = [f"{axis}position" for axis in "XYZ" if not parent]
        listed += [f"{axis}rotation" for axis in order]
        channels.append(Rotation.from_matrix(Y_UP @ rotations @ Y_UP.T).as_euler(order, True))
        lines.extend([f"{'JOINT' if parent else 'ROOT'} {name}", "{"])
        lines.append("OFFSET {:.5f} {:.5f} {:.5f}".format(*100 * Y_UP @ offset))
        lines.append(f"CHANNELS {len(listed)} {' '.join(listed)}")
        children = [child for child in skeleton if skeleton[child][0] == name]
        for child in children:
            write(child)
        lines.extend(["}"] if children else ["End Site", "{", "OFFSET 0 0 0", "}", "}"])

    write(next(iter(skeleton)))
    lines += ["MOTION", f"Frames: {len(channels[0])}", f"Frame Time: {1 / RATE:.7f}"]
    return "\n".join(lines) + "\n" + as_text(rows_of({}, *channels), " ")


def long_table(columns):
    rows = [["time", "joint", "x", "y", "z"]]
    for frame in range(len(next(iter(columns.values())))):
        time = f"{frame / RATE:.6f}"
        rows += [[time, name, *(f"{v:.6f}" for v in at[frame])] for name, at in columns.items()]
    return as_text(rows)
