"""A film's captions, in any script that a font on this machine can write."""

import logging
import unicodedata
from functools import cache
from itertools import groupby
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font
from PIL import Image, ImageDraw, ImageFont, features

_SIZE, _HEIGHT, _BASELINE = 17, 32, 22  # pixels
_BUNDLED = str(Path(matplotlib.get_data_path()) / "fonts/ttf/DejaVuSans.ttf")

_log = logging.getLogger(__name__)


def caption_mask(text: str, width: int) -> Image.Image:
    """Write one line of text. It warns of any character that it cannot write properly.

    Args:
        text: Any text.
        width: The most pixels that it may take. A longer line is cut short with an ellipsis.

    Returns:
        A greyscale image, as wide as the text, that is 255 where the ink is.
    """
    text = unicodedata.normalize("NFC", text)
    fonts = _choose_fonts(text)
    if not features.check("raqm") and any(map(_needs_shaping, text)):
        _log.warning(
            "the caption %r needs its letters joined or reordered, and Pillow finds no FriBiDi "
            "library for that; install it (on Debian and Ubuntu, libfribidi0)",
            text,
        )
    for kept in range(len(text), -1, -1):
        runs = _runs(text[:kept] + "…" * (kept < len(text)), fonts)
        lengths = [font.getlength(run) for font, run in runs]
        if sum(lengths) <= width:
            break
    mask = Image.new("L", (round(sum(lengths)) + 1, _HEIGHT))
    for index, (font, run) in enumerate(runs):
        ImageDraw.Draw(mask).text((sum(lengths[:index]), _BASELINE), run, 255, font, "ls")
    return mask


def _choose_fonts(text: str) -> list[str]:
    """The bundled font, then the fewest system fonts that have the characters that it lacks."""
    chosen = [_BUNDLED]
    missing = {c for c in text if unicodedata.category(c) != "Cf"} - _characters(_BUNDLED, text)
    offers = {path: _characters(path, text) for path in _system_fonts()} if missing else {}
    while missing:
        best = max(offers, key=lambda path: len(offers[path] & missing), default=None)
        if best is None or not offers[best] & missing:
            _log.warning(
                "no font on this machine has %s, so the caption %r shows boxes there; install one "
                "that does (on Debian and Ubuntu, fonts-noto-core or fonts-noto-cjk)",
                ", ".join(f"{c} (U+{ord(c):04X})" for c in sorted(missing)),
                text,
            )
            break
        chosen.append(best)
        missing -= offers[best]
    return chosen


def _runs(text: str, fonts: list[str]) -> list[tuple[ImageFont.FreeTypeFont, str]]:
    """The stretches that are in one font each. Spaces and marks stay with the letter before."""
    has = {path: _characters(path, text) for path in fonts}
    paths: list[str] = []
    for character in text:
        follows = paths[-1:] if unicodedata.category(character)[0] in "MZC" else []
        able = (path for path in follows + fonts if character in has[path])
        paths.append(next(able, (follows + fonts)[0]))
    return [
        (ImageFont.truetype(path, _SIZE), "".join(character for _, character in run))
        for path, run in groupby(zip(paths, text, strict=True), key=lambda pair: pair[0])
    ]


def _characters(path: str, text: str) -> set[str]:
    """Those of the text that the font has. A damaged font has none, and nor has a bitmap font."""
    try:
        font = FT2Font(path)
        found = {character for character in text if font.get_char_index(ord(character))}
        ImageFont.truetype(path, _SIZE)
    except (OSError, RuntimeError):
        return set()
    return found


@cache
def _system_fonts() -> list[str]:
    """Upright sans-serif fonts come first, so that they win ties."""
    from matplotlib.font_manager import findSystemFonts  # slow, and rarely needed

    def rank(path: str) -> tuple[int, bool, str]:
        name = Path(path).name.lower()
        styles = ("bold", "italic", "oblique", "light", "thin", "black", "mono", "condensed")
        return sum(style in name for style in styles), "sans" not in name, path

    return sorted(findSystemFonts(), key=rank)


def _needs_shaping(character: str) -> bool:
    """Whether it runs right to left, or is of an Indic or South-East Asian script."""
    return unicodedata.bidirectional(character) in ("R", "AL") or "\u0900" <= character <= "\u109f"
