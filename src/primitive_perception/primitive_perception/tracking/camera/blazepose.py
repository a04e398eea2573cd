"""BlazePose's two networks (Bazarevsky et al., 2020): one finds people, and one poses a crop.

Pixels have x to the right and y down. The camera's frame has the same x and y, and z away from it.
"""

from __future__ import annotations

import math
import os
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from PIL import Image
from scipy.special import expit

from primitive_core.arrays import Array
from primitive_perception.tracking.camera.model_files import DETECTOR, LANDMARKER, load_models

POINTS = 33
#: The model's points on the left and on the right.
EARS, SHOULDERS, ELBOWS, WRISTS, HIPS, KNEES, ANKLES = (
    [left, left + 1] for left in (7, 11, 13, 15, 23, 25, 27)
)

_DETECTOR_SIZE, _LANDMARKER_SIZE = 224, 256  # pixels
_GRIDS = ((28, 2), (14, 2), (7, 6))  # the detector's cells along a side, and its anchors in each
_MARGIN = 1.25  # of a crop, round the circle that holds the body
_LEAST_SCORE = 0.5


class Crop(NamedTuple):
    """A square round a person, in pixels.

    Attributes:
        x, y: Its centre, between the hips.
        up_x, up_y: From there past the head, to the circle that holds the body.
    """

    x: float
    y: float
    up_x: float
    up_y: float

    @property
    def radius(self) -> float:
        return math.hypot(self.up_x, self.up_y)

    @property
    def axes(self) -> Array:
        """(2, 2) whose columns are the crop's own right and down, as unit vectors."""
        return np.array([[-self.up_y, -self.up_x], [self.up_x, -self.up_y]]) / self.radius


class Pose(NamedTuple):
    """What the model makes of one person, in its own order of 33 points.

    Attributes:
        pixels: (33, 2) where each point is in the picture.
        metres: (33, 3) in the camera's axes, from between the hips.
        visibility: (33,) the probability that each is in the picture and not hidden.
        crop: Where to look for the person next.
    """

    pixels: Array
    metres: Array
    visibility: Array
    crop: Crop

    @property
    def scale(self) -> float:
        """Pixels in a metre at the person, which says how near they are, whatever their pose."""
        weights = self.visibility**2 + 1e-9  # guessed points have no steady size
        both = np.hstack([self.pixels, self.metres[:, :2]])
        spreads = weights @ (both - weights @ both / weights.sum()) ** 2
        return math.sqrt(spreads[:2].sum() / spreads[2:].sum())

    @property
    def facing(self) -> float:
        """1 for a person who faces the camera, 0 for one seen from the side, and -1 from behind."""
        left = np.subtract(*self.metres[SHOULDERS])
        return float(left[0] / (np.linalg.norm(left) + 1e-9))


class BlazePose:
    """Runs on one core. Making one fetches the model, if it is not there yet."""

    def __init__(self) -> None:
        models = load_models()
        self._detector, self._landmarker = (
            _Network(models[DETECTOR], (0, 1)),
            _Network(models[LANDMARKER], (0, 1, 4)),
        )
        cells = [
            ((column + 0.5) / side, (row + 0.5) / side)
            for side, anchors in _GRIDS
            for row in range(side)
            for column in range(side)
            for _ in range(anchors)
        ]
        self._anchors = np.array(cells) * _DETECTOR_SIZE

    def detect(self, picture: Image.Image) -> list[Crop]:
        """A crop for each person in an RGB `picture`, the largest first."""
        scale = max(picture.size) / _DETECTOR_SIZE
        size = max(1, round(picture.width / scale)), max(1, round(picture.height / scale))
        corner = (_DETECTOR_SIZE - size[0]) // 2, (_DETECTOR_SIZE - size[1]) // 2
        boxed = Image.new("RGB", (_DETECTOR_SIZE, _DETECTOR_SIZE))
        boxed.paste(picture.resize(size, Image.Resampling.BILINEAR), corner)
        offsets, logits = self._detector.run(np.asarray(boxed, np.float32) / 127.5 - 1)
        scores = expit(logits[:, 0])
        left = np.flatnonzero(scores > _LEAST_SCORE)
        crops = []
        while len(left):  # the anchors that found the same face are averaged
            best = left[scores[left].argmax()]
            faces = self._anchors[left] + offsets[left, :2]
            apart = np.linalg.norm(faces - self._anchors[best] - offsets[best, :2], axis=1)
            same = apart <= 0.5 * abs(offsets[best, 2])
            found, left = left[same], left[~same]
            keys = self._anchors[found, None] + offsets[found, 4:8].reshape(-1, 2, 2)
            hips, top = (np.average(keys, axis=0, weights=scores[found]) - corner) * scale
            crops.append(Crop(*hips, *(top - hips)))
        return sorted((crop for crop in crops if crop.radius > 1), key=lambda crop: -crop.radius)

    def pose(self, picture: Image.Image, crop: Crop) -> Pose | None:
        """The person within `crop` of an RGB `picture`; None if there is nobody."""
        step = crop.axes * (2 * _MARGIN * crop.radius / _LANDMARKER_SIZE)
        origin = (crop.x, crop.y) - step.sum(axis=1) * _LANDMARKER_SIZE / 2
        square = picture.transform(
            (_LANDMARKER_SIZE, _LANDMARKER_SIZE),
            Image.Transform.AFFINE,
            np.column_stack([step, origin]).ravel().tolist(),
            Image.Resampling.BILINEAR,
        )
        flat, score, world = self._landmarker.run(np.asarray(square, np.float32) / 255)
        points, metres = flat.reshape(-1, 5), world.reshape(-1, 3)[:POINTS]
        pixels = points[:, :2] @ step.T + origin
        following = Crop(*pixels[POINTS], *(pixels[POINTS + 1] - pixels[POINTS]))
        if not (score[0] > _LEAST_SCORE and following.radius > 1):
            return None
        metres[:, :2] = metres[:, :2] @ crop.axes.T
        return Pose(pixels[:POINTS], metres, expit(points[:POINTS, 3:]).min(axis=1), following)


class _Network:
    def __init__(self, model: bytes, outputs: tuple[int, ...]) -> None:
        from ai_edge_litert.interpreter import Interpreter

        self._interpreter: Any = Interpreter(model_content=_pruned(model, outputs), num_threads=1)
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            stderr = os.dup(2)
            os.dup2(nowhere.fileno(), 2)  # the runtime announces its delegate there
            try:
                self._interpreter.allocate_tensors()
            finally:
                os.dup2(stderr, 2)
                os.close(stderr)
        self._input = self._interpreter.get_input_details()[0]["index"]
        self._outputs = [output["index"] for output in self._interpreter.get_output_details()]

    def run(self, pixels: Any) -> list[Array]:
        self._interpreter.set_tensor(self._input, pixels[None])
        self._interpreter.invoke()
        return [self._interpreter.get_tensor(index)[0].astype(float) for index in self._outputs]


@cache
def _pruned(model: bytes, outputs: tuple[int, ...]) -> bytes:
    """The model with only these outputs. The mask and the heat maps take 40% of its time."""
    import flatbuffers
    from ai_edge_litert.schema_py_generated import ModelT

    unpacked = ModelT.InitFromPackedBuf(model, 0)
    graph = unpacked.subgraphs[0]
    graph.outputs = [graph.outputs[index] for index in outputs]
    needed, kept = set(graph.outputs), []
    for operator in reversed(graph.operators):
        if needed & set(operator.outputs):
            needed |= set(operator.inputs)
            kept.append(operator)
    graph.operators = kept[::-1]
    builder = flatbuffers.Builder(len(model))
    builder.Finish(unpacked.Pack(builder), b"TFL3")
    return bytes(builder.Output())
