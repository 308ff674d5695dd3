"""Results on disk: NAME.parquet for each table, with the run's provenance in each file, report.html, and
the copies of its inputs.

A run is written into a hidden folder, which one rename then commits. Only after that are its files moved into
place. So a killed run leaves either the earlier results, or a committed folder that readers see through and
the next writer finishes.
"""

import json
import os
import shutil
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from reliab.errors import InputError
from reliab.files import copies
from reliab.files.copies import Copies
from reliab.files.provenance import FORMAT_VERSION
from reliab.files.schemas import arrow_table

REPORT = "report.html"
REPORT_MARK = '<meta name="generator" content="reliab">'
_KEY = b"reliab"
_STAGED, _COMMITTED = ".reliab-staged", ".reliab-committed"

Tables = Mapping[str, pd.DataFrame]


def _metadata(path: Path) -> dict[str, Any] | None:
    """Return the provenance of a table that reliab wrote under this very name; None for any other file."""
    try:
        metadata = json.loads(pq.read_schema(path).metadata[_KEY])
        return metadata if metadata["table"] == path.stem else None
    except (pa.ArrowException, OSError, KeyError, TypeError, ValueError):
        return None


def _is_ours(path: Path) -> bool:
    if path.name != REPORT:
        return _metadata(path) is not None
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return REPORT_MARK.encode() in file.read(1000)


@contextmanager
def _held(folder: Path) -> Iterator[None]:
    """Keep other runs out of `folder`, and turn the system's refusals into plain messages."""
    try:
        if sys.platform == "win32":  # no locks on folders; `read_results` still notices a mix of runs
            yield
        else:
            import fcntl

            handle = os.open(folder, os.O_RDONLY)
            try:
                fcntl.flock(handle, fcntl.LOCK_EX)
                yield
            finally:
                os.close(handle)
    except OSError as error:
        raise InputError(
            f"cannot use the folder {folder}: {error.strerror or error}. Check it, or choose another."
        ) from None


def require_free(folder: Path, tables: Iterable[str] = (), kept: Copies | None = None) -> None:
    """Refuse a folder that cannot be written, or in which a result would replace a file of the user's."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"cannot write results into {folder}: {existing} is not a writable folder. Choose another.")
    for path in (folder / REPORT, *(folder / f"{name}.parquet" for name in tables)):
        if path.exists() and not _is_ours(path):
            raise InputError(
                f"{path} was not written by reliab, and would be replaced. Move it, or choose another folder."
            )
    if kept and not (folder / _COMMITTED).exists():  # a half-moved run is judged once it is finished
        copies.require_free(folder, kept)


def write_results(
    folder: Path, tables: Tables, provenance: Mapping[str, Any], report: str, kept: Copies | None = None
) -> None:
    require_free(folder, tables)
    folder.mkdir(parents=True, exist_ok=True)
    with _held(folder):
        _finish(folder)
        require_free(folder, kept=kept)
        staged = folder / _STAGED
        shutil.rmtree(staged, ignore_errors=True)
        staged.mkdir()
        try:
            for name, frame in tables.items():
                metadata = {**provenance, "format_version": FORMAT_VERSION, "table": name, "tables": list(tables)}
                table, own = arrow_table(name, frame), {_KEY: json.dumps(metadata), b"run_id": provenance["run"]}
                table = table.replace_schema_metadata({**table.schema.metadata, **own})
                # Floats seldom repeat, and the attempt at a dictionary of them would take most of the time.
                repeating = [each.name for each in table.schema if not pa.types.is_floating(each.type)]
                with _durable(staged / f"{name}.parquet") as file:
                    pq.write_table(table, file, use_dictionary=repeating)
            with _durable(staged / REPORT) as file:
                file.write(report.encode())
            for name, data in copies.with_manifest(kept or {}, provenance["run"]).items():
                (path := staged / copies.FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
                with _durable(path) as file:
                    file.write(data)
            staged.rename(folder / _COMMITTED)
        finally:
            shutil.rmtree(staged, ignore_errors=True)
        _finish(folder)


@contextmanager
def _durable(path: Path) -> Iterator[Any]:
    with path.open("wb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def _finish(folder: Path) -> None:
    """Move a committed run into place. It may be cut short anywhere, and be called again."""
    committed = folder / _COMMITTED
    if not committed.is_dir():
        return
    if new := next(filter(None, map(_metadata, committed.glob("*.parquet"))), None):
        for path in folder.glob("*.parquet"):
            if path.stem not in new["tables"] and _is_ours(path):
                path.unlink()
        copies.remove(folder)
    # The tables go first, so that no new copy is ever taken for an old one.
    for path in sorted((each for each in committed.rglob("*") if each.is_file()), key=lambda each: len(each.parts)):
        (target := folder / path.relative_to(committed)).parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
    shutil.rmtree(committed)


def read_copies(folder: Path, run: str) -> dict[str, bytes]:
    """Return the copies of a run's study and data, as far as `folder` still has them unchanged."""
    if not folder.is_dir():
        return {}
    with _held(folder):
        _finish(folder)
        return copies.read(folder, run)


def write_report(folder: Path, report: str) -> None:
    require_free(folder)
    with _held(folder):
        _finish(folder)
        partial = folder / f".{REPORT}.partial"
        partial.write_bytes(report.encode())
        partial.replace(folder / REPORT)


def read_results(folder: Path, *, unread: Collection[str] = ()) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Return the tables in `folder`, and their provenance. Those that are to stay `unread` come empty."""
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}. Give the folder that a run wrote.")
    with _held(folder):
        paths = [*sorted((folder / _COMMITTED).glob("*.parquet")), *sorted(folder.glob("*.parquet"))]
        found = {path: metadata for path in paths if (metadata := _metadata(path))}
        if not found:
            raise InputError(f"{folder} holds no results of reliab. Give the folder that a run wrote.")
        provenance = next(iter(found.values()))
        if provenance["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} was written by a newer reliab, in format {provenance['format_version']}. Upgrade."
            )
        own = {path.stem: path for path in reversed(found) if found[path]["run"] == provenance["run"]}
        if missing := [f"{name}.parquet" for name in provenance["tables"] if name not in own]:
            raise InputError(
                f"{folder} is incomplete: {', '.join(missing)} missing, damaged or from another run. Run the "
                "study again."
            )
        try:
            tables = {
                name: pd.DataFrame() if name in unread else pq.read_table(own[name]).to_pandas()
                for name in provenance["tables"]
            }
        except pa.ArrowException as error:
            raise InputError(f"{folder} holds a damaged table ({error}). Run the study again.") from None
    return tables, {key: value for key, value in provenance.items() if key not in ("table", "tables")}
