"""`reliab rerun`: stored results computed again, from the study as it was recorded and from the copies of its data."""

import copy
import glob
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import pandas as pd

from reliab import __version__
from reliab.api import run_prepared
from reliab.archive import corrections, differences
from reliab.archive.comparison import TOLERANCE, changes, differing, paired
from reliab.archive.corrections import Correction, Study
from reliab.errors import InputError
from reliab.files import copies, store
from reliab.files.paths import user_path
from reliab.files.provenance import leaves
from reliab.files.tables.reader import MAX_BYTES
from reliab.report.results import Results, load
from reliab.study.core.inputs import FRAME, Inputs
from reliab.study.runner import Prepared, prepare


@dataclass(frozen=True)
class _Recorded(Inputs):
    """The files that a run read, each known by its hash."""

    files: dict[str, bytes] = field(default_factory=dict)

    def _content(self, name: str) -> bytes:
        if name not in self.files:
            raise InputError(f'the run did not read "{name}", so there is no copy of it. Run the study itself.')
        return self.files[name]

    def expand(self, pattern: str) -> list[str]:
        pattern = pattern.replace("\\", "/").rstrip("/")
        if pattern in self.files:
            return [pattern]
        # A posted study's files may have come without their folders.
        for each in (pattern, user_path(pattern).as_posix(), PurePosixPath(pattern).name):
            for wanted in (each, f"{glob.escape(each)}/*"):
                depth = len(PurePosixPath(wanted).parts)
                if names := [
                    name
                    for name in self.files
                    if len((path := PurePosixPath(name)).parts) == depth and path.match(wanted)
                ]:
                    return names
        return [pattern]


def _found(name: str, digest: str, kept: dict[str, bytes], places: list[Path]) -> bytes:
    if digest in kept:
        return kept[digest]
    paths = (
        place / each for place in places for each in (user_path(name.replace("\\", "/")), PureWindowsPath(name).name)
    )
    for path in paths:
        with suppress(OSError):
            if (
                path.is_file()
                and path.stat().st_size <= MAX_BYTES
                and copies.digest(data := path.read_bytes()) == digest
            ):
                return data
    raise InputError(
        f'there is no unchanged copy of "{name}", whose SHA-256 is {digest}. Name the folder that has it, with --data.'
    )


def _with_frames(keys: Any, frames: dict[str, pd.DataFrame]) -> Any:
    if isinstance(keys, dict):
        return {key: _with_frames(each, frames) for key, each in keys.items()}
    if isinstance(keys, list):
        return [_with_frames(each, frames) for each in keys]
    return frames.get(keys, keys) if isinstance(keys, str) else keys


def _preparer(folder: Path, stored: Results, data: Path | None, **options: Any) -> Callable[[Study], Prepared]:
    """Return what prepares a study with the data of the `stored` run."""
    if stored.provenance.get("script"):
        raise InputError(
            f"{folder} was written by a script, and holds no study. Run that again, and use `reliab diff`."
        )
    kept, files, frames = store.read_copies(folder, stored.provenance["run"]), {}, {}
    by_hash = {copies.digest(each): each for each in kept.values()}
    places = [*filter(None, [data and user_path(data)]), folder, folder.absolute().parent, Path()]
    for name, digest in stored.provenance["inputs"].items():
        if name != f"{FRAME} {digest[:8]}":
            files[name] = _found(name, digest, by_hash, places)
        elif frame := kept.get(f"{name}.parquet"):
            frames[name] = pd.read_parquet(io.BytesIO(frame))
        else:
            raise InputError(f"there is no unchanged copy of {name}. Run the script that made these results.")

    def prepared(study: Study) -> Prepared:
        try:
            return prepare(_with_frames(study, frames), inputs=_Recorded(folder, files=files), **options)
        except InputError as error:
            hint = "If it held a function or a distribution of Python's, run its script again, and use `reliab diff`."
            raise InputError(f"the study that {folder} records cannot be run:\n{error}\n{hint}") from None

    return prepared


def _without(keys: Study, path: str) -> None:
    """A name may hold dots, so the path is followed by what the study has."""
    for key in list(keys):
        if path == key:
            del keys[key]
        elif path.startswith(f"{key}.") and isinstance(keys[key], dict):
            _without(keys[key], path.removeprefix(f"{key}."))


def _newer_defaults(stored: Results, known: list[Correction], prepared: Callable[[Study], Prepared]) -> Iterator[str]:
    study, every = copy.deepcopy(stored.provenance["study"]), list(paired(stored, stored))
    known = [each for each in known if each.default and any(each.bears(study, answer) for answer in every)]
    old = {
        path: (value, each) for path, value in leaves(study).items() for each in known if each.is_default(path, value)
    }
    for path in old:
        _without(study, path)
    with suppress(InputError):  # the rest of the study may need them
        today = leaves(prepared(study).recorded()) if old else {}
        yield from (
            f"{path} = {value}. {each.text}." for path, (value, each) in old.items() if today.get(path) != value
        )


def _traced(stored: Results, again: Results, run: Callable[[Study], Results]) -> tuple[differences.Causes, str]:
    """Return each changed answer with its causes, which are undone wherever they can be, and what that leaves."""
    causes, study = differences.causes_of(stored, again), stored.provenance["study"]
    tried = [each for each in corrections.CORRECTIONS if each.undo and any(each in own for own in causes.values())]
    without, confirmed = again, []
    for each in tried:
        without = run(corrections.undone(study, [each]))
        moved = set(changes(again, without))
        causes = {change: [one for one in own if one != each or change in moved] for change, own in causes.items()}
        confirmed += [each] * bool(moved)
    if len(tried) > 1:
        without = run(corrections.undone(study, confirmed))
    left = set(changes(stored, without))
    unexplained = [change for change, own in causes.items() if change in left and all(each.undo for each in own)]
    verdict = ""
    if confirmed:
        back = sum(change not in left for change in causes)
        verdict = (
            f"Of {len(causes)} changed results, {back} return to their stored values when the earlier models are used. "
        )
    if unexplained:
        verdict += f"No known correction accounts for {len(unexplained)} of the changes."
    return causes, verdict.strip()


def rerun(folder: Path, *, data: Path | None = None, out: Path | None = None, **options: Any) -> tuple[bool, str]:
    """Return whether the tables agree, and the account of it. `options` are those of `prepare`."""
    folder, out = user_path(folder), out and user_path(out)
    stored = load(folder)
    if out and out.exists() and out.samefile(folder):
        raise InputError("--out would replace the results that are to be checked. Choose another folder.")
    if out:
        store.require_free(out)
    prepared = _preparer(folder, stored, data, **options)
    again = run_prepared(prepared(stored.provenance["study"]), None)
    again.provenance["defaults"] = stored.provenance.get("defaults")  # the record has them all written out
    differ, lost = differing(stored, again), [name for name in stored if name not in again]
    count, version = len(set(stored) - {"notes"}), differences.version_of(stored)
    verdict = f"All {count} tables AGREE, within a relative tolerance of {TOLERANCE:g}."
    parts = []
    if differ or lost:
        causes, left = _traced(stored, again, lambda study: run_prepared(prepared(study), None))
        verdict = (
            f"{len(differ) + len(lost)} of {count} tables DIFFER. {left or 'The main results agree.' * (not causes)}"
        ).strip()
        parts = differences.answers(causes, stored, f"Corrected since reliab {version}")
    newer = _newer_defaults(stored, corrections.between(version, __version__), prepared)
    parts += differences.part(
        "Inputs that keep their stored values, although their defaults have been corrected", newer
    )
    parts += differences.versions(stored, again) + differences.tables(
        stored, again, differ, ("the stored results", "the new ones")
    )
    if out:
        again.save(out)
    head = f"{stored.provenance['study'].get('title', folder)}: computed again\n{verdict}"
    return not (differ or lost), "\n\n".join([head, *parts])
