"""A git revision's specs and data files, laid out in a scratch folder. The work tree and the index are only read."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from checker.api.git import commit_of, git, names_in, repository_of
from checker.language.diagnostics import Problem
from checker.link.sources import ENDING, digest, find_specs, relative

_LINK, _SUBMODULE = "120000", "160000"
_MOST_LINKS = 40
_NAMES_AT_ONCE = 100
_LFS_POINTER = re.compile(rb"version https://git-lfs\S+\s(?s:.*)oid sha256:([0-9a-f]{64})")
_LFS_POINTER_BYTES = 1024


class _GitEntry(NamedTuple):
    """A file, link or submodule of a commit. `index_file` is a scratch index that holds that commit."""

    repository: Path
    index_file: Path
    name: str
    mode: str
    object_id: str

    @property
    def path(self) -> Path:
        return self.repository / self.name


class Snapshot:
    """The files of a revision, put into a scratch folder as they are asked for: a repository may hold gigabytes.

    The folder mirrors the whole file system, so that `../` leads to the same place in both.
    """

    def __init__(self, root: Path, revision: str, scratch: Path) -> None:
        self._root, self._revision, self._scratch = root, revision, scratch
        self._files = scratch / "files"
        self._entries: dict[Path, _GitEntry] = {}
        self._untracked: set[Path] = set()
        self.unfetched: list[Path] = []
        """The submodules whose commit at the revision is not in this clone."""
        self.problems: list[Problem] = []
        """Why files that were asked for could not be had. A comparison without them would mislead."""
        self._commit = commit_of(root, revision)
        self._add(root, self._commit)
        self._folders = {folder for path in self._entries for folder in path.parents}
        self.mirrored(root).mkdir(parents=True)

    def mirrored(self, path: Path) -> Path:
        """Where the revision's version of the absolute `path` is, if it has one."""
        return self._files.joinpath(path.drive.encode().hex(), *path.parts[1:])

    def original(self, path: Path) -> Path:
        """The inverse of `mirrored`. A path outside the scratch folder is its own original."""
        if not path.is_relative_to(self._files):
            return path
        parts = path.relative_to(self._files).parts
        if self._root.drive:
            return Path(bytes.fromhex(parts[0]).decode() + os.sep, *parts[1:])
        return Path(os.sep, *parts)

    def is_untracked(self, path: Path) -> bool:
        """Whether today's file stood in for the absolute `path`, of which git has no old version."""
        return self.mirrored(path).resolve() in self._untracked

    @cached_property
    def moves(self) -> list[tuple[Path, Path]]:
        """The old and the new path of each spec that git knows to have moved since the revision."""
        # A few edits take a short spec below the usual likeness of 50 %.
        options = "-z", "--name-status", "--find-renames=20%", "--diff-filter=R"
        words = names_in(git(self._root, "diff-index", *options, self._commit, "--"))
        pairs = zip(words[1::3], words[2::3], strict=True)
        return [(self._root / old, self._root / new) for old, new in pairs if old.lower().endswith(ENDING)]

    def former_names(self, path: Path) -> list[Path]:
        """The specs that git knows to have moved to `path` or into it; their folder, if it was renamed as a whole."""
        found = set()
        for was, now in self.moves:
            if now.is_relative_to(path):
                depth = len(now.relative_to(path).parts)
                folder = was.parents[depth - 1] if 0 < depth < len(was.parts) else was
                found.add(was if folder.exists() else folder)
        return sorted(found)

    def lay_out(self, wanted: Sequence[Path]) -> None:
        """Puts the specs at or below the `wanted` paths in place."""
        within = [entry for path, entry in self._entries.items() if any(map(path.is_relative_to, wanted))]
        self._check_out(list(filter(_is_plain_spec, within)))
        for path in self.unfetched:
            if any(top.is_relative_to(path) for top in wanted) or (
                any(map(path.is_relative_to, wanted)) and path.is_dir() and find_specs([path], path)[0]
            ):
                raise self._not_fetched(path)
        for path in wanted:
            if path.is_symlink() or (path in self._entries and self._entries[path].mode != _SUBMODULE):
                self._reach(path)
        for link in (entry.path for entry in within if entry.mode == _LINK):
            self._lay_out_link(link)

    def _lay_out_link(self, link: Path) -> None:
        if link.name.lower().endswith(ENDING):
            self._reach(link)
        elif (target := self._followed(link)) in self._folders and target.is_relative_to(self._root):
            self._check_out([e for p, e in self._entries.items() if p.is_relative_to(target) and _is_plain_spec(e)])
        elif target.is_dir() and not target.is_relative_to(self._root):
            for spec in find_specs([target], target)[0]:
                self._reach(spec)

    def locate(self, path: Path) -> Path:
        """Puts in place the file that an old spec names, by a relative or an absolute path, and says where it is."""
        original = self.original(path)
        try:
            self._reach(original)
        except Problem as problem:
            self.problems.append(problem)
        return self.mirrored(original)

    def _add(self, repository: Path, commit: str) -> None:
        index = Path(tempfile.mkdtemp(dir=self._scratch)) / "index"
        git(repository, "read-tree", commit, index=index)
        for line in names_in(git(repository, "ls-files", "-z", "--stage", index=index)):
            details, name = line.split("\t", 1)
            entry = self._entries[repository / name] = _GitEntry(repository, index, name, *details.split()[:2])
            if entry.mode == _SUBMODULE:
                if _has_commit(entry):
                    self._add(entry.path, entry.object_id)
                else:
                    self.unfetched.append(entry.path)

    def _reach(self, path: Path) -> None:
        path = self._followed(path)
        if submodule := next(filter(path.is_relative_to, self.unfetched), None):
            raise self._not_fetched(submodule)
        if (entry := self._entries.get(path)) and entry.mode != _SUBMODULE:
            self._check_out([entry])
        elif os.path.isfile(path) and path not in self._tracked_today and not self.mirrored(path).exists():
            self._copy_todays(path)
            self._untracked.add(self.mirrored(path))

    def _followed(self, path: Path, depth: int = 0) -> Path:
        """`path` with links followed as they were at the revision. Each link is made anew in the scratch folder."""
        if depth > _MOST_LINKS:
            raise Problem("git", f"at {self._revision}, the links to `{relative(path, self._root)}` form a loop")
        reached = Path(path.anchor)
        for part in path.parts[1:]:
            reached = Path(os.path.normpath(reached / part))
            if (text := self._link_text(reached)) is not None:
                link, reached = self.mirrored(reached), self._followed(reached.parent / text, depth + 1)
                if not link.is_symlink():
                    link.parent.mkdir(parents=True, exist_ok=True)
                    link.symlink_to(self.mirrored(reached), reached in self._folders or reached.is_dir())
        return reached

    def _link_text(self, path: Path) -> str | None:
        if entry := self._entries.get(path):
            # Where git checks links out as plain files, as on most Windows machines, they lead nowhere today either.
            if entry.mode != _LINK or (os.name == "nt" and not path.is_symlink()):
                return None
            return os.fsdecode(git(entry.repository, "cat-file", "blob", entry.object_id))
        if os.path.islink(path) and path not in self._folders and path not in self._tracked_today:
            return os.readlink(path)
        return None

    @cached_property
    def _tracked_today(self) -> set[Path]:
        return {self._root / name for name in names_in(git(self._root, "ls-files", "-z", "--recurse-submodules"))}

    def _check_out(self, entries: Sequence[_GitEntry]) -> None:
        entries = [entry for entry in entries if not self.mirrored(entry.path).exists()]
        for repository, index in {(entry.repository, entry.index_file) for entry in entries}:
            own = [entry for entry in entries if entry.repository == repository]
            unchanged = _unchanged(own)
            for entry in unchanged:
                self._copy_todays(entry.path)
            if changed := [entry for entry in own if entry not in unchanged]:
                prefix = f"--prefix={self.mirrored(repository).as_posix()}/"
                names = b"".join(os.fsencode(entry.name) + b"\0" for entry in changed)
                git(repository, "checkout-index", "-z", "--stdin", prefix, index=index, given=names)
                for entry in changed:
                    self._replace_lfs_pointer(entry)

    def _replace_lfs_pointer(self, entry: _GitEntry) -> None:
        """Git leaves a pointer where LFS is not set up, or is told not to download."""
        laid_out = self.mirrored(entry.path)
        if laid_out.stat().st_size > _LFS_POINTER_BYTES or not (pointer := _LFS_POINTER.match(laid_out.read_bytes())):
            return
        oid = pointer[1].decode()
        store = entry.repository / os.fsdecode(git(entry.repository, "rev-parse", "--git-common-dir").strip())
        for candidate in (store / "lfs" / "objects" / oid[:2] / oid[2:4] / oid, entry.path):
            if digest(candidate) == oid:
                shutil.copyfile(candidate, laid_out)
                return
        message = f"at {self._revision}, `{relative(entry.path, self._root)}` is in Git LFS and has not been fetched"
        raise Problem("git", message, fix=f"run `git lfs fetch origin $(git rev-parse {self._revision})`")

    def _copy_todays(self, path: Path) -> None:
        self.mirrored(path).parent.mkdir(parents=True, exist_ok=True)
        try:
            shutil.copyfile(path, self.mirrored(path))
        except OSError as error:
            raise Problem("unreadable", f"`{relative(path, self._root)}` cannot be read: {error.strerror}") from None

    def _not_fetched(self, submodule: Path) -> Problem:
        name, commit = relative(submodule, self._root), self._entries[submodule].object_id
        fix = f"run `git -C {name} fetch origin {commit}`"
        if not (submodule / ".git").exists():
            fix = f"clone it to `{name}`, as `git submodule update --init` does"
        return Problem("git", f"this clone lacks the submodule `{name}` as it was at {self._revision}", fix=fix)


def absolute(path: str | os.PathLike[str]) -> Path:
    """`path` with the links among its folders followed, as git reports paths."""
    named = Path(os.path.abspath(path))
    return named.resolve() if named.is_dir() else named.parent.resolve() / named.name


@contextmanager
def snapshot(revision: str, paths: Sequence[Path]) -> Iterator[Snapshot]:
    """The repository that holds the absolute `paths` as it was at `revision`, with their specs laid out."""
    root = repository_of(paths)
    with tempfile.TemporaryDirectory(prefix="fatigue-") as folder:
        taken = Snapshot(root, revision, Path(folder).resolve())
        taken.lay_out(paths)
        yield taken


def _is_plain_spec(entry: _GitEntry) -> bool:
    return entry.name.lower().endswith(ENDING) and entry.mode not in (_LINK, _SUBMODULE)


def _has_commit(submodule: _GitEntry) -> bool:
    try:
        return (submodule.path / ".git").exists() and bool(commit_of(submodule.path, submodule.object_id))
    except Problem:
        return False


def _unchanged(entries: Sequence[_GitEntry]) -> set[_GitEntry]:
    """The entries that git would store today as it did then.

    A checkout of them might still differ, in its line ends.
    """
    present = [entry for entry in entries if os.path.isfile(entry.path) and not entry.path.is_symlink()]
    same = set()
    for start in range(0, len(present), _NAMES_AT_ONCE):
        batch = present[start : start + _NAMES_AT_ONCE]
        today = git(batch[0].repository, "hash-object", "--", *(entry.name for entry in batch)).decode().split()
        same |= {entry for entry, object_id in zip(batch, today, strict=True) if object_id == entry.object_id}
    return same
