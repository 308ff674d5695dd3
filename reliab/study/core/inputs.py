"""The files that a study names: where they are, and their hashes and copies for the record."""

import glob
import hashlib
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath

import pandas as pd
import pyarrow as pa

from reliab.errors import InputError
from reliab.files import copies
from reliab.files.paths import user_path
from reliab.files.tables.reader import MAX_BYTES

MAX_FILES = 1000
FRAME = "DataFrame"
_TABLES = (".csv", ".tsv", ".txt", ".dly", ".xlsx", ".xls", ".ods", ".parquet")


@dataclass(frozen=True)
class Inputs:
    """Files relative to `base`. If `confined`, only the files under it exist, as for a posted study."""

    base: Path
    confined: bool = False
    hashes: dict[str, str] = field(default_factory=dict)
    kept: dict[str, bytes] = field(default_factory=dict)  # as far as there is room

    def read(self, name: str) -> bytes:
        data = self._content(name)
        self.hashes[name] = copies.digest(data)
        self._keep(name, data)
        return data

    def _keep(self, name: str, data: bytes) -> None:
        others = sum(len(each) for other, each in self.kept.items() if other != name)
        if len(data) <= min(copies.MOST_BYTES, copies.MOST_IN_ALL - others):
            self.kept[name] = data

    def not_kept(self) -> list[str]:
        return [name for name in self.hashes if not {name, f"{name}.parquet"} & set(self.kept)]

    def _content(self, name: str) -> bytes:
        path = self._posted(name) if self.confined else self.base / user_path(name.replace("\\", "/"))
        try:
            if not path.is_file():
                raise InputError(f'there is no file "{name}" (looked for {path}). Paths start at the study file.')
            if path.stat().st_size > MAX_BYTES:
                raise InputError(f'"{name}" is above the limit of {MAX_BYTES // 10**6} MB. Split it, or use Parquet.')
            return path.read_bytes()
        except OSError as error:
            raise InputError(f'cannot read "{name}": {error.strerror}. Check the path.') from None

    def record(self, frame: pd.DataFrame) -> str:
        """Return the name under which a DataFrame stands in the record."""
        digest = _frame_hash(frame)
        if _named(digest) not in self.hashes and frame.memory_usage().sum() <= 2 * copies.MOST_BYTES:
            # Parquet holds no column of mixed kinds.
            with suppress(pa.ArrowException, ValueError, TypeError), warnings.catch_warnings(action="ignore"):
                self._keep(f"{_named(digest)}.parquet", frame.to_parquet())
        self.hashes[_named(digest)] = digest
        return _named(digest)

    def expand(self, pattern: str) -> list[str]:
        """Return the files that a folder, a pattern such as "daily/*.csv", or one name stands for."""
        pattern = pattern.replace("\\", "/").rstrip("/") or "/"
        if self.confined:
            posted, wanted = self._all_posted, relative(pattern)
            names = [name for name in posted if fnmatchcase(name, wanted) or name.startswith(f"{wanted}/")]
            # A browser sends files without their folders.
            last = PurePosixPath(wanted).name
            names = names or [name for name in posted if fnmatchcase(name, last) or name.startswith(f"{last}/")]
        elif (folder := self.base / user_path(pattern)).is_dir():
            visible = (path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~")))
            names = [f"{pattern}/{path.name}" for path in visible if path.suffix.lower() in _TABLES]
        else:
            names = [pattern] if folder.is_file() else sorted(glob.glob(str(user_path(pattern)), root_dir=self.base))
            names = [name for name in names if copies.FOLDER in pattern or copies.FOLDER not in Path(name).parts]
        if not 0 < len(names) <= MAX_FILES:
            raise InputError(f'"{pattern}" stands for {len(names)} files. Name from 1 to {MAX_FILES} tables.')
        return names

    def unread(self) -> list[str]:
        """Return the posted files that nothing has read."""
        read = {self._posted(name) for name in self.hashes}
        return [name for name in self._all_posted if self.base / name not in read]

    @cached_property
    def _all_posted(self) -> list[str]:
        return sorted(path.relative_to(self.base).as_posix() for path in self.base.rglob("*") if path.is_file())

    def _posted(self, name: str) -> Path:
        """Look `name` up among the posted files; it is never joined to a path."""
        posted, wanted = self._all_posted, relative(name)
        found = [wanted] if wanted in posted else [each for each in posted if each == PurePosixPath(wanted).name]
        if not found:
            raise InputError(f'the file "{name}" did not come with the study. Upload it too.')
        return self.base / found[0]


def relative(name: str) -> str:
    """Return the name of a posted file with / between its folders. Refuse one that could leave them."""
    path = PureWindowsPath(name)  # it knows both separators, and drives
    if path.anchor or not name.isprintable() or any(":" in part or not part.strip(". ") for part in path.parts):
        raise InputError(f'"{name}" points outside the study. A posted study reads only the files that came with it.')
    return path.as_posix()


def _frame_hash(frame: pd.DataFrame) -> str:
    try:
        rows = pd.util.hash_pandas_object(frame)
    except TypeError:  # cells such as lists
        rows = pd.util.hash_pandas_object(frame.astype(str))
    return hashlib.sha256(repr(list(frame.columns)).encode() + rows.to_numpy().tobytes()).hexdigest()


def _named(digest: str) -> str:
    return f"{FRAME} {digest[:8]}"


def frame_name(frame: pd.DataFrame) -> str:
    return _named(_frame_hash(frame))
