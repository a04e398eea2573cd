"""What an install compiles is all that the live nodes need."""

import subprocess
import sys

import pytest

_SCRIPT = """
import gc
from numba.core.dispatcher import Dispatcher
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_perception import precompile
from primitive_perception.nodes.classification import ClassificationNode
from primitive_perception.nodes.tracking import Tracking
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.middleware import start_ros
from primitive_ros.nodes.spinning import make_executor

def compiled():
    kernels = (each for each in gc.get_objects() if type(each).__base__ is Dispatcher)
    return {(each.__qualname__, str(types)) for each in kernels for types in each.signatures}

precompile.main()
before = compiled()
start_ros([])
executor, tracking, classification = make_executor(), Tracking(), ClassificationNode()
executor.add_node(classification)
points = synthetic_performance(builtin_library(), ["hook", "wave", "shield"], rate=30)[0]
for time, positions in zip(points.times, points.positions):
    tracking._hear(points_message(time, points.names, positions))
    executor.spin_once(timeout_sec=0.01)
assert classification._header.stamp.sec > 2
assert len(before) > 5
assert not compiled() - before, compiled() - before
"""


@pytest.mark.graph
def test_the_nodes_need_no_kernel_that_the_install_leaves_out():
    result = subprocess.run([sys.executable, "-c", _SCRIPT], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
