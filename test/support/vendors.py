"""Synthetic recordings under the headers that capture software writes."""

import numpy as np

from support.synthetic import RATE, as_text, rows_of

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
