"""What an install compiles is all that the live nodes need."""

import subprocess
import sys

import pytest

_PRECOMPILED = """
import gc
from numba.core.dispatcher import Dispatcher
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_perception import precompile

def compiled():
    kernels = (each for each in gc.get_objects() if type(each).__base__ is Dispatcher)
    return {(each.__qualname__, str(types)) for each in kernels for types in each.signatures}

precompile.main()
before = compiled()
%s
assert len(before) > 5
assert not compiled() - before, compiled() - before
"""
_NODES = """
from rclpy.serialization import serialize_message
from primitive_perception.nodes.classification import ClassificationNode
from primitive_perception.nodes.tracking import Tracking
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.middleware import start_ros
from primitive_ros.nodes.spinning import make_executor

start_ros([])
executor, tracking, classification = make_executor(), Tracking(), ClassificationNode()
executor.add_node(classification)
points = synthetic_performance(builtin_library(), ["hook", "wave", "shield"], rate=30)[0]
for time, positions in zip(points.times, points.positions):
    tracking._hear(serialize_message(points_message(time, points.names, positions)))
    executor.spin_once(timeout_sec=0.01)
assert classification._header.stamp.sec > 2
"""
_LIBRARIES = """
from dataclasses import replace
from primitive_core.library import Library
from primitive_core.primitive import Rhythm
from primitive_perception.recognition import Recognizer

five = builtin_library()
jab = five["jab"]
lone = replace(jab, weights=jab.weights[:1], durations=jab.durations[:1], mixing=jab.mixing[:1])
bout = replace(five["hook"], rhythm=Rhythm(0.1, 0.9, 3))
for library in (Library([lone]), Library([jab, bout], [jab.motion()]), five):
    recognizer = Recognizer(library, decide="end")
    for motion in (jab.motion(), bout.motion(), jab.motion().select(jab.relevant)):
        motion.angles.flags.writeable = False
        recognizer.recognize(motion)
        recognizer.predict()
"""


@pytest.mark.parametrize(
    "use",
    [pytest.param(_NODES, marks=pytest.mark.graph, id="nodes"), pytest.param(_LIBRARIES, id="any")],
)
def test_no_kernel_is_needed_that_the_install_leaves_out(use):
    script = _PRECOMPILED % use
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
