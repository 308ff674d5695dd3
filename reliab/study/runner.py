"""Check a study, and run it. The command line, the service and the Python API all come through here."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from reliab.declarations import with_clear_columns
from reliab.errors import InputError, located
from reliab.files import copies
from reliab.files.paths import user_path
from reliab.files.provenance import left_to_defaults, provenance
from reliab.members.basis import Basis
from reliab.notes import notes_table
from reliab.parallel import Progress, working
from reliab.result import Tables, gather
from reliab.study.beams.unused_keys import reads_loads, record_simulation
from reliab.study.core.basis import read_basis
from reliab.study.core.context import Context, Job
from reliab.study.core.fields import Section
from reliab.study.core.inputs import Inputs
from reliab.study.core.parsing import MAX_STUDY_BYTES, Written, checked, parse_toml
from reliab.study.registry import IMPLIED, SECTIONS, Study


@dataclass(frozen=True, kw_only=True)
class Prepared:
    """A study that has passed every check that needs no computing."""

    context: Context
    jobs: dict[str, Job]
    name: str  # of its file, if it has one
    written: Written
    progress: Progress | None
    client: Any  # Dask's

    def recorded(self) -> dict[str, Any]:
        """Return the study with its defaults filled in."""
        return self.context.study.model_dump(mode="json", by_alias=True, exclude_none=True)

    def copies(self) -> dict[str, bytes]:
        """Return the study and its data, for the results folder. A dictionary is written as it is recorded."""
        file = self.written.file or {"study.json": json.dumps(self.recorded(), indent=1, ensure_ascii=False).encode()}
        return {**file, **copies.arranged(self.context.inputs.kept)}

    def notes(self) -> pd.DataFrame:
        return notes_table(self.context)

    def run(self) -> tuple[Tables, dict[str, Any]]:
        """Return the tables, and their provenance."""
        parts = []
        for key, job in self.jobs.items():
            with working(self.progress, self.client), _in_file(self.name), located(key, bare=False):
                parts.append(job())
        study, inputs = self.recorded(), self.context.inputs
        for name in inputs.not_kept():
            text = "This file is too large to be copied into the results. Keep it, so that they can be computed again."
            self.context.note("not-copied", name, text)
        tables = with_clear_columns(gather([*parts, {"notes": self.notes()}]))
        return tables, provenance(study, inputs.hashes, tables) | {
            "defaults": left_to_defaults(study, self.written.keys)
        }


@contextmanager
def _in_file(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = "\n".join(f"{name}: {line}" for line in str(error).splitlines()) if name else str(error)
        raise InputError(message, faults=error.faults) from None


def prepare(
    study: str | os.PathLike[str] | Mapping[str, Any] | Written,
    *,
    inputs: Inputs | None = None,
    progress: Progress | None = None,
    client: Any = None,
) -> Prepared:
    """Check a study file or dictionary, and read its data."""
    path = user_path(study) if isinstance(study, str | os.PathLike) else None
    with _in_file(str(path or "")):
        given = parse_toml(_read(path), path.name) if path else study
        written = given if isinstance(given, Written) else Written(given, {})
        keys = checked(Study, written.keys)
        inputs = inputs or Inputs(path.parent if path else Path())
        with located("basis"):
            basis = read_basis(keys.basis, inputs)
        empty = [key for key in keys.present(*SECTIONS) if getattr(keys, key) == {}]
        keys = completed(keys, basis)
        context = Context(keys, basis, inputs)
        context.warn("study-encoding", "study", *filter(None, (written.warning, basis.warning)))
        for key in empty:
            context.unused("study", f"it has no entry, such as [{key}.NAME]", f"[{key}]")
        if not (reads_loads(keys) or keys.calibration):
            context.unused("study", "it is for [spacing], [check], [sizing] and [calibration]", *keys.changed("basis"))
        jobs = {}
        for key in (key for key in SECTIONS if keys.present(key) or key in IMPLIED):
            with located(key):
                if job := SECTIONS[key][1](getattr(keys, key), context):
                    jobs[key] = job
        if not set(jobs) - {"loads"}:
            raise InputError("the study has nothing to run. Add a section such as [beams.NAME]; see `reliab example`.")
    record_simulation(context)
    return Prepared(context=context, jobs=jobs, name=str(path or ""), written=written, progress=progress, client=client)


def completed(study: Any, basis: Basis) -> Any:
    """Return the study with all its defaults filled in."""
    changes: dict[str, Any] = {}
    for key in study.present(*SECTIONS):
        section = getattr(study, key)
        with located(key):
            if isinstance(section, Section):
                changes[key] = section.completed(study, basis)
            else:
                changes[key] = {name: entry.completed(study, basis) for name, entry in section.items()} or None
    return study.model_copy(update=changes)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_STUDY_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the study: {error.strerror}. Check the path.") from None


def preload() -> None:
    """Do now what a study does on first need, for a process that others are forked from."""
    for name in ("scipy.stats", "reliab.glulam.bending", "reliab.glulam.fire"):
        import_module(name)
    Study.model_rebuild()


def json_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Study.model_json_schema()}
