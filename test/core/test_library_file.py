import dataclasses
import io
import json
import os
import subprocess
import sys
import time
import zipfile

import numpy as np
import pytest

from primitive_core import library_file
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import library_to_bytes, load_library, save_library
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library


@pytest.fixture
def library():
    renamed = dataclasses.replace(builtin_library()["jab"], name='正拳 "突き" ../<b>')
    rest = Motion([0, 0.5], ("left_elbow", "right_elbow"), [[0.1, np.nan], [0.2, 0.3]])
    return Library([renamed, builtin_library()["hook"]], [rest])


def rewritten(library, path, changes):
    with zipfile.ZipFile(io.BytesIO(library_to_bytes(library))) as old:
        members = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, data in members.items():
            new.writestr(name, changes[name](data) if name in changes else data)
    return path


def test_a_library_comes_back_whole(library, tmp_path):
    save_library(library, tmp_path / "a.lib")
    loaded = load_library(tmp_path / "a.lib")
    for before, after in zip(
        (*library, *library.background), (*loaded, *loaded.background), strict=True
    ):
        np.testing.assert_equal(dataclasses.asdict(after), dataclasses.asdict(before))
    assert library_to_bytes(loaded) == (tmp_path / "a.lib").read_bytes()


def test_version_1_opens_as_its_documentation_describes_it(tmp_path):
    """Written without the project's writer, so that a change of format cannot go unnoticed."""
    entry = {
        "name": "curl",
        "joints": ["left_elbow"],
        "relevant": ["left_elbow"],
        "parameters": ["depth"],
        "effector": "left_wrist",
        "apex": 1,
    }
    manifest = {
        "format": "primitives-library",
        "version": 1,
        "primitives": [entry],
        "background": [{"joints": ["left_knee"]}],
    }
    arrays = {
        "primitives/0/weights": np.array([[[0.0], [1.0]], [[0.0], [2.0]]]),
        "primitives/0/durations": np.array([1.0, 3.0]),
        "primitives/0/mixing": np.array([[0.0], [1.0]]),
        "background/0/times": np.array([0.0, 1.0]),
        "background/0/angles": np.array([[0.25], [0.5]]),
    }
    np.savez(tmp_path / "old.npz", **arrays)
    with zipfile.ZipFile(tmp_path / "old.npz", "a") as archive:
        archive.writestr("library.json", json.dumps(manifest))

    old = load_library(tmp_path / "old.npz")
    assert old["curl"].duration([0.5]) == pytest.approx(2)
    assert old["curl"].angles_at(1.0, [0.5])[0] == pytest.approx(1.5 / (1 + np.exp(-0.5)))
    assert old.background[0].angles.tolist() == [[0.25], [0.5]]


def test_a_pickle_is_never_loaded(library, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    buffer = io.BytesIO()
    np.save(buffer, np.array([Trap()], dtype=object), allow_pickle=True)
    changes = {"primitives/0/weights.npy": lambda _: buffer.getvalue()}
    with pytest.raises(InputError, match=r"bad\.lib: damaged library: primitives/0/weights"):
        load_library(rewritten(library, tmp_path / "bad.lib", changes))
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("member", "old", "new", "message"),
    [
        ("library.json", b'"version": 2', b'"version": 7', "format version 7.*upgrade"),
        ("library.json", b'"apex"', b'"apix"', "'apex' in library.json is missing"),
        ("library.json", b"{", b"[" * 100_000, "damaged"),
        ("primitives/1/durations.npy", b"(9,), }      ", b"(9999999,), }", "header describes"),
    ],
    ids=["newer", "field", "nesting", "shape"],
)
def test_damage_is_named(library, tmp_path, member, old, new, message):
    path = rewritten(library, tmp_path / "bad.lib", {member: lambda data: data.replace(old, new)})
    with pytest.raises(InputError, match=message):
        load_library(path)


def test_a_small_file_that_unpacks_past_the_limit_is_refused(library, tmp_path, monkeypatch):
    changes = {"background/0/angles.npy": lambda _: bytes(2**22)}
    path = rewritten(library, tmp_path / "bomb.lib", changes)
    monkeypatch.setattr(library_file, "MAX_BYTES", 2**21)
    with pytest.raises(InputError, match="contents are over the limit of 2 MiB"):
        load_library(path)


def test_a_save_that_fails_leaves_no_litter(library, tmp_path):
    with pytest.raises(InputError, match="cannot write: No such file"):
        save_library(library, tmp_path / "absent/a.lib")
    with pytest.raises(InputError, match="not a file"):
        save_library(library, tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_kill_during_a_save_leaves_the_old_library(library, tmp_path):
    path = tmp_path / "a.lib"
    save_library(library, path)
    stalls_before_the_data_is_safe = (
        "import os, sys, time\n"
        "from primitive_core.library_file import save_library\n"
        "from primitive_core.vocabulary import builtin_library\n"
        "os.fsync = lambda _: time.sleep(600)\n"
        "save_library(builtin_library(), sys.argv[1])"
    )
    with subprocess.Popen([sys.executable, "-c", stalls_before_the_data_is_safe, path]) as saver:
        while saver.poll() is None and not any(f.stat().st_size for f in tmp_path.glob(".*")):
            time.sleep(0.01)
        saver.kill()
    assert saver.returncode == -9
    assert load_library(path).names == library.names
