"""Synthetic recordings under the headers that capture software writes."""

import csv
import io

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.human import SIDES
from primitive_core.motion import Points
from primitive_io.tables.cells import to_number
from support.synthetic import RATE, Y_UP, as_text, assert_same_limbs, person, plain, rows_of

ASF = """# A synthetic right arm
:units
  length 0.5
  angle deg
:root
  order TX TY TZ RZ RY RX
  axis XYZ
:bonedata
  begin
    name rclavicle
    direction 0 -0.8 0.6
    length 5
    axis 0 0 0 XYZ
  end
  begin
    name rhumerus
    direction 0 0 -1
    length 6
    axis 10 20 30 XYZ
    dof rx ry rz
    limits (-60 90)
           (-90 90)
           (-90 90)
  end
  begin
    name rradius
    direction 0.6 0 -0.8
    length 5
    axis 15 25 -40 ZXY
    dof ry
  end
  begin
    name rhand
    direction 1 0 0
    length 1
  end
:hierarchy
  begin
    root rclavicle
    rclavicle rhumerus
    rhumerus rradius
    rradius rhand
  end
"""


def amc_text(frames=30):
    """Motion for `ASF`, and its angles by bone."""
    random = np.random.default_rng(0)
    angles = {
        bone: (20 * np.sin(np.arange(frames)[:, None] / 20 + random.uniform(0, 6, count))).round(4)
        for bone, count in (("root", 6), ("rhumerus", 3), ("rradius", 1))
    }
    lines = [":FULLY-SPECIFIED", ":DEGREES"]
    for frame in range(frames):
        lines.append(str(frame + 1))
        lines += [" ".join([bone, *map(str, values[frame])]) for bone, values in angles.items()]
    return "\n".join(lines) + "\n", angles


def _spaced(names):
    return [cell for name in names for cell in (name, "", "")]


def trc(markers, delimiter="\t"):
    frames = np.arange(60)
    return as_text(
        [
            ["PathFileType", "4", "(X/Y/Z)", "take.trc"],
            ["DataRate", "CameraRate", "NumFrames", "NumMarkers", "Units"],
            [str(RATE), str(RATE), "60", str(len(markers)), "mm"],
            ["Frame#", "Time", *_spaced(markers)],
            ["", "", *(f"{axis}{n + 1}" for n in range(len(markers)) for axis in "XYZ")],
            [],
            *rows_of(markers, frames + 1, (frames / RATE).round(3)),
        ],
        delimiter,
    )


def vicon(markers):
    """As Nexus writes it, with forces before the trajectories and angles after them."""
    forces = [
        ["Devices"],
        ["1000"],
        ["", "", "Plate - Force"],
        ["Frame", "Sub Frame", "Fx", "Fy", "Fz"],
    ]
    forces += [["1", str(sample), "1", "2", "3"] for sample in range(300)]
    model = [["Model Outputs"], ["30"], ["", "", "S:LElbowAngles"], ["Frame", "Sub Frame", *"XYZ"]]
    return "\ufeff" + as_text(
        [
            *(*forces, [], ["Trajectories"], [str(RATE)]),
            ["", "", *_spaced(f"New Patient:{name}" for name in markers), ""],
            ["Frame", "Sub Frame", *"XYZ" * len(markers)],
            ["", "", *["mm"] * 3 * len(markers)],
            *rows_of(markers, np.arange(60) + 417, np.zeros(60)),
            *([], *model, ["1", "0", "1", "2", "3"]),
        ]
    )


def motive(bones, version):
    """Each bone has a rotation and a position, and a marker of the same name some way off."""
    header, columns = [], {}
    for number, (name, positions) in enumerate(bones.items()):
        for kind, quantity, axes, values in (
            ("Bone Marker", "Position", "XYZ", positions + 0.01 * number),
            ("Bone", "Rotation", "XYZW", np.tile((0.1, 0.2, 0.3, 0.9), (60, 1))),
            ("Bone", "Position", "XYZ", positions),
        ):
            header += [(kind, name, f'"{number}A"', "Ann:Hip", quantity, axis) for axis in axes]
            columns[len(columns)] = values
    labels = (
        ["Type", "Name", "ID", "Parent", "", "Time (Seconds)"]
        if version > 1.23
        else [""] * 5 + ["Time"]
    )
    rows = [
        ["Frame" * (label[:4] == "Time"), label, *row]
        for label, row in zip(labels, zip(*header, strict=True), strict=True)
    ]
    facts = f"Format Version,{version},Take Name,T,Export Frame Rate,30.0,Total Exported Frames,60"
    return f"{facts},Length Units,Meters,Coordinate Space,Global\n\n" + as_text(
        [
            *(rows if version > 1.23 else rows[:3] + rows[4:]),
            *rows_of(columns, np.arange(60), np.arange(60) / RATE),
        ]
    )


KINECT = (
    *("pelvis", "spine", "neck", "head"),
    *(f"{side}_{part}" for side in SIDES for part in ("shoulder", "elbow", "wrist", "hand")),
    *(f"{side}_{part}" for side in SIDES for part in ("hip", "knee", "ankle", "toe")),
    *("neck", "left_hand", "left_thumb", "right_hand", "right_thumb"),
)
SMPL = (
    *("pelvis", "left_hip", "right_hip", "spine", "left_knee", "right_knee", "spine"),
    *(
        "left_ankle",
        "right_ankle",
        "spine",
        "left_toe",
        "right_toe",
        "neck",
        "neck",
        "neck",
        "head",
    ),
    *(f"{side}_{part}" for part in ("shoulder", "elbow", "wrist") for side in SIDES),
)


def _with_toes():
    known = plain()
    known["spine"] = (known["pelvis"] + known["neck"]) / 2
    for side in SIDES:
        hip, knee, ankle = (known[f"{side}_{joint}"] for joint in ("hip", "knee", "ankle"))
        ahead = np.cross(np.cross(knee - hip, ankle - knee), knee - ankle)
        known[f"{side}_toe"] = ankle + 0.13 * ahead / np.linalg.norm(ahead, axis=1)[:, None]
    return known


def in_order(order):
    """(frames, points, 3) the person in a tracker's order, in metres with y up."""
    known = _with_toes()
    return np.stack([known[name] for name in order], axis=1) @ Y_UP.T


def assert_same_body(motion, degrees=0.05):
    """As `assert_same_limbs`, for the person with the toes that `in_order` gives."""
    points = Points(person().times, human.TRACKED, in_order(human.TRACKED) @ Y_UP)
    assert_same_limbs(motion, points, degrees=degrees)


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def npz(save=np.savez_compressed, **arrays):
    save(file := io.BytesIO(), **arrays)
    return file.getvalue()


def xlsx(**sheets):
    """A workbook with these sheets, each the text of a CSV file. Numbers become numbers."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in csv.reader(rows.splitlines()) if isinstance(rows, str) else rows:
            sheet.append([to_number(c) if isinstance(c, str) and is_number(c) else c for c in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


def is_number(cell):
    return to_number(cell) is not None


def ntu(frames):
    """Each frame is {body's number: (25, 3) positions}. A NaN joint is not tracked."""
    lines = [str(len(frames))]
    for bodies in frames:
        lines.append(str(len(bodies)))
        for number, joints in bodies.items():
            lines += [f"{72057594037931100 + number} 0 1 1 1 1 0 0.02 -0.05 2", "25"]
            lines += [
                "{:.7f} {:.7f} {:.7f} 277.4 191.8 1036.2 519.1 -0.2 0.05 0.96 -0.1 {}".format(
                    *np.nan_to_num(joint, nan=0.3) + (0, 0.01, 0) * np.isnan(joint),
                    0 if np.isnan(joint).any() else 2,
                )
                for joint in joints
            ]
    return "\r\n".join(lines) + "\r\n"


def mvnx(angles):
    """The human model at these (frames, JOINTS) angles, as MVN exports it."""
    positions, limbs = human.landmark_positions(angles), human.limb_orientations(angles)
    segments = [("Pelvis", "", "pelvis", None), ("Neck", "Pelvis", "neck", "torso")]
    segments += [("Head", "Neck", "head", "head")]
    for side in ("Right", "Left"):
        for parent, names in (
            ("Neck", "Shoulder:- UpperArm:shoulder ForeArm:elbow Hand:wrist"),
            ("Pelvis", "UpperLeg:hip LowerLeg:knee Foot:ankle"),
        ):
            for name, landmark in (pair.split(":") for pair in names.split()):
                own = f"{side.lower()}_{landmark}" if landmark != "-" else "neck"
                segments.append(
                    (side + name, parent, own, f"{side.lower()}_hand" * (name == "Hand"))
                )
                parent = side + name
    origins = positions[:, [human.LANDMARKS.index(s[2]) for s in segments]] + (0, 0, 0.9)
    quaternions = np.tile((1.0, 0, 0, 0), (len(angles), len(segments), 1))
    for index, (*_, limb) in enumerate(segments):
        if limb:  # MVN's segments are level in the T-pose, and the model's with the arms down
            lowered = {"left_hand": -90, "right_hand": 90}.get(limb, 0)
            turn = Rotation.from_matrix(limbs[:, human.LIMBS.index(limb)])
            turn = turn * Rotation.from_euler("x", lowered, degrees=True)
            quaternions[:, index] = np.roll(turn.as_quat(), 1, axis=1)

    def frame(attributes, index):
        turned, at = (
            " ".join(map("{:.6f}".format, v[index].ravel())) for v in (quaternions, origins)
        )
        return (
            f"<frame {attributes}>\n<orientation>{turned}</orientation>\n"
            f"<position>{at}</position>\n<velocity>{at}</velocity>\n</frame>"
        )

    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<mvnx xmlns="http://www.xsens.com/mvn/mvnx" version="4">',
            f'<subject label="Suit" frameRate="{RATE}" segmentCount="{len(segments)}"><segments>',
            *(
                f'<segment label="{s[0]}" id="{n + 1}"><points/></segment>'
                for n, s in enumerate(segments)
            ),
            "</segments><joints>",
            *(
                f'<joint label="j{name}"><connector1>{parent}/j{name}</connector1>'
                f"<connector2>{name}/j{name}</connector2></joint>"
                for name, parent, *_ in segments[1:]
            ),
            "</joints><frames>",
            *(frame(f'time="0" index="" type="{kind}"', -1) for kind in ("identity", "tpose")),
            *(
                frame(f'time="{n * 1000 // RATE}" index="{n}" type="normal"', n)
                for n in range(len(angles))
            ),
            '</frames></subject><securityCode code="0"/></mvnx>\n',
        ]
    )


def mot(coordinates, degrees=True):
    """An OpenSim motion file of {name: (frames,) values}."""
    frames = len(next(iter(coordinates.values())))
    header = f"Coordinates\nversion=1\nnRows={frames}\nnColumns={len(coordinates) + 1}\n"
    header += (
        f"inDegrees={'yes' if degrees else 'no'}\n\nUnits are S.I. units (second, meters, ...)\n"
    )
    rows = [["time", *coordinates], *rows_of(coordinates, np.arange(frames) / RATE)]
    return header + "endheader\n" + as_text(rows, "\t")
