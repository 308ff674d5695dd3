"""Sentences on how far the assumptions move a result, and which of them move it most."""

from collections.abc import Callable, Iterator

import pandas as pd

from reliab.report.tables import Tables
from reliab.words import beta_text, in_words, listed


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


def varied(rows: pd.DataFrame, subject: str, say: Callable[[float], str] = beta_text, *, named: int = 3) -> str:
    """Give the range of the `subject`, and the assumptions that move it most."""
    _, ends = swings(rows)
    moving = [each for each in ends.itertuples() if say(each.low) != say(each.high)]
    unsolved = 0 if rows["unit"].iloc[0] else int(rows["value"].isna().sum())
    caveats = ["The range would be wider without the bounds set on the factor."] * bool(rows["on_bound"].any())
    caveats += [f"{unsolved} of the alternatives gave no result."] * bool(unsolved)
    if not moving:
        return " ".join([f"None of the assumptions that were varied changes {subject}."] * (len(ends) > 0) + caveats)
    most = [
        f"the {in_words('assumption', each.Index)} ({say(each.low)} to {say(each.high)})" for each in moving[:named]
    ]
    text = (
        f"When one assumption is changed at a time, {subject} ranges from {say(ends['low'].min())} to "
        f"{say(ends['high'].max())}. It is most sensitive to {listed(most)}."
    )
    return " ".join([text, *caveats])


def of_beam(tables: Tables, beam: str) -> Iterator[str]:
    for answer, rows in each_answer(tables, beam).items():
        subject = in_words("answer", answer)
        if not rows["unit"].iloc[0]:
            yield varied(rows, subject)
        elif rows["value"].notna().any():
            yield varied(rows, f"the {subject}", lambda metres: tables.units.at_most(metres) if metres else "zero")
