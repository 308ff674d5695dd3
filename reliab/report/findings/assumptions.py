"""Sentences on how far the assumptions move an answer, and which of them decides it."""

from collections.abc import Callable, Iterator

import pandas as pd

from reliab.report.findings.lines import listed, two_places
from reliab.report.tables import Tables


def values_of(rows: pd.DataFrame) -> pd.Series:
    """Return the values of one answer that exist. Where no spacing meets the target, the spacing counts as zero."""
    return rows["value"].fillna(0.0) if rows["unit"].iloc[0] else rows["value"].dropna()


def swings(rows: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    """Return one answer as studied, and its `low` and `high` under each assumption, the widest first."""
    values = values_of(rows)
    studied, groups = float(values.iloc[0]), values.iloc[1:].groupby(rows["assumption"], sort=False)
    ends = pd.DataFrame({"low": groups.min().clip(upper=studied), "high": groups.max().clip(lower=studied)})
    return studied, ends.loc[(ends["low"] - ends["high"]).sort_values(kind="stable").index]


def each_answer(tables: Tables, beam: str) -> dict[str, pd.DataFrame]:
    """Return the rows of each answer of a beam or, for "", of the calibration."""
    table = tables.get("assumptions")
    return (
        {}
        if table is None
        else {str(name): rows for name, rows in table[table["beam"] == beam].groupby("answer", sort=False)}
    )


def varied(rows: pd.DataFrame, subject: str = "it", say: Callable[[float], str] = two_places, *, named: int = 3) -> str:
    """Say over what range the `subject` runs, and what decides it."""
    _, ends = swings(rows)
    moving = [each for each in ends.itertuples() if say(each.low) != say(each.high)]
    unsolved = 0 if rows["unit"].iloc[0] else int(rows["value"].isna().sum())
    caveats = ["A bound cuts that range short."] * bool(rows["on_bound"].any())
    caveats += [f"{unsolved} of the alternatives ha{'s' if unsolved == 1 else 've'} no answer."] * bool(unsolved)
    if not moving:
        return " ".join([f"None of the assumptions that were varied moves {subject}."] * (len(ends) > 0) + caveats)
    first, *others = (f"the {each.Index} ({say(each.low)} to {say(each.high)})" for each in moving[:named])
    text = (
        f"With one assumption changed at a time, {subject} runs from {say(ends['low'].min())} to "
        f"{say(ends['high'].max())}. What decides it is {first}{f', then {listed(others)}' if others else ''}."
    )
    return " ".join([text, *caveats])


def of_beam(tables: Tables, beam: str) -> Iterator[str]:
    said = []
    for answer, rows in each_answer(tables, beam).items():
        if not rows["unit"].iloc[0]:
            said.append(varied(rows, answer))
        elif rows["value"].notna().any():
            said.append(
                varied(rows, f"the {answer}", lambda metres: tables.units.at_most(metres) if metres else "zero")
            )
    if any(said):
        yield " ".join(said)
