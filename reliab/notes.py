"""Warnings and assumptions as records. A program goes by a record's `code`, and a person by its `text`."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

Statement = tuple[str, str, bool]  # the text, its source, and whether it is assumed
WARNINGS = ("failure", "warning")
IN_MESSAGE = (*WARNINGS, "remark")


@dataclass(frozen=True)
class Note:
    """A warning, or something that a result rests on.

    Attributes
    ----------
    code : str
        A fixed name, such as "few-tests".
    text : str
        The same in words. Its wording may change between releases.
    kind : str
        "warning": the result may be wrong. "failure": there is no result. "caution": a condition or a known weakness.
        "note": something was decided for you. "sourced" and "assumed": a model or a figure, with or without a source.
    topic, source : str
        What it is about, and the publication that it comes from.

    Examples
    --------
    >>> import reliab
    >>> beam = reliab.Beam(reliab.Glulam.from_tests([41, 44, 47, 52, 55]), width=130, depth=304, span="6 m")
    >>> [note.code for note in beam.summary().warnings]
    ['few-tests']
    """

    code: str
    text: str
    kind: str = "warning"
    topic: str = ""
    source: str = ""


class Notes:
    """Collects notes in their order, each once."""

    def __init__(self, *notes: Note) -> None:
        self._notes = dict.fromkeys(notes)

    def __iter__(self) -> Iterator[Note]:
        return iter(tuple(self._notes))

    def extend(self, notes: Iterable[Note], *, without: Container[str] = ()) -> None:
        """Take over the `notes`, `without` those of some codes."""
        self._notes.update((note, None) for note in notes if note.code not in without)

    def _add(self, kind: str, code: str, topic: str, texts: Iterable[str], source: str = "") -> list[Note]:
        self.extend(notes := [Note(code, text, kind, topic, source) for text in texts])
        return notes

    def warn(self, code: str, topic: str, *texts: str) -> list[Note]:
        """Record, and return, what may make a result wrong."""
        return self._add("warning", code, topic, texts)

    def unused(self, topic: str, why: str, *keys: str) -> None:
        """Warn that these keys or arguments have no effect."""
        self.warn("unused-key", topic, *(f"{key} has no effect: {why}." for key in keys))

    def note(self, code: str, topic: str, *texts: str) -> None:
        """Record something that was decided or left out on the user's behalf."""
        self._add("note", code, topic, texts)

    def caution(self, code: str, topic: str, *texts: str) -> None:
        """Record a condition or a known weakness, which is to stand beside the answer."""
        self._add("caution", code, topic, texts)

    def record_assumption(self, code: str, topic: str, text: str, source: str = "", assumed: bool = False) -> None:
        """Record what the results rest on. Without a source it counts as assumed."""
        self._add("assumed" if assumed or not source else "sourced", code, topic, [text], source)

    def record_assumptions(self, code: str, topic: str, *statements: Statement) -> None:
        for statement in statements:
            self.record_assumption(code, topic, *statement)


def notes_table(notes: Iterable[Note]) -> pd.DataFrame:
    rows = [(note.kind, note.topic, note.text, note.source, note.code) for note in dict.fromkeys(notes)]
    return pd.DataFrame(rows, columns=["kind", "topic", "text", "source", "code"])


def status_of(notes: Iterable[Note]) -> str:
    kinds = {note.kind for note in notes}
    return "failed" if "failure" in kinds else "warning" if "warning" in kinds else "ok"


def text_of(notes: Iterable[Note]) -> str:
    return " ".join(note.text for note in notes if note.kind in IN_MESSAGE)


def warning(code: str, *texts: str, kind: str = "warning") -> list[Note]:
    """Return a warning that is made of the `texts`, or none if they are all empty."""
    return [Note(code, " ".join(filter(None, texts)), kind)] if any(texts) else []


def failure(reason: object, code: str = "") -> list[Note]:
    return [Note(code or getattr(reason, "code", "no-answer"), str(reason), "failure")]


def status_columns(*groups: Iterable[Note]) -> dict[str, Any]:
    """Return the columns that say how far a row with these warnings can be trusted."""
    notes = [note for each in groups for note in each]
    codes = " ".join(dict.fromkeys(code for note in notes if note.kind in WARNINGS for code in note.code.split()))
    return {"status": status_of(notes), "message": text_of(notes), "warning_codes": codes}


def unsaid(message: str, said: Iterable[str]) -> str:
    """Return a row's `message` without the texts that were `said` already."""
    for text in said:
        message = message.replace(text, "")
    return message.strip()
