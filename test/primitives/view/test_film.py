import numpy as np
import pytest
from matplotlib.font_manager import findSystemFonts
from PIL import Image, ImageSequence

from primitive_core import human
from primitive_core.motion import Motion
from primitives import open_robot
from primitives.view import palette
from primitives.view.captions import caption_mask
from primitives.view.figure import Part, ellipsoid
from primitives.view.film import save_film
from primitives.view.footage import FRAME_RATE, Shot, beside_teacher
from primitives.view.person import PARTS, PersonFigure
from primitives.view.raster import Camera, render
from primitives.view.robot import RobotFigure
from support import cli
from support.performances import through_poses
from support.programs import provided_by_ci
from support.urdfs import one_arm, saved


def test_a_ball_is_drawn_at_its_true_size_and_hides_what_is_behind_it():
    class Balls:
        parts = (
            Part.of([ellipsoid((0.5, 0.5, 0.5))], (255, 0, 0)),
            Part.of([ellipsoid((0.2, 0.2, 0.2))], (0, 0, 255)),
        )

    poses = np.tile(np.eye(3), (2, 1, 1)), np.array([[0.0, 0, 50], [-2, 0, 50]])
    camera = Camera(np.array([5.0, 0, 50]), np.array([0.0, 0, 50]), focal=2.0)
    image = render([(Balls.parts, poses)], camera, 300, 200)
    drawn = (image != palette.BACKDROP).any(axis=2)
    radius = 2.0 * 200 * np.tan(np.arcsin(0.5 / 5))
    assert drawn.sum() == pytest.approx(np.pi * radius**2, rel=0.04)
    assert not image[drawn][:, 2].any()


def test_an_arm_that_is_not_tracked_is_not_drawn():
    angles = np.where(np.isin(human.JOINTS, human.PARTS["right_arm"][:4]), 0.3, np.nan)
    _, positions = PersonFigure().pose(angles)
    hidden = {limb for limb, at in zip(PARTS, positions, strict=True) if np.isnan(at).any()}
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


def pixels_of(shots, robot, path):
    save_film(shots, robot, path)
    with Image.open(path) as film:
        return [np.array(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(film)]


def drawn_through(pose):
    """The parts' poses in each frame, as the person goes from standing to this pose."""
    figure = PersonFigure()
    poses = [figure.pose(angles) for angles in through_poses({0: {}, 1: pose}, 25, 0).angles]
    return tuple(np.array(each) for each in zip(*poses, strict=True))


def test_a_squat_lowers_the_pelvis_over_feet_that_stay_flat_and_still():
    bend = {"hip_flexion": 100, "knee": 120}
    rotations, positions = drawn_through({f"{s}_{j}": bend[j] for s in human.SIDES for j in bend})
    assert np.ptp(positions[:, -2:], axis=0).max() < 1e-3
    assert np.allclose(rotations[-1, -2:], np.eye(3), atol=1e-6)
    thigh, shin = np.radians([100, -20])
    expected = [-0.43 * (np.sin(thigh) + np.sin(shin)), 0, 0.43 * (np.cos(thigh) + np.cos(shin))]
    assert positions[-1, 0] - (0, 0, 0.07) == pytest.approx(expected, abs=1e-3)


def test_a_kick_leaves_the_standing_foot_where_it_was():
    _, positions = drawn_through({"right_hip_flexion": 90, "right_knee": 60, "left_knee": 20})
    assert np.ptp(positions[:, PARTS.index("left_foot")], axis=0).max() < 0.06
    assert positions[-1, PARTS.index("right_foot"), 2] > 0.4


def test_the_teacher_keeps_step_with_a_slowed_robot_and_stays_in_the_picture(tmp_path):
    robot = open_robot("humanoid")
    raised = np.zeros((2, len(human.JOINTS)))
    raised[1, arm := human.JOINTS.index("left_shoulder_elevation")] = 3.0
    shots = [Shot(raised[0] * np.nan, robot.posture, "", "")] * (4 * FRAME_RATE)
    taught = Motion(np.array([7.0, 7.5]), human.JOINTS, raised)
    shots = beside_teacher(shots, taught, [(1.5, 0.25), (2.5, 0.75)], "taught")
    angles = [shots[round(time * FRAME_RATE)].person[arm] for time in (0, 1, 2, 3, 3.9)]
    assert angles == pytest.approx([0, 0, 1.5, 3, 3])

    frames = pixels_of([shots[0], shots[-1]], robot, tmp_path / "a.gif")
    tops = [np.flatnonzero((f[..., 0] > f[..., 2] + 40).any(axis=1))[0] for f in frames]
    assert 0 < tops[1] < tops[0] - 30


def test_a_free_base_moves_the_robot_over_its_support_area(tmp_path):
    robot = open_robot("humanoid")
    figure, base = RobotFigure(robot), np.array([0.1, 0, 0.8, np.sqrt(0.5), 0, 0, np.sqrt(0.5)])
    x, y, z = (figure.pose(robot.posture)[1] - figure.base).T
    assert np.allclose(figure.pose(robot.posture, base)[1], np.transpose([0.1 - y, x, z + 0.8]))

    fixed = Shot(np.full(len(human.JOINTS), np.nan), robot.posture, "", "")
    free = fixed._replace(base=base, support=0.3 * np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]))
    frames = pixels_of([fixed, free], robot, tmp_path / "a.gif")
    green = [(frame[..., 1] > frame[..., [0, 2]].max(axis=2) + 40).sum() for frame in frames]
    assert green[0] == 0 and green[1] > 1000


@pytest.mark.parametrize(
    ("one", "other", "font"),
    [("挥手", "鞠躬", "wqy"), ("नमन", "कमल", "Deva"), ("لوح", "ركل", ""), ("мах", "бок", "")],
)
def test_captions_have_the_letters_of_any_script_and_not_boxes(one, other, font, caplog):
    provided_by_ci(not font or any(font in path for path in findSystemFonts()), f"a {font} font")
    first, second = (caption_mask(f"taught: {name}", 300) for name in (one, other))
    assert first.tobytes() != second.tobytes()
    assert "no font" not in caplog.text


def test_a_character_that_no_font_has_is_reported_and_a_long_caption_is_cut(caplog):
    assert 180 < caption_mask("\U000e1234" + "long " * 40, 200).width <= 201
    assert "no font on this machine has \U000e1234 (U+E1234)" in caplog.text


@pytest.mark.graph
def test_a_performance_is_saved_as_a_gif_in_which_the_fist_goes_out_and_back(tmp_path):
    cli("perform", "jab", "--duration", 1.5, "--video", tmp_path / "jab.gif")
    reach, teacher = [], []
    with Image.open(tmp_path / "jab.gif") as film:
        for frame in ImageSequence.Iterator(film):
            pixels = np.array(frame.convert("RGB"), dtype=int)
            gloves = pixels[..., 0] > 2 * pixels[..., 1] + 20
            red, green, blue = pixels.transpose(2, 0, 1)
            skin = (red > green + 25) & (green > blue + 20) & ~gloves
            teacher.append(np.flatnonzero(skin[:, : skin.shape[1] * 3 // 5].any(axis=0)).max())
            reach.append(np.flatnonzero(gloves.any(axis=0)).max())
    assert max(reach) > reach[0] + 40
    assert max(teacher) > teacher[0] + 20
    assert abs(np.argmax(teacher) - np.argmax(reach)) <= len(reach) // 5
    assert abs(reach[-1] - reach[0]) < 5
