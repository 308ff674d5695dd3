"""Text whose columns are parted by spaces. A name or a label may hold a space too, and a cell may be empty."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from reliab import units
from reliab.errors import InputError
from reliab.files.tables.grid import HEAD, Body, Grid, Source, body_of
from reliab.files.tables.numbers import looks_numeric
from reliab.files.tables.table import TEXT

_QUOTED = r'"[^"]*"|'
_WORD = re.compile(_QUOTED + r"[^ \t]+")
_PHRASE = re.compile(_QUOTED + r"[^ \t]+(?: [^ \t]+)*")  # ends at two spaces
_NAME = re.compile(_QUOTED + r"[^ \t]+(?: ?[(\[][^()\[\]]*[)\]])?")  # with its unit in brackets
_BRACKETED = re.compile(_QUOTED + r"[(\[][^()\[\]]*[)\]]|[^ \t]+")
_RULE = re.compile(r"[-=_+ \t]*")
Cells = list[tuple[str, int, int]]  # each with where it starts and ends


def _cells(pattern: re.Pattern[str], line: str) -> Cells:
    return [(match[0].strip('"'), *match.span()) for match in pattern.finditer(line)]


def _has_number(line: str) -> bool:
    return not line.startswith("#") and any(looks_numeric(cell) for cell in line.split()[:50])


def _joined(cells: Cells, joins: Sequence[bool]) -> Cells:
    merged: Cells = []
    for (text, start, end), join in zip(cells, joins):
        merged.append((f"{(last := merged.pop())[0]} {text}", last[1], end) if join and merged else (text, start, end))
    return merged


def _splits(line: str) -> Iterator[Cells]:
    """Yield the ways to split a line, the likeliest first."""
    for pattern in (_PHRASE, _WORD, _NAME, _BRACKETED):
        yield _cells(pattern, line)
    words = _cells(_NAME, line)
    yield _joined(words, [units.is_unit(word[0]) for word in words])
    wordy = [not any(map(str.isdigit, word[0])) for word in words]
    yield _joined(words, [all(wordy[1 : i + 1]) and not looks_numeric(words[0][0]) for i in range(len(words))])


def _split(line: str, width: int) -> Cells | None:
    return next((cells for cells in _splits(line) if len(cells) == width), None)


def _commonest(pattern: re.Pattern[str], data: list[str], names: list[str]) -> int:
    counts = Counter(len(_cells(pattern, line)) for line in data)
    return max(counts, key=lambda width: (counts[width], any(len(_cells(_NAME, line)) == width for line in names)))


def spaced_grid(source: Source, text: str, size: int) -> Grid | None:
    """Return the grid, unless few lines have a number among several words."""
    lines = [_tidy(line[:5000]) for line in text[:400_000].splitlines()[:HEAD]]
    data = [line for line in lines if _has_number(line)]
    if sum(len(line.split()) > 1 for line in data) < max(len(lines) / 5, 1):
        return None
    # "Beam 1  48.5" has two cells, and "B1 12.1  48.5" three: the lines without numbers say which.
    names = [line.lstrip("# ") for line in lines if line and not _has_number(line)]
    by_phrase, by_word = (_commonest(pattern, data, names) for pattern in (_PHRASE, _WORD))
    named = {len(_cells(_PHRASE, line)) for line in names}
    width = by_phrase if by_phrase > 1 and by_phrase in named and by_word not in named else by_word
    split = [_split(re.sub("^#", " ", line), width) or _cells(_NAME, line) for line in lines]
    plain = (cells for line in data for cells in (_cells(_PHRASE, line), _cells(_WORD, line)))
    whole = [cells for cells in plain if len(cells) == width]
    spans = [(min(cell[1] for cell in column), max(cell[2] for cell in column)) for column in zip(*whole[:20])]
    aligned = all(left[1] < right[0] for left, right in pairwise(spans)) and by_phrase > 1
    head = [
        _row(line, width, spans if aligned else []) or [cell[0] for cell in cells] for line, cells in zip(lines, split)
    ]
    return Grid(head=head, body=partial(_body, source, text, width, spans if aligned else []), size=size, delimiter=" ")


def _tidy(line: str) -> str:
    return "" if _RULE.fullmatch(line) else line.rstrip()


def _row(line: str, width: int, spans: list[tuple[int, int]]) -> list[str] | None:
    """Return the cells of a line: by their place if the columns are aligned, or else by their number."""
    if line.startswith("#"):
        return None
    if len(words := line.split()) == width and '"' not in line and not spans:
        return words
    for pattern in (_PHRASE, _WORD) if spans else ():
        cells = _cells(pattern, line)
        under = [
            [i for i, (left, right) in enumerate(spans) if start < right and end > left] for _, start, end in cells
        ]
        if all(len(each) == 1 for each in under) and len({each[0] for each in under}) == len(cells):
            placed = {each[0]: cell[0] for each, cell in zip(under, cells)}
            return [placed.get(i, "") for i in range(width)]
    return [cell[0] for cell in found] if (found := _split(line, width)) else None


def _body(
    source: Source,
    text: str,
    width: int,
    spans: list[tuple[int, int]],
    start: int,
    header: Sequence[str],
    positions: list[int],
) -> Body:
    def rows() -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(map(_tidy, text.splitlines()[start:]), start + 1):
            cells = _row(line, width, spans) if line else []
            if (cells is None and _has_number(line)) or len(header) != width:
                raise InputError(
                    f"{source.name}, row {number} has {len(line.split())} cells under a header of {len(header)}, so "
                    "its columns are ambiguous. Write NA in an empty cell, and quote one that holds a space."
                )
            yield number, [line] if cells is None else cells

    return body_of(source, rows(), header, positions, TEXT)
