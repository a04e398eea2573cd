"""The page's charts and texts, as HTML. Every name is escaped."""

from base64 import b64encode
from collections import deque
from collections.abc import Sequence
from html import escape

from primitive_core.motion import Label
from primitive_core.primitive import NONE
from primitives.view import palette

_SPAN = 12.0  # seconds that the timeline shows
_BOX = "padding:2px 12px 8px;font-size:13px"
_CLIP = "overflow:hidden;text-overflow:ellipsis;white-space:nowrap"
_STYLES = {
    "plain": "",
    "heading": "font-weight:600",
    "replay": "color:#3b5bdb",
    "warning": "color:#b35900",
    "alarm": "font-weight:600;color:#c92a2a",
}


def belief_bars(names: Sequence[str], probabilities: Sequence[float], none: float) -> str:
    """A bar for each primitive, and one for none of them.

    Args:
        names: Of the primitives, in the library's order.
        probabilities: Of each.
        none: The probability that none is under way.
    """
    rows = [
        (name, probability, palette.primitive_colour(index))
        for index, (name, probability) in enumerate(zip(names, probabilities, strict=True))
    ]
    cells = "".join(
        f'<span style="{_CLIP}" title="{escape(name)}">{escape(name)}</span>'
        '<span style="background:#e9ecef;height:10px;border-radius:5px;overflow:hidden">'
        f'<span style="display:block;height:100%;width:{share:.0%};background:rgb{colour}"></span>'
        f'</span><span style="text-align:right">{share:.0%}</span>'
        for name, share, colour in (*rows, (NONE, none, palette.NEUTRAL))
    )
    return (
        f'<div id="beliefs" style="{_BOX};display:grid;grid-template-columns:34% 1fr 36px;'
        f'gap:2px 8px;align-items:center;max-height:240px;overflow-y:auto">{cells}</div>'
    )


class Timeline:
    """The last seconds of segments and recognitions, on the time axis of the frames.

    Attributes:
        segments, recognitions: Append each new one.
    """

    def __init__(self) -> None:
        self.segments: deque[Label] = deque(maxlen=200)
        self.recognitions: deque[Label] = deque(maxlen=200)
        self._now = 0.0

    def advance(self, now: float) -> None:
        """Move to `now`, the newest frame's time. Going back forgets what will be seen again."""
        if now < self._now:
            for labels in (self.segments, self.recognitions):
                while labels and labels[-1].start > now:
                    labels.pop()
        self._now = now

    def html(self, names: Sequence[str]) -> str:
        """The chart, coloured by the order of the library's `names`."""
        colours = {name: palette.primitive_colour(index) for index, name in enumerate(names)}
        rows = "".join(
            f'<span>{title}</span><div style="position:relative;height:20px;overflow:hidden;'
            'background:#f1f3f5;border-radius:3px">'
            + "".join(
                self._block(label, colours.get(label.name, palette.NEUTRAL))
                for label in labels
                if label.end > self._now - _SPAN
            )
            + "</div>"
            for title, labels in (("strokes", self.segments), ("seen", self.recognitions))
        )
        last = escape(self.recognitions[-1].name) if self.recognitions else "nothing yet"
        return (
            f'<div id="timeline" style="{_BOX};display:grid;grid-template-columns:48px 1fr;'
            f'gap:3px">{rows}<span></span><span style="display:flex;justify-content:space-between;'
            f'color:#868e96;font-size:11px"><span>{_SPAN:g} s ago</span><span>now</span></span>'
            f'<span id="recognised" style="grid-column:1/3;{_CLIP}">'
            f"Recognised: <b>{last}</b></span></div>"
        )

    def _block(self, label: Label, colour: palette.Colour) -> str:
        left, width = 1 + (label.start - self._now) / _SPAN, (label.end - label.start) / _SPAN
        return (
            f'<span title="{escape(label.name)}" style="position:absolute;left:{left:.1%};'
            f"width:calc({width:.1%} - 1px);height:100%;border-radius:3px;background:rgb{colour};"
            f'color:white;font-size:10px;line-height:20px;text-align:center;{_CLIP}">'
            f"{escape(label.name)}</span>"
        )


def note(text: str, identifier: str, style: str = "plain") -> str:
    """A few lines of plain text, which scroll if there are more. Empty text gives nothing.

    Args:
        text: Any text.
        identifier: The element's id.
        style: One of plain, heading, replay, warning and alarm.
    """
    return text and (
        f'<div id="{identifier}" style="{_BOX};padding-bottom:0;margin-bottom:8px;max-height:6.4em;'
        f'overflow-wrap:anywhere;overflow-y:auto;{_STYLES[style]}">{escape(text)}</div>'
    )


def table(rows: Sequence[Sequence[str]], identifier: str, heading: Sequence[str] = ()) -> str:
    """A table of plain text, which scrolls if it is long.

    Args:
        rows: The cells of each.
        identifier: The element's id.
        heading: The title of each column, if they have titles.
    """
    head = "".join(f'<span style="color:#868e96">{escape(cell)}</span>' for cell in heading)
    cells = "".join(
        f'<span style="{_CLIP}" title="{escape(cell)}">{escape(cell)}</span>'
        for row in rows
        for cell in row
    )
    columns = f"1fr repeat({len(heading) - 1},64px)" if heading else "27% 1fr"
    return (
        f'<div style="{_BOX};max-height:200px;overflow-y:auto;margin-bottom:6px"><div '
        f'id="{identifier}" style="display:grid;grid-template-columns:{columns};gap:1px 8px">'
        f"{head}{cells}</div></div>"
    )


def picture(jpeg: bytes) -> str:
    """An image, from the bytes of a `jpeg` file."""
    return (
        '<img id="camera" alt="The camera\'s picture" decoding="sync" style="display:block;'
        'width:100%;height:170px;object-fit:contain;margin-bottom:6px" '
        f'src="data:image/jpeg;base64,{b64encode(jpeg).decode()}">'
    )


def shortened(text: str, most: int = 24) -> str:
    """The `text`, cut to at `most` so many characters, to fit on a button."""
    return text if len(text) <= most else text[: most - 1] + "…"
