"""Kernels, in processes of their own: the cache and the import are what is tested."""

import os
import subprocess
import sys

KERNEL = """
from primitive_core.compiled import kernel
from parts import other
from parts.other import OFFSET, double

@kernel
def f(x):
    return double(x) + OFFSET + other.TABLE[0]
"""
OTHER = """
import numpy as np
OFFSET, TABLE = {}, np.array([{}])
def double(x):
    return {} * x
"""


def run(folder, code):
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", code]
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


def test_the_cache_is_used_until_a_callee_or_constant_in_another_file_changes(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/own.py").write_text(KERNEL)
    code = "from parts.own import f; print(f(1), len(f.linked.value.stats.cache_hits))"
    for values, expected in [
        ((10, 100, 2), ["112", "0"]),
        ((10, 100, 2), ["112", "1"]),
        ((10, 100, 3), ["113", "0"]),
        ((20, 100, 3), ["123", "0"]),
        ((20, 200, 3), ["223", "0"]),
    ]:
        (tmp_path / "parts/other.py").write_text(OTHER.format(*values))
        assert run(tmp_path, code) == expected


def test_numba_is_imported_late_and_beside_a_coverage_that_lacks_its_tracer(tmp_path):
    (tmp_path / "coverage.py").write_text("version = 'old'")
    code = (
        "import sys; from primitive_core import human; print('numba' in sys.modules);"
        "print(human.limb_directions([0.0] * 28)[0, 2]); import coverage; print(coverage.version)"
    )
    assert run(tmp_path, code) == ["False", "1.0", "old"]
