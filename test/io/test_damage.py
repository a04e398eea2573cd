"""Damaged and oversized input: a sound read or `InputError`, and never anything else."""

import io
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
from support.damage import LABELS, MAPPING, SAMPLES, mutated, mutated_inside
from support.oversized import past_the_limits, read_under_a_cap, zipped
from support.synthetic import (
    person,
)
from support.vendors import ASF

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = 150


def outcomes(data, read):
    """What each mutation that is not refused is read as. Some must be, and some must not."""
    results = []
    for seed in range(ROUNDS):
        copy = mutated(data, seed)
        try:
            results.append(read(copy))
        except InputError as error:
            assert "\x1b" not in str(error) and len(str(error)) < 10_000
        except Exception as error:
            raise AssertionError(f"mutation {seed}: {copy[:300]!r}") from error
    assert 0 < len(results) < ROUNDS
    return results


def sound(path, options=None):
    motion = read_recording(path, options).motion
    assert len(motion) and motion.joints == human.JOINTS and not (np.abs(motion.angles) > 13).any()
    return motion


def saved(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


ZIPPED = [name for name, data in SAMPLES.items() if data[:2] == b"PK"]


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in ZIPPED])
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


@pytest.mark.parametrize("name", ZIPPED)
def test_mutated_members_of_a_zip(tmp_path, name):
    refused = 0
    for seed in range(ROUNDS // 3):
        try:
            sound(saved(tmp_path / name, mutated_inside(SAMPLES[name], seed)))
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS // 3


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

    for labels in outcomes(LABELS, read):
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
            data = zipped(members | {member: data})
        return library_from_bytes(data, "a.lib")

    for library in outcomes(members.get(member, whole), read):
        assert np.isfinite(library.primitives[0].trajectory()).all()
        assert member or library_to_bytes(library) == whole


def test_input_past_the_limits_is_refused_under_a_cap_on_memory(tmp_path):
    cases = past_the_limits()
    for (_, line), (_, cause) in zip(
        read_under_a_cap(tmp_path, cases), cases.values(), strict=True
    ):
        assert cause in line
