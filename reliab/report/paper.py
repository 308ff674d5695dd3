"""A calibration's report as a paper: its chapters, with numbered equations, tables and figures, and its references."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any

import pandas as pd
from markupsafe import Markup, escape

from reliab.packaged import packaged_toml
from reliab.report import summary
from reliab.report.comparison import situation_labels
from reliab.report.findings import calibration
from reliab.report.findings.assumptions import each_answer
from reliab.report.layout import section_of
from reliab.report.sections import Part
from reliab.report.tables import Tables
from reliab.words import listed

Section = dict[str, Any]
_RESULTS = (
    *("calibration", "calibration_summary", "comparison", "comparison_by_ratio", "calibration_curves", "situations"),
    *("duration_factors", "lifetime", "derived_strength", "normalisation"),
)
_METHODS = {
    "sorm": "the second-order reliability method (SORM), with Breitung's formula",
    "form": "the first-order reliability method (FORM)",
    "integration": "numerical integration",
}
_LABELS = {
    "material": "Materials",
    "beam": "Beams",
    "leading": "Leading loads",
    "own_weight_share": "Shares of a material's own weight in the permanent load",
    "site": "Sites",
    "occupancy": "Occupancies",
    "dead_ratio": "Ratios of nominal dead load to variable load",
}
_LONG = 30  # characters of a source that is not repeated
_MOST_NAMED = 12
_VARIED = (
    "Each assumption is replaced in turn by its alternatives, while the others stay unchanged. The calibration is "
    "also repeated, one factor at a time, for only the weakest and only the strongest group of design situations. "
    "Several changes together can have a larger effect."
)
_LETTER = re.compile(r"(?<![a-zA-Z])[a-zA-Zα-ω](?![a-zA-Z])(?![^{]*\})")  # by itself, and in no subscript


def math(text: str) -> Markup:
    """Return reliab's own notation as HTML: _{…} is a subscript, and a letter by itself a symbol."""
    letters = _LETTER.sub(r"<i>\g<0></i>", str(escape(text)))
    return Markup(re.sub(r"_\{([^}]*)\}", r"<sub>\1</sub>", letters).replace("  ", "&ensp;"))


def _symbols(table: pd.DataFrame) -> pd.Series:
    shown = [
        Markup("<code>{}</code>").format(row.symbol) if row.typed else math(row.symbol) for row in table.itertuples()
    ]
    return pd.Series(shown, index=table.index, dtype=object)


def _variables(table: pd.DataFrame) -> pd.DataFrame:
    sources = pd.Series(
        f"{row.source}; assumed".lstrip("; ") if row.assumed else row.source for row in table.itertuples()
    )
    sources = sources.mask((sources == sources.shift()) & (sources.str.len() > _LONG), "as above")
    return table.assign(symbol=_symbols(table), source=sources).drop(columns=["typed", "assumed"])


def _situations(tables: Tables) -> Iterator[str]:
    """Yield what the situations differ in, with any weights that are not equal."""
    table, typed = tables["situations"].query("stage == 'start'"), "problem" in tables.study["calibration"]
    for column in situation_labels(table):
        weights = table.groupby(column, sort=False)["weight"].sum()
        if "leading" in situation_labels(table) and not typed:  # other labels say what those without it are
            weights = weights.drop(["none", *[0.0] * (column == "own_weight_share")], errors="ignore")
            if weights.empty:
                continue
        if len(weights) > _MOST_NAMED:
            ends = weights.sort_index().index if weights.index.dtype.kind == "f" else weights.index
            weights = pd.Series(0, ends)
        names = [f"{each:.4g}" if isinstance(each, float) else str(each) for each in weights.index]
        if weights.max() - weights.min() > 1e-9:
            names = [
                f"{name} ({weight:.0%} of the weight)" if not i else f"{name} ({weight:.0%})"
                for i, (name, weight) in enumerate(zip(names, weights))
            ]
        values = listed(names) if len(names) <= _MOST_NAMED else f"{len(names):,} values, {names[0]} to {names[-1]}"
        yield f"{column if typed else _LABELS[column]}: {values}."


def _scope(tables: Tables) -> dict[str, Any]:
    keys = tables.study["calibration"]
    method = (
        f"In each, the design just meets the code, and its reliability index is found by {_METHODS[keys['method']]}."
    )
    first = next(iter(tables.editions().values()))
    points, table = list(_situations(first)), first["situations"].query("stage == 'start'")
    is_grid = table[situation_labels(table)].nunique().prod() == len(table)
    lead = (" The situations are all the combinations of:") if is_grid else (" The situations differ in:")
    lines = [f"{calibration.purpose(tables)}. {method}{lead * bool(points)}"]
    return {"lines": lines, "points": points, "after": [*summary.conditions(tables), calibration.left_out(tables)]}


def _beams(tables: Tables) -> Iterator[Section]:
    designed = tables["situations"].query("stage == 'start'")
    if "problem" in tables.study["calibration"] or "design_strength_mpa" not in designed or "beams" not in tables:
        return
    strengths = designed.groupby("beam", sort=False)["design_strength_mpa"].first().dropna()
    if strengths.empty:
        return
    columns = "beam source layup width_mm depth_mm span_m design_strength_mpa"
    part = Part(
        "The beams and their design strengths",
        columns=columns,
        view=lambda table: table.join(strengths, on="beam", how="inner"),
    )
    yield section_of("beams", part, tables) | {"name": "designed-beams", "plain": True}


def _equations(tables: Tables, number: Iterator[int], *parts: str) -> list[tuple[Markup, str, int]]:
    """An equation that several editions have stands once."""
    rows = dict.fromkeys((row.text, row.formula) for part in parts for row in tables.rows("equations", part=part))
    return [(math(text), formula, next(number)) for text, formula in rows]


def _design_equations(tables: Tables, number: Iterator[int]) -> Iterator[dict[str, Any]]:
    notes, said = summary.notes_of(tables).query("code == 'design-format'"), dict[Any, str]()
    for name, own in tables.editions().items():
        source = notes[notes["topic"] == f"edition {name}"]["source"] if name else notes["source"]
        subject = f"In the edition “{name}”, each design" if name else "In each situation the design"
        written = tuple((row.text, row.formula) for row in own.rows("equations", part="design equation"))
        if said.setdefault(written, name) != name:
            yield {"line": f"The edition “{name}” has the equations of “{said[written]}”, with its own factors."}
        else:
            line = f"{subject} just meets this equation, in the load combination that governs ({source.iloc[-1]})."
            yield {"line": line, "equations": _equations(own, number, "design equation")}


def _symbol_table(table: pd.DataFrame) -> pd.DataFrame:
    """Give each symbol one row, with the initial value of a factor in each edition."""
    named, identity = "edition" in table, ["symbol", "typed", "meaning", "factor"]
    once = table.drop_duplicates(identity).reset_index(drop=True)
    keys = pd.Series([Markup("<code>{}</code>").format(each) if each else "" for each in once["factor"]], dtype=object)
    shown = pd.DataFrame({"symbol": _symbols(once), "meaning": once["meaning"], "key_in_the_study_file": keys})
    for name, rows in table.groupby("edition", sort=False) if named else [("", table)]:
        shown[f"in “{name}”" if named else "initial_value"] = once[identity].merge(rows, "left")["start"]
    return shown


def _recommendation(tables: Tables) -> list[str]:
    ranges = each_answer(tables, "")
    lines = ["No factor was calibrated, so none is recommended."] * ("calibration" not in tables)
    for name, own in tables.editions().items():
        found = [*calibration.recommendations(own), *list(calibration.spread(own))[-1:]]
        lines += [" ".join([f"Edition “{name}”:", *found])] if name else found
    if any(len(rows) > 1 for rows in ranges.values()):
        lines.append(
            "The range is not a confidence interval. It shows the effect of modelling choices that can each be "
            "defended, and only a decision on them, or new data, can narrow it. The fitted strength distributions "
            "are treated as exact."
        )
    return lines + summary.troubles(tables)


def _references(tables: Tables) -> list[str]:
    known = packaged_toml("report/references.toml")["references"]
    columns = (("notes", "source"), ("notes", "text"), ("variables", "source"), ("assumptions", "source"))
    cited = " ".join(text for name, column in columns if name in tables for text in tables[name][column].unique())
    keys, formats = (
        tables.study["calibration"],
        [own.study["calibration"]["format"] for own in tables.editions().values()],
    )
    cited += _METHODS[keys["method"]] + " EN 1990 EN 1995" * ("eurocode" in formats)  # its source names neither
    return [each["text"] + " Second-hand." * (not each.get("seen")) for each in known if each["sign"] in cited]


def chapters(tables: Tables, sections: list[Section]) -> dict[str, Any]:
    """Return what the paper's template takes. `sections` are those of the plain report."""
    shown, by_name, number = tables.shown(), {each["name"]: each for each in sections}, count(1)

    def taken(*names: str) -> list[Section]:
        return [by_name.pop(name) for name in names if name in by_name]

    def own(name: str, title: str, view: Callable[[pd.DataFrame], pd.DataFrame]) -> list[Section]:
        return [section_of(name, Part(title, view=view), shown) | {"plain": True}] if name in tables else []

    limit_state = (
        "The reliability of each design follows from this limit state, in which the loads and the strength are random."
    )
    correlated = any(map(tables.study["calibration"].get("problem", {}).get, ("correlation", "copula")))
    sensitivity = [each | {"plain": True, "text": ""} for each in taken("assumptions")]
    found: list[dict[str, Any]] = [
        {"title": "Scope", **_scope(tables), "sections": list(_beams(shown))},
        {"title": "The design equation", "groups": list(_design_equations(tables, number))},
        {
            "title": "The limit state",
            "groups": [{"line": limit_state, "equations": _equations(tables, number, "limit state", "objective")}],
            "sections": own("symbols", "The symbols of the equations", _symbol_table),
        },
        {
            "title": "The variables",
            "lines": [
                "The random variables are independent"
                + ", except for the correlations that the study specifies" * correlated
                + "."
            ],
            "sections": own("variables", "The random variables", _variables),
        },
        {"title": "Results", "sections": taken(*_RESULTS)},
        {
            "title": "Sensitivity",
            "lines": [
                _VARIED if sensitivity else "The assumptions were not varied, because the calibration has no result."
            ],
            "sections": sensitivity,
        },
        {"title": "Recommendation", "lines": _recommendation(tables)},
    ]
    return {"chapters": found, "sections": list(by_name.values()), "references": _references(tables)}


def numbered(sections: list[Section], first_figure: int) -> None:
    """Number the tables and figures in the order of these sections."""
    tables, figures = count(1), count(first_figure)
    for section in sections:
        section["images"] = [replace(each, number=next(figures)) for each in section.get("images", ())]
        section["number"] = next(tables) if section.get("rows") else 0
