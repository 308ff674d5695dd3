"""The report: one HTML file that needs nothing else, with the results first."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import jinja2

from reliab.files.store import REPORT_MARK
from reliab.report import paper, sheet, summary
from reliab.report.figures.diagrams import drawn_beams
from reliab.report.figures.drawing import Image, image
from reliab.report.findings import findings
from reliab.report.findings.reliability_index import explanation
from reliab.report.gallery import figures_of
from reliab.report.layout import section_of
from reliab.report.sections import APPENDIX, PARTS, UNSHOWN, Part
from reliab.report.tables import Tables
from reliab.words import capitalised

_MOST_VALUES = 120
_MOST_INPUTS = 400
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("reliab.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


def _answer(tables: Tables, main: Image | None) -> dict[str, Any]:
    return {
        "title": tables.study.get("title", ""),
        "byline": summary.byline(tables),
        "findings": findings(tables),
        "troubles": summary.troubles(tables),
        "main": main,
        "explanation": explanation(tables),
        "conditions": summary.conditions(tables),
    }


def answer_html(tables: Tables) -> str:
    """Return the top of the report, to stand in another page."""
    main = next((image(each.figure, each.caption) for each in figures_of(tables)), None)
    return _TEMPLATES.get_template("answer.html.j2").render(_answer(tables, main))


def is_paper(tables: Tables) -> bool:
    return "equations" in tables and "calibration_summary" in tables


def render(tables: Tables, provenance: Mapping[str, Any], embed: Callable[..., Image] = image) -> str:
    """`embed` makes the image of a figure and its caption."""
    images = [(each.table, embed(each.figure, each.caption)) for each in figures_of(tables)]
    template = _TEMPLATES.get_template("paper.html.j2" if is_paper(tables) else "report.html.j2")
    return template.render(_contents(tables, provenance, images))


def shown_tables(tables: Tables, provenance: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the sections of the report that have a table, in their order, by name."""
    page = _contents(tables, provenance, [])
    body = [*(each for chapter in page.get("chapters", ()) for each in chapter.get("sections", ())), *page["sections"]]
    found = {each["name"]: each for each in body} | {f"appendix-{each['name']}": each for each in page["appendix"]}
    return {name: each for name, each in found.items() if each.get("rows")}


def _contents(tables: Tables, provenance: Mapping[str, Any], images: list[tuple[str, Image]]) -> dict[str, Any]:
    parts = PARTS | {
        name: Part(capitalised(tables.units.heading(name)))
        for name in tables
        if name not in (*PARTS, *APPENDIX, *UNSHOWN)
    }
    shown, inputs = tables.shown(), list(_flat(tables.study))
    notes = summary.notes_of(shown)
    body = [
        section_of(name, part, shown) | {"images": [each for table, each in images[1:] if table == name]}
        for name, part in parts.items()
        if name in tables
    ]
    appendix = [section_of(name, part, shown) for name, part in APPENDIX.items() if name in tables]
    page = _answer(tables, images[0][1] if images else None)
    page["sections"] = [each for each in body if each["images"] or each.get("rows")]
    page["appendix"] = [each for each in appendix if each["rows"]]
    diagrams = (each for table, each in images if table == "diagrams")
    page["sheets"] = sheet.sheets(tables, dict(zip(drawn_beams(tables), diagrams)))
    page["sections"] = [each for each in page["sections"] if each["name"] != "diagrams"]  # they are on the sheets
    page["more_sheets"] = len(tables.rows("verdicts", criterion="code")) - len(page["sheets"])
    if is_paper(tables):
        page |= paper.chapters(tables, page["sections"]) | {"conditions": []}
        page["main"] = page["main"] and replace(page["main"], number=1)
        in_chapters = [each for chapter in page["chapters"] for each in chapter.get("sections", ())]
        paper.numbered([*in_chapters, *page["sections"], *page["appendix"]], 1 + bool(images))
        notes = notes[notes["code"] != "design-format"] if "loads" not in tables else notes  # it has a chapter
    elif page["sheets"]:  # the calculation comes before the figure
        page |= {"job": sheet.job_block(tables, provenance), "byline": "", "main": None}
        page["footer"] = sheet.footer(tables, provenance)
        for each in page["sections"]:
            each["images"] = [found for table, found in images if table == each["name"]]
    notes = notes.assign(topic=notes["topic"].map(summary.topic_of))
    return dict(
        page,
        mark=REPORT_MARK,
        notes={kind: list(notes[notes["kind"] == kind].itertuples()) for kind in ("assumed", "sourced", "note")},
        inputs=inputs[:_MOST_INPUTS],
        more_inputs=max(len(inputs) - _MOST_INPUTS, 0),
        provenance=provenance,
        sizes={name: len(table) for name, table in tables.items()},
    )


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
