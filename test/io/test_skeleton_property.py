"""One synthetic movement, written in many ways, gives the same 28 angles."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from primitive_core import human
from support import bodies
from support.synthetic import Y_UP, c3d, table, transformed
from support.vendors import trc

FEW = settings(max_examples=5, phases=[Phase.generate])
SEEDS = st.integers(0, 20)
LAYOUTS = {
    "take.csv": table,
    "y_up.csv": lambda points: table(transformed(points, 1000 * Y_UP), heading="{name}.{AXIS}"),
    "indexed.csv": lambda points: table(transformed(points, 100 * Y_UP), heading="{axis}_{name}"),
    "long.csv": bodies.long_table,
    "take.trc": trc,
    "take.c3d": c3d,
}
NECK = ("neck_yaw", "neck_pitch", "neck_roll")
WRISTS = tuple(joint for joint in human.JOINTS if "wrist" in joint)
WRIST_TWISTS = ("left_wrist_twist", "right_wrist_twist")
#: The angles that a set has no marker for. They must be NaN, and all others must not be.
UNSEEN = {
    "ISB": NECK,
    "short": (*NECK, *WRIST_TWISTS),
    "Human Body Model": (*NECK, *WRIST_TWISTS),
    "Motive": NECK,
    "Motive, numbered": (*NECK, *WRIST_TWISTS),
    "OpenSim": NECK + WRISTS,
}


def errors(motion, body, unseen=()):
    """{joint: (frames,) degrees} for the joints that are seen."""
    degrees = dict(zip(human.JOINTS, np.degrees(abs(motion.angles - body.angles)).T, strict=True))
    assert {joint for joint in degrees if np.isnan(degrees[joint]).any()} == set(unseen)
    assert all(np.isnan(degrees.pop(joint)).all() for joint in unseen)
    return degrees


def beyond(degrees, statistic, bound):
    return {joint: round(value) for joint, e in degrees.items() if (value := statistic(e)) > bound}


def noisy(points, seed, metres):
    random = np.random.default_rng(seed)
    return {name: at + random.normal(0, metres, at.shape) for name, at in points.items()}


@pytest.mark.parametrize("rig", bodies.RIGS)
@FEW
@given(seed=SEEDS, order=st.sampled_from(["ZXY", "XYZ", "YZX"]), hip_helper=st.booleans())
def test_skeletons(read, rig, seed, order, hip_helper):
    """The bound is the lag of the foot's smoothing, at the movement's top speed."""
    body = bodies.Body(seed)
    text = bodies.bvh_text(bodies.joints(body, rig, hip_helper), order)
    assert beyond(errors(read(text, "take.bvh").motion, body), max, 3) == {}


@pytest.mark.parametrize("rig", ["Mixamo", "MakeHuman", "Biped"])
@FEW
@given(seed=SEEDS, layout=st.sampled_from([*LAYOUTS][:5]), hip_helper=st.booleans())
def test_the_joints_of_skeletons_in_tables(read, rig, seed, layout, hip_helper):
    """A millimetre of noise turns a thumb by up to 10°, and any other bone by much less."""
    body = bodies.Body(seed)
    points = {name: at for name, (_, at, _) in bodies.joints(body, rig, hip_helper).items()}
    degrees = errors(read(LAYOUTS[layout](noisy(points, seed, 0.001)), layout).motion, body)
    assert beyond(degrees, np.median, 3) == {}
    assert beyond(degrees, max, 12) == {}


@pytest.mark.parametrize("marker_set", bodies.MARKER_SETS)
@FEW
@given(seed=SEEDS, layout=st.sampled_from([*LAYOUTS]))
def test_markers_on_the_skin(read, marker_set, seed, layout):
    """A marker 3 cm outside the elbow tilts the plane of a 25° bend by nearly 30°."""
    body = bodies.Body(seed)
    points = noisy(bodies.markers(body, marker_set), seed, 0.001)
    motion = read(LAYOUTS[layout](points), layout).motion
    degrees = errors(motion, body, UNSEEN.get(marker_set, ()))
    assert beyond(degrees, np.median, 15) == {}
    assert beyond({j: e for j, e in degrees.items() if "twist" not in j}, max, 20) == {}
    assert beyond(degrees, max, 35) == {}
