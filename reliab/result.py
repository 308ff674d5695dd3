"""What the objects' methods return: small frozen results, which carry their status and show themselves."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any, Self

import pandas as pd

import reliab
from reliab.declarations import with_clear_columns
from reliab.errors import InputError, unknown
from reliab.notes import IN_MESSAGE, WARNINGS, Note, notes_table, status_of, text_of, unsaid, warning

Tables = dict[str, pd.DataFrame]


def gather(parts: Iterable[Mapping[str, pd.DataFrame]]) -> Tables:
    """Join the tables of one name, and leave out empty ones."""
    frames: dict[str, list[pd.DataFrame]] = {}
    for tables in parts:
        for name, frame in tables.items():
            if len(frame):
                frames.setdefault(name, []).append(frame)
    return {name: each[0] if len(each) == 1 else pd.concat(each, ignore_index=True) for name, each in frames.items()}


def most_exact(methods: Iterable[str]) -> str:
    """Return the one of the `methods` that gives the answer. Among approximations it is the first."""
    listed = list(methods)
    return next(each for each in ("integration", "auto", *listed) if each in listed)


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """What every result carries beside its numbers. `notes` holds both its warnings and its assumptions."""

    notes: tuple[Note, ...] = field(default=(), repr=False)

    @property
    def status(self) -> str:
        """One of "ok", "warning" if the result may be wrong, and "failed" if there is none."""
        return status_of(self.warnings)

    @property
    def failed(self) -> bool:
        """Whether there is no result. It does not say whether the beam fails."""
        return self.status == "failed"

    @property
    def warnings(self) -> tuple[Note, ...]:
        """Why the result may be wrong, or is missing."""
        return tuple(dict.fromkeys(note for note in self.notes if note.kind in WARNINGS))

    @property
    def assumptions(self) -> tuple[Note, ...]:
        """The models, figures and conditions that the result rests on."""
        return tuple(note for note in self.notes if note.kind not in IN_MESSAGE)

    @property
    def message(self) -> str:
        """The warnings and the method's remarks, as one text."""
        return text_of(self.notes)

    def to_frame(self) -> pd.DataFrame:
        """Return the result as a table."""
        return notes_table(self.notes)

    def with_notes(self, *notes: Note) -> Self:
        """Return the result with these notes too. One that has failed keeps its reason alone."""
        return replace(self, notes=(*self.notes, *notes)) if notes and not self.failed else self

    def warn(self, code: str, *texts: str) -> Self:
        """Return the result with a warning, if any of the `texts` is not empty."""
        return self.with_notes(*warning(code, *texts))

    def __str__(self) -> str:
        heading, table = self._shown()
        return "\n".join([heading, *[table.to_string(index=False)] * bool(len(table)), *self._lines()])

    def _repr_html_(self) -> str:
        heading, table = self._shown()
        lines = "".join(f"<p>{escape(line)}</p>" for line in self._lines())
        return f"<p><b>{escape(heading)}</b></p>{table.to_html(index=False, border=0) * bool(len(table))}{lines}"

    def _shown(self) -> tuple[str, pd.DataFrame]:
        """Return the result as a reader sees it: in one line, and in a small table of texts, which may be empty."""
        return f"Status: {self.status}", pd.DataFrame()

    def _lines(self) -> list[str]:
        labels = {"warning": "Warning: ", "failure": "No result: ", "caution": ""}
        shown = (*self.warnings, *(note for note in self.notes if note.kind == "caution"))
        return list(dict.fromkeys(labels[note.kind] + note.text.replace("`", "") for note in shown))


@dataclass(frozen=True, kw_only=True, eq=False)
class TableResult(Result):
    """A result with several tables, which are those that a study writes. The first is the main one.

    Examples
    --------
    >>> from reliab.examples import roof
    >>> curve = roof.spacing_curve(["2 m", "3 m"])
    >>> curve.status, list(curve.tables)[:2], len(curve.to_frame())
    ('ok', ['spacing', 'max_spacing'], 2)
    """

    tables: Mapping[str, pd.DataFrame] = field(repr=False)
    # For a report: the tables that describe the beam and its loads, and the settings under their study keys.
    _inputs: Callable[[], tuple[Tables, dict[str, Any]]] = field(default=lambda: ({}, {}), repr=False)

    def __post_init__(self) -> None:
        vars(self)["tables"] = with_clear_columns(self.tables)

    @property
    def status(self) -> str:
        """It is "failed" only if no row of the main table has a result."""
        main = next(iter(self.tables.values()), ())
        if "status" in main and (self.to_frame()["status"] == "failed").all():
            return "failed"
        return "warning" if self.warnings else "ok"

    @property
    def warnings(self) -> tuple[Note, ...]:
        """Why the result, or some row of it, may be wrong or is missing."""
        found = super().warnings
        for table in (table for table in self.tables.values() if "warning_codes" in table):
            for status, message, codes in table[["status", "message", "warning_codes"]].drop_duplicates().to_numpy():
                new = [code for code in codes.split() if code not in {note.code for note in found}]
                text = unsaid(message, (note.text for note in found)) or message
                found += tuple(Note(code, text, "failure" if status == "failed" else "warning") for code in new)
        return found

    def _collected(self) -> Any:
        """The report lies above the results, so they reach its summary through the package's own entry point."""
        return reliab.collect(self)

    def __str__(self) -> str:
        return str(self._collected())

    def _repr_html_(self) -> str:
        return self._collected()._repr_html_()

    def to_frame(self, name: str | None = None) -> pd.DataFrame:
        """Return a copy of the table of this `name`, by default the main one."""
        if name is not None and name not in self.tables:
            raise InputError(unknown("table", name, self.tables))
        return self.tables[name or next(iter(self.tables))].copy()
