"""What the headings of a table of fatigue tests say about its columns."""

import re
import unicodedata
from typing import Literal, TypeAlias

from checker.plugin import KINDS, Problem, UnitError, parse_header_unit
from checker.readers import Column, Table

Role: TypeAlias = Literal["stress", "strain", "plastic_strain", "elastic_strain", "life", "mean", "ratio", "other"]

_SCALES = {
    1e3: r"\bk ?(?:cyc\w*|c|rev\w*)\b|\bkilo ?\w+|\bthousands?\b|\b1e\+?0?3\b|\b10 ?\^ ?3\b|\b1[, ]?000s?\b|\bk\b",
    1e6: r"\bm ?(?:cyc\w*|c|rev\w*)\b|\bmega ?\w+|\bmillions?\b|\b1e\+?0?6\b|\b10 ?\^ ?6\b|\b1[, ]?000[, ]?000\b"
    r"|\bmio\b",
}
_POWER_OF_TEN = r"\b(?:1e\+?|10 ?\^ ?)(\d)\b"
_REVERSALS = r"rev(?:ersals?|s)?\b|\b2 ?\*? ?n ?f?\b|\bhalf cycles\b"
_LIFE = rf"cyc|\blife|\blives\b|\bendurance\b|^n ?f?\b|\bn ?f\b|{_REVERSALS}"
_PLAIN_COUNT = rf"(?:[ x×*]|cycles?|cyc|of|to|in|failure|count|number|no|n ?f?|f|1|{_REVERSALS})*"


def words(text: str) -> str:
    """Lower case, with punctuation as spaces and a power of ten as `10^3`."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: "^" + match[0], text.replace("**", "^"))
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])|(?<=[x×])(?=1)", " ", text)
    return " ".join(re.sub(r"[^\w^+,/*×%]|_", " ", unicodedata.normalize("NFKC", text).casefold()).split())


def role(column: Column) -> Role:
    name = words(column.name)
    if column.holds == "nothing" or re.search(r"modulus|^e$|yield|ultimate|\buts\b|\brate\b|\bmin|freq", name):
        return "other"
    if re.search(r"\bratio\b|^r$", name):
        return "ratio"
    if re.search(r"\bmean\b|^(?:s|σ|sigma) ?m$", name):
        return "mean"
    if re.search(r"strain|ε|\beps|^e ?[pet]?a$", name):
        if re.search(r"plastic|inelastic|(?:ε|\beps(?:ilon)?|\be) ?a? ?p", name):
            return "plastic_strain"
        return "elastic_strain" if re.search(r"elastic|(?:ε|\beps(?:ilon)?|\be) ?a? ?e", name) else "strain"
    if has_stress_unit(column) or re.search(r"stress|σ|sigma|^δ? ?s ?a?$|^amplitude$", name):
        return "stress"
    return "life" if re.search(_LIFE, name) or re.search(r"cyc|reversal", words(column.unit_text)) else "other"


def has_stress_unit(column: Column) -> bool:
    try:
        return parse_header_unit(column.unit_text).dimension == KINDS["stress"]
    except UnitError:
        return False


def says_range(column: Column) -> bool:
    """`Δσ` is a range, and `Δσ/2` an amplitude."""
    heading = words(column.header)
    return bool(re.search(r"range|δ|\bdelta|peak to peak", heading)) and not re.search(r"/ ?2|half|semi|ampl", heading)


def says_maximum(column: Column) -> bool:
    return bool(re.search(r"max|\bpeak\b|\bupper\b", words(column.header))) and not says_range(column)


def cycles_per_unit(table: Table, column: Column) -> float:
    """The cycles that a 1 in this column stands for: 1000 for kilocycles, a half for reversals."""
    heading = words(column.header if column.unit_text in column.header else f"{column.header} {column.unit_text}")
    unit, scale = words(column.unit_text), 1.0
    for size, pattern in _SCALES.items():
        if re.search(pattern, heading):
            scale *= size
            heading, unit = (re.sub(pattern, _without_scale, text) for text in (heading, unit))
    if power := re.search(_POWER_OF_TEN, heading):
        scale *= 10 ** int(power[1])
        heading, unit = heading.replace(power[0], ""), unit.replace(power[0], "")
    if re.search(r"\b(?:log|lg|ln)|\b10\b|\b1e|\b(?:hours?|h|seconds?)\b", heading) or not re.fullmatch(
        _PLAIN_COUNT, unit[:40]
    ):
        raise Problem(
            "unknown-life-unit",
            f"{table.file}: cannot tell how many cycles the heading `{column.header}` stands for",
            fix="give lives as cycles, kilocycles or reversals, as in `Life [kcycles]`",
        )
    return scale / 2 if re.search(_REVERSALS, heading) else scale


def _without_scale(match: re.Match[str]) -> str:
    return "reversals" if "rev" in match[0] else ""
