"""Source positions, and the exception that carries a problem to the user."""

from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    """A stretch of one line of a source file. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    length: int = 1

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class Problem(Exception):
    """Something wrong with the user's input. It becomes a diagnostic, never a traceback.

    `code` is a stable kebab-case name for the kind of problem. Without a `place`, the engine supplies the place
    of the field or check that was being evaluated. `subject` is the word that an unknown name or field is.
    `cause` is the message before the names that needed the value were added to it, if they were.
    """

    def __init__(
        self, code: str, message: str, place: Place | None = None, fix: str | None = None, *, subject: str = ""
    ) -> None:
        super().__init__(code, message, place, fix)
        self.code = code
        self.message = message
        self.place = place
        self.fix = fix
        self.subject = subject
        self.cause: str | None = None

    def __str__(self) -> str:
        return self.message


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    from difflib import get_close_matches

    matches = get_close_matches(word[:80].lower(), sorted(known), n=1, cutoff=0.6)
    return matches[0] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A clause to append to a message, or nothing."""
    match = nearest(word, known)
    return f": did you mean `{match}`?" if match else ""
