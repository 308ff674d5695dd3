"""A table as a page shows it: its headers, its cells as text, and its footnotes."""

from typing import Any

import numpy as np
import pandas as pd

from reliab.declarations import declaration_of
from reliab.report.sections import Part
from reliab.report.tables import Tables

_SHARES = ("leading_share", "companion_share")  # shown only where some load acts in part


def section_of(name: str, part: Part, tables: Tables) -> dict[str, Any]:
    section = {"name": name, "title": part.title, "text": part.text}
    if part.columns == "":
        return section
    table = part.view(tables[name])
    shown, above = table.head(part.most_rows), part.headings.split()
    messages = list(shown["message"]) if "message" in shown else [""] * len(shown)
    footnotes = {text: i for i, text in enumerate(dict.fromkeys(filter(None, messages)), 1)}
    hidden = {"status", "message", *declaration_of(name).not_in_report}
    statuses = list(shown["status"]) if "status" in shown else [""] * len(shown)
    columns = part.columns.split() if part.columns else [each for each in shown if each not in hidden]
    columns = [each for each in columns if each in shown]  # older results lack the newer ones
    columns = [each for each in columns if each not in above and (each not in _SHARES or (shown[each] < 1).any())]
    cells = {column: _texts(shown[column]) for column in columns}
    cells = {column: texts for column, texts in cells.items() if any(texts)}
    groups = [", ".join(filter(None, each)) for each in zip(*(shown[column] for column in above))] or [""] * len(shown)
    return section | {
        "headers": [(tables.units_of(name).heading(column), shown[column].dtype.kind in "fiu") for column in cells],
        "rows": list(zip(zip(*cells.values()), statuses, map(footnotes.get, messages), groups)),
        "footnotes": footnotes,
        "more": len(table) - len(shown),
    }


def _texts(column: pd.Series) -> list[str]:
    return [_text(value, str(column.name)) for value in column]


def _text(value: Any, column: str) -> str:
    if isinstance(value, str):  # it may be markup, which str() would undo
        return value
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return "" if value is None else f"{value:,}" if isinstance(value, int) and abs(value) > 9999 else str(value)
    if np.isnan(value):
        return ""
    if column.startswith(("beta", "β", "utilisation")):
        return f"{value:.3f}"
    if column == "pf" or 0 < abs(value) < 1e-3 or abs(value) >= 1e8:
        return f"{value:.{3 if column == 'value' else 2}e}"
    return f"{value:,.0f}" if abs(value) >= 9999.5 else f"{value:.4g}"
