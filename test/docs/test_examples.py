"""Each script in examples/ runs with no outside data, and prints what it promises."""

import re
import subprocess
import sys

import pytest

from support import ROOT

EXPECTED = {
    "01": r"(shown: .*\n){3}recognised: uppercut .*\nrecognised: jab .*\n",
    "02": r"hook, known 0\.[1-9]\d s before its end\nit will land 0\.[3-6].*\nit will end .*\n",
    "03": r"(reached .* within \d\.\d mm\n){2}refused: .*nearest reachable target.*\n",
    "04": r"jab: succeeded .*\nshield: succeeded .*\nhook: succeeded .*\n",
    "05": r"(found \w+, 8 times\n){3}",
    "06": r".* 0 deg\n.* 30 deg\n.* 60 deg\n.* 90 deg\n",
    "07": r"(heard \w+: .*\n){2}",
}


@pytest.mark.parametrize(
    "script",
    [
        pytest.param(script, id=script.stem, marks=[pytest.mark.graph] * ("ros" in script.stem))
        for script in sorted(ROOT.glob("examples/*.py"))
    ],
)
def test_example(script, tmp_path):
    result = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert re.fullmatch(EXPECTED[script.name[:2]], result.stdout), result.stdout
    assert f"({script.name})" in (script.parent / "README.md").read_text()
