"""Many files at once: bad ones among them, several cores, and poor terminals."""

import json
import logging
import os
import subprocess
import sys

import pytest

from primitive_core.errors import InputError
from primitive_core.library_file import load_library
from primitive_core.vocabulary import builtin_library
from primitive_io.tables.angle_table import write_angle_table
from primitives import output
from primitives.cli import parallel
from primitives.cli.batch import read_all, try_each
from support import cli, cli_error

ASCII = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.fixture
def clips(tmp_path):
    for name in ("jab", "hook"):
        (tmp_path / name).mkdir()
        write_angle_table(tmp_path / name / "good.csv", builtin_library()[name].motion())
    (tmp_path / "hook/empty.csv").touch()
    (tmp_path / "jab/words.csv").write_text("no,numbers\nin,here\n")
    return tmp_path


def test_recognize_answers_for_the_good_files_and_then_fails(clips):
    result = cli("recognize", "builtin", clips, "--whole", "--json", code=2)
    assert [json.loads(line)["name"] for line in result.stdout.splitlines()] == ["hook", "jab"]
    assert "empty.csv: the file is empty" in result.stderr and "words.csv: " in result.stderr


@pytest.mark.parametrize("command", ["learn", "evaluate", "discover"])
def test_every_bad_file_is_named_at_once(clips, command):
    arguments = ["builtin", clips] if command == "evaluate" else [clips, "-o", clips / "a.lib"]
    message = cli_error(command, *arguments)
    assert all(part in message for part in ("2 of 4", "empty.csv", "words.csv", "--skip-bad"))
    assert not (clips / "a.lib").exists()


def test_skip_bad_goes_on_and_says_what_it_left_out(clips):
    result = cli("learn", clips, "-o", clips / "a.lib", "--skip-bad")
    assert "empty.csv" in result.stderr and "words.csv" in result.stderr
    assert sorted(load_library(clips / "a.lib").names) == ["hook", "jab"]


def test_skipping_every_file_is_an_error(tmp_path):
    def read(file):
        raise InputError(f"{file.name}: unknown names:\n\nlandmarks of {file.name}")

    with pytest.raises(InputError, match=r"(?s)2 of 2.*a: unknown.*b: unknown.*landmarks of a$"):
        read_all(read, [tmp_path / "a", tmp_path / "b"], skip_bad=True)


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(parallel, "_WORTH_FORKING", -1)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})


def test_workers_keep_results_errors_and_warnings_in_order(two_cores, caplog):
    def work(number):
        logging.getLogger("work").warning("about %d", number)
        if number == 7:
            raise InputError("seven")
        return number, os.getpid()

    results = list(try_each(work, range(12), "Working"))
    assert str(results.pop(7)) == "seven"
    assert [number for number, _ in results] == [n for n in range(12) if n != 7]
    assert results[0][1] == os.getpid() != results[-1][1]
    assert caplog.messages == [f"about {number}" for number in range(12)]


def test_the_work_of_a_worker_that_dies_is_not_lost(two_cores):
    parent = os.getpid()

    def work(number):
        return os._exit(1) if number == 5 and os.getpid() != parent else number

    assert list(try_each(work, range(9), "Working")) == list(range(9))


def test_one_warning_about_many_files_is_counted(tmp_path, caplog):
    files = [tmp_path / str(number) for number in range(10)]
    read_all(lambda file: logging.getLogger("read").warning("%s: mirrored", file), files, False)
    assert caplog.messages[2:] == [f"{files[2]}: mirrored", "7 more file(s): mirrored"]


def test_progress_reaches_a_log_file(monkeypatch, capsys):
    monkeypatch.setattr(output, "_LINE_PERIOD", -1)
    assert list(output.progress_bar("ab", "Reading")) == ["a", "b"]
    assert capsys.readouterr() == ("", "Reading: 0 of 2\nReading: 1 of 2\n")


def test_results_stay_on_stdout_under_a_bar():
    script = "from primitives.output import *\nfor n in progress_bar('ab', 'Reading'): print(n)"
    screen, terminal = os.openpty()
    printed = subprocess.check_output(
        [sys.executable, "-c", script], stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    os.close(terminal)
    assert printed == b"a\nb\n" and b"Reading" in os.read(screen, 4096)
    os.close(screen)


def test_a_terminal_of_ascii_gets_stand_ins_and_valid_json(clips):
    (clips / "jab/good.labels.csv").write_text("start,end,label\n0,0.3,удар 90°\n", "utf-8")
    text = cli("inspect", clips / "jab/good.csv", env=ASCII).stdout
    assert "\\u0443\\u0434\\u0430\\u0440 90 deg (1)" in text
    record = json.loads(cli("inspect", clips / "jab/good.csv", "--json", env=ASCII).stdout)
    assert record["labels"] == {"удар 90°": 1}
