"""Runs git, and turns its failures into a `Problem`."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

from checker.language.diagnostics import Problem
from checker.link.sources import relative

# Inside a git hook these name the repository relative to another folder.
_HOOK_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX", "GIT_COMMON_DIR")
_SETTINGS = ("core.splitIndex=false", "core.fsmonitor=false", "core.sparseCheckout=false", "core.safecrlf=false")


def git(folder: Path, *arguments: str, index: Path | None = None, given: bytes = b"") -> bytes:
    """The output of a git command in `folder`, with `given` as its input and `index` in place of the real index."""
    environment = {name: value for name, value in os.environ.items() if name not in _HOOK_VARIABLES}
    if index:
        environment["GIT_INDEX_FILE"] = str(index)
    command = ["git", "-C", str(folder), *(word for setting in _SETTINGS for word in ("-c", setting)), *arguments]
    try:
        run = subprocess.run(command, input=given, capture_output=True, env=environment, check=False)
    except OSError as error:
        raise Problem("git", f"cannot run git: {error.strerror}", fix="install git, or compare two folders") from None
    if run.returncode:
        lines = run.stderr.decode(errors="replace").strip().split("\n")
        said = next((line for line in lines if line.startswith("fatal: ")), lines[0]).removeprefix("fatal: ")
        raise Problem("git", f"git {arguments[0]} failed in `{relative(folder, Path())}`: {said}")
    return run.stdout


def names_in(listing: bytes) -> list[str]:
    """The items that a command printed under `-z`."""
    return [os.fsdecode(name) for name in listing.split(b"\0") if name]


def commit_of(repository: Path, revision: str) -> str:
    """The id of the commit that `revision` names."""
    try:
        return git(repository, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
    except Problem:
        raise Problem(
            "unknown-revision",
            f"git knows no revision `{revision}`",
            fix="check the name; in a shallow clone, fetch it first (`git fetch origin BRANCH`)",
        ) from None


def repository_of(paths: Sequence[Path]) -> Path:
    """The top folder of the repository that holds all of these absolute paths, which may lie in its submodules."""
    roots = set()
    for folder in {next(place for place in (path, *path.parents) if place.is_dir()) for path in paths}:
        roots.add(Path(os.fsdecode(git(folder, "rev-parse", "--show-toplevel").rstrip(b"\r\n"))).resolve())
    outermost = min(roots, key=lambda root: len(root.parts))
    if not all(root.is_relative_to(outermost) for root in roots):
        raise Problem("git", "the paths lie in different git repositories", fix="compare one repository at a time")
    return outermost
