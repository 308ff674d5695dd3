"""Figures of a calibration."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reliab.report.comparison import CASE, situation_labels, with_cases
from reliab.report.figures.drawing import COLOURS, DASHES, Figures, own_scale, panels, series, short, target_line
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
    stages, labels = series(with_cases(table), CASE), situation_labels(table)
    if "comparison" in tables:
        yield _distribution(stages, target)
        labels = [each for each in labels if each in ("site", "occupancy") and len({*table[each], "none"}) > 2]
    else:
        yield _against_ratio(table, stages, labels, target)
    yield from _by_kind(stages, labels, target)


def _distribution(stages: list[tuple[str, pd.DataFrame]], target: float) -> tuple[Figure, str]:
    figure, (axes,) = panels(1, height=2.8)
    for i, (name, rows) in enumerate(stages):
        axes.plot(*_cumulative(rows), DASHES[i % len(DASHES)], drawstyle="steps-post", label=short(name))
    axes.axvline(target, color="black", linewidth=0.9, linestyle=(0, (6, 3)), label="target")
    axes.set(xlabel="reliability index β", ylabel="weight of the situations below β (%)", ylim=(0, 101))
    axes.legend(loc="upper left")
    return figure, "The spread of β over all situations. A steeper curve means a more uniform reliability."


def _cumulative(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    rows = rows.sort_values("beta")
    return rows["beta"], 100 * rows["weight"].cumsum()


def _against_ratio(
    table: pd.DataFrame, stages: list[tuple[str, pd.DataFrame]], labels: list[str], target: float
) -> tuple[Figure, str]:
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
            label=short(stage),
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
    return figure, "The spread of β over all situations, and against the load ratio: weighted mean and range."


def _by_kind(stages: list[tuple[str, pd.DataFrame]], labels: list[str], target: float) -> Figures:
    stage, rows = stages[-1]
    if kinds := [key for key in ("site", "occupancy", "beam") if key in labels and 1 < rows[key].nunique() <= 30]:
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
            f"β by {' and by '.join(kinds)}: weighted mean and range ({stage}).",
        )


def curves(every: Tables) -> Figures:
    """Beside a comparison, only the factors that were calibrated are drawn."""
    for edition, tables in every.editions().items():
        if "calibration" in tables or not ("comparison" in every or edition):
            yield (
                _curves(tables),
                f"β against each factor{f' of “{edition}”' * bool(edition)}, with the other factors fixed.",
            )


def _curves(tables: Tables) -> Figure:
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
    return figure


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
