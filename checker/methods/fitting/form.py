"""The form `table(…)`, which names a file of test results."""

from dataclasses import dataclass

from checker.methods.fitting.specimens import Pick, SpecimenColumns
from checker.plugin import ANY, TEXT, DataFile, Form, FormCall, Kind, Place, Problem
from checker.readers import ReadOptions

_COLUMNS = ("amplitude", "cycles", "runout", "strain", "plastic_strain")


@dataclass(frozen=True)
class ResultsFile:
    """It is read only when a check needs the fit."""

    file: DataFile
    options: ReadOptions
    layout: SpecimenColumns
    place: Place | None = None


def _pick(call: FormCall, name: str) -> Pick:
    value = call.value(name)
    if value is None or isinstance(value, str):
        return value
    if (
        isinstance(value, float)
        and value >= 1
        and value.is_integer()
        and not any(call.arguments[name].kind.dimension or ())
    ):
        return int(value)
    raise Problem("arguments", f"`{name}` is a name in quotes, or a position from 1", call.arguments[name].place)


def _mark(call: FormCall) -> str | None:
    value = call.value("runout_value")
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool | float):
        return str(value).lower()
    raise Problem("arguments", "`runout_value` is a number or a text", call.arguments["runout_value"].place)


def _table(call: FormCall) -> ResultsFile:
    options = ReadOptions(_pick(call, "sheet"), call.value("decimal"), call.value("separator"), call.value("encoding"))
    columns = {name: _pick(call, name) for name in _COLUMNS}
    layout = SpecimenColumns(runout_value=_mark(call), unit=call.value("unit"), **columns)
    return ResultsFile(call.file("file"), options, layout, call.place)


TABLE = Form(
    "table",
    {
        "file": TEXT,
        **dict.fromkeys((*_COLUMNS, "runout_value", "sheet"), ANY),
        "unit": "unit",
        "decimal": Kind("choice", options=("point", "comma")),
        "separator": Kind("choice", options=("comma", "semicolon", "tab", "space", "bar")),
        "encoding": TEXT,
    },
    lambda call: ANY,
    _table,
    positional=("file",),
    required=("file",),
)
