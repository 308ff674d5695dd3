"""The results of a script, put together as those of a study are."""

from typing import Any

import pandas as pd

from reliab.errors import InputError
from reliab.notes import notes_table
from reliab.report.results import Results
from reliab.result import TableResult, Tables, gather

_APART = (
    "Give each beam its own name. For other loads or criteria, save each set of results apart, and reliab.load them "
    "together."
)
_SETTINGS = {"check": "design equation or its factors"}


def collect(*results: TableResult, title: str = "", project: str = "", engineer: str = "", date: str = "") -> Results:
    """Put results together with the tables of their beams and loads, to print them or to save them with a report.

    Parameters
    ----------
    *results
        What the methods of `Beam` and `DesignSituation` return that has `tables`. As in one study, they must be under
        the same loads, factors and deflection limit, and different beams must have different names.
    title : str, optional
        The heading of the summary and the report.
    project, engineer, date : str, optional
        They stand under the title, and in the job block of a calculation sheet.

    Examples
    --------
    >>> from pathlib import Path
    >>> import reliab
    >>> from reliab.examples import roof
    >>> results = reliab.collect(roof.verify(), roof.spacing_curve(["2 m", "3 m"]), title="Roof")
    >>> results.save("roof")
    >>> sorted(path.stem for path in Path("roof").glob("*spacing.parquet"))
    ['code_spacing', 'max_spacing', 'spacing']
    """
    if not results or not all(isinstance(each, TableResult) for each in results):
        raise InputError(
            "give results that have `tables`, as those of verify() and spacing_curve() do. To save any other table, "
            'use reliab.Results({"name": result.to_frame()}).'
        )
    parts, settings = dict[tuple[str, Any], pd.DataFrame](), dict[str, Any]()
    for result in results:
        described, own = result._inputs()
        for (name, owner), rows in _by_owner(described | dict(result.tables)).items():
            if name == "confidence_limits":  # a tested beam always has it, and that of confidence() is the fuller
                parts[name, owner] = rows if "confidence" in result.tables else parts.get((name, owner), rows)
            elif not parts.setdefault((name, owner), rows).equals(rows):
                raise InputError(f"two results have different tables `{name}`{f' for {owner}' * bool(owner)}. {_APART}")
        for key, value in own.items():
            if key == "layups":
                value = settings[key] = settings.get(key, {}) | value
            if settings.setdefault(key, value) != value:
                raise InputError(f"two results differ in their {_SETTINGS.get(key, f'`{key}`')}. {_APART}")
    notes = notes_table(note for result in results for note in result.notes)
    tables = gather([*({name: rows} for (name, _), rows in parts.items()), {"notes": notes}])
    head = {"title": title, "project": project, "engineer": engineer, "date": date}
    study = {key: str(text) for key, text in head.items() if text} | {key: own for key, own in settings.items() if own}
    return Results(tables, {"study": study, "script": True})


def _by_owner(tables: Tables) -> dict[tuple[str, Any], pd.DataFrame]:
    """Split each table by the beam, the stock, the search or the claim in its first column, and by its section."""
    found: dict[tuple[str, Any], pd.DataFrame] = {}
    for name, table in tables.items():
        owners = [each for each in ("beam", "stock", "search", "claim") if each == table.columns[0]]
        owners += ["section"] * ("section" in table)
        groups = table.groupby(owners, sort=False, observed=True) if owners else [((), table)]
        found |= {(name, " ".join(owner)): rows.reset_index(drop=True) for owner, rows in groups}
    return found
