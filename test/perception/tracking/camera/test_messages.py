"""Every encoding gives the same picture."""

import numpy as np
import pytest
from PIL import Image

from primitive_core.errors import InputError
from primitive_perception.tracking.camera.messages import picture_of
from support.pictures import message

ROWS, COLUMNS = np.mgrid[:48, :66]
PICTURE = Image.fromarray(np.dstack([3 * COLUMNS, 5 * ROWS, 200 - 2 * ROWS]).astype(np.uint8))


@pytest.mark.parametrize("padding", [0, 6])
@pytest.mark.parametrize(
    "encoding", ["rgb8", "bgr8", "bgra8", "mono8", "yuv422_yuy2", "yuyv", "yuv422", "jpeg", "png"]
)
def test_encodings(encoding, padding):
    expected = PICTURE.convert("L").convert("RGB") if encoding == "mono8" else PICTURE
    picture = picture_of(message(PICTURE, encoding, padding=padding))
    lossy = "yu" in encoding or encoding == "jpeg"
    assert np.abs(np.asarray(picture, int) - np.asarray(expected)).max() <= 8 * lossy


@pytest.mark.parametrize(
    ("encoding", "cause"),
    [("rgb8", "has only 100 bytes"), ("jpeg", "damaged"), ("16UC1", "choose a colour topic")],
)
def test_what_cannot_be_read_is_named(encoding, cause):
    damaged = message(PICTURE, encoding)
    damaged.data = bytes(damaged.data[:100])
    with pytest.raises(InputError, match=cause):
        picture_of(damaged)
