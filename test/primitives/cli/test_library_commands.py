"""`export` and `override`, as a user runs them."""

import numpy as np
import pytest
from scipy.signal import find_peaks

from primitive_core.library_file import load_library, save_library
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from primitive_learning.training.examples import learn_library
from support import cli, cli_error, cli_json
from support.performances import waving


def test_an_exported_table_is_the_typical_movement(tmp_path):
    [result] = cli_json("export", "hook", "-o", tmp_path / "hook.csv")
    hook = builtin_library()["hook"].motion()
    read = read_motion(tmp_path / "hook.csv").select(hook.joints)
    np.testing.assert_allclose(read.angles, hook.angles, atol=1e-6)
    assert result["duration_s"] == pytest.approx(read.duration) == 0.9


def test_export_gives_the_cycles_and_the_duration_asked_for(tmp_path):
    save_library(learn_library({"wave": [waving(3)]}), tmp_path / "a.lib")
    flags = "--library", "a.lib", "--cycles", 7, "--duration", 9, "-o", "wave.bvh"
    cli("export", "wave", *flags, cwd=tmp_path)
    read = read_motion(tmp_path / "wave.bvh").select(["right_elbow"])
    assert len(find_peaks(read.angles[:, 0], prominence=0.5)[0]) == 7
    assert read.duration == pytest.approx(9, abs=0.01)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-o", "a.fbx"], "must end in .bvh or .csv"),
        (["-o", "a.csv", "--cycles", 3], "'jab' is not rhythmic"),
        (["-o", "a.csv", "--duration", "nan"], "--duration must be from"),
    ],
)
def test_a_refused_export_writes_nothing(tmp_path, flags, cause):
    assert cause in cli_error("export", "jab", *flags, cwd=tmp_path)
    assert not [*tmp_path.iterdir()]


def test_override_is_stored_and_shown(tmp_path):
    flags = "--moves", "left_arm", "--led-by", "left_elbow", "-o", tmp_path / "a.lib"
    shown = cli("override", "builtin", "hook", *flags).stdout
    assert "led by left_elbow (overridden); moves left_arm (overridden); not rhythmic" in shown
    hook = load_library(tmp_path / "a.lib")["hook"]
    assert (hook.parts, hook.effector) == (("left_arm",), "left_elbow")
