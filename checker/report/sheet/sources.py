"""The works that a sheet cites, numbered in order of first mention."""

import re

from checker.report.sheet.markup import NO_BREAK

_LOCATOR = re.compile(
    r",\s+(?=(?:eqs?\.|equations?\b|tables?\b|fig(?:ure)?s?\b|sections?\b|§|chapters?\b|ch\.|clauses?\b|pp?\.\s"
    r"|examples?\b|charts?\b|annex\b|appendix\b|cases?\b|\d+(?:\.\d+)+\b))",
    re.IGNORECASE,
)
_AUTHOR = re.compile(r"(?:^|as in |; )([A-Z][^\W\d]+)(?='s [A-Z]|, [A-Z]| and [A-Z]| et al)")
_PLAIN_REASON = re.compile(r"[^\d,;]{1,40}")
_LONGEST_LOCATOR = 32
_LONGEST_NAME = 22


class Bibliography:
    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def cite(self, source: str) -> str:
        """The margin's form of a source: "Dowling [2], eq. 9.21". A few plain words stand as they are."""
        work, locator = source.strip(), ""
        if not work or _PLAIN_REASON.fullmatch(work):
            return work
        if (split := _LOCATOR.search(work)) and len(work) - split.end() <= _LONGEST_LOCATOR:
            work, locator = work[: split.start()], ", " + re.sub(r" (?=\d)", NO_BREAK, work[split.end() :])
        number = self._numbers.setdefault(work, len(self._numbers) + 1)
        name = author[1] if (author := _AUTHOR.search(work)) else re.split("[,;(]", work)[0].strip()
        return f"{name}{NO_BREAK}[{number}]{locator}" if len(name) <= _LONGEST_NAME else f"[{number}]{locator}"

    def listed(self) -> list[str]:
        return list(self._numbers)
