import pytest

from primitive_core.errors import InputError
from primitive_io.recording import read_recording
from primitive_perception.tracking.read_options import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Save text or bytes, and read them as a recording. `mapping` is the text of that file."""

    def read(content, name="take.csv", mapping=None, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        if mapping is not None:
            options["mapping"] = tmp_path / "mapping.yaml"
            options["mapping"].write_text(mapping)
        return read_recording(tmp_path / name, ReadOptions(**options))

    return read


@pytest.fixture
def refusal(read, tmp_path):
    """The message with which such a file is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as error:
            read(*arguments, **options)
        assert str(error.value).startswith(str(tmp_path))
        return str(error.value)

    return refusal
