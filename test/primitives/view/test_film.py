import numpy as np
import pytest
from PIL import Image, ImageSequence

from primitive_core import human
from primitives import open_robot
from primitives.view import palette
from primitives.view.figure import Part, ellipsoid
from primitives.view.film import save_film
from primitives.view.footage import Shot
from primitives.view.person import PersonFigure
from primitives.view.raster import Camera, render
from support import cli
from support.urdfs import one_arm, saved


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


@pytest.mark.parametrize("shoulder", [0.7, 3.0])
def test_a_robot_of_any_size_fills_its_film(tmp_path, shoulder):
    robot = open_robot(saved(tmp_path, one_arm().replace("0 0.2 0.5", f"0 0.2 {shoulder}")))
    shot = Shot(np.full(len(human.JOINTS), np.nan), robot.posture, "", "")
    save_film([shot], robot, tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as film:
        pixels = np.array(film.convert("RGB"), dtype=int)
    rows = np.flatnonzero((abs(pixels - pixels[0, 0]).max(axis=2) > 20).any(axis=1))
    assert 0 < rows[0] < len(pixels) / 4 and len(pixels) * 3 / 4 < rows[-1] < len(pixels) - 1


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
