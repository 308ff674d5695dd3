"""The report: one HTML file that needs nothing else, with the answer first."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from reliab.files.store import REPORT_MARK
from reliab.report import summary
from reliab.report.figures.drawing import Image, image
from reliab.report.findings import findings
from reliab.report.gallery import figures_of
from reliab.report.sections import APPENDIX, PARTS, UNSHOWN, Part
from reliab.report.tables import Tables

_MOST_VALUES = 120
_MOST_INPUTS = 400
_SHARES = ("leading_share", "companion_share")  # shown only where some load acts in part
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("reliab.report", ""), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


def _answer(tables: Tables, main: Image | None) -> dict[str, Any]:
    return {
        "title": tables.study.get("title", "reliab results"),
        "findings": findings(tables),
        "troubles": summary.troubles(tables),
        "main": main,
        "conditions": summary.conditions(tables),
    }


def answer_html(tables: Tables) -> str:
    """Return the top of the report, to stand in another page."""
    main = next((image(each.figure, each.caption) for each in figures_of(tables)), None)
    return _TEMPLATES.get_template("answer.html.j2").render(_answer(tables, main))


def render(tables: Tables, provenance: Mapping[str, Any]) -> str:
    parts = PARTS | {
        name: Part(tables.units.heading(name)) for name in tables if name not in (*PARTS, *APPENDIX, *UNSHOWN)
    }
    images = [(each.table, image(each.figure, each.caption)) for each in figures_of(tables)]
    shown, inputs = tables.shown(), list(_flat(tables.study))
    notes = summary.notes_of(shown)
    body = [
        _section(name, part, shown) | {"images": [each for table, each in images[1:] if table == name]}
        for name, part in parts.items()
        if name in tables
    ]
    appendix = [_section(name, part, shown) for name, part in APPENDIX.items() if name in tables]
    return _TEMPLATES.get_template("report.html.j2").render(
        _answer(tables, images[0][1] if images else None),
        mark=REPORT_MARK,
        sections=[each for each in body if each["images"] or each.get("rows")],
        appendix=[each for each in appendix if each["rows"]],
        notes={kind: list(notes[notes["kind"] == kind].itertuples()) for kind in ("assumed", "sourced", "note")},
        inputs=inputs[:_MOST_INPUTS],
        more_inputs=max(len(inputs) - _MOST_INPUTS, 0),
        provenance=provenance,
        sizes={name: len(table) for name, table in tables.items()},
    )


def _section(name: str, part: Part, tables: Tables) -> dict[str, Any]:
    section = {"name": name, "title": part.title, "text": part.text}
    if part.columns == "":
        return section
    table = part.view(tables[name])
    shown, above = table.head(part.most_rows), part.headings.split()
    messages = list(shown["message"]) if "message" in shown else [""] * len(shown)
    footnotes = {text: i for i, text in enumerate(dict.fromkeys(filter(None, messages)), 1)}
    statuses = list(shown["status"]) if "status" in shown else [""] * len(shown)
    columns = part.columns.split() if part.columns else [each for each in shown if each not in ("status", "message")]
    columns = [each for each in columns if each not in above and (each not in _SHARES or (shown[each] < 1).any())]
    cells = {column: _texts(shown[column]) for column in columns}
    cells = {column: texts for column, texts in cells.items() if any(texts)}
    groups = list(map(", ".join, zip(*(shown[column] for column in above)))) or [""] * len(shown)
    return section | {
        "headers": [(tables.units_of(name).heading(column), shown[column].dtype.kind in "fiu") for column in cells],
        "rows": list(zip(zip(*cells.values()), statuses, map(footnotes.get, messages), groups)),
        "footnotes": footnotes,
        "more": len(table) - len(shown),
    }


def _texts(column: pd.Series) -> list[str]:
    return [_text(value, str(column.name)) for value in column]


def _text(value: Any, column: str) -> str:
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


def _flat(keys: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, str]]:
    """Yield each section of the study with its keys, down to the tables that are short enough for a line."""
    long = {
        key: value for key, value in keys.items() if isinstance(value, dict) and (not path or len(_toml(value)) > 110)
    }
    if own := [f"{key} = {_toml(value)}" for key, value in keys.items() if key not in long and value not in ({}, [])]:
        yield path or "study", "; ".join(own)
    for key, value in long.items():
        yield from _flat(value, f"{path}.{key}".lstrip("."))


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(each)}' for key, each in value.items() if each not in ({}, []))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value[:_MOST_VALUES]))}{', …' * (len(value) > _MOST_VALUES)}]"
    return json.dumps(value, ensure_ascii=False)
