"""What a user can say about a recording, where the file leaves it open."""

from __future__ import annotations

from dataclasses import dataclass

from primitive_core.files import PathLike


@dataclass(frozen=True)
class ReadOptions:
    """Each of these overrides the mapping file, which overrides what is inferred."""

    mapping: PathLike | None = None
    units: str | None = None
    up: str | None = None
    rate: float | None = None
    person: str | None = None
