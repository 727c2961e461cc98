"""What the words in a table of cycles mean."""

import re
from typing import Literal, TypeAlias

from checker.readers import DataColumn
from checker.readers.vocabulary import CUMULATIVE, CYCLES, NO_LOAD, measure_in, measure_of, words

Role: TypeAlias = Literal["max", "min", "from", "to", "range", "amplitude", "mean", "ratio", "count"]

_CUMULATIVE = re.compile(CUMULATIVE)
_OTHER = re.compile(
    rf"{NO_LOAD}|^n f$|^nf$"
    r"|^(?:load |stress )?(?:block|step|stage|case|class|bin|row|event|item)(?: no| nr| number)?$|^(?:no|nr|)$"
    r"|^(?:load )?level(?: no| nr| number)?$|^(?:i )?(?:start|end)$|^cycle (?:no|nr|number)$"
)
_AMPLITUDE_RATIO = re.compile(r"\bamplitude ratio|^a ratio|\bratio a\b")
_REST: tuple[tuple[Role, str], ...] = (
    ("from", r"^from\b"),
    ("to", r"^to\b"),
    ("count", rf"{CYCLES}|\bcounts?\b|occurr?en|repe[at]|\breps\b|^n ?i?$|^num(?:ber)?$|^anzahl|haufigkeit"),
)
_TOTAL = re.compile(r"(?:grand |sub ?|row |column )?(?:totals?|sums?|summe|gesamt|all|σ|∑)(?: cycles| counts?)?")
_BIN = re.compile(r"[\[(]?\s*(\S+?)\s*(?:\.{2,3}|…|\bto\b|;|, |(?<=\d)\s*[-–—])\s*(\S+?)\s*[\])]?")
_DASHES = frozenset({"-", "–", "—", "−", "--", "---", ".", "·"})


def role_of(heading: str | DataColumn) -> Role | Literal["cumulative", "other"] | None:
    """Says what a column or a heading without its unit stands for: `other` is no load, and None is not understood."""
    plain = words(heading if isinstance(heading, str) else heading.full_name)
    if _CUMULATIVE.search(plain):
        return "cumulative"
    if _OTHER.search(plain):
        return "other"
    measure = measure_in(heading) if isinstance(heading, str) else measure_of(heading)
    if measure == "ratio" and _AMPLITUDE_RATIO.search(plain):
        return None
    return measure or next((role for role, pattern in _REST if re.search(pattern, plain)), None)


def edge_of(column: DataColumn) -> Literal["lower", "upper"] | None:
    """Says which edge of its classes a column of sizes would hold, as `Range from` and `Bin upper` do."""
    plain = words(column.full_name)
    lower = re.search(r"\b(?:from|lower|min|minimum|above|von)\b", plain)
    upper = re.search(r"\b(?:to|upper|bis)\b|\b(?:bin|class) max", plain)
    if lower and not upper and not re.search(r"max|\bmean\b", plain):
        return "lower"
    return "upper" if upper and not lower else None


def is_logarithm(heading: str) -> bool:
    return bool(re.match(r"(?:log|lg|ln)(?: ?10)? (?!\d)", words(heading)))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(words(text)))


def is_dash(text: str) -> bool:
    return text in _DASHES


def bin_edges(text: str) -> tuple[str, str] | None:
    """The two ends of a class such as `50-100`, `-25 to 0` or `(0, 50]`."""
    match = _BIN.fullmatch(text[:80])
    return (match[1], match[2]) if match else None
