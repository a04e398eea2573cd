"""Names as people and programs write them."""

import re
from functools import lru_cache


def words(text: str) -> list[str]:
    """The words and numbers of `text` in lower case: "mixamorig:LeftForeArm1" has five."""
    return [*_words(text[:200])]


@lru_cache(maxsize=4096)  # the files of a folder have the same names in them
def _words(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return tuple(re.findall(r"[^\W\d_]+|[0-9]+", spaced.lower()))
