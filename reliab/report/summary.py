"""What stands beside the answer: its conditions, failures, warnings and notes; and the terminal's summary."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reliab.report.findings import findings
from reliab.report.tables import Tables

_MOST_REMARKS = 12
_MOST_NAMED = 3


def notes_of(tables: Tables) -> pd.DataFrame:
    """Return the notes with all their columns. Tables of a user's own have none, and the oldest no code."""
    return tables.get("notes", pd.DataFrame()).reindex(columns=["kind", "topic", "text", "source", "code"])


def conditions(tables: Tables) -> list[str]:
    """Return what the answers take for granted, to stand beside them."""
    return list(notes_of(tables).query("kind == 'caution'")["text"])


def remarks(notes: pd.DataFrame, kinds: tuple[str, ...] = ("warning", "note")) -> list[str]:
    rows = (row for kind in kinds for row in notes[notes["kind"] == kind].itertuples())
    return [f"{row.kind.capitalize()} ({row.topic}): {row.text}" for row in rows]


def failed_rows(tables: Tables) -> int:
    return sum(int((table["status"] == "failed").sum()) for table in tables.values() if "status" in table)


def troubles(tables: Tables) -> list[str]:
    """Return the failed rows, then the warnings, each message once."""
    notes = notes_of(tables)
    # A row's message repeats these notes, which are shown once, or are no trouble.
    said = list(notes.query("kind == 'warning' or code == 'normalisation-capped'")["text"])
    lines, failures = remarks(notes, ("warning",)), []
    for name, table in tables.items():
        if "status" not in table or name == "load_cases":
            continue
        for (status, message), rows in table[table["status"] != "ok"].groupby(["status", "message"], sort=False):
            rest = message
            for text in said:
                rest = rest.replace(text, "")
            where = _where(name, rows)
            if status == "failed":
                failures.append(f"Failed ({where}): {message}")
            elif rest.strip():
                lines.append(f"Warning ({where}): {rest.strip()}")
                said.append(rest.strip())
            if len(failures) + len(lines) > 500:
                break
    return _some(failures) + _some(lines)


def _where(table: str, rows: pd.DataFrame) -> str:
    names = [str(name) for name in rows.iloc[:, 0].unique()]
    more = [f"{len(names) - _MOST_NAMED:,} others"] if len(names) > _MOST_NAMED else []
    count = f", {len(rows):,} rows" if len(rows) > 1 else ""
    return f"{table}, {' and '.join(names[:_MOST_NAMED] + more)}{count}"


def _some(lines: list[str]) -> list[str]:
    return lines[:_MOST_REMARKS] + ["… and more: see the column `message` of the tables."] * (
        len(lines) > _MOST_REMARKS
    )


def summary(tables: Tables, provenance: Mapping[str, Any]) -> str:
    notes = _some(remarks(notes_of(tables), ("note",)))
    blocks = ([provenance["study"].get("title", "")], findings(tables), conditions(tables), troubles(tables), notes)
    return "\n\n".join("\n".join(block) for block in blocks if any(block))
