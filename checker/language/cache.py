"""A cache of what is slow to build from the shipped files: the parser's tables and the parsed rulesets.

It is invisible: an entry is keyed by everything that went into it, and one that is missing, damaged or unwritable
is built afresh. Reading it can construct nothing but syntax nodes, models and the parser's parts.
"""

import contextlib
import hashlib
import io
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from checker.shipped_files import shipped

T = TypeVar("T")
_DATA_MODULES = (
    *("checker.language.syntax", "checker.language.kinds", "checker.language.revolutions"),
    *("checker.model.spec", "checker.model.ruleset", "checker.model.tables"),
)
_DATA_CLASSES = (
    ("checker.language.diagnostics", "Place"),
    ("checker.language.keywords", "Keywords"),
    ("checker.language.tree", "Builder"),
    ("lark.lexer", "Token"),
)


class _DataOnly(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if module in _DATA_MODULES or (module, name) in _DATA_CLASSES:
            found = vars(sys.modules[module]).get(name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is not data")


def thaw(data: bytes) -> Any:
    return _DataOnly(io.BytesIO(data)).load()


def freeze(value: object) -> bytes:
    return pickle.dumps(value, protocol=5)


def cached(name: str, source: bytes, build: Callable[[], T]) -> T:
    """What `build` gives, kept under `name` for as long as `source` and the code that reads it stay the same."""
    key = hashlib.sha256(_code_fingerprint() + source).digest()
    path = _folder() / name
    with contextlib.suppress(Exception):
        stored = path.read_bytes()
        if stored[:32] == hashlib.sha256(key + stored[32:]).digest():
            return cast(T, thaw(stored[32:]))
    value = build()
    payload = freeze(value)
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        draft = path.with_name(f"{name}.{os.getpid()}")
        try:
            draft.write_bytes(hashlib.sha256(key + payload).digest() + payload)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return value


def _folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    installation = hashlib.sha256(os.fsencode(__file__)).hexdigest()[:12]
    return Path(home) / "fatigue-checker" / installation


@cache
def _code_fingerprint() -> bytes:
    package = Path(__file__).parent.parent
    folders = (package / "language", package / "model", shipped("grammar"))
    stamps = sorted(
        (entry.name, entry.stat().st_size, entry.stat().st_mtime_ns)
        for folder in folders
        for entry in os.scandir(folder)
        if entry.is_file()
    )
    return repr((sys.version, stamps)).encode()
