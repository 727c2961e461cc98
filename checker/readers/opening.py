"""Opens a table of any format. The format goes by the file's first bytes, not by its name."""

from pathlib import Path

from checker.readers.options import ReadOptions
from checker.readers.source import SourceFile
from checker.readers.table import DataTable
from checker.readers.text.mts import is_mts
from checker.readers.unreadable import refuse_solver_file, refuse_unreadable


def open_table(path: Path, shown_as: str | None = None, options: ReadOptions | None = None) -> DataTable:
    """Finds the format, header and columns. `shown_as` is the file's name in messages, as the spec wrote it."""
    source, options = SourceFile(path, shown_as or path.name), options or ReadOptions()
    start = source.start(512)
    refuse_unreadable(source, start)
    if start.startswith(b"PK\x03\x04"):
        from checker.readers.binary.workbook import WorkbookTable

        return WorkbookTable(source, options)
    if start.startswith(b"TDSm"):
        from checker.readers.binary.tdms import TdmsTable

        return TdmsTable(source, options)
    if start.startswith((b"MDF     ", b"UnFinMF ")) and b"\0" in start:
        from checker.readers.binary.mdf import open_mdf

        return open_mdf(source, options.sheet)
    if options.sheet is not None and not is_mts(start):
        what = "only workbooks and TDMS, MDF and MTS files have parts to choose from"
        raise source.problem("unknown-sheet", what, fix="Leave out `sheet`.")
    return _open_single_table(source, start, options)


def _open_single_table(source: SourceFile, start: bytes, options: ReadOptions) -> DataTable:
    from checker.readers.binary.openfast import open_outb, outb_size
    from checker.readers.binary.rpc3 import Rpc3Table, is_rpc3
    from checker.readers.binary.uff import is_uff, open_uff

    if is_rpc3(start):
        return Rpc3Table(source)
    if start.startswith(b"\x93NUMPY"):
        from checker.readers.binary.npy import NpyTable

        return NpyTable(source)
    if start.startswith(b"PAR1\x15") or (start.startswith(b"PAR1") and b"\0" in start):
        from checker.readers.binary.parquet import ParquetTable

        return ParquetTable(source)
    if start.startswith(b"MATLAB ") and start[126:128] in (b"IM", b"MI"):
        from checker.readers.binary.matlab import open_matlab

        return open_matlab(source, is_hdf5=b"\2" in start[124:126])
    if is_uff(start):
        return open_uff(source)
    if size := outb_size(source, start):
        return open_outb(source, size)
    refuse_solver_file(source, start)
    from checker.readers.text.table import TextTable

    return TextTable(source, options)
