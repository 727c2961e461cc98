"""Writes output files so that each appears whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from checker.language.diagnostics import Problem


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Writes `data` to `path`, making its folder if need be. On any failure an earlier file stays as it was."""
    with replacing(path) as draft:
        draft.write_bytes(data)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a draft to write, which takes the place of `path` only if the block ends well. Raises `Problem`."""
    named = Path(path)
    try:
        if named.is_dir():
            raise Problem("cannot-write", f"cannot write `{named}`: it is a folder", fix="name a file")
        if named.exists() and not named.is_file():
            # A pipe or a device must be written to, not replaced.
            yield named
            return
        target = Path(os.path.realpath(named))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".fatigue-{os.urandom(6).hex()}{target.suffix[:16]}")
        try:
            yield draft
            _put_in_place(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except FileExistsError:
        raise Problem("cannot-write", f"cannot write `{named}`: a file stands where its folder should be") from None
    except OSError as error:
        raise Problem("cannot-write", f"cannot write `{named}`: {error.strerror or error}") from None


def _put_in_place(draft: Path, target: Path) -> None:
    # Some file systems report a full disk only when the data is flushed.
    with draft.open("rb+") as written:
        os.fsync(written.fileno())
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
    os.replace(draft, target)
