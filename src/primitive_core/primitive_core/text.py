"""Names as people and programs write them."""

import re


def words(text: str) -> list[str]:
    """The words and numbers of `text` in lower case: "mixamorig:LeftForeArm1" has five."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:200])
    return re.findall(r"[^\W\d_]+|[0-9]+", spaced.lower())
