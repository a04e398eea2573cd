"""How a planned movement differs from what was taught or asked for."""

from collections.abc import Iterable
from dataclasses import dataclass

_SLOWED, _BENT = 1.05, 0.02  # the least factor, and the least metres, that are worth a mention


@dataclass(frozen=True)
class Changes:
    """What the planner had to give up. Parts are named as in `human.PARTS`, or are wrists.

    Attributes:
        left_out: Parts that the primitive moves, and that the robot lacks or had busy.
        reduced: Parts that move less than the person's, being too slow or short of range.
        slowed: The duration divided by the one that was wanted. 1 if the pace is kept.
        bent: The farthest that a limb was moved to keep it clear of the body, in metres.
        shifted: "left" or "right" if a standing robot first put its weight on that foot.
        counterweights: Parts that a standing robot moved to keep its balance.
    """

    left_out: tuple[str, ...] = ()
    reduced: tuple[str, ...] = ()
    slowed: float = 1.0
    bent: float = 0.0
    shifted: str = ""
    counterweights: tuple[str, ...] = ()

    def __str__(self) -> str:
        """In words, such as "left out the left leg; slowed 1.4 times". Empty if nothing changed."""
        clauses = (
            self.left_out and f"left out the {in_words(self.left_out)}",
            self.reduced and f"moved the {in_words(self.reduced)} less",
            self.slowed >= _SLOWED and f"slowed {self.slowed:.2f} times",
            self.bent >= _BENT and f"bent by {100 * self.bent:.0f} cm to keep clear of the body",
            self.shifted and f"shifted its weight onto the {self.shifted} foot",
            self.counterweights and f"balanced with the {in_words(self.counterweights)}",
        )
        return "; ".join(str(clause) for clause in clauses if clause)


def in_words(parts: Iterable[str], conjunction: str = "and") -> str:
    """The names of `parts` as a phrase, with `conjunction` before the last: "neck and left leg"."""
    *first, last = (part.replace("_", " ") for part in parts)
    return f"{', '.join(first)} {conjunction} {last}" if first else last
