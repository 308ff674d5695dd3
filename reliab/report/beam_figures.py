"""Figures of beams: strength, β against spacing, importance, shear, fire, size and the classical values."""

import numpy as np
from scipy import special

from reliab.report.drawing import (
    COLOURS,
    DASHES,
    MOST_SERIES,
    Figures,
    panels,
    probability_plot,
    series,
    short,
    target_line,
)
from reliab.report.findings import Tables, headline_method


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
                label=used,
            )
            left.legend()
        left.set(title=short(beam), xlabel="MOR (MPa)", ylabel="density (1/MPa)")
        if len(sample := rows[rows["series"] == "sample"]):
            rows = rows[rows["probability"].between(min(sample["probability"].min(), 1e-3), 0.999)]
        probability_plot(right, rows, "strength_mpa", bold=used)
        right.set(xlabel="MOR (MPa)")
        tail = " The tail fit follows the weakest beams only, as they decide β." if used == "weibull-tail" else ""
        yield figure, f"The bending strength of {beam}, and the distributions that could stand for it.{tail}"


def spacing(tables: Tables) -> Figures:
    table, largest = tables["spacing"].sort_values("spacing_m", kind="stable"), tables["max_spacing"]
    main = headline_method(table)
    methods = sorted(table["method"].unique(), key=lambda method: method != main)
    # With one limit state the beams share a figure; with more, each beam has its own.
    apart, colour = ("limit_state", "beam") if table["limit_state"].nunique() == 1 else ("beam", "limit_state")
    for title, rows in table.groupby(apart, sort=False):
        figure, (left, right) = panels(height=3.5)
        own = largest[(largest[apart] == title) & (largest["method"] == main)]
        for shade, (name, curves) in zip(COLOURS, series(rows, colour)):
            for i, method in enumerate(methods[: len(DASHES)]):
                curve = curves[curves["method"] == method]
                style = {
                    "color": shade,
                    "linestyle": DASHES[i],
                    "linewidth": 1 if i else 1.8,
                    "marker": "." if len(curve) < 6 else "",
                }
                left.plot(curve["spacing_m"], curve["beta"], **style, label=None if i else short(name))
                right.plot(curve["spacing_m"], np.log10(curve["pf"].clip(lower=1e-300)), **style)
            found = own[own[colour] == name]
            left.plot(found["spacing_m"], found["target_beta"], "o", color=shade, markersize=6, zorder=4)
        for dash, method in zip(DASHES, methods):
            right.plot([], [], color="grey", linestyle=dash, label=method)
        for i, target in enumerate(own["target_beta"].unique()):
            target_line(left, target, "" if i else "target")
            target_line(right, np.log10(special.ndtr(-target)), "")
        left.set(title=short(title), xlabel="spacing (m)", ylabel="reliability index β")
        right.set(xlabel="spacing (m)", ylabel="failure probability Pf")
        right.locator_params(axis="y", integer=True)
        right.yaxis.set_major_formatter(
            lambda power, _: f"1e{power:.0f}" if power == round(power) else f"{10**power:.2g}"
        )
        left.legend()
        right.legend()
        yield (
            figure,
            f"β and Pf against spacing: {title}. A dot marks the largest spacing that meets the target.",
        )


def importance(tables: Tables) -> Figures:
    table = tables["design_points"].query("at_target")
    groups = series(table, ["beam", "limit_state"])
    if not groups:
        return
    figure, (axes,) = panels(1, height=1.2 + 0.4 * len(groups))
    palette = dict(zip(table["variable"].unique(), COLOURS * 2))
    for i, (_, rows) in enumerate(groups):
        bars = axes.barh(
            i,
            rows["importance"],
            left=rows["importance"].cumsum() - rows["importance"],
            color=rows["variable"].map(palette),
        )
        axes.bar_label(
            bars,
            [f"{share:.0%}" if share > 0.04 else "" for share in rows["importance"]],
            label_type="center",
            color="white",
        )
    for variable, shade in palette.items():
        axes.fill([], [], color=shade, label=variable.replace("_", " "))
    axes.set_yticks(range(len(groups)), [f"{short(beam)}, {limit}" for (beam, limit), _ in groups])
    axes.set(xlim=(0, 1), ylim=(len(groups) - 0.5, -0.5), xlabel="share of the uncertainty, α²")
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=6)
    yield figure, "Importance factors at the largest spacing, from FORM's design point."


def shear(tables: Tables) -> Figures:
    figure, (axes,) = panels(1, height=2.8)
    if "shear_tests" in tables:
        tests = tables["shear_tests"]
        volume = tests["width_mm"] * tests["depth_mm"] * tests["span_m"] / 1e6
        axes.plot(volume, tests["tested_mpa"], "s", color="black", label="tests")
        axes.plot(volume, tests["model_mpa"], "x", color="black", label="model of the tests")
    for beam, rows in series(tables["shear"], "beam"):
        axes.plot(
            rows["volume_m3"],
            rows["mean_mpa"],
            "o",
            markersize=6,
            label=f"{short(beam)}, {rows['loading'].iloc[0]}",
        )
    axes.set(
        xlabel="volume of the beam (m³)",
        ylabel="mean shear strength (MPa)",
        xlim=0,
        ylim=(0, 1.15 * axes.get_ylim()[1]),
    )
    figure.legend(loc="outside right upper")
    yield figure, "Shear strength against size. A uniform load stresses less wood than point loads do."


def fire(tables: Tables) -> Figures:
    for row in tables["fire_endurance"].itertuples():
        beams = tables["fire_beams"][tables["fire_beams"]["beam"] == row.beam]
        figure, (axes,) = panels(1, height=2.8)
        edges = np.arange(0, beams["time_min"].max() + 2) - 0.05
        below = np.zeros(len(edges) - 1)
        for shade, (outcome, rows) in zip(COLOURS, series(beams, "outcome")):
            above = below + np.histogram(rows["time_min"], edges)[0] / len(beams)
            axes.stairs(above, edges, baseline=below, fill=True, color=shade, alpha=0.75, label=outcome)
            below = above
        for i, rating in enumerate(tables["fire"].loc[tables["fire"]["beam"] == row.beam, "rating_min"]):
            axes.axvline(rating, color="black", label="" if i else "rating")
        axes.axvline(row.imaizumi_min, color=COLOURS[4], linestyle="--", label="Imaizumi")
        axes.axvline(row.lie_min, color=COLOURS[3], linestyle="-.", label="Lie")
        axes.set(title=short(row.beam), xlabel="time to failure (min)", ylabel="share of beams a minute")
        figure.legend(loc="outside right upper")
        yield (
            figure,
            f"The fire endurance of {row.beam}, by the way in which it fails, beside the closed formulas.",
        )


def grid(tables: Tables) -> Figures:
    for study, rows in tables["parameter_study"].groupby("study", sort=False):
        figure, (left, right) = panels()
        if rows["volume_m3"].nunique() > 1:
            x, label, by = "volume_m3", "volume (m³)", "series"
        elif rows["joints_per_m"].nunique() > 1:
            x, label, by = "joints_per_m", "finger joints a metre", "layup"
        else:
            x, label, by = "moe_mpa", "MOE (MPa)", "layup"
        for name, each in series(rows.sort_values(x), by):
            left.plot(each[x], each["mean_mpa"], "o-", label=short(name))
            right.plot(each[x], each["r05_mpa"], "o-")
        left.set(title=short(study), xlabel=label, ylabel="mean MOR (MPa)")
        right.set(xlabel=label, ylabel="5th percentile (MPa)")
        left.legend()
        yield figure, f"The parameter study {study}."


def size_effect(tables: Tables) -> Figures:
    for (study, name), rows in tables["size_effect"].groupby(["study", "series"], sort=False):
        figure, (axes,) = panels(1, height=2.3)
        shades = [COLOURS[0] if basis.startswith("simulated") else "#999999" for basis in rows["basis"]]
        axes.bar_label(axes.barh(rows["basis"], rows["exponent"], color=shades), fmt="%.3f", padding=3)
        axes.set(title=short(study), xlabel="x in strength ∝ volume^−x")
        axes.invert_yaxis()
        yield figure, f"The size effect in {study} ({name}), beside that of each rule over the same sizes."


def classical(tables: Tables) -> Figures:
    table = tables["classical"].query("quantity == 'allowable stress'")
    groups, methods = series(table, "beam"), list(table["method"].unique())
    figure, (axes,) = panels(1, height=2.8)
    width = 0.8 / min(len(groups), MOST_SERIES)
    for i, (beam, rows) in enumerate(groups):
        bars = axes.bar(
            rows["method"].map(methods.index) - 0.4 + width * (i + 0.5),
            rows["value"],
            width,
            label=short(beam),
        )
        axes.bar_label(bars, fmt="%.1f", fontsize=7)
    axes.set_xticks(range(len(methods)), methods)
    axes.set(ylabel="allowable bending stress (MPa)")
    figure.legend(loc="outside right upper")
    yield figure, "The allowable stress by each classical method."
