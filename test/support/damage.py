"""A small sound file for each parser, and random damage to it. The fuzzer uses these too."""

import io
import random
import re
import zipfile

import numpy as np

from primitive_core import human
from primitive_perception.tracking.tracker import Tracker
from support.synthetic import (
    MIXAMO,
    Y_UP,
    as_text,
    bvh,
    c3d,
    named,
    person,
    rows_of,
    table,
    transformed,
)
from support.vendors import (
    KINECT,
    amc_text,
    in_order,
    mot,
    motive,
    mvnx,
    npy,
    npz,
    ntu,
    trc,
    vicon,
    xlsx,
)

MARKERS = named("{side}{part}", "SHO ELB WRA ASI KNE ANK", ("L", "R"))
MILLIMETRES = transformed(MARKERS, 1000 * np.eye(3))
WORDS = (
    *(b"", b"0", b"-1", b"1e308", b"1e-320", b"1e99", b"nan", b"-inf", b"9" * 25, b"65535"),
    *(b"\n", b"\r", b",", b";", b"\t", b" ", b'"', b"{", b"}", b"[", b"#", b":", b"&a", b"*a"),
    *(b"\x00", b"\xff", b"\xff\x7f", "é²٣".encode(), b"null", b"true", b"[]", b"!!binary", b"1:30"),
)
MAPPING = "landmarks:\n  left_elbow: LELB\n  head: [LSHO, RSHO]\nup: z\nrate: 30\nmirrored: no\n"
LONG = [["frame", "time", "body", "joint", "x", "y", "z"]] + [
    [str(frame), str(frame / 25), "1", name, *map(str, values[frame].round(3))]
    for frame in range(5)
    for name, values in MARKERS.items()
]
LABELS = "start,end,label\n0.1,0.5,jab\n0.9,1.6,left hook\n1,2,удар\n"
BODY = in_order(KINECT)[:8]
COORDINATES = ("pelvis_tilt", "hip_flexion_r", "knee_angle_r", "arm_flex_r", "elbow_flex_r")
POSES = np.linspace(0, 0.3, 8 * 72).reshape(8, 72)
SAMPLES = {
    "points.csv": table({name: values[:12] for name, values in MARKERS.items()}),
    "long.csv": as_text(LONG),
    "angles.csv": as_text(
        [
            ["time", *human.JOINTS],
            *rows_of({}, person().times, Tracker().track(person()).angles)[:12],
        ]
    ),
    "take.trc": trc(transformed(MILLIMETRES, Y_UP)),
    "vicon.csv": vicon(MILLIMETRES),
    "motive.csv": motive(transformed(MARKERS, Y_UP), 1.25),
    "take.bvh": bvh(MIXAMO)[0],
    "take.amc": amc_text(10)[0],
    "floats.c3d": c3d(MARKERS, analog=4),
    "integers.c3d": c3d(MARKERS, "DEC", integers=True),
    "headerless.txt": as_text(rows_of({"": BODY.reshape(8, -1)}, np.arange(8) * 333333 + 9e9), " "),
    "take.skeleton": ntu([{1: body} for body in BODY[:5]]),
    "take.mvnx": mvnx(Tracker().track(person()).angles[:6]),
    "take.mot": mot({name: 20 + 9 * n + np.arange(9.0) for n, name in enumerate(COORDINATES)}),
    "take.npy": npy(BODY.astype(np.float32)),
    "take.npz": npz(points=person().positions[:8], names=human.LANDMARKS, times=person().times[:8]),
    "smpl.npz": npz(poses=POSES, trans=np.zeros((8, 3)), mocap_framerate=60),
    "take.xlsx": xlsx(Take=table({name: values[:6] for name, values in MARKERS.items()})),
}


def mutated(data, seed):
    """A copy with bytes, words and lines changed, mostly near the start, where headers are."""
    chance, copy = random.Random(seed), data.encode() if isinstance(data, str) else data
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = int(len(copy) * chance.random() ** chance.choice([1, 3, 6]))
        word = re.compile(rb"[\w.+-]*").match(copy, at).end()
        line = copy.find(b"\n", at) + 1 or len(copy)
        start, end, new = chance.choice(
            [
                (at, at + 1, chance.randbytes(1)),
                (at, at + 2, chance.randbytes(2)),
                (at, word, chance.choice(WORDS)),
                (
                    len(re.sub(rb"[\w.+-]{1,30}\Z", b"", copy[max(at - 30, 0) : at]))
                    + max(at - 30, 0),
                    word,
                    chance.choice(WORDS),
                ),
                (at, at, chance.choice(WORDS) * chance.choice([1, 50])),
                (copy.rfind(b"\n", 0, at) + 1, line, b""),
                (line, line, copy[copy.rfind(b"\n", 0, at) + 1 : line]),
                (at, len(copy), b""),
            ]
        )
        copy = copy[:start] + new + copy[end:]
    return copy


def mutated_inside(data, seed):
    """As `mutated`, but in a zip file the damage is mostly to one member, past its checksum."""
    if data[:2] != b"PK" or seed % 4 == 0:
        return mutated(data, seed)
    with (
        zipfile.ZipFile(io.BytesIO(data)) as sound,
        zipfile.ZipFile(file := io.BytesIO(), "w") as copy,
    ):
        chosen = random.Random(seed).choice(sound.namelist())
        for name in sound.namelist():
            copy.writestr(
                name, mutated(sound.read(name), seed) if name == chosen else sound.read(name)
            )
    return file.getvalue()
