"""Undoing changes to a library file."""

import pytest

from primitive_core.errors import InputError
from primitive_core.library_file import load_library, save_library
from primitive_core.vocabulary import builtin_library
from primitive_learning.teaching import history
from primitive_learning.training.editing import drop
from support import cli, cli_error


@pytest.fixture
def file(tmp_path):
    history.save_change(builtin_library(), tmp_path / "a.lib", "learn")
    return tmp_path / "a.lib"


def without(file, name):
    history.save_change(drop(load_library(file), [name]), file, f"drop {name}")
    return file.read_bytes()


def test_every_version_comes_back_byte_for_byte_in_both_directions(file):
    assert list(file.parent.iterdir()) == [file]
    versions = [file.read_bytes(), *(without(file, name) for name in ("jab", "hook", "elbow"))]
    assert history.changes(file) == (["drop elbow", "drop hook", "drop jab"], [])
    for step, expected in ((history.undo, versions[-2::-1]), (history.redo, versions[1:])):
        for version in expected:
            step(file)
            assert file.read_bytes() == version
        with pytest.raises(InputError, match="nothing to"):
            step(file)
    history.undo(file)
    without(file, "shield")
    assert history.changes(file) == (["drop shield", "drop hook", "drop jab"], [])


def test_a_change_by_another_program_is_named_and_not_lost(file):
    without(file, "jab")
    save_library(drop(load_library(file), ["hook"]), file)
    theirs = file.read_bytes()
    assert "another program" in history.undo(file)
    history.redo(file)
    assert file.read_bytes() == theirs


def test_a_link_shares_the_history_and_a_private_file_stays_private(file):
    file.chmod(0o600)
    (link := file.with_name("link.lib")).symlink_to(file)
    without(link, "jab")
    assert {each.stat().st_mode & 0o777 for each in file.parent.rglob("*.lib")} == {0o600}
    assert history.undo(file) == "drop jab" and link.is_symlink()


def test_a_damaged_version_never_replaces_the_library(file):
    present = without(file, "jab")
    [version] = file.parent.glob(".*/undo/*.lib")
    version.write_bytes(version.read_bytes()[:200])
    with pytest.raises(InputError, match=r"1\.lib: damaged"):
        history.undo(file)
    assert file.read_bytes() == present


def test_nothing_changes_if_the_history_cannot_be_kept(file):
    before = file.read_bytes()
    file.with_name(".a.lib.history").write_text("in the way")
    with pytest.raises(InputError, match="history"):
        without(file, "jab")
    assert file.read_bytes() == before


def test_the_oldest_versions_go_first_and_a_new_file_has_no_past(file, monkeypatch):
    monkeypatch.setattr(history, "MAX_HISTORY_BYTES", 1)
    without(file, "jab")
    without(file, "hook")
    assert history.changes(file)[0] == ["drop hook"]
    file.unlink()
    history.save_change(builtin_library(), file, "learn")
    assert history.changes(file) == ([], [])


def test_the_command_undoes_another_commands_change(file):
    before = file.read_bytes()
    cli("rename", file, "jab", "poke")
    assert cli("undo", file, "--list").stdout == "rename 'jab' to 'poke'\n"
    assert "undid: rename 'jab' to 'poke'" in cli("undo", file).stderr
    assert file.read_bytes() == before
    cli("undo", file, "--redo")
    assert "poke" in load_library(file)
    assert "no such file" in cli_error("undo", file.with_name("b.lib"))
