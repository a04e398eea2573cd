"""Points from one frame to another, against poses that are composed here."""

from types import SimpleNamespace as Fields

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from primitive_core.errors import InputError
from primitive_core.transform_tree import MAX_FRAMES, TransformTree


def stamped(parent, child, position=(0, 0, 0), turn=(0, 0, 0, 1)):
    translation = Fields(**dict(zip("xyz", position, strict=True)))
    rotation = Fields(**dict(zip("xyzw", turn, strict=True)))
    step = Fields(translation=translation, rotation=rotation)
    return Fields(header=Fields(frame_id=parent), child_frame_id=child, transform=step)


def test_a_point_crosses_any_two_branches():
    random, tree = np.random.default_rng(0), TransformTree()
    origins, axes = random.normal(size=(12, 3)), Rotation.random(12, 0)
    for child in range(1, 12):
        parent = random.integers(child)
        back = axes[parent].inv()
        step = back.apply(origins[child] - origins[parent]), (back * axes[child]).as_quat()
        tree.update([stamped(f"/f{parent}", f"f{child}", *step)])
    in_world = random.normal(size=3)
    local = axes.inv().apply(in_world - origins)
    for source, target in np.ndindex(12, 12):
        found = tree.transform_point(local[source], f"f{source}", f"f{target}")
        np.testing.assert_allclose(found, local[target], atol=1e-9)


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("camra", "unknown frame 'camra'.*camera"),
        ("camera", "no transform joins"),
        ("hen", "no transform joins"),
        ("broken", "invalid"),
    ],
)
def test_a_frame_that_cannot_be_reached_is_refused(source, complaint):
    tree = TransformTree()
    tree.update([stamped("world", "base"), stamped("map", "camera")])
    tree.update([stamped("hen", "egg"), stamped("egg", "hen")])
    tree.update([stamped("world", "broken", (np.nan, 0, 0))])
    with pytest.raises(InputError, match=complaint):
        tree.transform_point(np.zeros(3), source, "base")


def test_memory_is_bounded_and_keeps_what_is_still_heard():
    tree = TransformTree()
    for number in range(2 * MAX_FRAMES):
        tree.update([stamped("world", "base"), stamped("world", f"visitor_{number}")])
    assert len(tree.edges) == MAX_FRAMES and "base" in tree.edges
