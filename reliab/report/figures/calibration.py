"""Figures of a calibration."""

import numpy as np
import pandas as pd

from reliab.report.figures.drawing import COLOURS, Figures, own_scale, panels, series, short, target_line
from reliab.report.tables import Tables
from reliab.words import factor_symbol, in_words


def _weighted(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    groups = rows.assign(part=rows["beta"] * rows["weight"]).groupby(by, sort=False)
    spread = groups["beta"].agg(["min", "max"])
    mean = groups["part"].sum() / groups["weight"].sum()
    return spread.assign(mean=mean.where(groups["part"].count() == groups.size()))


def spread(tables: Tables) -> Figures:
    table, target = tables["situations"], tables["calibration_summary"]["target_beta"].iloc[0]
    if table["beta"].isna().all():
        return
    stages = [(stage, rows) for stage, rows in series(table, "stage") if stage != "calibrated"]
    labels = list(table.columns[1 : table.columns.get_loc("weight")])
    ratio = "dead_ratio" if "dead_ratio" in labels else next(iter(labels), None)
    figure, (left, *right) = panels(2 if ratio else 1, sharey=True)
    edges = np.linspace(table["beta"].min() - 0.02, table["beta"].max() + 0.02, 30)
    for shade, (stage, rows) in zip(COLOURS, stages):
        shares, _ = np.histogram(rows["beta"].fillna(-99), edges, weights=100 * rows["weight"])
        left.stairs(
            shares,
            edges,
            orientation="horizontal",
            fill=True,
            color=shade,
            alpha=0.55,
            label=f"{in_words('stage', stage)} factors",
        )
        for axes in right:
            curve = _weighted(rows, ratio or "").sort_index()
            axes.plot(curve.index, curve["mean"], "o-", color=shade)
            axes.fill_between(curve.index, curve["min"], curve["max"], color=shade, alpha=0.18)
            axes.set(xlabel="nominal dead load over variable load" if ratio == "dead_ratio" else short(ratio))
    for axes in (left, *right):
        target_line(axes, target)
        own_scale(axes, "reliability index β")
    left.set(xlabel="weight of the situations (%)", xlim=(0, 1.55 * left.get_xlim()[1]))
    left.set_xticks([tick for tick in left.get_xticks() if tick <= min(100, left.get_xlim()[1])])
    left.legend(loc="upper right")
    yield figure, "The spread of β over all situations, and against the load ratio: weighted mean and range."

    kinds = [key for key in ("site", "occupancy", "beam") if key in labels and 1 < table[key].nunique() <= 30]
    if kinds:
        stage, rows = stages[-1]
        figure, all_axes = panels(
            len(kinds), height=2.9, sharey=True, width_ratios=[rows[key].nunique() + 1 for key in kinds]
        )
        for axes, key in zip(all_axes, kinds):
            each = _weighted(rows, key)
            axes.vlines(range(len(each)), each["min"], each["max"], color=COLOURS[len(stages) - 1])
            axes.plot(range(len(each)), each["mean"], "o", color=COLOURS[len(stages) - 1])
            axes.set_xticks(range(len(each)), [short(name) for name in each.index], rotation=35, ha="right")
            axes.set(xlim=(-0.6, len(each) - 0.4), title=key)
            target_line(axes, target)
        all_axes[0].set(ylabel="reliability index β")
        yield (
            figure,
            f"β with the {in_words('stage', stage)} factors, by {' and by '.join(kinds)}: weighted mean and range.",
        )


def curves(tables: Tables) -> Figures:
    groups = series(tables["calibration_curves"], "factor")[:4]
    figure, all_axes = panels(len(groups), height=2.9, sharey=True)
    for axes, (factor, rows) in zip(all_axes, groups):
        axes.plot(rows["value"], rows["beta_mean"], label="weighted mean")
        axes.fill_between(rows["value"], rows["beta_min"], rows["beta_max"], alpha=0.2, label="range")
        target_line(axes, tables["calibration_summary"]["target_beta"].iloc[0])
        if "calibration" in tables and (best := tables["calibration"].set_index("factor")["calibrated"][factor]) >= 0:
            axes.axvline(best, color=COLOURS[1], label="calibrated")
        axes.set(xlabel=short(factor_symbol(factor)))
    all_axes[0].set(ylabel="reliability index β")
    all_axes[0].legend()
    yield figure, "β against each factor, with the other factors fixed."


def normalisation(tables: Tables) -> Figures:
    table = tables["normalisation"].sort_values("cov", kind="stable")
    figure, (axes,) = panels(1, height=3)
    for family, rows in series(table, "distribution"):
        axes.plot(100 * rows["cov"], rows["derived_factor"], "o-", label=f"derived, {in_words('distribution', family)}")
    axes.plot(100 * table["cov"], table["formula_factor"], color="black", linestyle="--", label="1.58 − 2.18V")
    axes.plot(100 * table["cov"], table["capped_factor"], color="black", label="limited to 1.2")
    axes.set(xlabel="CoV of the strength, V (%)", ylabel="normalisation factor B")
    figure.legend(loc="outside right upper")
    yield (figure, "The factor that meets the target β. The formula is on the safe side where it is lower.")
