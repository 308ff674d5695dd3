"""Stored results as one Excel workbook, or as CSV files. Users' text stays text, and is never a formula."""

import json
import math
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xlsxwriter

from reliab.errors import InputError
from reliab.files.paths import user_path
from reliab.files.store import read_results

SHEET_ROWS = 1_048_575  # under a header; a longer table goes on over more sheets
_CELL_CHARACTERS = 32_000


def export_results(folder: Path, kind: str, out: Path | None, *, force: bool = False) -> Path:
    folder, out = user_path(folder), out and user_path(out)
    tables, provenance = read_results(folder)
    texts = (
        (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for key, value in provenance.items()
    )
    pieces = [
        (key, text[i : i + _CELL_CHARACTERS]) for key, text in texts for i in range(0, len(text), _CELL_CHARACTERS)
    ]
    tables["provenance"] = pd.DataFrame(
        [("title", provenance["study"].get("title", "")), *pieces], columns=["key", "value"]
    )
    out = out or folder / ("csv" if kind == "csv" else "results.xlsx")
    files = {out / f"{name}.csv": {name: table} for name, table in tables.items()} if kind == "csv" else {out: tables}
    if not force and (taken := [path for path in files if path.exists()]):
        raise InputError(f"{taken[0]} is there already. Move it, give --out, or replace it with --force.")
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(f".{path.name}.partial")
            try:
                (_write_csv if kind == "csv" else _write_workbook)(partial, content)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise InputError(f"cannot write {out}: {error}. Close it if it is open, or give another --out.") from None
    return out


def _inert(text: object) -> object:
    """CSV cannot mark a cell as text, so one that a spreadsheet would run gets the customary apostrophe."""
    return f"'{text}" if isinstance(text, str) and text.lstrip().startswith(("=", "+", "-", "@")) else text


def _write_csv(path: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    (table,) = tables.values()
    safe = table.apply(lambda column: column if column.dtype.kind in "fiub" else column.map(_inert))
    safe.rename(columns=_inert).to_csv(path, index=False, encoding="utf-8-sig")  # Excel needs the mark to see UTF-8


def _write_workbook(path: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True}) as book:
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            for page, first in enumerate(range(0, len(table), SHEET_ROWS), 1):
                sheet = book.add_worksheet(name if page == 1 else f"{name} {page}")
                sheet.freeze_panes(1, 0)
                for j, header in enumerate(table.columns):
                    sheet.set_column(j, j, max(len(header) + 2, 12))
                    sheet.write_string(0, j, header, bold)
                for i, row in enumerate(table.iloc[first : first + SHEET_ROWS].itertuples(index=False, name=None), 1):
                    for j, value in enumerate(row):
                        if isinstance(value, bool):
                            sheet.write_boolean(i, j, value)
                        elif isinstance(value, int | float) and math.isfinite(value):
                            sheet.write_number(i, j, value)
                        elif value != "" and not pd.isna(value):
                            sheet.write_string(i, j, str(value))
