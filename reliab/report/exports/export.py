"""Stored results as a workbook, CSV files, figures, Word or LaTeX. Users' text stays text, and is never a formula."""

import io
import json
import math
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from reliab.errors import InputError
from reliab.files.paths import user_path
from reliab.files.store import read_results
from reliab.report.exports.schedule_sheet import schedule_sheet
from reliab.report.notation import with_numbers
from reliab.report.summary import paragraphs
from reliab.report.tables import Tables

SHEET_ROWS = 1_048_575  # under a header; a longer table goes on over more sheets
_CELL_CHARACTERS = 32_000
_SIMULATED = ("simulated_beams", "fire_beams")
_ANSWER_WIDTH = 100  # characters: a printed page holds them
Writer = Callable[[Path], Any]


def export_results(
    folder: Path,
    kind: str,
    out: Path | None,
    *,
    force: bool = False,
    figure: str | None = None,
    simulated: bool = False,
    plain: bool = False,
) -> Path:
    folder, out = user_path(folder), out and user_path(out)
    stored, provenance = read_results(folder, unread=_SIMULATED if kind == "xlsx" and not (simulated or plain) else ())
    if "runs" in provenance and not (kind == "csv" or (kind == "xlsx" and plain)):
        raise InputError(f"{folder} holds several runs, which have no common summary or figure. Use --plain or CSV.")
    if kind == "xlsx":
        out = out or folder / "results.xlsx"
        writers: dict[Path, Writer] = {out: partial(_workbook, stored, provenance, simulated=simulated, plain=plain)}
    elif kind == "csv":
        out, stored["provenance"] = out or folder / "csv", _provenance(provenance)
        writers = {out / f"{name}.csv": partial(_write_csv, table) for name, table in stored.items()}
    elif kind == "docx":
        from reliab.report.exports.word import paper_as_word  # these two import Matplotlib, which is slow

        out = out or folder / "paper.docx"
        writers = {out: partial(Path.write_bytes, data=paper_as_word(Tables(stored, provenance["study"]), provenance))}
    elif kind == "tex":
        from reliab.report.exports.latex import tables_as_latex

        out, files = out or folder / "latex", tables_as_latex(Tables(stored, provenance["study"]), provenance)
        writers = {out / name: partial(Path.write_text, data=text, encoding="utf-8") for name, text in files.items()}
    else:
        out = out or folder / "figures"
        writers = _figures(Tables(stored, provenance["study"]), kind, figure, out)
    if not force and (taken := [path for path in writers if path.exists()]):
        raise InputError(f"{taken[0]} is there already. Move it, give --out, or replace it with --force.")
    try:
        for path, write in writers.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            unfinished = path.with_name(f".{path.name}.partial")
            try:
                write(unfinished)
                unfinished.replace(path)
            finally:
                unfinished.unlink(missing_ok=True)
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise InputError(f"cannot write {out}: {error}. Close it if it is open, or give another --out.") from None
    return next(iter(writers)) if figure else out


def workbook_of(folder: Path, most_rows: int) -> bytes:
    (stored, provenance), file = read_results(folder, unread=_SIMULATED), io.BytesIO()
    if sum(map(len, stored.values())) > most_rows:
        raise InputError(
            f"these tables are above the limit of {most_rows:,} rows for a workbook. Take them as Parquet."
        )
    _workbook(stored, provenance, file, simulated=False, plain=False)
    return file.getvalue()


def _figures(tables: Tables, kind: str, name: str | None, out: Path) -> dict[Path, Writer]:
    from reliab.report.figures.drawing import saved  # Matplotlib is slow to import
    from reliab.report.gallery import figure_named, figures_of

    found = ([] if name else list(figures_of(tables))) or [figure_named(tables, name)]
    one = name and out.suffix.casefold() == f".{kind}"
    return {
        out if one else out / f"{each.name}.{kind}": partial(Path.write_bytes, data=saved(each.figure, kind))
        for each in found
    }


def _provenance(provenance: Mapping[str, Any]) -> pd.DataFrame:
    texts = (
        (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for key, value in provenance.items()
    )
    pieces = [
        (key, text[i : i + _CELL_CHARACTERS]) for key, text in texts for i in range(0, len(text), _CELL_CHARACTERS)
    ]
    return pd.DataFrame([("title", provenance["study"].get("title", "")), *pieces], columns=["key", "value"])


def _inert(text: object) -> object:
    """CSV cannot mark a cell as text, so one that a spreadsheet would run gets the customary apostrophe."""
    return f"'{text}" if isinstance(text, str) and text.lstrip().startswith(("=", "+", "-", "@")) else text


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    safe = table.apply(lambda column: column if column.dtype.kind in "fiub" else column.map(_inert))
    safe.rename(columns=_inert).to_csv(path, index=False, encoding="utf-8-sig")  # Excel needs the mark to see UTF-8


def _workbook(
    stored: Mapping[str, pd.DataFrame], provenance: Mapping[str, Any], file: Any, *, simulated: bool, plain: bool
) -> None:
    """A `plain` one is for programs: every table in SI and under its own column names, and no answer."""
    left_out = [name for name in _SIMULATED if name in stored and not (simulated or plain)]
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        if not plain:
            more = ["The simulated beams are left out. To include them, export with the option --simulated."] * bool(
                left_out
            )
            tables = Tables(stored, provenance["study"])
            _answer_sheet(book, [*paragraphs(tables), more], taken="answer" in stored)
            if "code_depth_mm" in stored.get("schedule", ()):
                _table_sheets(book, "Schedule", own := schedule_sheet(tables), list(own), frozen=1)
                left_out += ["schedule", "schedule_cells"]
        for name, table in {**stored, "provenance": _provenance(provenance)}.items():
            if plain:
                _table_sheets(book, name, table, list(table))
            elif name not in left_out:
                units = tables.units_of(name)
                _table_sheets(book, name, _shown(tables, name, table), list(map(units.heading, table)))


def _shown(tables: Tables, name: str, table: pd.DataFrame) -> pd.DataFrame:
    if not tables.units.imperial:
        return table
    shown = tables.converted(name, table)
    if "substitution" in shown:
        shown = shown.assign(substitution=[with_numbers(each, tables.units) for each in shown["substitution"]])
    return shown


def _answer_sheet(book: Any, blocks: list[list[str]], *, taken: bool) -> None:
    sheet, row = book.add_worksheet("The answer" if taken else "Answer"), 0
    title, text = (
        book.add_format({"bold": True, "font_size": 14}),
        book.add_format({"text_wrap": True, "valign": "top"}),
    )
    aligned = book.add_format({"font_name": "Courier New", "font_size": 9})
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_column(0, 0, _ANSWER_WIDTH)
    for lines in blocks:
        for line in lines:
            in_table = line.startswith("  ") and "   " in line  # its columns are aligned by spaces
            sheet.set_row(row, 15 * (1 if in_table else math.ceil(len(line) / _ANSWER_WIDTH)) if row else 21)
            sheet.write_string(row, 0, line, aligned if in_table else text if row else title)
            row += 1
        row += 1


def _table_sheets(book: Any, name: str, table: pd.DataFrame, headers: list[str], frozen: int = 0) -> None:
    bold = book.add_format({"bold": True})
    for page, first in enumerate(range(0, len(table), SHEET_ROWS), 1):
        sheet = book.add_worksheet(name if page == 1 else f"{name} {page}")
        sheet.freeze_panes(1, frozen)
        for j, header in enumerate(headers):
            longest = max((len(each) for each in table.iloc[:200, j] if isinstance(each, str)), default=0)
            sheet.set_column(j, j, max(len(header) + 2, 12, min(longest + 1, 60)))
            sheet.write_string(0, j, header, bold)
        for i, row in enumerate(table.iloc[first : first + SHEET_ROWS].itertuples(index=False, name=None), 1):
            for j, value in enumerate(row):
                if isinstance(value, bool | np.bool_):
                    sheet.write_boolean(i, j, bool(value))
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(i, j, value)
                elif not pd.isna(value) and value != "":
                    sheet.write_string(i, j, str(value))
