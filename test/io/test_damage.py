"""Damaged and oversized input: a sound read or `InputError`, and never anything else."""

import io
import os
import random
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import library_from_bytes, library_to_bytes
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library
from primitive_io.labels import read_labels
from primitive_io.recording import read_recording
from primitive_perception.tracking.read_options import ReadOptions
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
from support.vendors import ASF, amc_text, motive, trc, vicon

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = 150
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
}


def mutations(data):
    """Copies with bytes, words and lines changed, mostly near the start, where headers are."""
    data = data.encode() if isinstance(data, str) else data
    for seed in range(ROUNDS):
        chance, copy = random.Random(seed), data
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
        yield copy


def outcomes(data, read):
    """What each mutation that is not refused is read as. Some must be, and some must not."""
    results = []
    for seed, mutated in enumerate(mutations(data)):
        try:
            results.append(read(mutated))
        except InputError as error:
            assert "\x1b" not in str(error) and len(str(error)) < 10_000
        except Exception as error:
            raise AssertionError(f"mutation {seed}: {mutated[:300]!r}") from error
    assert 0 < len(results) < ROUNDS
    return results


def sound(path, options=None):
    motion = read_recording(path, options).motion
    assert len(motion) and motion.joints == human.JOINTS and not (np.abs(motion.angles) > 13).any()
    return motion


def saved(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


@pytest.mark.parametrize("name", SAMPLES)
def test_mutated_recordings(tmp_path, caplog, name):
    saved(tmp_path / "take.asf", ASF)

    def elbow(data):
        caplog.clear()
        bends = sound(saved(tmp_path / name, data)).select(["right_elbow"]).angles
        return bends[np.isfinite(bends)], caplog.messages

    # A changed digit cannot be seen. But unless there is a warning, the damage must not spread.
    clean, usual = elbow(SAMPLES[name])
    spread = [
        np.isclose(bends[:, None], clean, atol=1e-3).any(axis=1).mean() < 0.5
        for bends, warnings in outcomes(SAMPLES[name], elbow)
        if len(bends) > 3 and warnings == usual
    ]
    assert np.mean(spread) <= (0.05 if name == "take.bvh" else 0)  # an offset moves every frame


def test_mutated_skeletons(tmp_path):
    take = saved(tmp_path / "take.amc", SAMPLES["take.amc"])
    outcomes(ASF, lambda data: saved(tmp_path / "take.asf", data) and sound(take))


def test_mutated_mappings(tmp_path):
    take = saved(tmp_path / "take.csv", SAMPLES["points.csv"])
    outcomes(MAPPING, lambda data: sound(take, ReadOptions(saved(tmp_path / "map.yaml", data))))


def test_mutated_labels(tmp_path):
    def read(data):
        saved(tmp_path / "a.labels.csv", data)
        return read_labels(tmp_path / "a.csv", Tracker().track(person()))

    for labels in outcomes("start,end,label\n0.1,0.5,jab\n0.9,1.6,left hook\n1,2,удар\n", read):
        assert all(-1 <= start < end <= 3 and name for start, end, name in labels)


@pytest.mark.parametrize(
    "member", ["", "library.json", "primitives/0/mixing.npy", "background/0/times.npy"]
)
def test_mutated_libraries(member):
    background = Motion([0, 1, 2], ["left_elbow"], [[0.1], [0.2], [0.3]])
    whole = library_to_bytes(Library([builtin_library()["shield"]], [background]))
    with zipfile.ZipFile(io.BytesIO(whole)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}

    def read(data):
        if member:  # inside the zip, where no checksum guards it
            with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
                for name, content in (members | {member: data}).items():
                    archive.writestr(name, content)
            data = buffer.getvalue()
        return library_from_bytes(data, "a.lib")

    for library in outcomes(members.get(member, whole), read):
        assert np.isfinite(library.primitives[0].trajectory()).all()
        assert member or library_to_bytes(library) == whole


READ_UNDER_A_CAP = """
import resource, sys
from primitive_core.errors import InputError
from primitive_io.recording import read_recording
read_recording(sys.argv[1]).motion
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 2**30, held + 2**30))
for path in sys.argv[2:]:
    try:
        print(len(read_recording(path).motion), "frames")
    except InputError as error:
        print(str(error).splitlines()[0])
"""


def test_input_past_the_limits_is_refused_under_a_cap_on_memory(tmp_path):
    joint = "JOINT j\n{\nOFFSET 0 1 0\n"
    root = "HIERARCHY\nROOT r\n{\nOFFSET 0 0 0\nCHANNELS 1 Xrotation\n"
    motion = "}\nMOTION\nFrames: 1\nFrame Time: 0.01\n"
    lying = bytearray(c3d(MARKERS))
    lying[2:10] = b"\xff\xff\xff\xff\1\0\xfe\xff"
    wide = "time," + ",".join(f"p{n}_{axis}" for n in range(1500) for axis in "xyz")
    cases = {
        "deep.bvh": (root + joint * 500 + "}\n" * 500 + motion + "0\n", "nested over 100"),
        "broad.bvh": (root + (joint + "}\n") * 50_000 + motion + "0\n", "over 2,000 points"),
        "long.bvh": (root + (joint + "}\n") * 1900 + motion + "0\n" * 10**6, "over 50,000,000"),
        "endless.bvh": (root + motion + "0\n" * 3 * 10**6, "over 2,000,000 frames"),
        "lying.c3d": (bytes(lying), "disagree"),
        "line.csv": ("time," * 10**6, "over the limit of 1 MiB"),
        "columns.csv": ("1," * 20_000, "the limit is 10000"),
        "sparse.csv": (wide + "\n1" * 10**6, "over the limit"),
        "hollow.csv": (wide + "\n1" * 30_000, "far shorter"),
        "fast.csv": (table(MARKERS, np.arange(60) * 1e-5), "outside the limits"),
        "huge.trc": ("x", "over the limit of 1024 MiB"),
    }
    files = [saved(tmp_path / name, content) for name, (content, _) in cases.items()]
    os.truncate(files[-1], 2**31)
    command = [
        sys.executable,
        "-c",
        READ_UNDER_A_CAP,
        saved(tmp_path / "a.bvh", SAMPLES["take.bvh"]),
        *files,
    ]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    for line, (_, cause) in zip(result.stdout.splitlines(), cases.values(), strict=True):
        assert cause in line
