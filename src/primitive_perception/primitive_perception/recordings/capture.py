"""What a reader finds in a file, before anything is inferred from it."""

from dataclasses import dataclass, field

from primitive_core.arrays import Array


@dataclass(eq=False)
class Capture:
    """Named series in the file's own terms.

    Attributes:
        format: The kind of file, as `inspect` shows it.
        times: (frames,) seconds. They may repeat or run backwards.
        names: What the file calls each point, or each joint of the human model.
        values: (frames, names, 3) positions, or (frames, names) radians. NaN where not seen.
        unit: Metres in the file's unit of length, if it says.
        up: The axis that points up, such as "z" or "-y", if the file says.
        notes: What the reader worked out, for `inspect`.
    """

    format: str
    times: Array
    names: tuple[str, ...]
    values: Array
    unit: float | None = None
    up: str | None = None
    notes: dict[str, str] = field(default_factory=dict)
