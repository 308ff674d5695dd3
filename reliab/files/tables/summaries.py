"""Leave out the rows that sum up a table, such as its mean, which would pass for specimens.

A row is known by what it is: its numbers equal a statistic of the data, and its label is not a specimen's. Where only
one of the two speaks against it, or chance could explain them, the result becomes a warning.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.files.tables.labels import FOREIGN, NAMED, ORDINARY, Labels, labels_of
from reliab.files.tables.statistics import USUAL, Match, Numbers, Reference
from reliab.files.tables.table import Table, as_text

SMALL = 5000  # in a longer table one row weighs little, and only its label can show it up
_MOST_UNLABELLED = 12
_MOST_BLOCKS = 500
_SURE, _NOTABLE = 1e-3, 0.05  # chances
_OF_SPECIMENS = ("least value", "greatest value", "median")
_LEADING = r"^[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)"


@dataclass(frozen=True, kw_only=True)
class _Verdict:
    row: int
    match: Match | None
    out: bool = True
    sure: bool = True


def without_summaries(table: Table, columns: Sequence[pd.Series], given: int | None) -> Table:
    """`columns` are those of the table and others beside it. `given` says how many rows at the end to leave out."""
    if given is not None:
        if given >= len(table):
            raise InputError(f"{table.name} has only {len(table)} rows, and summary_rows leaves none.")
        return table.select(np.arange(len(table)) < len(table) - given, "summary_rows says so")
    if len(table) > SMALL:  # numbers are no labels, and are slow to write out
        texts = [as_text(column) for column in columns if column.dtype.kind not in "fiub"]
    else:
        texts = [as_text(column) for column in columns]
    if len(table) < 3 or not texts:
        return table
    labels = labels_of(texts)
    if len(table) > SMALL and not (labels.marks >= FOREIGN).any() and not labels.marks[-1]:
        return table
    identifier = None if labels.identifier is None else texts[labels.identifier]
    texts += [as_text(column) for column in columns if column.dtype.kind in "fiu" and len(table) > SMALL]
    numbers = _numbers([each for each in texts if each is not identifier], table.decimal or table.decimal_seen)
    verdicts = _labelled(labels, numbers)
    if len(table) <= SMALL and not any(each.row == len(table) - 1 and each.out for each in verdicts):
        kept = np.setdiff1d(np.arange(len(table)), [each.row for each in verdicts if each.out])
        known = {each.row for each in verdicts}
        verdicts += [each for each in _unlabelled(numbers, kept, named=identifier is not None) if each.row not in known]
    return _applied(table, labels, verdicts)


def _numbers(columns: Sequence[pd.Series], mark: str | None) -> Numbers:
    """Read the number that each cell starts with, leniently: "13.5 %" and "46.4 ± 5.2" are summaries' cells."""
    values, steps = [], []
    for column in columns:
        codes, cells = pd.factorize(column.str.replace(r"[ '’\xa0]([0-9]{3})", r"\1", regex=True).str.replace("−", "-"))
        text = pd.Series(cells, dtype=object)
        if mark:
            text = text.str.replace(rf"[{',' if mark == '.' else '.'}](?=[0-9]{{3}}(?![0-9]))", "", regex=True)
        number = text.str.extract(f"({_LEADING})(?:$|[ %±(])")[0].astype(object).fillna("").str.replace(",", ".")
        values.append(pd.to_numeric(number.str[:40], errors="coerce").to_numpy(float)[codes])
        steps.append(10.0 ** -np.array([len(each.partition(".")[2][:40]) for each in number], float)[codes])
    return Numbers(np.array(values).T, np.array(steps).T)


def _runs(marked: np.ndarray) -> list[range]:
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return [range(start, end) for start, end in zip(edges[::2], edges[1::2])]


def _labelled(labels: Labels, numbers: Numbers) -> list[_Verdict]:
    marks = labels.marks.copy()
    if len(_runs(marks > ORDINARY)) > _MOST_BLOCKS:
        marks[:-40] *= marks[:-40] == NAMED
    verdicts = _blocks(marks, numbers)
    # A label that recurs, but seldom beside a statistic, is a class of specimens: a quality may be "average".
    out = {each.row: each for each in verdicts if each.out}

    def is_class(group: list[int]) -> bool:
        found = Counter(match.statistic for row in group if row in out and (match := out[row].match))
        in_blocks = sum(row - 1 in out and labels.texts[row - 1] != labels.texts[row] for row in group)
        return len(group) > 2 and max(*found.values(), in_blocks, 0) < 0.6 * len(group)

    rows = np.flatnonzero(marks >= FOREIGN)
    groups = (
        pd.Series(rows).groupby([re.sub("[0-9]", "", labels.texts[row]) for row in rows.tolist()]).agg(list)
        if len(rows)
        else []
    )
    classes = [row for group in groups if is_class(group) for row in group]
    marks[classes] = ORDINARY
    return _blocks(marks, numbers) if classes else verdicts


def _blocks(marks: np.ndarray, numbers: Numbers) -> list[_Verdict]:
    """Judge each run of marked rows against the rows just above it, and against all the data."""
    n, verdicts, after = len(marks), [], 0
    blocks = _runs(marks > ORDINARY)
    whole = Reference(numbers[marks < FOREIGN], labelled=True)
    for block in blocks:
        worded = marks[block].max() >= FOREIGN
        if worded and not Reference(numbers[after : block.start], labelled=True).match(numbers[block.start]):
            block = block[int(np.argmax(marks[block] >= FOREIGN)) :]  # specimens with a remark stand above it
        earlier = np.flatnonzero(marks[: block.start] < FOREIGN) if block.stop == blocks[-1].stop else slice(0)
        above = [Reference(numbers[rows], labelled=True) for rows in (slice(after, block.start), earlier)]
        references, after = [*above, whole] if worded else above, block.stop

        def match(row: int, references: list[Reference] = references) -> Match | None:
            return next(filter(None, (each.match(numbers[row]) for each in references)), None)

        if len(block) > 40:
            continue
        if worded and block.stop == blocks[-1].stop and 0 < n - block.stop <= _MOST_UNLABELLED:
            rest = [above[1].match(numbers[row]) for row in range(block.stop, n)]
            if all(rest):  # only the first rows of the summary have labels
                block = range(block.start, n)
        verdicts += _judged({row: match(row) for row in block}, marks, numbers, last=block.stop == n)
    return verdicts


def _judged(matches: dict[int, Match | None], marks: np.ndarray, numbers: Numbers, *, last: bool) -> list[_Verdict]:
    found = [each for each in matches.values() if each]
    chance = math.prod({each.statistic: each.chance for each in found}.values())
    worded = any(
        marks[row] >= FOREIGN and each and (each.statistic in USUAL or len(found) > 1) for row, each in matches.items()
    )
    named = any(marks[row] == NAMED and each for row, each in matches.items())
    sure = named or chance <= _SURE or (worded and chance < 3 * _NOTABLE)
    verdicts, begun = [], False
    for row, match in matches.items():
        empty = bool(np.isnan(numbers.values[row]).all())
        if marks[row] == NAMED:
            verdicts.append(_Verdict(row=row, match=match, sure=sure or empty))
        elif match and (sure or (last and (marks[row] == FOREIGN or (match.statistic in USUAL and chance < _NOTABLE)))):
            verdicts.append(_Verdict(row=row, match=match, sure=sure))
        elif begun and (last or marks[row] == FOREIGN):
            verdicts.append(_Verdict(row=row, match=match, sure=empty))
        elif match and (last or marks[row] == FOREIGN) and match.chance < 6 * _NOTABLE:
            verdicts.append(_Verdict(row=row, match=match, out=match.outside, sure=False))
        elif last and marks[row] == FOREIGN and _is_extreme(numbers, row, marks):
            verdicts.append(_Verdict(row=row, match=None, out=False, sure=False))
        begun = begun or any(each.out for each in verdicts)
    return verdicts


def _is_extreme(numbers: Numbers, row: int, marks: np.ndarray) -> bool:
    data = numbers.values[marks < FOREIGN]
    least, most = np.fmin.reduce(data, initial=np.inf), np.fmax.reduce(data, initial=-np.inf)
    return bool(((numbers.values[row] < least) | (numbers.values[row] > most)).any())


def _unlabelled(numbers: Numbers, rows: np.ndarray, *, named: bool) -> list[_Verdict]:
    """Look at the last rows by their numbers alone. Rows that are `named` as specimens need more against them."""
    doubtful: list[_Verdict] = []
    for count in range(min(_MOST_UNLABELLED, len(rows) - 3), 0, -1):
        reference, found = Reference(numbers[rows[:-count]], labelled=False), {}
        for row in rows[-count:].tolist():
            if not (match := reference.match(numbers[row])):
                break
            found[row] = match
        chance = math.prod({each.statistic: each.chance for each in found.values()}.values())
        # A few rough numbers equal each other's statistics all too easily, and so does one of them the median.
        distinct = len(np.unique(np.nan_to_num(numbers.values[rows[:-count]]), axis=0))
        telling = distinct >= 5 and any(each.statistic not in _OF_SPECIMENS for each in found.values())
        if len(found) > 1 and telling and chance <= _SURE / (10 if named else 2):
            sure = not named and len(found) == count
            return [_Verdict(row=row, match=found.get(row), sure=sure) for row in rows[-count:].tolist()]
        if len(found) == count and chance < (2 * _SURE if named else _NOTABLE) and not doubtful:
            outside = any(each.outside for each in found.values()) and not named and distinct >= 8
            doubtful = [_Verdict(row=row, match=each, out=outside, sure=False) for row, each in found.items()]
    return doubtful


def _applied(table: Table, labels: Labels, verdicts: list[_Verdict]) -> Table:
    def listed(chosen: list[_Verdict]) -> str:
        said = [
            f"row {table.rows[each.row]}"
            + (f' "{labels.texts[each.row][:40]}"' if labels.texts[each.row] else "")
            + (f" (it equals the {each.match.statistic})" if each.match else "")
            for each in chosen
        ]
        return ", ".join(said[:40]) + (f" and {len(said) - 40} more" if len(said) > 40 else "")

    fix = "Set summary_rows to the number of rows at the end that are not data, which may be 0."
    if out := [each for each in verdicts if each.out]:
        table.notes.append(
            f"{table.name}: these rows were left out, because they are summaries of the data: {listed(out)}."
        )
    if unsure := [each for each in out if not each.sure]:
        table.warnings.append(
            f"{table.name}: these rows were left out as summaries, but may be data: {listed(unsure)}. {fix}"
        )
    if kept := [each for each in verdicts if not each.out]:
        table.warnings.append(
            f"{table.name}: these rows were kept as data, but may be summaries, which would distort the result: "
            f"{listed(kept)}. {fix}"
        )
    if len(out) == len(table):
        raise InputError(f"{table.name} has only summary rows. Give the data themselves.")
    return table.take(np.setdiff1d(np.arange(len(table)), [each.row for each in out])) if out else table
