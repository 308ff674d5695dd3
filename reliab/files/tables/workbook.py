"""The sheets of a workbook as grids of cells."""

import io
import re
import zipfile
from functools import partial
from typing import Any
from xml.etree import ElementTree

from reliab.errors import InputError, unknown
from reliab.files.tables import headers
from reliab.files.tables.grid import Grid, Source, grid_of

_MAX_SHEET_CELLS = 30_000_000
_MAX_UNPACKED = 1_000_000_000
_ERROR = re.compile(
    rb"""<(?:\w+:)?c (?=[^>]*\bt=["']e["'])[^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*>(?:.{0,9000}?v>(#[^<]*)<)?""", re.S
)


def sheet_grids(source: Source, data: bytes) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive:
            _require_modest(source, archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [name for name in book.sheet_names if headers.key(source.sheet or name) == headers.key(name)]
        if not names:
            raise InputError(f"{source.name}: {unknown('sheet', source.sheet or '', book.sheet_names)}")
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
        if archive and "xl/workbook.xml" in archive.namelist():
            _restore_errors(archive, sheets)
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, KeyError) as error:
        raise InputError(f"{source.name} is not a readable workbook ({error}). Save it again.") from None
    return [
        grid_of(source, partial(enumerate, rows, 1), object, size=len(rows), name=name) for name, rows in sheets.items()
    ]


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _restore_errors(archive: zipfile.ZipFile, sheets: dict[str, list[list[Any]]]) -> None:
    """Calamine gives a cell such as #DIV/0! as empty, and an empty cell would be passed over."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if not (rows := sheets.get(sheet.get("name", ""))):
            continue
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        cells = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        for letters, row, error in _ERROR.findall(cells) if re.search(rb"""t=["']e["']""", cells) else ():
            if int(row) <= len(rows) and _column(letters) <= len(rows[0]):
                rows[int(row) - 1][_column(letters) - 1] = error.decode(errors="replace") or "#ERROR"


def _require_modest(source: Source, archive: zipfile.ZipFile) -> None:
    """A workbook is unpacked whole, and each sheet into a full rectangle."""
    too_large = sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED
    for member in (name for name in archive.namelist() if name.startswith("xl/worksheets/sheet")):
        with archive.open(member) as sheet:
            if corner := re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096)):
                too_large |= _column(corner[1]) * int(corner[2]) > _MAX_SHEET_CELLS
    if too_large:
        raise InputError(
            f"{source.name} is above the limit of {_MAX_SHEET_CELLS:,} cells a sheet, or 1 GB unpacked. Save the "
            "table as CSV or Parquet."
        )
