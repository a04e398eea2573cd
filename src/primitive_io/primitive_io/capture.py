"""What a reader finds in a file, before anything is inferred from it."""

from dataclasses import dataclass, field

from primitive_core.arrays import Array


@dataclass(eq=False)
class Capture:
    """Named series in the file's own terms.

    Attributes:
        format: The kind of file, as `inspect` shows it.
        names: What the file calls each point, or else joints of the human model.
        values: (frames, names, 3) positions, or (frames, names) radians. NaN where not seen.
        stamps: (frames,) times, which may repeat or run backwards.
        stamp_unit: Seconds in the unit of `stamps`, if the file says.
        frame_numbers: (frames,) the file's own count, which may skip.
        rate: Frames a second, if the file says.
        unit: Metres in the unit of length, if the file says.
        usual_up: The axis that is up by the file's word or its format's custom.
        parents: For a skeleton, the index of each point's parent, which precedes it; -1 for a root.
        upright: Whether the axes are known to be right-handed, with z up.
        notes: What was worked out and how, by topic, for `inspect`.
        warnings: What the user should know.
    """

    format: str
    names: tuple[str, ...]
    values: Array
    stamps: Array | None = None
    stamp_unit: float | None = None
    frame_numbers: Array | None = None
    rate: float | None = None
    unit: float | None = None
    usual_up: str | None = None
    parents: tuple[int, ...] | None = None
    notes: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    upright: bool = False

    def assume_rate(self, rate: float, whose: str) -> None:
        """Take a rate that the file does not state, and say so.

        Args:
            rate: Frames a second.
            whose: Where it comes from, such as "a Kinect's".
        """
        self.rate = rate
        self.notes["rate"] = f"assumed, as {whose}; --rate sets another"

    def check_count(self, stated: float | None) -> None:
        """Warn if the header's count of frames is not the count that was read.

        Args:
            stated: The header's count; None if it gives none.
        """
        if stated is not None and stated != len(self.values):
            self.warnings.append(
                f"the header says {stated:.0f} frames, but the file holds {len(self.values)}"
            )
