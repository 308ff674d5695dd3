"""The rows and columns of a stored table that the report shows."""

from collections.abc import Callable

import pandas as pd

from reliab.report.comparison import CASE, change, situation_labels, with_cases
from reliab.report.findings.beams import evidence
from reliab.report.tables import headline_method
from reliab.words import in_words


def headline(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["method"] == headline_method(table)]


def other_methods(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["method"] != headline_method(table)]


def by_method(table: pd.DataFrame) -> pd.DataFrame:
    """Put the methods side by side."""
    if table["method"].nunique() == 1:
        return table.iloc[:0]
    keys = ["beam", "limit_state", "spacing_m"]
    groups = table.groupby(keys, sort=False)
    wide = table.pivot_table("beta", keys, "method", sort=False, dropna=False)
    wide = wide.rename(columns=lambda method: f"β by {in_words('method', method)}")
    shown = groups[["load_case"]].last().join(wide)
    shown["message"] = groups["message"].agg(_each_once)
    return shown.reset_index()


def _each_once(messages: pd.Series) -> str:
    return " ".join(dict.fromkeys(filter(None, messages)))


def over_sites(table: pd.DataFrame) -> pd.DataFrame:
    """Give each dead ratio's range over the sites and occupancies."""
    groups = table.groupby(["beam", "load", "factor", "dead_ratio"], sort=False, dropna=False)
    shown = groups.agg(
        situations=("site", "size"),
        lowest_derived=("derived_factor", "min"),
        highest_derived=("derived_factor", "max"),
        lowest_in_code=("code_factor", "min"),
        highest_in_code=("code_factor", "max"),
        message=("message", _each_once),
    )
    return shown.reset_index()


def weakest(table: pd.DataFrame) -> pd.DataFrame:
    cases = with_cases(table).groupby(CASE, sort=False)
    lowest = pd.concat(rows.sort_values("beta", na_position="first").head(5) for _, rows in cases)
    if "beta_form" not in lowest:
        return lowest.drop(columns=CASE)
    hidden = ["weight", "method", "pf", "beta", "dead_kpa", "occupancy_kpa", "snow_kpa", "wind_kpa"]
    hidden += ["design_strength_mpa", "material", "leading", "resistance_ratio", CASE]
    labels = situation_labels(table)
    return _telling(lowest.drop(columns=[each for each in hidden if each not in labels], errors="ignore"))


def _telling(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out the columns that say "none" in every row."""
    return table.loc[:, ~table.astype(object).eq("none").all()]


def stages(table: pd.DataFrame) -> pd.DataFrame:
    ratios = table.get("resistance_ratio", ())
    return table.assign(resistance_change=["", *map(change, ratios[1:])] if len(ratios) else "")


def furthest(table: pd.DataFrame) -> pd.DataFrame:
    """Older results have only the approximation that was their method, as `beta`."""
    approximate = table.filter(["beta_form", "beta_sorm"]) if "beta_form" in table else table[["beta"]]
    gaps = approximate.sub(table["beta_integration"], axis=0).abs().max(axis=1)
    return _telling(table.loc[gaps.nlargest(5).index].drop(columns=["method", "beta"] if "beta_form" in table else []))


def evidence_first(table: pd.DataFrame) -> pd.DataFrame:
    leading = evidence(table)
    table = pd.concat([leading, table.drop(leading.index).sort_values("agrees", kind="stable")])
    shown = ("source", "quantity", "published", "computed", "lower", "upper", "role", "agrees", "reason")
    return table.filter(shown) if len(leading) else table


def described(table: pd.DataFrame) -> pd.DataFrame:
    return table if table["n"].any() else table.drop(columns="n")


def without(*columns: str) -> Callable[[pd.DataFrame], pd.DataFrame]:
    return lambda table: table.drop(columns=list(columns))


def cases(table: pd.DataFrame) -> pd.DataFrame:
    hidden = ["series", "n", "volume_m3", "first_failure_mpa", "limit_states"]
    hidden += ["joints_per_m", "r05_mpa", "joint_share", "target_beta"] * ("max_spacing_m" in table)
    return table.drop(columns=hidden, errors="ignore")


def by_depth(table: pd.DataFrame) -> pd.DataFrame:
    """Set the depths side by side, with the compression face on top. One depth alone needs no table."""
    table = table[table.groupby("search")["laminations"].transform("nunique") > 1]
    wide = table.pivot(index=["search", "lamination"], columns="laminations", values="grade").fillna("")
    return wide.add_suffix(" laminations").sort_index(ascending=[True, False]).reset_index()


def with_errors(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(se_mpa=table["specified_se_mpa"].map(lambda error: float(f"{error:.2g}")))
