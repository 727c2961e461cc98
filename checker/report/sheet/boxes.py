"""Mathematical layout in HTML and CSS: fractions, roots, powers and brackets that grow.

Each box knows its extent in em, so that fraction bars line up and a formula too wide for the page is set another way.
Heights follow from the line height in `sheet.css`; widths are estimates for a Times-like face.
"""

import html
import re
import unicodedata
from typing import NamedTuple

from checker.report.sheet.markup import NO_BREAK

ABOVE, BELOW = 0.94, 0.26
_AXIS = 0.27
_BAR_GAP = 0.1
_SCRIPT = 0.72
_KEPT_WHOLE = 16.0
_NARROW = dict.fromkeys(f" {NO_BREAK}.,;:′|ijltf", 0.27) | dict.fromkeys("()[]/·rI\u202f", 0.33)
_WIDE = dict.fromkeys("mwMW%∞…", 0.88) | dict.fromkeys("=+−×<>≤≥≠√", 0.57)


class Box(NamedTuple):
    """A piece of typeset HTML with its size. `above` and `below` are measured from the baseline."""

    html: str
    width: float
    above: float = ABOVE
    below: float = BELOW

    @property
    def is_tall(self) -> bool:
        return self.above + self.below > 1.6


def leaf(markup: str) -> Box:
    """One line of text that is already HTML."""
    scripts = "".join(re.findall(r"<su[bp]>(.*?)</su[bp]>", markup))
    return Box(str(markup), _width(markup) - (1 - _SCRIPT) * _width(scripts))


def row(*parts: Box | str) -> Box:
    """Boxes side by side. A string is HTML, and a line may wrap at its ordinary spaces."""
    boxes = [leaf(part) if isinstance(part, str) else part for part in parts]
    return Box(
        "".join(box.html for box in boxes),
        sum(box.width for box in boxes),
        max((box.above for box in boxes), default=ABOVE),
        max((box.below for box in boxes), default=BELOW),
    )


def joined(boxes: list[Box], separator: str) -> Box:
    return row(*[part for box in boxes for part in (separator, box)][1:])


def operator(sign: str) -> str:
    """A sign with its spaces. A long line wraps before it."""
    return f" {html.escape(sign)}{NO_BREAK}"


def styled(box: Box, css_class: str) -> Box:
    return box._replace(html=f'<span class="{css_class}">{box.html}</span>')


def fraction(top: Box, bottom: Box) -> Box:
    drop = bottom.above + _BAR_GAP - _AXIS
    return Box(
        f'<span class="fraction" style="vertical-align:{-drop:.2f}em">'
        f'<span class="over">{top.html}</span><span class="under">{bottom.html}</span></span>',
        max(top.width, bottom.width) + 0.5,
        _AXIS + _BAR_GAP + top.above + top.below,
        drop + bottom.below,
    )


def bracketed(inner: Box, pair: str = "()") -> Box:
    if not inner.is_tall:
        return row(pair[0], inner, pair[1])
    height = inner.above + inner.below - 0.2
    lift = (inner.above - inner.below) / 2 - 0.31
    # Stretching takes up no room, so margins keep a bracket that has wrapped clear of the next line.
    margins = f"{height / 2 - 0.69:.2f}em 0.04em {height / 2 - 0.51:.2f}em"
    style = f"transform:scale(1.15,{height / 0.86:.2f});vertical-align:{lift:.2f}em;margin:{margins}"
    left, right = (Box(f'<span class="fence" style="{style}">{sign}</span>', 0.42) for sign in pair)
    return kept_whole(row(left, inner, right))


def power(base: Box, exponent: Box) -> Box:
    style = f' style="vertical-align:{(base.above - 0.55) / _SCRIPT:.2f}em"' if base.is_tall else ""
    raised = Box(f"<sup{style}>{exponent.html}</sup>", _SCRIPT * exponent.width)
    return kept_whole(row(base, raised)) if base.is_tall else row(base, raised)


def root(inner: Box) -> Box:
    above = inner.above + 0.12
    height = 100 * (above + inner.below)
    sign = (
        f'<svg class="radical" role="img" aria-label="√" viewBox="0 0 62 {height:.0f}" '
        f'style="height:{height / 100:.2f}em;vertical-align:{-inner.below:.2f}em">'
        f'<path d="M3 {height - 48:.0f}l11 -7l18 48L61 2" fill="none" stroke="#000" stroke-width="5.5"/></svg>'
    )
    markup = f'<span class="whole">{sign}<span class="radicand">{inner.html}</span></span>'
    return Box(markup, inner.width + 0.85, above, inner.below)


def kept_whole(box: Box, widest: float = _KEPT_WHOLE) -> Box:
    """Keeps a short group on one line; a browser would otherwise wrap even between a tall bracket and its content."""
    return styled(box, "whole") if box.width < widest else box


def _width(markup: str) -> float:
    return sum(map(_character_width, html.unescape(re.sub("<[^>]*>", "", markup))))


def _character_width(character: str) -> float:
    if known := _NARROW.get(character) or _WIDE.get(character):
        return known
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.68 if character.isupper() else 0.5
