"""Where two sets of tables differ, and which answers that changes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reliab.report.tables import headline_method

TOLERANCE = 1e-5
_MOST = 1000  # answers of one column
Tables = Mapping[str, pd.DataFrame]
_WORDING = ("message", "warning_codes", "remark", "evaluations")  # these may change while the results stay
_TEXTS = ("notes", "symbols")  # and so may these whole tables
_WORDING_OF_TABLE = {
    "check_working": ("description", "formula", "substitution", "clause"),
    "calibration_summary": ("weakest",),
    "lifetime": ("situation",),
    **dict.fromkeys(("verdicts", "sizing", "code_spacing", "assessment_verdicts"), ("strength_origin",)),
}
# table: (the columns that name a row, the answers in it)
_ANSWERS = {
    "calibration": ("factor", {"calibrated": "calibrated value", "rounded": "recommended value"}),
    "calibration_summary": ("stage", {"beta_mean": "mean β"}),
    "derived_strength": ("beam", {"derived_mpa": "derived strength"}),
    "verdicts": (
        "beam criterion",
        {"meets": "met", "utilisation": "utilisation", "beta": "β", "max_spacing_m": "maximum spacing"},
    ),
    "assessment_verdicts": (
        "beam",
        {"beta": "β", "max_added_dead_kpa": "dead load that may be added", "required_proof_load_kpa": "proof load"},
    ),
    "sizing": ("beam criterion", {"width_mm": "width", "depth_mm": "depth"}),
    "layups": ("search laminations rank", {"layup": "lay-up", "specified_mpa": "specified strength"}),
    "claims": ("claim property", {"meets": "met", "value": "value", "lower_bound_mpa": "lower bound"}),
    "max_spacing": ("beam limit_state", {"spacing_m": "maximum spacing"}),
    "confidence_limits": ("beam section limit_state", {"spacing_predictive_m": "spacing with statistical uncertainty"}),
    "code_spacing": ("beam", {"spacing_m": "spacing by the code", "beta": "β at the code's spacing"}),
    "specified_strength": ("beam", {"specified_mpa": "specified strength"}),
    "beams": ("beam", {"mean_mpa": "mean MOR", "r05_mpa": "5th percentile"}),
    "shear": ("beam", {"specified_mpa": "specified shear strength"}),
    "fire": ("beam rating_min", {"beta": "β in a fire"}),
    "fire_endurance": ("beam", {"mean_min": "mean endurance"}),
    "problems": ("problem method", {"beta": "β"}),
    "solutions": ("problem", {"solution": "solution"}),
    "fits": ("fit group distribution", {"p05": "5th percentile"}),
    "snow_fits": ("record", {"ss_kpa": "50-year ground snow"}),
}


@dataclass(frozen=True, kw_only=True)
class Change:
    """One answer in two results. It is known by its place, whatever its values."""

    table: str
    labels: tuple[tuple[str, Any], ...]
    column: str
    what: str
    before: Any = field(compare=False)
    after: Any = field(compare=False)

    def label(self, column: str) -> Any:
        return dict(self.labels).get(column)


def _apart(a: pd.Series, b: pd.Series) -> np.ndarray:
    if a.dtype.kind in "fiu" and b.dtype.kind in "fiu":
        return ~np.isclose(a.to_numpy(float), b.to_numpy(float), rtol=TOLERANCE, atol=1e-300, equal_nan=True)
    if isinstance(a.dtype, pd.CategoricalDtype) and a.dtype == b.dtype:  # millions of simulated beams
        return (a.reset_index(drop=True) != b.reset_index(drop=True)).to_numpy() & a.notna().to_numpy()
    first, second = (each.astype(object).where(each.notna(), "").to_numpy() for each in (a, b))
    return first != second


def differing(before: Tables, after: Tables) -> list[str]:
    """Return the tables of both that differ. Tables and columns may have been added."""

    def differs(name: str) -> bool:
        a, b, wording = before[name], after[name], (*_WORDING, *_WORDING_OF_TABLE.get(name, ()))
        if name == "equations":  # only the user's formulas are data
            a, b = (each.loc[each["formula"] != "", ["formula"]] for each in (a, b))
        shared = (column for column in a if column in b and column not in wording)
        return len(a) != len(b) or any(_apart(a[column], b[column]).any() for column in shared)

    return [name for name in before if name in after and name not in _TEXTS and differs(name)]


def _keyed(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    if "method" in table and "method" not in keys:
        table = table[table["method"] == headline_method(table)]
    return table.assign(case=table.groupby(keys, sort=False, dropna=False).cumcount() + 1)


def paired(before: Tables, after: Tables, *, changed: bool = False) -> Iterator[Change]:
    """Yield the answers that both have, or only those that `changed`."""
    for name, (labels, answers) in _ANSWERS.items():
        keys = labels.split()
        if not all(name in each and set(keys) <= set(each[name]) for each in (before, after)):
            continue
        keys = ["edition"] * all("edition" in each[name] for each in (before, after)) + keys
        both = _keyed(before[name], keys).merge(_keyed(after[name], keys), on=[*keys, "case"], suffixes=("_a", "_b"))
        keys += ["case"] * bool((both["case"] > 1).any())
        for column in (column for column in answers if f"{column}_a" in both):
            rows = both[_apart(both[f"{column}_a"], both[f"{column}_b"])] if changed else both
            for *named, a, b in (
                rows[[*keys, f"{column}_a", f"{column}_b"]].head(_MOST).itertuples(index=False, name=None)
            ):
                yield Change(
                    table=name, labels=tuple(zip(keys, named)), column=column, what=answers[column], before=a, after=b
                )


def changes(before: Tables, after: Tables) -> Iterator[Change]:
    return paired(before, after, changed=True)
