"""Arrays that grow with a file, and that are seldom needed once it is counted."""

import mmap
import weakref
from tempfile import SpooledTemporaryFile
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from checker.plugin import Problem

_IN_MEMORY = 2**23  # Bytes.


class SpillArray:
    """An array to append to. A long one is kept in a temporary file."""

    def __init__(self, dtype: DTypeLike) -> None:
        self._dtype, self.size = np.dtype(dtype), 0
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115 - it lives as long as the array.
        weakref.finalize(self, self._file.close)

    def append(self, values: Any) -> None:
        try:
            self._file.write(np.ascontiguousarray(values, self._dtype).data)
            self._file.flush()
        except OSError as error:
            message = f"a long history needs a temporary file, which cannot be written: {error.strerror or error}"
            raise Problem("cannot-write", message, fix="make room, or name another folder in TMPDIR") from None
        self.size += len(values)

    def view(self) -> NDArray[Any]:
        """Gives the array so far.

        Read-only. Only the parts that are looked at take memory, and only for as long as the view lives.
        """
        if self.size * self._dtype.itemsize > _IN_MEMORY:
            return np.frombuffer(mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ), self._dtype)
        self._file.seek(0)
        return np.frombuffer(self._file.read(), self._dtype)
