"""What the labels of a row say of whether it is a specimen: its words, and how they differ from the others'."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliab.files.tables.numbers import MISSING, beside_digits

ORDINARY, UNUSUAL, FOREIGN, NAMED = range(4)
_WORDS = (
    r"(grand |sub-? ?)?totals?|sum|mean|average|avg|ave|median|count|min(imum|imo|imi)?|max(imum|imo)?|maks(imum|imi)?"
    r"|s\.?d|c\.?o?\.?v|st(d|andard)?\.? ?(dev(iation)?|error)(\.[sp])?|std|variance|coeff?(icient)?\.? of variation"
    r"|characteristic|([0-9.,]+ ?(th|st|nd|e|%)?[ -]*)?(percentile|centile|fractile|fraktil|quantile?|perzentil)"
    r"|moyenne|[ée]cart.type|somme|m[ée]diane|summe|mittel(wert)?|standardabweichung|variationskoeffizient|anzahl"
    r"|promedio|media|m[ée]dia|desviaci[óo]n|suma|summa|medel(värde)?|gjennomsnitt|keskiarvo|średnia|gemiddelde"
    r"|среднее|итого|平均值?|平均値|标准差|標準偏差|合计|合計"
)
_NAMED = rf"(?i)^((sample|overall|group|series|arithmetic) )?({_WORDS})([ .:,=(\[±/].*)?$"
_PERCENTILE = r"(?i)^([pq]|[a-z]{1,3}[_, ]?0[.,]?)[0-9]{1,2}$"  # P5, f0.05
_IDENTIFIER = r"^[^%]*[0-9][^%]*$"


@dataclass(frozen=True)
class Labels:
    """How far each row stands out, and by what text. `identifier` is the column that names the specimens."""

    marks: np.ndarray
    texts: dict[int, str]
    identifier: int | None


def is_summary(label: str) -> bool:
    """Whether it names a statistic, as "Total" does."""
    return bool(re.match(_NAMED, label))


def _holds(cells: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def _wordy(column: pd.Series) -> np.ndarray:
    """Return the rows that hold letters. In a long column, pass over names such as B12, and the common classes."""
    if len(column) < 5000:
        return np.flatnonzero(_holds(pa.array(column), r"[\pL%]"))
    if not beside_digits(column).translate(None, b".,-"):
        return np.zeros(0, int)
    counts = column.iloc[:: len(column) // 2000].value_counts()
    rows = np.flatnonzero(~column.isin(counts.index[counts > 100]).to_numpy(bool))
    rows = rows[_holds(pa.array(column.iloc[rows]), r"^[^0-9]+$|[ %]")]
    return rows[_holds(pa.array(column.iloc[rows]), r"[\pL%]")]


def _is_identifier(first: Sequence[str]) -> bool:
    """Whether the first cells of a column are running numbers, or different names with a number in them."""
    if len(set(first)) < max(len(first), 2) or not all(any(map(str.isdigit, cell)) for cell in first):
        return False
    if all(cell.isdecimal() and len(cell) < 18 for cell in first):
        steps = np.diff([int(cell) for cell in first])
        return bool((steps > 0).all() and steps.min() <= 2)
    return all(any(map(str.isalpha, cell)) or "-" in cell[1:] for cell in first)


def labels_of(columns: Sequence[pd.Series]) -> Labels:
    """`columns` hold stripped text."""
    n = len(columns[0])
    marks, texts = np.zeros(n, np.int8), defaultdict[int, str](str)
    first = [column.head(3).tolist() for column in columns]
    identifier = next((j for j in range(min(len(columns) - 1, 3)) if _is_identifier(first[j])), None)
    has_identifier = np.zeros(n, bool)
    for j in sorted(range(len(columns)), key=lambda j: j != identifier):
        wordy = _wordy(columns[j])
        codes, words = pd.factorize(columns[j].iloc[wordy])
        spelled = pa.array(words.array)
        named, numbered = _holds(spelled, _NAMED), _holds(spelled, _IDENTIFIER)
        absent = pc.is_in(pc.utf8_lower(spelled), pa.array(MISSING, spelled.type)).to_numpy(zero_copy_only=False)
        counts = np.bincount(codes, minlength=len(words))
        stems = pd.factorize(pd.Series(words).str.replace("[0-9].*", "", regex=True))[0]
        alike = np.bincount(stems, counts)[stems] if len(words) else counts
        few = alike <= min(max(n // 3, 1), 2000)  # a label of many rows is a class of specimens
        serial = _holds(spelled, r"^\pL+[ .]?[0-9]+$")  # "SD 4" may be a specimen
        if j == identifier:
            sentence = _holds(spelled, r"^[0-9.,]+\pL* \pL")
            lone = (alike == 1) & (counts[alike == 1].sum() < n / 3)
            foreign = ~numbered | (sentence & (sentence.sum() < n / 3)) | (lone & _holds(spelled, _PERCENTILE))
            level = np.where(foreign, FOREIGN, np.where(lone, UNUSUAL, ORDINARY))
            few |= foreign & sentence
        elif all(_is_number_like(cell) for cell in first[j]):  # words in a column of numbers
            level = np.where(_holds(spelled, r"^[^0-9<>≤≥]*$"), FOREIGN, ORDINARY)
        else:  # a class that no other row has, where the others repeat
            level = np.where((counts == 1) & ((counts == 1).sum() <= n / 2), UNUSUAL, ORDINARY)
        level = (np.where(named, np.where(serial, FOREIGN, NAMED), level) * (few & ~absent))[codes]
        if j != identifier:  # beside a specimen's name, "max" is a remark
            level = np.where(has_identifier[wordy], np.where(level == NAMED, UNUSUAL, ORDINARY), level)
        higher = level > marks[wordy]
        marks[wordy[higher]] = level[higher]
        texts.update(zip(wordy[higher].tolist(), words.take(codes[higher])))
        if j == identifier:
            blank = (columns[j] == "").to_numpy(bool)
            marks[blank] = UNUSUAL * (blank.mean() < 0.45)
            has_identifier = ~blank & (marks == ORDINARY)
    return Labels(marks, texts, identifier)


def _is_number_like(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and not any(map(str.isalpha, cell))
