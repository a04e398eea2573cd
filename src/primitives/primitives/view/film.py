"""A run or a performance as a GIF or an MP4."""

import io
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

from primitive_control.model.robot import Robot
from primitive_core.files import write_atomically
from primitives.output import progress_bar
from primitives.view import palette
from primitives.view.captions import caption_mask
from primitives.view.figure import PERSON_POSITION, ROBOT_POSITION, Part, Poses
from primitives.view.floor import grid_part, support_part
from primitives.view.footage import FRAME_RATE, Shot
from primitives.view.person import PersonFigure
from primitives.view.raster import Camera, render
from primitives.view.robot import RobotFigure

_SMOOTHING = 2  # pixels drawn for each one kept, each way
_FILLED = 0.95  # share of the picture, each way, that the figures may take
_SHOTS_FITTED = 200  # at most so many shots are looked at, to fit the camera


@dataclass(frozen=True)
class _Framing:
    camera: Camera
    width: int
    height: int


_PAIR = _Framing(Camera(np.array([4.2, -2.2, 1.8]), np.array([0.2, 0.1, 0.85]), 2.25), 640, 432)


def _alone(height: float) -> _Framing:
    """For a robot of this height, with nobody beside it."""
    position, target = np.array([[2.06, -1.83, 1.09], [0.11, 0, 0.49]]) * max(height, 0.1)
    return _Framing(Camera(position, target, 2.2), 480, 432)


def save_film(shots: Sequence[Shot], robot: Robot, path: Path) -> None:
    """Render a film, and write it atomically.

    Args:
        shots: One or more, `FRAME_RATE` for each second.
        robot: The robot whose angles they hold.
        path: Ends in .gif or .mp4, which chooses the format.
    """
    frames = _frames(shots, robot)
    write_atomically(path, _gif(frames) if path.suffix.lower() == ".gif" else _mp4(frames))


class _Set:
    """What is in front of the camera: the robot, and perhaps a person and a floor."""

    def __init__(self, shots: Sequence[Shot], robot: RobotFigure) -> None:
        self._robot = robot
        paired = any(np.isfinite(shot.person).any() for shot in shots)
        self._person = PersonFigure() if paired else None
        self.framing = _PAIR if paired else _alone(robot.height)
        #: Where the robot stands, and then the person if there is one.
        self.spots = np.array([ROBOT_POSITION, PERSON_POSITION] if paired else [(0.0, 0.0, 0.0)])
        self._grid = [grid_part()] if any(shot.base is not None for shot in shots) else []

    def figures(self, shot: Shot) -> list[tuple[list[Part], Poses]]:
        posed = [(self._robot.parts, self._robot.pose(shot.robot, shot.base))]
        if self._person:
            posed.append((self._person.parts, self._person.pose(shot.person)))
        return [
            (parts, (rotations, positions + spot))
            for (parts, (rotations, positions)), spot in zip(posed, self.spots, strict=True)
        ]

    def floor(self, shot: Shot) -> list[tuple[list[Part], Poses]]:
        placed = [(part, np.zeros(3)) for part in self._grid]
        if shot.support is not None and len(shot.support):
            placed.append((support_part(shot.support), self.spots[0]))
        return [([part], (np.eye(3)[None], spot[None])) for part, spot in placed]


def _frames(shots: Sequence[Shot], robot: Robot) -> Iterator[Image.Image]:
    figure = RobotFigure(robot)
    camera, scene = _fitted_camera(_Set(shots, figure), shots), _Set(shots, figure)
    width, height = scene.framing.width, scene.framing.height
    centres = camera.project(scene.spots, width, height)[:, 0]
    room = int(np.ptp(centres)) - 10 if len(centres) > 1 else width - 40
    written = cache(lambda text: caption_mask(text, room))
    for shot in progress_bar(shots, "Rendering"):
        posed = scene.figures(shot) + scene.floor(shot)
        pixels = render(posed, camera, width * _SMOOTHING, height * _SMOOTHING)
        image = Image.fromarray(pixels).reduce(_SMOOTHING)
        for centre, caption in zip(centres, (shot.performing, shot.recognised), strict=False):
            mask = written(caption)
            image.paste(palette.INK, (round(centre - mask.width / 2), height - mask.height), mask)
        yield image


def _fitted_camera(scene: _Set, shots: Sequence[Shot]) -> Camera:
    """The framing's camera, zoomed out if a raised hand or a kick would leave the picture."""
    camera, size = scene.framing.camera, (scene.framing.width, scene.framing.height)
    points = np.vstack(
        [
            part.vertices[:: 1 + len(part.vertices) // 20] @ rotation.T + position
            for shot in shots[:: 1 + len(shots) // _SHOTS_FITTED]
            for parts, poses in scene.figures(shot)
            for part, rotation, position in zip(parts, *poses, strict=True)
        ]
    )
    extent = np.nanmax(np.abs(2 * camera.project(points, *size)[:, :2] / size - 1))
    return replace(camera, focal=camera.focal * min(1.0, _FILLED / extent))


def _gif(frames: Iterator[Image.Image]) -> bytes:
    """With one palette throughout, a frame stores only what changed."""
    first = next(frames)
    swatch = first.copy()  # with the colours of what may not have appeared yet
    shades = np.linspace(0.4, 1.1, first.width)[:, None]
    late = [palette.PERSON, palette.PERSON_CLOTHES, palette.SUPPORT, palette.INK]
    colours = np.array(late)[:, None] * shades
    swatch.paste(Image.fromarray(colours.clip(0, 255).astype(np.uint8).repeat(8, axis=0)))
    shared = swatch.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=2)

    def reduced(frame: Image.Image) -> Image.Image:
        return frame.quantize(palette=shared, dither=Image.Dither.NONE)

    buffer = io.BytesIO()
    rest = map(reduced, frames)
    reduced(first).save(
        buffer, "GIF", save_all=True, append_images=rest, duration=1000 / FRAME_RATE, loop=0
    )
    return buffer.getvalue()


def _mp4(frames: Iterator[Image.Image]) -> bytes:
    first = next(frames)
    with tempfile.TemporaryDirectory(prefix="primitives-") as folder:
        file = Path(folder) / "film.mp4"
        encoder = imageio_ffmpeg.write_frames(str(file), first.size, fps=FRAME_RATE, quality=7)
        encoder.send(None)
        encoder.send(first.tobytes())
        for frame in frames:
            encoder.send(frame.tobytes())
        encoder.close()
        return file.read_bytes()
