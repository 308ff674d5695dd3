"""The editions and materials of a calibration as its sentences, tables and figures name and arrange them."""

import pandas as pd

from reliab.words import in_words

CASE = "designed to"  # no key of a user's sweep can have this name
LOADS = ("wind", "snow", "occupancy")


def situation_labels(table: pd.DataFrame) -> list[str]:
    """Return the columns of the table `situations` that tell them apart."""
    return list(table.columns[table.columns.get_loc("stage") + 1 : table.columns.get_loc("weight")])


def with_cases(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with the initial and the rounded factors, with a CASE that names the edition and the stage."""
    rows = table[table["stage"] != "calibrated"]
    editions = rows["edition"] if rows.columns[0] == "edition" else [""] * len(rows)
    calibrated = {edition for edition, stage in zip(editions, rows["stage"]) if stage != "start"}

    def case(edition: str, stage: str) -> str:
        factors = f"{in_words('stage', stage)} factors" * (edition in calibrated or not edition)
        return ", ".join(filter(None, (edition, factors)))

    return rows.assign(**{CASE: list(map(case, editions, rows["stage"]))})


def with_members(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of each case with a `member`: the material, and its beam if it has one."""
    rows = with_cases(table)
    names = (each if beam == "none" else f"{each} beam {beam}" for each, beam in zip(rows["material"], rows["beam"]))
    return rows.assign(member=list(names))


def by_member(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row of the table `comparison` for each member and case, with the mean β under each load beside it."""
    rows = with_members(table)
    groups = rows.groupby(["member", CASE], sort=False)
    whole = groups.tail(1).set_index(["member", CASE])  # that over all the loads comes last
    loads = [load for load in LOADS if load in set(rows["leading"])]
    for load in loads if loads[1:] else ():
        whole[f"beta_{load}"] = rows[rows["leading"] == load].set_index(["member", CASE])["beta_mean"]
    whole = whole.reset_index()
    return whole.iloc[whole.groupby("member", sort=False).ngroup().argsort(kind="stable")]


def change(ratio: float) -> str:
    """Return a ratio of resistances as a change in per cent."""
    return "" if pd.isna(ratio) else f"{ratio - 1:+z.1%}".replace("-", "−")


def changes(rows: pd.DataFrame) -> list[str]:
    """Return the change of each row, and none for the case with which the others are compared."""
    return [change(ratio) * (case != rows[CASE].iloc[0]) for ratio, case in zip(rows["resistance_ratio"], rows[CASE])]


def overview(table: pd.DataFrame) -> pd.DataFrame:
    rows = by_member(table)
    shown = rows.filter([*(f"beta_{load}" for load in LOADS), "beta_mean", "beta_sd", "beta_min", "beta_max"])
    shown.insert(0, "material", rows["member"])
    shown.insert(1, "designed_to", rows[CASE] if rows[CASE].nunique() > 1 else "")
    return shown.assign(resistance_change=changes(rows), **rows[["status", "message"]])


def by_method(table: pd.DataFrame) -> pd.DataFrame:
    rows = with_members(table)
    rows = rows[rows[CASE] == rows[CASE].iloc[0]]
    shown = rows.assign(material=rows["member"])[["material", "leading", "beta_form", "beta_sorm", "beta_integration"]]
    return shown.assign(beta_form_error=rows["beta_form"] - rows["beta_integration"])
