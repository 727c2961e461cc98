"""How a file was read, for the sheet."""

from typing import NamedTuple

from checker.readers.columns import DataColumn


class ReadReport(NamedTuple):
    """How a file was read, for the sheet and the warnings.

    `form` holds (label, text) pairs such as ("Separator", "tab"), ready to print.

    `rows` were used and `dropped` were left out. `extremes` has (least, greatest) for each of `columns`, in the file's
    own unit. `warnings` are whole messages that name the file. `time_step` is in seconds, where the file gives it.
    """

    file: str
    sha256: str
    form: tuple[tuple[str, str], ...]
    columns: tuple[DataColumn, ...]
    rows: int
    dropped: int = 0
    extremes: tuple[tuple[float, float], ...] = ()
    warnings: tuple[str, ...] = ()
    time_step: float | None = None


class ReadingNotes(NamedTuple):
    """The `form` and `warnings` of a `ReadReport`, while they are being gathered."""

    form: dict[str, str]
    warnings: list[str]

    def copy(self) -> "ReadingNotes":
        return ReadingNotes(dict(self.form), list(self.warnings))
