"""Show a humanoid a movement a few times: it recognises it live and performs it.

The names here are the Python API; see docs/api.md. Each is imported when it is first used, so that
the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from primitive_control.executive.plan import load_plan as load_plan
    from primitive_control.model.robot import Robot as Robot
    from primitive_control.planning.request import Request as Request
    from primitive_control.planning.request import Start as Start
    from primitive_control.simulation.rehearsal import Rehearsal as Rehearsal
    from primitive_core.eigenmovements import Eigenmovements as Eigenmovements
    from primitive_core.errors import InputError as InputError
    from primitive_core.human import JOINTS as JOINTS
    from primitive_core.human import LANDMARKS as LANDMARKS
    from primitive_core.human import landmark_positions as landmark_positions
    from primitive_core.library import Library as Library
    from primitive_core.library_file import load_library as load_library
    from primitive_core.library_file import save_library as save_library
    from primitive_core.motion import Label as Label
    from primitive_core.motion import Motion as Motion
    from primitive_core.motion import Points as Points
    from primitive_core.primitive import Primitive as Primitive
    from primitive_core.rhythm import Rhythm as Rhythm
    from primitive_core.vocabulary import builtin_library as builtin_library
    from primitive_io.labels import read_labels as read_labels
    from primitive_io.recording import read_motion as read_motion
    from primitive_io.recording import read_recording as read_recording
    from primitive_learning.discovery.vocabulary import discover as discover
    from primitive_learning.training.editing import add_examples as add_examples
    from primitive_learning.training.editing import override as override
    from primitive_learning.training.estimator import PrimitiveClassifier as PrimitiveClassifier
    from primitive_learning.training.examples import learn_library as learn_library
    from primitive_perception.recognition import Recognizer as Recognizer
    from primitive_perception.segmentation.filtering import zero_phase_filter as zero_phase_filter
    from primitive_perception.segmentation.strokes import segment as segment
    from primitive_perception.tracking.naming.live_names import LiveNames as LiveNames
    from primitive_perception.tracking.read_options import ReadOptions as ReadOptions
    from primitive_perception.tracking.tracker import Tracker as Tracker
    from primitives.robots import open_robot as open_robot
    from primitives.synthetic import synthetic_motion as synthetic_motion

_NAMES = {
    "primitive_control.executive.plan": ["load_plan"],
    "primitive_control.simulation.rehearsal": ["Rehearsal"],
    "primitive_control.planning.request": ["Request", "Start"],
    "primitive_control.model.robot": ["Robot"],
    "primitive_core.eigenmovements": ["Eigenmovements"],
    "primitive_core.errors": ["InputError"],
    "primitive_core.human": ["JOINTS", "LANDMARKS", "landmark_positions"],
    "primitive_core.library": ["Library"],
    "primitive_core.library_file": ["load_library", "save_library"],
    "primitive_core.motion": ["Label", "Motion", "Points"],
    "primitive_core.primitive": ["Primitive"],
    "primitive_core.rhythm": ["Rhythm"],
    "primitive_core.vocabulary": ["builtin_library"],
    "primitive_learning.discovery.vocabulary": ["discover"],
    "primitive_learning.training.editing": ["add_examples", "override"],
    "primitive_learning.training.estimator": ["PrimitiveClassifier"],
    "primitive_learning.training.examples": ["learn_library"],
    "primitive_perception.tracking.naming.live_names": ["LiveNames"],
    "primitive_perception.segmentation.filtering": ["zero_phase_filter"],
    "primitive_io.labels": ["read_labels"],
    "primitive_perception.recognition": ["Recognizer"],
    "primitive_io.recording": ["read_motion", "read_recording"],
    "primitive_perception.tracking.read_options": ["ReadOptions"],
    "primitive_perception.segmentation.strokes": ["segment"],
    "primitive_perception.tracking.tracker": ["Tracker"],
    "primitives.robots": ["open_robot"],
    "primitives.synthetic": ["synthetic_motion"],
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
