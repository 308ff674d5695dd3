"""β and the required resistance of each edition by material, by leading load and by load ratio."""

import numpy as np
import pandas as pd

from reliab.notes import status_columns
from reliab.result import Tables

ALL = "all"
_MOST_RATIOS = 10  # that stand by themselves; more are gathered in classes
_CLASSES = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)
_AVERAGED = {
    "beta": "beta_mean",
    "beta_form": "beta_form",
    "beta_sorm": "beta_sorm",
    "beta_integration": "beta_integration",
    "resistance_ratio": "resistance_ratio",
}


def _summarised(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """A group in which one situation has no result has none."""
    rows = []
    for labels, own in table.groupby(by, sort=False):
        weights, betas = own["weight"].to_numpy() / own["weight"].sum(), own["beta"].to_numpy()
        row = dict(zip(by, labels)) | {"situations": len(own), "weight": own["weight"].sum()}
        row |= {"lowest_dead_ratio": own["dead_ratio"].min(), "highest_dead_ratio": own["dead_ratio"].max()}
        row |= {name: weights @ own[column].to_numpy() for column, name in _AVERAGED.items()}
        row |= {"beta_sd": np.sqrt(weights @ (betas - row["beta_mean"]) ** 2)}
        row |= {"beta_min": betas.min(), "beta_max": betas.max()}
        worst = own.iloc[int(np.argmax(own["status"].map({"ok": 0, "warning": 1, "failed": 2})))]
        rows.append(row | {key: worst[key] for key in status_columns()})
    return pd.DataFrame(rows)


def comparison_tables(situations: pd.DataFrame) -> Tables:
    if "beta_form" not in situations or situations["leading"].isna().any():  # some edition gave no design at all
        return {}
    member, ratios = ["edition", "stage", "material", "beam"], situations["dead_ratio"]
    several = situations["leading"].nunique() > 1
    by_load = pd.concat([situations, *[situations.assign(leading=ALL)] * several]).sort_index(kind="stable")
    by_load = by_load.iloc[np.lexsort((by_load["leading"] == ALL, by_load.groupby(member, sort=False).ngroup()))]
    classes = ratios if ratios.nunique() <= _MOST_RATIOS else np.searchsorted(_CLASSES, ratios)
    by_ratio = situations.assign(group=classes)
    by_ratio = by_ratio.iloc[np.lexsort((ratios, by_ratio.groupby([*member, "leading"], sort=False).ngroup()))]
    return {
        "comparison": _summarised(by_load, [*member, "leading"]),
        "comparison_by_ratio": _summarised(by_ratio, [*member, "leading", "group"]).drop(columns="group"),
    }
