"""Figures of beams on their own, and of the validation of their model."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reliab.report.figures.drawing import COLOURS, MOST_SERIES, Figures, panels, probability_plot, series, short
from reliab.report.findings.beams import case_named, evidence
from reliab.report.tables import Tables
from reliab.words import in_words


def strength(tables: Tables) -> Figures:
    if "strength_curves" not in tables:  # one or two simulated beams have no distribution to draw
        return
    for beam, rows in tables["strength_curves"].groupby("beam", sort=False):
        fits = tables["strength_fits"]
        used = next(iter(fits.loc[(fits["beam"] == beam) & fits["used"], "fit"]), "")
        figure, (left, right) = panels()
        for name in ("simulated_beams", "tested_beams"):
            if name in tables and len(values := tables[name]["mor_mpa"][tables[name]["beam"] == beam]):
                shares, edges = np.histogram(values, int(min(60, 1.5 * len(values) ** 0.5 + 1)), density=True)
                left.stairs(shares, edges, fill=True, color="#d3d3d3", label=name.replace("_", " "))
        curve = rows[(rows["series"] == used) & (rows["probability"] < (0.25 if used == "weibull-tail" else 1))]
        if curve["strength_mpa"].nunique() > 1:
            x, p = curve["strength_mpa"].to_numpy(), curve["probability"].to_numpy()
            colour = COLOURS[list(rows["series"].unique()).index(used)]
            left.plot(
                (x[1:] + x[:-1]) / 2,
                np.diff(p) / np.maximum(np.diff(x), 1e-9),
                color=colour,
                linewidth=2.2,
                label=in_words("distribution", used),
            )
            left.legend()
        left.set(title=short(beam), xlabel="bending strength (MPa)", ylabel="density (1/MPa)")
        if len(sample := rows[rows["series"] == "sample"]):
            rows = rows[rows["probability"].between(min(sample["probability"].min(), 1e-3), 0.999)]
        probability_plot(right, rows, "strength_mpa", bold=used)
        right.set(xlabel="bending strength (MPa)")
        tail = (
            (" The fit to the lower tail describes only the weakest beams, because they determine β.")
            if used == "weibull-tail"
            else ""
        )
        yield figure, (f"The bending strength of {beam}, and the distributions fitted to it.{tail}")


def _widest(tables: Tables, study: str) -> Figure:
    rows = tables["parameter_study"].query("study == @study")
    widest = rows.dropna(subset="max_spacing_m").nlargest(12, "max_spacing_m")
    figure, (axes,) = panels(1, height=1.1 + 0.24 * len(widest))
    spacings, shades = widest["max_spacing_m"], np.where(widest["best"], COLOURS[0], "#999999")
    bars = axes.barh(range(len(widest)), spacings / tables.units.size("m"), color=shades)
    axes.bar_label(bars, spacings.map(tables.units.at_most), padding=3)
    axes.set_yticks(range(len(widest)), [case_named(tables, row, rows)[:70] for row in widest.itertuples()])
    axes.set(title=short(study), xlabel="maximum spacing (m)")
    axes.invert_yaxis()
    return figure


def grid(tables: Tables) -> Figures:
    for study, rows in tables["parameter_study"].groupby("study", sort=False):
        if "max_spacing_m" in rows and rows["max_spacing_m"].notna().any():
            yield _widest(tables.stored(), study), (f"The variants of {study} with the largest maximum spacing.")
        figure, (left, right) = panels()
        rows = rows.drop_duplicates(["layup", "span_m", "board_lengths"])  # all widths are equally strong
        if len(rows[["depth_mm", "span_m"]].drop_duplicates()) > 1:
            x, label, by = "volume_m3", "volume (m³)", "series"
        elif rows["joints_per_m"].nunique() > 1:
            x, label, by = "joints_per_m", "finger joints (1/m)", "layup"
        else:
            x, label, by = "moe_mpa", "MOE (MPa)", "layup"
        for name, each in series(rows.sort_values(x), by):
            left.plot(each[x], each["mean_mpa"], "o-", label=short(name))
            right.plot(each[x], each["r05_mpa"], "o-")
        left.set(title=short(study), xlabel=label, ylabel="mean bending strength (MPa)")
        right.set(xlabel=label, ylabel="5th percentile (MPa)")
        figure.legend(loc="outside lower center", ncols=3)
        yield figure, f"The parameter study {study}."


def size_effect(tables: Tables) -> Figures:
    for (study, name), rows in tables["size_effect"].groupby(["study", "series"], sort=False):
        figure, (axes,) = panels(1, height=2.3)
        shades = [COLOURS[0] if basis.startswith("simulated") else "#999999" for basis in rows["basis"]]
        axes.bar_label(
            axes.barh(rows["basis"], rows["exponent"].round(6) + 0.0, color=shades), fmt="{:z.3f}", padding=3
        )
        axes.set(title=short(study), xlabel="size exponent x (strength ∝ volume^−x)")
        axes.invert_yaxis()
        yield (
            figure,
            (f"The simulated size effect in {study} ({name}), and that of each design rule over the same sizes."),
        )


def classical(tables: Tables) -> Figures:
    table = tables["classical"].query("quantity == 'allowable stress'")
    groups, methods = series(table, "beam"), list(table["method"].unique())
    figure, (axes,) = panels(1, height=2.8)
    width = 0.8 / min(len(groups), MOST_SERIES)
    for i, (beam, rows) in enumerate(groups):
        bars = axes.bar(
            rows["method"].map(methods.index) - 0.4 + width * (i + 0.5), rows["value"], width, label=short(beam)
        )
        axes.bar_label(bars, fmt="%.1f", fontsize=7)
    axes.set_xticks(range(len(methods)), methods)
    axes.set(ylabel="allowable bending stress (MPa)")
    figure.legend(loc="outside right upper")
    yield figure, "The allowable stress by each classical method."


def validation(tables: Tables) -> Figures:
    if len(rows := evidence(tables["validation"])):
        yield (
            _evidence(rows),
            "Published results compared with reliab's predictions. Below zero, reliab predicts more than was "
            "published.",
        )
    yield (
        _recomputed(tables["validation"]),
        ("Each published figure compared with its recomputed value. A cross marks one that is not reproduced."),
    )


def _evidence(rows: pd.DataFrame) -> Figure:
    groups = series(rows, "measure")
    figure, all_axes = panels(len(groups), height=3, sharey=True, width_ratios=[len(each) + 0.6 for _, each in groups])
    for axes, (measure, each) in zip(all_axes, groups):
        lower, upper, published = (100 * (each[key] / each["computed"] - 1) for key in ("lower", "upper", "published"))
        x, met = np.arange(len(each)), each["agrees"].to_numpy()
        axes.bar(x, upper - lower, 0.7, lower, color="#b9d7ea", label="predicted range: 90% of test series, or ±3%")
        axes.plot(x[met], published[met], "o", color=COLOURS[0], label="published, in the range")
        axes.plot(x[~met], published[~met], "X", color=COLOURS[1], markersize=6, label="published, outside it")
        axes.axhline(0, color="black", linewidth=0.8)
        axes.set_xticks(x, each["case"], rotation=90, fontsize=7.5)
        axes.set(xlim=(-0.8, len(each) - 0.2))
        axes.set_title(measure, fontsize=8.5)
        axes.grid(axis="x", visible=False)
    all_axes[0].set(ylabel="published value above reliab's (%)")
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def _recomputed(table: pd.DataFrame) -> Figure:
    sources = list(table["source"].unique())
    figure, (axes,) = panels(1, height=3.4)
    miss = (100 * (table["computed"] / table["published"] - 1)).clip(-50, 50)
    for i, (role, rows) in enumerate(series(table, "role")):
        height = rows["source"].map(sources.index) + 0.22 * (i - 1)
        axes.plot(
            miss[rows.index][rows["agrees"]], height[rows["agrees"]], "o", color=COLOURS[i], alpha=0.6, label=role
        )
        axes.plot(miss[rows.index][~rows["agrees"]], height[~rows["agrees"]], "x", color=COLOURS[i], markersize=6)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_yticks(range(len(sources)), sources)
    axes.set(xlabel="computed value above the published one (%), cut off at ±50")
    figure.legend(loc="outside upper center", ncols=3)
    return figure
