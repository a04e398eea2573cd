"""`discover`, its report, and `rename`, `merge` and `drop`, as a user runs them."""

import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

from primitive_core.library import Library
from primitive_core.library_file import load_library, save_library
from primitive_core.vocabulary import builtin_library
from primitive_learning.discovery.vocabulary import discover
from primitive_learning.report.page import render_report
from support import cli, cli_error, cli_json
from support.performances import perform

AWKWARD = "<script>x</script>\"'&amp; $\\frac$ [bold] 打"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data)


@pytest.fixture
def recording(tmp_path):
    motion, labels = perform(["jab", "uppercut"] * 5)
    table, header = np.c_[100 + motion.times, motion.angles], ",".join(["time", *motion.joints])
    np.savetxt(tmp_path / "take.csv", table, "%.5f", ",", header=header, comments="")
    return tmp_path / "take.csv", labels


def test_discover_prints_each_movement_and_writes_a_library_and_a_report(recording, tmp_path):
    file, labels = recording
    lines = cli_json("discover", file, "-o", "a.lib", "--report", "a.html", cwd=tmp_path)
    assert [list(line) for line in lines] == [["file", "name", "start", "end"]] * 10
    assert {line["file"] for line in lines} == {str(file)}
    times = [(line["start"] - 100, line["end"] - 100) for line in lines]
    assert np.allclose(times, [label[:2] for label in labels], atol=0.15)
    assert [line["name"] for line in lines] == [*load_library(tmp_path / "a.lib").names] * 5

    html = (tmp_path / "a.html").read_text()
    page = Page(html)
    assert page.tags.count("article") == 2
    assert {"Table 1", "Table 2", "Table 3", "Fig. 6", "Fig. 7", "Fig. 9", "Fig. 11"} <= {
        *page.text
    }
    assert "animate" in page.tags
    assert len(page.addresses) == 5
    assert all(address.startswith("data:") for address in page.addresses)
    assert not re.search(r"\bnan\b", re.sub(r'src="[^"]*"', "", html))


def test_names_stay_text_in_the_report():
    found = discover([perform(["jab"] * 2)[0]], clusters=1)
    renamed = replace(
        found,
        library=Library([replace(found.library.primitives[0], name=AWKWARD)]),
        occurrences=[each._replace(name=AWKWARD) for each in found.occurrences],
    )
    page = Page(render_report(renamed, ["<img src=x>.csv"]))
    assert not {"script", "img"} & {*page.tags}  # too few strokes for any chart
    assert {AWKWARD, "<img src=x>.csv"} <= {*page.text}


def test_discover_replaces_nothing_but_a_library_or_a_page(recording, tmp_path):
    file, _ = recording
    (tmp_path / "notes.txt").write_text("mine")
    for flags, cause in {
        ("-o", file): "already uses that file",
        ("-o", "notes.txt"): "is not a library",
        ("-o", "a.lib", "--report", "nowhere/a.html"): "folder does not exist",
    }.items():
        assert cause in cli_error("discover", file, *flags, cwd=tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert not (tmp_path / "a.lib").exists()


def test_boxing_gives_a_punch_that_the_robot_throws(data, tmp_path):
    cli("discover", data / "cmu/13_17.amc", "-o", tmp_path / "boxing.lib")
    punches = []
    for each in load_library(tmp_path / "boxing.lib"):
        elbow = np.degrees(each.motion().select([each.effector.replace("hand", "elbow")]).angles)
        if each.effector.endswith("hand") and elbow.min() < 60 < 100 < min(elbow[0], elbow[-1]):
            punches.append(each.name)
    assert punches
    [result] = cli_json("perform", punches[0], "--library", tmp_path / "boxing.lib")
    assert result["reached"]


def test_rename_merge_and_drop(tmp_path):
    file, builtin = tmp_path / "a.lib", builtin_library()
    cli("rename", "builtin", "jab", AWKWARD, "-o", file)
    cli("merge", file, "uppercut", "hook", "--into", "bent")
    assert AWKWARD in cli("drop", file, "shield", "--as-background").stderr
    library = load_library(file)
    assert library.names == (AWKWARD, "elbow", "bent")
    assert np.array_equal(library[AWKWARD].weights, builtin["jab"].weights)
    assert len(library["bent"].weights) == sum(
        len(builtin[n].weights) for n in ("hook", "uppercut")
    )
    assert len(library.background) == len(builtin["shield"].weights)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["rename", "jib", "poke"], "did you mean 'jab'"),
        (["rename", "jab", "hook"], "`merge` joins the two"),
        (["merge", "jab", "jab"], "two different primitives"),
        (["drop", *builtin_library().names], "leave the library empty"),
    ],
)
def test_a_refused_edit_leaves_the_file_alone(tmp_path, command, cause):
    file = tmp_path / "a.lib"
    save_library(builtin_library(), file)
    before = file.read_bytes()
    assert cause in cli_error(command[0], file, *command[1:])
    assert file.read_bytes() == before
