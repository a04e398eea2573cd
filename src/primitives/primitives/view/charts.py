"""The belief bars and the timeline, as HTML. Every name is escaped."""

from collections import deque
from collections.abc import Sequence
from html import escape

from primitive_core.motion import Label
from primitive_core.primitive import NONE
from primitives.view import palette

_SPAN = 12.0  # seconds that the timeline shows
_BOX = "padding:2px 12px 8px;font-size:13px"
_CLIP = "overflow:hidden;text-overflow:ellipsis;white-space:nowrap"


def belief_bars(names: Sequence[str], probabilities: Sequence[float], none: float) -> str:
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
    """The last seconds of segments and recognitions, on the time axis of the frames."""

    def __init__(self) -> None:
        self.segments: deque[Label] = deque(maxlen=200)
        self.recognitions: deque[Label] = deque(maxlen=200)
        self._now = 0.0

    def advance(self, now: float) -> None:
        """Move to the newest frame's time. Going back forgets what will now be seen again."""
        if now < self._now:
            for labels in (self.segments, self.recognitions):
                while labels and labels[-1].start > now:
                    labels.pop()
        self._now = now

    def html(self, names: Sequence[str]) -> str:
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


def note(text: str, identifier: str) -> str:
    """A line of plain text."""
    return f'<div id="{identifier}" style="{_BOX};overflow-wrap:anywhere">{escape(text)}</div>'
