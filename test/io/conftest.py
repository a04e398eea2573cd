import pytest

from primitive_core.errors import InputError


@pytest.fixture
def refusal(read, tmp_path):
    """The message with which such a file is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as error:
            read(*arguments, **options)
        assert str(error.value).startswith(str(tmp_path))
        return str(error.value)

    return refusal
