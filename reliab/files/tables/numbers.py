"""Numbers as people write them: with a decimal point or comma, and with or without thousands separators."""

import re
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliab.errors import InputError

MISSING = ("", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "--", "–", "—")
_SPACES = " '’\u00a0\u202f\u2009"


def _pattern(decimal: str, thousands: str) -> str:
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands}{_SPACES}][0-9]{{3}})+)"
    return f"[-+]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]{{1,3}})?"


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = "([0-9][0-9.,]*)"
_BOUNDS = f"^ *(?:[<≤]=? *{_PLAIN}|[>≥]=? *{_PLAIN}|{_PLAIN} *(?:[-–—]|to) *{_PLAIN}) *$"


def looks_numeric(cell: object) -> bool:
    return any(re.fullmatch(pattern, str(cell).strip()) for pattern in _PATTERNS.values())


def readings(text: str) -> dict[str, float]:
    """Return the value of one number under each decimal mark with which it can be read."""
    marks = (mark for mark, pattern in _PATTERNS.items() if re.fullmatch(pattern, text))
    return {mark: float(re.sub(f"[{',.'[mark == ',']}{_SPACES}]", "", text).replace(",", ".")) for mark in marks}


def decimal_mark(cells: Iterable[object]) -> str | None:
    """Return the decimal mark that some cells prove, unless others prove the other."""
    proven: set[str] = set()
    for cell in cells:
        if isinstance(cell, str):
            marks = [mark for mark, pattern in _PATTERNS.items() if re.fullmatch(pattern, cell.strip())]
            proven.update(marks if len(marks) == 1 else ())
    return proven.pop() if len(proven) == 1 else None


def parse_numbers(
    cells: pd.Series, *, given: str | None, elsewhere: str | None, delimiter: str, place: Callable[[int], str]
) -> tuple[np.ndarray, str]:
    """Return the numbers, NaN for a missing one, and a remark if "1,234" had to be settled by the delimiter.

    The decimal mark is the `given` one, or the one that this column proves, or that proven `elsewhere`.
    """
    if len(cells) > 1000 and (quick := _plain_numbers(cells, given)) is not None:
        return quick, ""
    text = cells.str.strip().str.replace("−", "-").str.replace(r"""^'|^="|"$""", "", regex=True)
    present = ~text.str.lower().isin(MISSING).to_numpy(bool)
    fits = {mark: text.str.fullmatch(pattern).to_numpy(bool) for mark, pattern in _PATTERNS.items()}

    def refuse(rows: np.ndarray, fault: str) -> InputError:
        i = int(rows.argmax())
        return InputError(f'{place(i)}: "{cells.iloc[i].strip()[:40]}" {fault}')

    if (neither := present & ~fits["."] & ~fits[","]).any():
        raise refuse(neither, "is not a number. Correct it, or leave the cell empty.")
    only = {".": fits["."] & ~fits[","], ",": fits[","] & ~fits["."]}
    mark, remark = given, ""
    if mark is None and (only["."].any() or only[","].any()):
        mark = "." if only["."].sum() >= only[","].sum() else ","
    elif mark is None:
        points, commas = (text.str.contains(each, regex=False).to_numpy(bool) & present for each in ".,")
        if not (points | commas).any():
            mark = "."
        elif elsewhere or delimiter == ",":
            mark = elsewhere or "."
            if commas.any() and not elsewhere:
                remark = f'{place(int(commas.argmax()))}: the comma is read as a thousands separator (decimal = ".").'
        elif (commas if delimiter == ";" else points)[present].all():
            mark = "," if delimiter == ";" else "."
        else:
            raise refuse(points | commas, 'is ambiguous. Say which is the decimal mark: decimal = "." or ",".')
    if (other := present & ~fits[mark]).any():
        raise refuse(other, f'is ambiguous: the column\'s decimal mark is "{mark}". Write all its numbers one way.')
    plain = text[present].str.replace(f"[{',' if mark == '.' else '.'}{_SPACES}]", "", regex=True)
    numbers = np.full(len(text), np.nan)
    numbers[present] = plain.str.replace(",", ".").astype("float64[pyarrow]").to_numpy(float)
    return numbers, remark


def _chunks(cells: pd.Series) -> list[pa.Array]:
    whole = pa.array(cells)
    return [chunk for chunk in getattr(whole, "chunks", [whole]) if len(chunk)]


def _with_points(chunk: pa.Array) -> pa.Array:
    valid, offsets, data = chunk.buffers()
    changed = pa.py_buffer(bytes(data or b"").replace(b",", b"."))
    return pa.Array.from_buffers(chunk.type, len(chunk), [valid, offsets, changed], offset=chunk.offset)


def beside_digits(cells: pd.Series) -> bytes:
    """Return all that a column of text holds but its digits. This is far quicker than a search in each cell."""
    return b"".join(bytes(chunk.buffers()[2] or b"").translate(None, b"0123456789") for chunk in _chunks(cells))


def _plain_numbers(cells: pd.Series, given: str | None) -> np.ndarray | None:
    """Return the numbers if all are written plainly, with a decimal mark that the first ones prove or none."""
    mark, text = given or decimal_mark(cells.head(1000)), pa.array(cells)
    if beside_digits(cells).translate(None, f"{mark or ''}+-eE".encode()):
        return None
    if mark == ",":
        text = pa.chunked_array([_with_points(chunk) for chunk in _chunks(cells)], text.type)
    try:
        numbers = pc.cast(pc.if_else(pc.equal(text, ""), None, text), pa.float64())
    except pa.ArrowInvalid:
        return None
    return numbers.to_numpy(zero_copy_only=False)


def split_bounds(cells: pd.Series) -> tuple[pd.Series, pd.Series] | None:
    """Return the lower and the upper bounds, if any cell is written as "<20", ">60" or "20–25"."""
    if cells.dtype.kind in "fiub":
        return None
    text = cells.astype("string[pyarrow]").fillna("")
    if not beside_digits(text).translate(None, b".,"):
        return None
    bounded = pc.match_substring_regex(pa.array(text), _BOUNDS).to_numpy(zero_copy_only=False)
    if not bounded.any():
        return None
    parts = text[bounded].astype(object).str.extract(_BOUNDS)
    lower, upper = cells.astype(object), cells.astype(object)
    lower[bounded] = np.where(parts[1].notna(), parts[1], parts[2].where(parts[2].notna(), ""))
    upper[bounded] = np.where(parts[0].notna(), parts[0], parts[3].where(parts[3].notna(), ""))
    return lower, upper
