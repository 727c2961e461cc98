"""The diameter and pitch that a thread's name states."""

import math
import re
from fractions import Fraction
from typing import Any, NamedTuple

from checker.plugin import Context, Problem, Worked

_MM, _INCH = 1e-3, 0.0254
_NUMBER = r"\d{1,3}(?:\.\d{1,4})?"
_METRIC = re.compile(rf"M ?({_NUMBER})(?: ?[X×] ?({_NUMBER}))?(?: ?- ?\d[E-H](?:\d[E-H])?)?")
_UNIFIED = re.compile(
    r"(?:(?:#|NO\.? ?)(?P<gauge>\d{1,2})|(?:(?P<whole>\d)[ -])?(?P<part>\d{1,2}/[1-9]\d?)|(?P<decimal>\d?\.\d{1,4}|\d))"
    r"(?: ?IN)? ?- ?(?P<count>[1-9]\d?(?:\.5)?)(?: ?UNR?(?:C|F|EF|S)?)?(?: ?- ?[123]A)?"
)
_PITCHES = (0.2, 0.25, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7, 0.75, 0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6)
_FORMS = 'write it as "M12", "M12x1.25", "5/8-11", "1 1/4-7" or "#10-24", without the length of the bolt'
_PITCHES_TO_A_DIAMETER = (4, 50)
"""Bolts lie within these. Outside, a length was taken for the pitch, or a numbered size for inches."""


class Thread(NamedTuple):
    """In metres. A metric thread without a `pitch` is coarse."""

    metric: bool
    diameter: float
    pitch: float | None


def parse(name: str) -> Thread | None:
    text = " ".join(name.upper().replace("–", "-").split())
    if found := _METRIC.fullmatch(text):
        if found[2] and float(found[2]) not in _PITCHES:
            return None
        thread = Thread(True, float(found[1]) * _MM, float(found[2]) * _MM if found[2] else None)
    elif (found := _UNIFIED.fullmatch(text)) and int(found["gauge"] or 0) <= 12:
        if found["part"] and Fraction(found["part"]) >= 1:  # "11/8" is "1 1/8" without its space.
            return None
        inches = (
            0.060 + 0.013 * int(found["gauge"])
            if found["gauge"]
            else int(found["whole"] or 0) + float(Fraction(found["part"] or found["decimal"]))
        )
        thread = Thread(False, inches * _INCH, _INCH / float(found["count"]))
    else:
        return None
    least, most = _PITCHES_TO_A_DIAMETER
    return thread if thread.pitch is None or least <= thread.diameter / thread.pitch <= most else None


def _unknown(context: Context, why: str = "") -> Problem:
    return Problem(
        "wrong-value", f'unknown `thread` "{context.get("thread"):.40}"{why}', context.place("thread"), _FORMS
    )


def _read(context: Context) -> Thread:
    if (thread := parse(context.get("thread"))) is None:
        raise _unknown(context)
    return thread


def dimensions(context: Context) -> dict[str, Any]:
    thread, note = _read(context), f"From the designation {context.get('thread')}."
    return {
        "metric_thread": thread.metric,
        "names_its_pitch": thread.pitch is not None,
        "thread_diameter": Worked(thread.diameter, note=note),
        "thread_pitch": Worked(thread.pitch or math.nan, note=note),
    }


def is_known(context: Context) -> bool:
    """A metric thread needs a coarse pitch unless it names one, which is then no coarser."""
    thread = _read(context)
    coarse = context.attempt("coarse_pitch") if thread.metric else None
    if thread.pitch is None and coarse is None:
        raise _unknown(context, ": that size has no coarse pitch")
    if thread.pitch and coarse and thread.pitch > coarse * (1 + 1e-9):
        raise _unknown(context, ": its pitch is coarser than the coarse one")
    return True
