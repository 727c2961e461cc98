"""Compares specs, records, or a git revision with the work tree."""

import os
import posixpath
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from checker.api.checking import check
from checker.api.retrying import Retrier
from checker.api.revisions import Snapshot, absolute, snapshot
from checker.language.decoding import decode
from checker.language.diagnostics import Problem
from checker.link.first_release import first_release
from checker.link.library import ROOT_RULESET
from checker.link.sources import REDIRECT, common_folder, find_specs, relative
from checker.methods import library
from checker.model.record import Record, Step
from checker.model.record_json import load
from checker.report.attachments import attached_record, is_pdf
from checker.report.diff.comparison import Difference, compare, with_match

Units = Literal["si", "us"] | None


def compare_paths(old: Path, new: Path, units: Units = None, *, match: bool = False) -> Difference:
    """What changed from `old` to `new`, each of which is a spec, a folder of specs, a saved record or a PDF sheet.

    For a sheet, or with `match` for any old side, it also says whether that still stands for the other side.
    """
    retry = None if is_record(old) or is_record(new) else Retrier(common_folder([old]), common_folder([new]))
    before, after = _record(old), _record(new)
    difference = compare(before, after, units, retry)
    if _is_sheet(new) and not _is_sheet(old):
        return with_match(difference, after, before, sheet_is_old=False)
    return with_match(difference, before, after, sheet_is_old=True) if match or _is_sheet(old) else difference


def compare_sides(old: Path | Record, new: Path | Record, units: Units = None) -> Difference:
    """The same, where a side may be a record in memory."""
    if isinstance(old, Path) and isinstance(new, Path):
        return compare_paths(old, new, units)
    before, after = (side if isinstance(side, Record) else _record(side) for side in (old, new))
    return compare(before, after, units)


def _is_sheet(path: Path) -> bool:
    return is_record(path) and path.suffix.lower() == ".pdf"


def is_record(path: Path) -> bool:
    return path.exists() and not path.is_dir() and path.suffix.lower() != ".fat"


def compare_with_revision(revision: str, paths: Iterable[Path], units: Units = None) -> Difference:
    """What changed in these specs since a git revision, whose own data files and rulesets the old side reads."""
    wanted = [absolute(path) for path in paths]
    root = common_folder(wanted)
    with snapshot(revision, wanted) as taken:
        if missing := [path for path in wanted if not path.exists() and not taken.mirrored(path).exists()]:
            message = f"`{relative(missing[0], Path())}` exists neither in the work tree nor at {revision}"
            raise Problem("unreadable", message)
        new = _checked([path for path in wanted if path.exists()], root)
        moved = {path: taken.former_names(path) for path in wanted if not taken.mirrored(path).exists()}
        former = [was for names in moved.values() for was in names if not any(map(was.is_relative_to, wanted))]
        taken.lay_out(former)
        taken.mirrored(root).mkdir(parents=True, exist_ok=True)  # The old files are named from here.
        former += _moved_in(taken, [*wanted, *former], new, root)
        old = _checked_in(taken, [*wanted, *dict.fromkeys(former)], root)
        comparison = compare(old, new, units, Retrier(taken.mirrored(root), root, lambda: _as_of(taken)))
        notes = [
            f"git does not track {file.path}, so both sides read it as it is now"
            for file in (old.files if old else ())
            if taken.is_untracked(Path(os.path.normpath(root / file.path)))
        ]
        notes += [
            f"{relative(path, Path())} did not exist at {revision}, and git knows of no spec that moved there"
            for path, names in moved.items()
            if not names
        ]
        notes += [
            f"this clone lacks the submodule {relative(path, root)} as it was at {revision}; no check reads from it"
            for path in taken.unfetched
            if any(map(path.is_relative_to, wanted))
        ]
    if old is None and new is None:
        raise Problem("no-checks", f"no check was found, neither in the work tree nor at {revision}")
    return comparison._replace(context=comparison.context + notes)


def _moved_in(taken: Snapshot, covered: Sequence[Path], new: Record | None, root: Path) -> Iterator[Path]:
    """Lays out the specs from outside the `covered` paths that have become specs of the new side.

    Git also pairs a deleted spec with a new one that merely looks like it, so the two must have a check in common.
    A draft that could not be read is left out: the gate never rested on it.
    """
    for was, now in taken.moves:
        ids = {found.id for found in (new.checks if new else ()) if found.file == relative(now, root)}
        if ids and not any(map(was.is_relative_to, covered)):
            taken.lay_out([was])
            old = _checked_in(taken, [was], root)
            if old and any(found.id in ids for found in old.checks) and not compare(old, None).old_errors:
                yield was


@contextmanager
def _as_of(taken: Snapshot) -> Iterator[None]:
    """Inside, each file that a spec names is the one of the snapshot's revision."""
    token = REDIRECT.set(taken.locate)
    try:
        yield
    finally:
        REDIRECT.reset(token)


def _checked_in(taken: Snapshot, wanted: Sequence[Path], root: Path) -> Record | None:
    """The record of the `wanted` specs as they were at the snapshot's revision."""
    with _as_of(taken):
        record = _checked([path for path in map(taken.mirrored, wanted) if path.exists()], taken.mirrored(root))
    if taken.problems:
        raise taken.problems[0]
    return record


def _record(path: Path) -> Record:
    if not path.exists() and path.suffix.lower() == ".pdf":
        raise Problem("unreadable", f"`{path}` does not exist")
    if not is_record(path):
        return check(path, detail="none")
    try:
        data = path.read_bytes()
        if data.startswith(b"PK") and path.suffix.lower() == ".docx":
            raise Problem("not-a-record", "a Word sheet holds no record", fix="compare the PDF, or the JSON record")
        return _with_directions(load(decode(attached_record(data) if is_pdf(data) else data).text))
    except OSError as error:
        raise Problem("unreadable", f"`{path}` cannot be read: {error.strerror}") from None
    except Problem as problem:
        raise Problem(problem.code, f"`{path}`: {problem.message}", fix=problem.fix) from None


def _with_directions(record: Record) -> Record:
    """The first records did not say which way an input is favourable. For the built-in inputs that is known."""
    basic = library().book(ROOT_RULESET)

    def directed(step: Step) -> Step:
        if step.favourable or step.name not in first_release().public[ROOT_RULESET]:
            return step
        declared = basic.declared(step.name)
        return step.model_copy(update={"role": declared.role, "favourable": declared.favourable})

    checks = (found.model_copy(update={"steps": tuple(map(directed, found.steps))}) for found in record.checks)
    return record.model_copy(update={"checks": tuple(checks)})


def _checked(paths: Sequence[Path], root: Path) -> Record | None:
    """The record of these specs with its files named from `root`, or None if they hold no checks."""
    paths = [path for path in paths if _may_hold_specs(path, root)]
    if not paths:
        return None
    record = check(paths, detail="none")
    if not record.checks and all(
        found.code == "no-checks" for found in record.diagnostics if found.severity == "error"
    ):
        return None
    folder = relative(common_folder(paths), root)
    if folder == ".":
        return record

    def moved(path: str | None) -> str | None:
        return path and posixpath.normpath(posixpath.join(folder, path))

    return record.model_copy(
        update={
            "checks": tuple(found.model_copy(update={"file": moved(found.file)}) for found in record.checks),
            "diagnostics": tuple(found.model_copy(update={"file": moved(found.file)}) for found in record.diagnostics),
            "files": tuple(file.model_copy(update={"path": moved(file.path)}) for file in record.files),
        }
    )


def _may_hold_specs(path: Path, root: Path) -> bool:
    specs, problems = find_specs([path], root)
    return bool(specs) or any(problem.code != "no-checks" for problem in problems)
