"""What stands beside the results: their conditions, warnings and notes; and the summary for a terminal."""

import re
from collections.abc import Mapping

import pandas as pd

from reliab.notes import unsaid
from reliab.report.display import Units
from reliab.report.findings import findings
from reliab.report.findings.lines import Line, as_text
from reliab.report.findings.reliability_index import explanation
from reliab.report.tables import Tables
from reliab.words import WORDS, factor_symbol, in_words, listed

_MOST_REMARKS = 12
_MOST_NAMED = 3
_MACHINERY = ("correlation-reduced", "sweep-checked", "bad-row")  # notes for the report's appendix alone
# Their rows are in other tables too, or stand behind none of the answer.
_REPEATS = ("load_cases", "runners_up", "comparison", "comparison_by_ratio")


def notes_of(tables: Tables) -> pd.DataFrame:
    """Return the notes with all their columns. Tables of a user's own have none, and the oldest no code."""
    return tables.get("notes", pd.DataFrame()).reindex(columns=["kind", "topic", "text", "source", "code"])


def byline(tables: Tables) -> str:
    study = tables.study
    parts = study.get("project"), listed(study.get("authors", [])), study.get("engineer"), study.get("date")
    return " · ".join(filter(None, parts))


def conditions(tables: Tables) -> list[str]:
    """Return the conditions of the results. One that concerns only some of the beams names them."""
    found, count = [], len(tables.get("beams", ()))
    for text, topics in notes_of(tables.shown()).query("kind == 'caution'").groupby("text", sort=False)["topic"]:
        names = [each.removeprefix("beam ") for each in topics.unique() if each.startswith("beam ")]
        found.append(f"For {_some_of(names, _MOST_REMARKS)}: {text}" if 0 < len(names) < count else text)
    return found


def topic_of(topic: str) -> str:
    """Return a topic such as "beam B1". A beam that is named "beam" or "Beam 2" needs no word before its name."""
    return re.sub(r"^(\w+) (?=\1\b)", "", WORDS["topic"].get(topic, topic), flags=re.IGNORECASE)


def remarks(notes: pd.DataFrame, kinds: tuple[str, ...] = ("warning", "note")) -> list[str]:
    rows = (row for kind in kinds for row in notes[notes["kind"] == kind].itertuples())
    return [f"{row.kind.capitalize()} ({topic_of(row.topic)}): {Units().text(row.text)}" for row in rows]


def failed_rows(tables: Mapping[str, pd.DataFrame]) -> int:
    return sum(int((table["status"] == "failed").sum()) for table in tables.values() if "status" in table)


def troubles(tables: Tables) -> list[str]:
    """Return the failed rows, then the warnings, each message once. Whatever has failed is named."""
    shown = tables.shown()
    notes = notes_of(shown)
    # A row's message repeats these notes, which are shown once, or are no trouble.
    said = list(notes.query("kind == 'warning' or code == 'normalisation-capped'")["text"])
    lines, failures, unnamed = remarks(notes, ("warning",)), list[str](), dict[str, list[str]]()
    for name in tables:
        if name in _REPEATS or "status" not in tables[name]:
            continue
        table = shown[name]
        for message, rows in table[table["status"] == "failed"].groupby("message", sort=False):
            if len(failures) < _MOST_REMARKS:
                failures.append(f"No result ({_where(name, rows, len(rows))}): {message}")
            else:
                unnamed.setdefault(name, []).extend(map(str, rows.iloc[:, 0].unique()))
        for message, rows in table[table["status"] == "warning"].groupby("message", sort=False):
            if rest := unsaid(message, said):
                lines.append(f"Warning ({_where(name, rows, _MOST_NAMED)}): {rest}")
                said.append(rest)
            if len(lines) > _MOST_REMARKS:
                break
    for name, names in unnamed.items():
        failures.append(
            f"No result ({in_words('table', name)} of {', '.join(dict.fromkeys(names))}). The result tables give the "
            "reasons."
        )
    return failures + _some(lines)


def _some_of(names: list[str], most: int) -> str:
    return listed(names[:most] + [f"{len(names) - most:,} others"] * (len(names) > most))


def _where(table: str, rows: pd.DataFrame, most: int) -> str:
    say = {"factor": factor_symbol, "stage": lambda stage: f"{in_words('stage', stage)} factors"}.get(
        rows.columns[0], str
    )
    names = [say(name) for name in rows.iloc[:, 0].unique()]
    count = f", {len(rows):,} cases" if len(rows) > len(names) else ""
    return f"{in_words('table', table)}: {_some_of(names, most)}{count}"


def _some(lines: list[str]) -> list[str]:
    return lines[:_MOST_REMARKS] + ["There are more messages in the result tables."] * (len(lines) > _MOST_REMARKS)


def paragraphs(tables: Tables) -> list[list[str]]:
    """Return the whole summary as plain lines."""
    notes = notes_of(tables.shown())
    answer = map(as_text, findings(tables))
    more = (
        troubles(tables),
        [*explanation(tables), *conditions(tables)],
        _some(remarks(notes[~notes["code"].isin(_MACHINERY)], ("note",))),
    )
    head = list(filter(None, (tables.study.get("title"), byline(tables))))
    return [lines for lines in (head, *answer, *more) if any(lines)]


def headline(tables: Tables) -> str:
    """Return a few lines that tell this run from others: its first subject, with its verdicts or first results."""
    first, *others = findings(tables) or [[]]
    lines = [each for each in first if isinstance(each, Line) and each.kind != "unchecked"]
    subject = [each.text for line in lines if line.kind == "heading" for each in (line, line.verdict) if each]
    has_table = any(each.kind == "grid" for each in first)  # the sentences beside a table mean little without it
    results = [each for each in lines if not (each.kind or has_table)][:2]
    said = [each for each in lines if each.kind in ("meets", "fails")] or results
    sentences = [each.text.partition(". ")[0].removesuffix(".") for each in said]
    return "\n".join([*subject, *sentences, *["The report has more results"] * bool(others)])


def summary(tables: Tables) -> str:
    return "\n\n".join(map("\n".join, paragraphs(tables)))
