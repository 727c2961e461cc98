"""Units as headers spell them out, such as `Newtons`, `lbs` or `in-lb`."""

import re

from checker.language.units import Unit, UnitError, parse_header_unit

_PREFIXES = {"": "", "deca": "da", "deka": "da", "kilo": "k", "mega": "M", "giga": "G", "centi": "c", "milli": "m"}
_BASES = {"newton": "N", "pascal": "Pa", "metre": "m", "meter": "m", "second": "s"}
_SPELLED = re.compile(rf"({'|'.join(_PREFIXES)})[- ]?({'|'.join(_BASES)})s?(?=met|milli|\b)", re.IGNORECASE)
_POUND = r"(?:pounds?|lbs?)(?:[-_ ]?f(?:orce)?)?\.?"
# Under gravity a pound weighs a pound-force, and no load is a mass.
_WORDS = (
    (rf"\b(in|ft){_POUND}(?!\w)", r"\1*lbf"),
    (r"\blb[sf]?(in|ft)\b", r"lbf*\1"),
    (rf"\bk(?:ilo)?{_POUND}(?!\w)", "kip "),
    (rf"\b{_POUND}(?!\w)", "lbf "),
    (r"\bkilograms?[- ]force\b|\bkp\b|\bkg(?= ?/ ?[cm]m)", "kgf"),
    (r"\binch(?:es)?\b|\bin\.(?=\W|$)", "in"),
    (r"\bf(?:oo|ee)t\b|\bft\.(?=\W|$)", "ft"),
    (r"\bmicro[- ]?strains?\b", "microstrain"),
    (r"\bminutes?\b", "min"),
    (r"\bsecs\b", "s"),
    (r" per ", "/"),
    (r"\b(?:square|sq\.?) (\w+)", r"\1^2"),
)
_CYRILLIC = str.maketrans("кМГНПамс", "kMGNPams")


def header_unit(text: str) -> Unit:
    """Reads a header's unit, given in symbols or in words. Raises `UnitError`."""
    text = re.sub(r"^([kMG]) (?=N|Pa)", r"\1", text)  # Otherwise `k N` is kelvin times newton.
    try:
        return parse_header_unit(text)
    except UnitError as error:
        try:
            return parse_header_unit(_in_symbols(text))
        except UnitError:
            raise error from None


def is_in_words(text: str) -> bool:
    """Whether a header's unit is other than symbols that a spec would know."""
    try:
        parse_header_unit(text)
    except UnitError:
        return True
    return False


def _in_symbols(text: str) -> str:
    text = _SPELLED.sub(lambda match: f" {_PREFIXES[match[1].lower()]}{_BASES[match[2].lower()]} ", text)
    for word, symbol in _WORDS:
        text = re.sub(word, symbol, " ".join(text.split()), flags=re.IGNORECASE)
    return text.translate(_CYRILLIC)
