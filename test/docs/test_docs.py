"""The manual's commands and examples run, and its links lead somewhere."""

import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import primitives
from primitives.cli.app import build_app
from support import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def name(page):
    return str(page.relative_to(ROOT))


def blocks(page):
    return FENCE.findall(page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.graph
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES[1:] if any(kind in ("sh", "python") for kind, _ in blocks(page))],
    ids=name,
)
def test_examples_run(page, tmp_path, request):
    """In order, in a scratch folder. A block that starts with `# NAME.yaml` or `.py` is saved.

    Python blocks that follow one another make one program.
    """
    if any("data/" in code for _, code in blocks(page)):
        (tmp_path / "data").symlink_to(request.getfixturevalue("data"))
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    runners = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
    steps = []
    for kind, code in blocks(page):
        if file := re.match(r"# ([\w.-]+\.(?:yaml|py))\n", code):
            (tmp_path / file[1]).write_text(code)
        elif kind in runners:
            steps.append((kind, code))
    for kind, group in itertools.groupby(steps, key=lambda step: step[0]):
        code = "".join(code for _, code in group)
        result = subprocess.run(
            [*runners[kind], code], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, f"{code}\n{result.stderr}"
        assert "Traceback" not in result.stderr, f"{code}\n{result.stderr}"


def test_the_api_page_lists_exactly_the_public_names():
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/api.md").read_text(), re.MULTILINE)
    listed = {name for row in rows for name in re.findall(r"`(\w+)", row)}
    assert listed == set(primitives.__all__)
    for name in listed:
        assert getattr(primitives, name) is not None


def test_the_ros_page_lists_every_parameter():
    text = (ROOT / "docs/ros.md").read_text()
    for node in ROOT.glob("src/*/*/nodes/*.py"):
        declared = re.findall(r'self\.parameter\(\s*"(\w+)"', node.read_text())
        rows = "".join(re.findall(rf"^\| `{node.stem}` \|.*", text, re.MULTILINE))
        assert [name for name in declared if f"`{name}`" not in rows] == [], node.stem


@pytest.mark.parametrize("command", typer.main.get_command(build_app()).commands)
def test_help_has_an_example_and_imports_nothing_heavy(command):
    result = cli(command, "--help", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert f"Example: primitives {command}" in result.stdout
    assert "typer" in result.stderr
    assert not re.search(r"\| +(numpy|rclpy|rich)$", result.stderr, re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", FENCE.sub("", page.read_text())):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
