"""Figures of users' tables."""

from reliab.report.figures.drawing import COLOURS, Figures, panels, probability_plot, short
from reliab.report.tables import Tables


def probability_plots(tables: Tables) -> Figures:
    groups = list(tables["fit_plots"].groupby(["fit", "group"], sort=False))
    for first in range(0, len(groups), 2):
        pair = groups[first : first + 2]
        figure, all_axes = panels(len(pair))
        names = [fit if group == "all" else f"{fit}, {group}" for (fit, group), _ in pair]
        for axes, name, (_, rows) in zip(all_axes, names, pair):
            probability_plot(axes, rows, "value")
            axes.set(title=short(name), xlabel=short(rows["unit"].iloc[0]) or "value")
            axes.locator_params(axis="x", nbins=6)
        yield (
            figure,
            f"Probability plots of {' and of '.join(names)}. Censored values are used in the fits, but are not "
            "plotted.",
        )


def winters(tables: Tables) -> Figures:
    for record, rows in tables["snow_maxima"].groupby("record", sort=False):
        column, label = ("depth_cm", "depth (cm)") if rows["depth_cm"].notna().any() else ("load_kpa", "load (kPa)")
        figure, (left, right) = panels(height=2.8, width_ratios=(3, 2))
        for (used, each), shade in zip(
            ((True, rows[rows["used"]]), (False, rows[~rows["used"]])), (COLOURS[0], "#bbbbbb")
        ):
            left.bar(each["winter"], each[column].fillna(0), color=shade, label="used" if used else "left out")
        left.set(title=short(record), xlabel="winter", ylabel=f"greatest {label}")
        levels = tables["snow_return_levels"]
        levels = levels[levels["record"] == record].sort_values("return_period_years")
        right.plot(levels["return_period_years"], levels["load_kpa"], "o-")
        right.fill_between(levels["return_period_years"], levels["lower_load_kpa"], levels["upper_load_kpa"], alpha=0.2)
        right.set(xlabel="return period (years)", ylabel="ground load (kPa)")
        yield (
            figure,
            f"The winter maxima of {record} (grey where left out), and its return levels with their 95% interval.",
        )


def yields(tables: Tables) -> Figures:
    for name, rows in tables["grade_yield"].groupby("grading", sort=False):
        figure, (axes,) = panels(1, height=2.2)
        axes.bar_label(axes.bar([short(grade) for grade in rows["grade"]], 100 * rows["share"]), fmt="%.0f%%")
        axes.set(title=short(name), ylabel="share of the boards (%)")
        axes.margins(y=0.15)
        yield figure, f"The yield of each grade in {name}."
