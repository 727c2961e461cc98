"""Reads the real vectors and matrices of a MATLAB file: versions 5 to 7 through SciPy, and 7.3 through h5py."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from checker.readers import limits
from checker.readers.binary.channels import ChannelTable, StoredChannel
from checker.readers.columns import named_column
from checker.readers.reading import ReadingNotes
from checker.readers.source import SourceFile, listed, quoted

_DEEPEST_STRUCT = 6
_NUMERIC_CLASSES = (b"double", b"single", b"int", b"uint", b"logical")

Variables = Iterator[tuple[str, Any]]
"""Each variable's name, which is `outer.inner` for the field of a struct, and its value."""


def open_matlab(source: SourceFile, is_hdf5: bool) -> ChannelTable:
    """Opens each vector as a column, and each matrix as several, such as `data(:,2)`."""
    channels: list[StoredChannel] = []
    notes, left_out = ReadingNotes({"Format": "MATLAB"}, []), []
    with source.read_by_library("MATLAB file"), warnings.catch_warnings(action="ignore"):
        for name, value in _hdf5_variables(source) if is_hdf5 else _classic_variables(source):
            if not (isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.ndim == 2 and value.size > 1):
                left_out.append(quoted(name))
                continue
            in_rows = value.shape[1] > value.shape[0] and (len(value) == 1 or value.shape[1] > limits.WIDEST_ARRAY)
            vectors = value if in_rows else value.T
            if len(channels) + len(vectors) > limits.COLUMNS:
                raise source.too_large(f"it has more than {limits.COLUMNS} columns")
            for n, vector in enumerate(vectors, 1):
                own = name if len(vectors) == 1 else f"{name}({n},:)" if in_rows else f"{name}(:,{n})"
                aliases = (field := own.rpartition(".")[2], named_column(n, field).name)
                channels.append(StoredChannel(own, "", len(vector), partial(np.asarray, vector), aliases=aliases))
    if not channels:
        fix = "Save plain arrays: `table2array` gives that of a table, and `.Data` that of a timeseries."
        raise source.problem(
            "no-data", f"it holds no real vector or matrix, only {listed(left_out) or 'nothing'}", fix=fix
        )
    if left_out:
        notes.form["Left out as no real vector or matrix"] = listed(left_out)
    return ChannelTable(source, channels, notes)


def _classic_variables(source: SourceFile) -> Variables:
    from scipy.io import loadmat

    def flattened(name: str, value: Any, depth: int) -> Variables:
        is_struct = type(value) is np.ndarray and value.dtype.names and value.size == 1
        if is_struct and depth < _DEEPEST_STRUCT:
            for field in value.dtype.names:
                yield from flattened(f"{name}.{field}", value[field].flat[0], depth + 1)
        else:
            yield name, value

    with source.open() as handle, source.read_by_library("MATLAB file"):
        variables = loadmat(handle)
    for name, value in variables.items():
        if not name.startswith("__"):
            yield from flattened(name, value, 0)


def _hdf5_variables(source: SourceFile) -> Variables:
    try:
        import h5py
    except ImportError:
        raise source.missing_extra("a MATLAB 7.3 file", "matlab") from None

    def flattened(group: Any, prefix: str, depth: int) -> Variables:
        for name in group:
            if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
                continue
            item = group[name]
            kind = item.attrs.get("MATLAB_class", b"")
            kind = kind.encode() if isinstance(kind, str) else bytes(kind)
            if isinstance(item, h5py.Group) and kind == b"struct" and depth < _DEEPEST_STRUCT:
                yield from flattened(item, f"{prefix}{name}.", depth + 1)
            elif (
                isinstance(item, h5py.Dataset)
                and kind.startswith(_NUMERIC_CLASSES)
                and "MATLAB_empty" not in item.attrs
            ):
                if item.size > limits.WHOLE_ARRAY_VALUES:
                    raise source.too_large(f"{quoted(name)} holds more than {limits.WHOLE_ARRAY_VALUES:,} values")
                yield prefix + name, np.asarray(item).T  # MATLAB stores by columns.
            else:
                yield prefix + name, None

    with source.open() as handle, source.read_by_library("MATLAB file"), h5py.File(handle, "r") as file:
        yield from flattened(file, "", 0)
