"""`inspect` and `convert`, as a user runs them."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.library_file import save_library
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from support import cli, cli_error, cli_json
from support.synthetic import Y_UP, assert_same_limbs, plain, table, transformed


@pytest.fixture
def take(tmp_path):
    columns = {f"\x1b[2J:{name}": values for name, values in plain().items()}
    (tmp_path / "take.csv").write_text(
        table(transformed(columns, 1000 * Y_UP), np.arange(60), time="frame")
    )
    return tmp_path / "take.csv"


def test_inspect_shows_what_was_inferred(take):
    take.with_suffix(".labels.csv").write_text("start,end,label\n0.2,1,удар\n")
    [record] = cli_json("inspect", take, "--rate", 30)
    assert (record["frames"], record["rate_hz"], record["labels"]) == (
        60,
        pytest.approx(30),
        {"удар": 1},
    )
    assert record["inferred"]["up"].startswith("y ") and record["inferred"]["units"].startswith(
        "mm "
    )
    text = cli("inspect", take, "--rate", 30).stdout
    assert "30 Hz (given)" in text and "удар (1)" in text and "\x1b" not in text


def test_inspect_lists_a_library_and_refuses_a_damaged_one(tmp_path):
    save_library(builtin_library(), tmp_path / "strikes")
    [record] = cli_json("inspect", tmp_path / "strikes")
    assert [entry["name"] for entry in record["primitives"]] == list(builtin_library().names)
    assert "uppercut" in cli("inspect", "builtin").stdout
    (tmp_path / "cut.lib").write_bytes((tmp_path / "strikes").read_bytes()[:2000])
    assert "damaged library" in cli_error("inspect", tmp_path / "cut.lib")


@pytest.mark.parametrize("output", ["angles.csv", "bag"])
def test_convert_writes_angles_that_read_back(take, output):
    cli("convert", take, "-o", take.with_name(output), "--rate", 30)
    assert_same_limbs(read_motion(take.with_name(output)))
    if output.endswith(".csv"):
        assert take.with_name(output).read_text().split()[0].split(",") == ["time", *human.JOINTS]


def test_convert_destroys_nothing(take):
    before = take.read_bytes()
    take.with_name("old.csv").write_text("kept")
    assert "already uses" in cli_error("convert", take, "-o", take)
    assert "folder does not exist" in cli_error("convert", take, "-o", take.parent / "no/a.csv")
    assert "--rate" in cli_error("convert", take, "-o", take.with_name("old.csv"))
    assert (take.read_bytes(), take.with_name("old.csv").read_text()) == (before, "kept")
