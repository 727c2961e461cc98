"""The files that a run depends on, and that no output may therefore replace."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from checker.language import limits
from checker.language.decoding import decode
from checker.language.diagnostics import Problem
from checker.link.sources import ENDING, common_folder, find_specs
from checker.shipped_files import shipped

# Not the parser, because a spec with a syntax error still names files that must survive.
_COMMENT_OR_TEXT = re.compile(r"""#.*|["“„”]([^"“”\n]*)["“”]|[‘‚]([^’‘\n]*)[’‘]|'([^'\n]*)'|«([^»\n]*)»""")
_IN_TEMPLATE = re.compile(r"""["'(]([^"'()\n]+\.\w+)["')]""")


@dataclass(frozen=True)
class Inputs:
    """The input files of a run: `files`, the specs at `specs`, and all that they or the `overrides` name.

    A file counts even if it was never read, as when its check is left out or in error.
    Nothing here takes part in comparisons, so that a record is the same wherever its specs lie.
    """

    files: tuple[Path, ...] = field(default=(), compare=False)
    specs: tuple[Path, ...] = field(default=(), compare=False)
    overrides: tuple[str, ...] = field(default=(), compare=False)
    templates: Path | None = field(default=None, compare=False)

    def protect(self, target: str | os.PathLike[str]) -> None:
        """Raises `Problem` if writing to `target` would change an input, under any of its names."""
        if os.fspath(target).lower().endswith(ENDING):
            raise Problem("cannot-write", f"cannot write `{target}`: that is the name of a spec")
        if os.path.isfile(target) and any(_same_file(target, path) for path in self._all()):
            message = f"cannot write `{target}`: it is one of the inputs"
            raise Problem("cannot-write", message, fix="give the output another name")

    def _all(self) -> Iterator[Path]:
        yield from self.files
        given = [text for value in self.overrides for text in (value, *_texts(value))]
        specs = find_specs(self.specs, common_folder(self.specs))[0]
        seen: set[str] = set()
        while specs:
            yield (spec := specs.pop())
            if spec.name.lower().endswith(ENDING) and (real := os.path.realpath(spec)) not in seen:
                seen.add(real)
                names = [name.replace("\\", "/") for name in (*_texts(_text_of(spec)), *given) if "\0" not in name]
                specs += [Path(os.path.normpath(spec.parent / name)) for name in names]
        if self.templates is not None:
            yield from _templates(self.templates)


def _templates(folder: Path) -> Iterable[Path]:
    """The templates in `folder` that stand in for shipped ones, and what they name. A sheet may lie beside them."""
    waiting = [folder / path.name for path in shipped("templates").iterdir()] + list(folder.glob("logo.*"))
    found: set[Path] = set()
    while waiting:
        if os.path.isfile(path := waiting.pop()) and (real := path.resolve()) not in found:
            found.add(real)
            waiting += [folder / name for name in _IN_TEMPLATE.findall(_text_of(path))]
    return found


def _texts(source: str) -> list[str]:
    return [text for groups in _COMMENT_OR_TEXT.findall(source) for text in groups if text]


def _text_of(path: Path) -> str:
    with suppress(Problem, OSError):
        if path.is_file() and path.stat().st_size <= limits.SPEC_BYTES:
            return decode(path.read_bytes()).text
    return ""


def _same_file(one: str | os.PathLike[str], other: Path) -> bool:
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):
        return False
