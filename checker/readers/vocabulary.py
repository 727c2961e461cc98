"""What the words of a heading mean, alike in tables of tests, spectra and matrices."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, TypeAlias

from checker.readers.columns import DataColumn
from checker.readers.source import quoted

Measure: TypeAlias = Literal["range", "amplitude", "mean", "max", "min", "ratio"]

STRESS = (
    r"stress(?:es)?|σ|sigma|τ|tau|(?:nenn)?spannung|contraintes?|tension|tensao|tensione|esfuerzo|sforzo|spanning"
    r"|naprezenie|напряжени\w|应力|応力"
)
CYCLES = r"cyc|zykl|spiele\b|spielzahl|lastwechsel|\bcicl|\bcykl|цикл|循环|繰"
REVERSALS = r"rev(?:ersals?|s)?\b|\b2 ?\*? ?n ?f?\b|\bhalf cycles\b"
CUMULATIVE = r"\bcum|\baccum|exceed|summenh"
NO_LOAD = (
    r"damage|\blife\b|failure|allow|permiss|endur|\bid\b|\bindex\b|\btemp|\bspeed|\brpm\b|equiv|\btime\b|\bduration\b"
)

_LOAD = r"(?:s|σ|sig|sigma|τ|tau|ε|e|eps|f|p|m|t|stress|strain|force|load|moment|torque)"
_SYMBOL = r"(?:s|σ|sig|sigma|τ|tau|ε|eps)"
_RANGE = (
    r"\b(?:[sσfp]|stress|strain|load|spannings)?ranges?\b|\brng\b|δ|\bdelta|schwingbreite|spanne\b|spannungsdifferenz|\betendue|\bplage\b|\brango|\bintervall?o"
    rf"|escursione|\bfaixa|\bvariac|\bvariaz|vidde?\b|vaihteluvali|zakres|rozkmit|bereik|размах|范围|範|범위|\b{_SYMBOL}r\b"
    r"|^d(?:s|σ|sigma)$|\b(?:stress|load) (?:variation|swing)|\bvariation de contrainte|spanningsinterval"
)
_AMPLITUDE = (
    r"\bamp|amplit|\balt(?:ern\w+)?\b|ausschlag|амплитуд|幅|진폭|genlik"
    rf"|\b(?:{_SYMBOL}|f|stress|strain)(?:a|alt|amp)\b|^{_LOAD} ?a$"
)
# Phrases that mean something else than their words, each with the one word that stands for it.
_PHRASES = (
    (r"\b(?:constant|variable) amplitude\b", ""),
    (r"\bmid ?range\b", "mean"),
    (rf"(?<![^\W\d])({_SYMBOL}|f) (a|m|r|max|min)\b", r"\1\2"),
    (r"\b\w*min (?:\w+ )?/ \w*max\b", "ratio"),
    (r"(?:peak|pk) (?:to |/ )?(?:peak|pk|valley|trough)\b|\b(?:s|σ)? ?p ?p\b|\bp[2t]p\b|spitze spitze", " p2p"),
    (r"crete a crete|pic+o (?:a )?pic+o|\b(?:tip|crest) to (?:tip|crest|trough)|全振幅|複振幅|峰峰值?", " p2p"),
    (r"\w*ampl?i\w* (?=.*\bp2p\b)", ""),
    (r"(?:\w*amp\w* +)?\bp2p\b(?: (?:stress |strain )?\w*amp\w*)?", "range"),
    (r"\b\w*max \w*min\b(?= /|$)", "range"),
    (
        r"(?:\b(?:double|twice|doppel(?:te?)?|doble) ?|\b2 ?[x×*] ?|(?:^|(?<=range ))2 |\b2(?=[^\W\d]))"
        rf"(?:the |stress |strain )*(?:\w*amp\w*|{_SYMBOL}a)\b",
        "range",
    ),
    (
        rf"(?:\w*ampl?i\w*|\b{_SYMBOL}a) ?(?:[x×*] ?2\b|2 ?[x×]$|doubled?\b|doble|doppia|dupla|doppelt)"
        r"|\w*(?:doppel|dubbele? ?)amp\w*|(?:doppia|dupla) amp\w*|двойная амплитуда",
        "range",
    ),
    (r"\b(?:half|semi|demi|halbe) ?(?:of |the |stress |strain )*(?:range|etendue|\w*schwingbreite)", "amplitude"),
    (
        r"(?:range|δ ?\w*(?: [ept])?|\bdelta ?\w*(?: [ept])?) / 2\b|\b(?:1 / 2|0 5) ?[x×*]? ?(?:range|δ ?\w*)",
        "amplitude",
    ),
)
# The first that matches wins: a "maximum range" is a range.
_MEASURES: tuple[tuple[Measure, str], ...] = (
    (
        "ratio",
        r"\bratio\b|verhaltnis|\brapport|\brelacion|\brazao|асимметри|[力荷]比|^r ?(?:value|wert|ratio|factor|s|σ|ε)?$",
    ),
    ("ratio", r"^(?:load|stress|strain|valeur|valor) r$"),
    ("amplitude", _AMPLITUDE),
    ("range", _RANGE),
    ("mean", rf"\bmeans?\b|\baverage\b|\bavg\b|\bmittel|\bmoyen|\bmedi[ao]\b|средн|平均|\b{_SYMBOL}m(?:ean)?\b"),
    ("mean", rf"^{_LOAD} ?m(?:ean)?$"),
    ("max", rf"\bma(?:x|ks)|\bpeaks?\b|\bupper\b|\bhigh\b|^ober(?!fl)|макс|最大|\b{_LOAD}max\b"),
    ("min", rf"\bmin|\bvalleys?\b|\btroughs?\b|\blower\b|\blow\b|^unter|\bмин|最小|\b{_LOAD}min\b"),
)
_SCALES = {
    1e3: r"\bk ?(?:cyc\w*|c|rev\w*)\b|\bkilo ?\w+|\bthousands?\b|\b1e\+?0?3\b|\b10 ?\^ ?3\b|\bk\b"
    r"|\b1[, ]?000s?\b(?![, ]000)|(?<![\d,] )(?<!,)\b000s?\b(?![, ]\d)"
    r"|\btsd\b|\bthous\b|\bтыс\b|\btausend\b|\bmilliers\b|\bmiles de\b|(?<=ciclos )(?:en )?miles\b",
    1e6: r"\bm ?(?:cyc\w*|c|rev\w*)\b|\bmega ?\w+|\bmillion(?:s|en)?\b|\b1e\+?0?6\b|\b10 ?\^ ?6\b"
    r"|\b1[, ]?000[, ]?000\b|(?<![\d,] )(?<!,)\b000[, ]000s?\b|\bmio\b|\bmln\b|\bмлн\b",
}
_POWER_OF_TEN = r"\b(?:1e\+?|10 ?\^ ?)(\d)\b"
_PLAIN_COUNT = (
    rf"(?:[ x×*]|cycles?|cyc|zyklen|of|to|in|failure|counts?|number|no|n ?f?|f|1|{REVERSALS})*+(?:(?:/|per) ?[^\W\d]+)?"
)
_NO_CYCLES = re.compile(
    r"\b(?:log|lg|ln)|\b10\b|\b1e|(?<!/)(?<!/ )\b(?:hours?|h|seconds?)\b|%|\b(?:percent|share|fraction)"
    r"|\be\+?0?[2-9]\b|(?:\bx|[×*]) ?\d\d|(?<!\d )(?:\bx|[×*]) ?[02-9]|\b(?:hundreds|lakhs?|billions?)\b|[百千万萬]"
    r"|\b\d+e[+ ]?\d|(?<=. )(?:mill?|mn|bn|mrd)$"
    r"|\b(?:life|lives|lifetime|lebensdauer|endurance|n ?f|failure) (?:in )?"
    r"(?:min|minutes?|days?|years?|blocks?|km|miles?|flights?|laps?|passes)$"
)
_SCALING = re.compile(
    r"\b(?:cycles|li(?:fe|ves)|counts?|lastspiele|n)\b(?: \w+){0,2} "
    r"(?:in (?:thousands|millions|tausend|kilocycles|kcycles|1,?000s|reversals|per ?cent)\b|in %|[x×] ?1[0e,])"
    r"|^(?:per ?cent(?:age)?|%) of (?:total |all )?(?:cycles|counts)[ ,]*$"
)
# What the cycles are counted over, and how tests were run or stopped: none of it scales the numbers.
_ASIDE = re.compile(
    r"(?:\bper|\bpro|\bin|\bover|/) ?(?:\d[\d^e+, ]*|million |thousand )"
    r"(?:km|kilomet\w+|mi|miles?|h|hrs?|hours?|days?|years?|flights?|laps?|trips?|rev\w*)\b"
    r"|\bper (?!cent\b)[^\W\d]+|(?:\bmax|\blimit|\brun ?outs?|\bstopped|\bup to)(?: at)? \d[\d^e+, x×]*"
    r"|(?<!\^)\b(?!100 ?%)\d+(?:[ ,]\d)? ?(?:%|hz\b|mm\b)"
)
# A machine, where `mill` would otherwise be short for million.
_MILL = re.compile(
    rf"\b(?:at|on|for|from|of|the) (?:(?!{CYCLES}|in )[a-z]+ ){{0,2}}mill$"
    r"|\b(?:rolling|ball|hot|cold|strip|steel|paper|cement|grinding) mill\b(?!\.)|\(mill\)$",
    re.IGNORECASE,
)
_MULTIPLIER = re.compile(
    r"(?:(?<![\w])x|[×*]|(?<!\d)/) ?1(?:0+[⁻¹²³⁴⁵⁶⁹]*|[eE][-+]?\d+)(?! ?[\w%])"
    r"|\b10(?: ?\^ ?-?\d|⁻?[²³⁶⁹])|\bthousands\b"
    r"|(?<![\d ]) ?(?:(?<!\w)x|[×*]) ?\d\.\d+(?! ?\w|\.)"
)
_FACTOR = re.compile(
    r"[\[(]?(?:[x×*] ?(?!1[\])]?$)\d[\d.,]*(?:[eE^][-+−]?\d+|[⁻¹²³⁴⁵⁶⁹]+)?|/ ?10+|10(?:\^-?\d|⁻?[²³⁶⁹])"
    r"|(?i:(?:in )?(?:thousands|millions)))[\])]?"
)
# Signals in their own right: a principal stress, or a gauge at a place such as the upper flange.
_NO_EXTREME = re.compile(
    rf"prin|haupt|shear|\b(?:upper|lower|high|low) (?!(?:{STRESS}|{_LOAD}|peak|value|level)s?\b)\w"
)
_DELTAS = str.maketrans("∆△▵⊿", "ΔΔΔΔ")


def words(text: str) -> str:
    """Gives text in lower case without accents, with punctuation as spaces and a power of ten as `10^3`."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda match: "^" + match[0], text[:400].replace("**", "^").translate(_DELTAS))
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])|(?<=[x×])(?=1)", " ", text)
    text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)))
    return " ".join(re.sub(r"[^\w^+,/*×%∑]|_", " ", text.casefold().replace("⁄", "/").replace("‰", "%")).split())


def terms(text: str) -> str:
    """Gives the `words` of a heading with each phrase as one word: "peak to peak" becomes "range"."""
    text = " ".join(words(text).replace("/", " / ").replace(",", " ").split())
    for phrase, word in _PHRASES:
        text = " ".join(re.sub(phrase, word, text).split())
    return text


def measure_in(text: str) -> Measure | None:
    """Says which measure of a load cycle a heading without its unit names, if any."""
    plain = terms(text)
    return next((measure for measure, pattern in _MEASURES if re.search(pattern, plain)), None)


def measure_of(column: DataColumn) -> Measure | None:
    """Says which measure of a load cycle a column holds, by all rows of its heading."""
    own, whole = measure_in(column.name), measure_in(column.full_name)
    if (own, whole) == ("amplitude", "range") and column.name[:1].islower():  # `Peak to peak` over `amplitude`.
        return whole
    # A word over a group of columns does not overrule the column's own.
    if own in ("range", "amplitude") and whole == measure_in(column.full_name.replace(column.name, "")):
        return own
    return whole or own


def may_be_range(column: DataColumn) -> bool:
    """Whether a heading that is taken as an amplitude hints at a range too, as `Full amplitude` does."""
    hint = rf"{_RANGE}|\b(?:full|total|double|doppel\w*|twice) (?:stress |load )?amp|gesamtamp|amplitude totale"
    hint += r"|\bfull (?:\w+ )?strain amp"  # A total strain is elastic plus plastic.
    is_hinted = bool(re.search(hint, terms(column.name))) or measure_in(column.full_name) == "range"
    return measure_of(column) == "amplitude" and is_hinted


def holds_cycles(column: DataColumn, columns: Sequence[DataColumn]) -> DataColumn | None:
    """Gives the column that shows this one to be a measure of cycles, and no signal: its `Min`, or their counts."""

    def subject(other: DataColumn) -> list[str]:
        return [word for word in words(other.full_name).split() if not measure_in(word)]

    measure, others = measure_of(column), [other for other in columns[:200] if other.holds == "numbers"]
    if measure in ("max", "min") and not _NO_EXTREME.search(words(column.full_name)):
        opposite = "min" if measure == "max" else "max"
        return next((c for c in others if measure_of(c) == opposite and subject(c) == subject(column)), None)
    if measure in ("range", "amplitude") and not any(other.is_time for other in columns[:200]):
        return next((c for c in others if c != column and re.search(rf"{CYCLES}|^counts?$|^n$", words(c.name))), None)
    return None


def is_factor(cell: str) -> bool:
    """Whether a cell is a factor and no more. `x2` or `x12` is likelier the name of a channel."""
    return len(cell) < 20 and bool(_FACTOR.fullmatch(cell)) and not re.fullmatch(r"x(?:\d|\d[1-9]|[2-9]0)", cell)


def multiplier_in(column: DataColumn) -> str | None:
    """Gives a factor that stands in or above the name of a column of loads, such as `×10³`."""
    match = _MULTIPLIER.search(re.sub(r"\bM\d+ ?[x×] ?\d+", "", column.full_name[:200]))  # Not the size of a bolt.
    return match[0].strip() if match else column.factor_above or None


def scaling_title(titles: Iterable[str]) -> str | None:
    """Gives the line above a table that says its cycles are in thousands or the like, if there is one."""
    return next((title for title in titles if _SCALING.search(words(title)) or _is_scaled_count(title)), None)


def _is_scaled_count(title: str) -> bool:
    """Whether a title is no more than a heading of counts with a scale, as `Counts [kcycles]` is."""
    plain = words(title).strip(", ")
    bare = re.sub("|".join(_SCALES.values()), "", plain)
    is_count = re.match(rf"(?:[km]|kilo|mega) ?cyc|{CYCLES}|counts?\b|number of", plain)
    return bool(is_count) and bare != plain and not re.search(r"\d", plain) and bool(re.fullmatch(_PLAIN_COUNT, bare))


def single_cycles_doubt(column: DataColumn, titles: Iterable[str]) -> str | None:
    """Says why counts that are taken as single cycles may stand for more."""
    if column.full_name.casefold().endswith("(mill)"):
        return "these are taken as single cycles; write `Million cycles` or `Cycles` to settle what `mill` means"
    title = scaling_title(titles)
    return title and f"these are taken as single cycles; if {quoted(title)} holds, say so in the heading"


def cycles_per_unit(column: DataColumn) -> float | None:
    """Gives the cycles that a 1 in this column stands for, such as 1000 for kilocycles; None if it is no count."""
    unit, scale = _ASIDE.sub("", words(column.unit_text)), 1.0
    name = _MILL.sub("", column.full_name[:400])
    heading = words(f"{name} {column.unit_text * (column.unit_text != column.name)}")
    heading = _ASIDE.sub("", heading)
    for size, pattern in _SCALES.items():
        if re.search(pattern, heading):
            scale *= size
            heading, unit = (re.sub(pattern, _without_scale, text) for text in (heading, unit))
    if power := re.search(_POWER_OF_TEN, heading):
        scale *= 10 ** int(power[1])
        heading, unit = heading.replace(power[0], ""), unit.replace(power[0], "")
    if _NO_CYCLES.search(heading.strip()) or not re.fullmatch(_PLAIN_COUNT, unit[:40]):
        return None
    return scale / 2 if re.search(rf"(?<![a-z])(?:{REVERSALS})", heading) else scale


@lru_cache(maxsize=256)
def cycles_shown(text: str) -> float:
    """The cycles that a 1 stands for in a count that is shown with this text: 1000 for `k`."""
    if re.fullmatch(r"[Mm](?:n|ill?)?\.?", text):
        return 1e6
    return cycles_per_unit(DataColumn(1, name="Cycles", unit_text=text.removeprefix(","))) or 1


def _without_scale(match: re.Match[str]) -> str:
    return "reversals" if "rev" in match[0] else ""
