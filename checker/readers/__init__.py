"""Readers of data files. `open_table` is the one way in for every table.

A history, or any long table of numbers::

    table = open_table(path, "rig.csv", ReadOptions(sheet="Run 2"))
    column = table.pick("force")                 # a name, a position from 1, or None for the only candidate
    unit = table.unit(column)                    # None where the file states none
    stream = table.stream([column], missing="drop", watch_time=True)
    for block in stream:                         # float64, one row a column, in the file's own unit
        ...
    stream.reading                               # how it was read: rows, extremes, SHA-256, warnings

`table.numbers(columns)` gives all blocks as one array. A small table that has words in it::

    for row in table.rows():
        row.text(outcome), table.number(row, cycles)

Every failure is a `Problem` whose message names the file as the spec wrote it.
"""

from checker.readers.cells import TextRow
from checker.readers.columns import DataColumn
from checker.readers.opening import open_table
from checker.readers.options import Missing, ReadOptions
from checker.readers.reading import ReadReport
from checker.readers.table import ColumnStream, DataTable

__all__ = ["ColumnStream", "DataColumn", "DataTable", "Missing", "ReadOptions", "ReadReport", "TextRow", "open_table"]
