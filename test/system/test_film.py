import numpy as np
import pytest
from PIL import Image, ImageSequence

from primitive_core import human
from primitives.view import palette
from primitives.view.figure import Part, ellipsoid
from primitives.view.person import PersonFigure
from primitives.view.raster import Camera, render
from support import cli


def test_a_ball_is_drawn_at_its_true_size_and_hides_what_is_behind_it():
    class Balls:
        parts = (
            Part.of([ellipsoid((0.5, 0.5, 0.5))], (255, 0, 0)),
            Part.of([ellipsoid((0.2, 0.2, 0.2))], (0, 0, 255)),
        )

    poses = np.tile(np.eye(3), (2, 1, 1)), np.array([[0.0, 0, 50], [-2, 0, 50]])
    camera = Camera(np.array([5.0, 0, 50]), np.array([0.0, 0, 50]), focal=2.0)
    image = render([(Balls, poses)], camera, 300, 200)
    drawn = (image != palette.BACKDROP).any(axis=2)
    radius = 2.0 * 200 * np.tan(np.arcsin(0.5 / 5))
    assert drawn.sum() == pytest.approx(np.pi * radius**2, rel=0.04)
    assert not image[drawn][:, 2].any()


def test_an_arm_that_is_not_tracked_is_not_drawn():
    angles = np.where(np.isin(human.JOINTS, human.PARTS["right_arm"][:4]), 0.3, np.nan)
    _, positions = PersonFigure().pose(angles)
    hidden = {limb for limb, at in zip(human.LIMBS, positions, strict=True) if np.isnan(at).any()}
    assert hidden == {"left_upper_arm", "left_forearm", "left_hand"}


@pytest.mark.graph
def test_a_performance_is_saved_as_a_gif_in_which_the_fist_goes_out_and_back(tmp_path):
    cli("perform", "jab", "--duration", 1.5, "--video", tmp_path / "jab.gif")
    reach = []
    with Image.open(tmp_path / "jab.gif") as film:
        for frame in ImageSequence.Iterator(film):
            pixels = np.array(frame.convert("RGB"), dtype=int)
            gloves = pixels[..., 0] > 2 * pixels[..., 1] + 20
            reach.append(np.flatnonzero(gloves.any(axis=0)).max())
    assert max(reach) > reach[0] + 40
    assert abs(reach[-1] - reach[0]) < 5
