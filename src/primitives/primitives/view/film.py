"""A run or a performance as a GIF or an MP4."""

import io
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import imageio_ffmpeg
import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from primitive_control.model.robot import Robot
from primitive_core.arrays import Array
from primitive_core.files import write_atomically
from primitives.output import progress_bar
from primitives.view import palette
from primitives.view.figure import PERSON_POSITION, ROBOT_POSITION, Figure, Poses
from primitives.view.footage import FRAME_RATE, Shot
from primitives.view.person import PersonFigure
from primitives.view.raster import Camera, render
from primitives.view.robot import RobotFigure

_SMOOTHING = 2  # pixels drawn for each one kept, each way
_FONT = Path(matplotlib.get_data_path()) / "fonts/ttf/DejaVuSans.ttf"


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
    """Render the shots, and write them atomically in the format that the suffix names."""
    frames = _frames(shots, robot)
    write_atomically(path, _gif(frames) if path.suffix.lower() == ".gif" else _mp4(frames))


def _frames(shots: Sequence[Shot], robot: Robot) -> Iterator[Image.Image]:
    person, machine = PersonFigure(), RobotFigure(robot)
    paired = any(np.isfinite(shot.person).any() for shot in shots)
    view = _PAIR if paired else _alone(machine.height)
    size = (view.width * _SMOOTHING, view.height * _SMOOTHING)
    font = ImageFont.truetype(_FONT, 17)
    for shot in progress_bar(shots, "Rendering"):
        cast: list[tuple[Figure, Array, Sequence[float], str]] = [
            (machine, shot.robot, ROBOT_POSITION if paired else (0, 0, 0), shot.performing)
        ]
        cast += [(person, shot.person, PERSON_POSITION, shot.recognised)] if paired else []
        posed = [_placed(figure, angles, place) for figure, angles, place, _ in cast]
        image = Image.fromarray(render(posed, view.camera, *size)).reduce(_SMOOTHING)
        for *_, place, caption in cast:
            x = view.camera.project(np.array([place], float), view.width, view.height)[0, 0]
            ImageDraw.Draw(image).text((x, view.height - 10), caption, palette.INK, font, "ms")
        yield image


def _placed(figure: Figure, angles: Array, place: Sequence[float]) -> tuple[Figure, Poses]:
    rotations, positions = figure.pose(angles)
    return figure, (rotations, positions + place)


def _gif(frames: Iterator[Image.Image]) -> bytes:
    """With one palette throughout, a frame stores only what changed."""
    first = next(frames)
    swatch = first.copy()  # with every colour of a person, who may not have appeared yet
    shades = np.linspace(0.4, 1.1, first.width)[:, None]
    colours = np.array([palette.PERSON, palette.PERSON_CLOTHES, palette.INK])[:, None] * shades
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
