"""The user's schedule as a sheet of the workbook: its own cells, and after them the results in the study's units."""

import math
import re
from typing import Any

import pandas as pd

from reliab.report.findings.schedule import code_word, governing, spans_text, target_section_fails, target_word
from reliab.report.tables import Tables

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d*[1-9])?|-?(0|[1-9]\d{0,14})\.(\d{1,2}|\d{4,})")
_FIGURES = {
    "code_width_mm": "smallest width by the code",
    "code_depth_mm": "smallest depth by the code",
    "target_width_mm": "smallest width for the target β",
    "target_depth_mm": "smallest depth for the target β",
    "max_reaction_kn": "largest factored reaction",
    "min_reaction_kn": "least factored reaction",
}


def _own_cells(tables: Tables, rows: list[Any]) -> dict[str, list[Any]]:
    """A cell goes back as a number only where that changes nothing, so that a name such as 007 stays as it is."""
    if "schedule_cells" not in tables:
        units = tables.units
        return {
            "beam": [row.beam for row in rows],
            "grade": [row.grade for row in rows],
            **{
                units.heading(key): [getattr(row, key) / units.size("mm") for row in rows]
                for key in ("width_mm", "depth_mm")
            },
            "spans": [spans_text(tables, row.spans) for row in rows],
            units.heading("spacing_m"): [row.spacing_m / units.size("m") for row in rows],
        }
    found: dict[str, list[Any]] = {}
    for _, cells in tables["schedule_cells"].groupby("column"):
        texts, header = cells.set_index("row")["text"].reindex([row.row for row in rows]), cells["header"].iloc[0]
        while header in found:
            header += " "
        found[header] = [float(each) if _PLAIN_NUMBER.fullmatch(each) else each for each in texts]
    return found


def schedule_sheet(tables: Tables) -> pd.DataFrame:
    rows, units = tables.rows("schedule"), tables.units
    results: dict[str, list[Any]] = {
        "code check": list(map(code_word, rows)),
        "utilisation (%)": [
            math.ceil(1000 * row.utilisation - 1e-6) / 10 if row.utilisation >= 0 else None for row in rows
        ],
        "governs": list(map(governing, rows)),
        "load combination": [row.combination for row in rows],
        "β in bending or shear": [
            math.floor(1000 * row.beta) / 1000 if math.isfinite(row.beta) else None for row in rows
        ],
        "target β": [row.target_beta for row in rows],
        "target reliability": list(map(target_word, rows)),
    }
    for column, name in _FIGURES.items():
        unit = units.unit_of(column)
        results[f"{name} ({units.name(unit)})"] = [round(getattr(row, column) / units.size(unit), 3) for row in rows]
    fails = "The smallest section for the target β fails the code check."
    results["remarks of the check"] = [
        f"{units.text(row.message)} {fails * target_section_fails(row)}".strip() for row in rows
    ]
    # A schedule that has come back once already has these columns, with results that are now out of date.
    own = {header: cells for header, cells in _own_cells(tables, rows).items() if header not in results}
    return pd.DataFrame(own | results)
