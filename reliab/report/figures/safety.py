"""Figures of beams under loads: importance factors, shear and fire."""

import numpy as np

from reliab.report.figures.drawing import COLOURS, Figures, panels, series, short
from reliab.report.tables import Tables
from reliab.words import in_words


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
        axes.fill([], [], color=shade, label=in_words("variable", variable))
    axes.set_yticks(
        range(len(groups)), [f"{short(beam)}, {in_words('limit_state', limit)}" for (beam, limit), _ in groups]
    )
    axes.set(xlim=(0, 1), ylim=(len(groups) - 0.5, -0.5), xlabel="importance factor α²")
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=4)
    yield figure, "The share of each variable in the uncertainty at the maximum spacing, by FORM."


def shear(tables: Tables) -> Figures:
    figure, (axes,) = panels(1, height=2.8)
    if "shear_tests" in tables:
        tests = tables["shear_tests"]
        size = tables.units.size
        volume = (
            tests["width_mm"] * tests["depth_mm"] * tests["span_m"] * size("mm") ** 2 * size("m") / size("m³") / 1e6
        )
        axes.plot(volume, tests["tested_mpa"], "s", color="black", label="tests")
        axes.plot(volume, tests["model_mpa"], "x", color="black", label="model of the tests")
    for beam, rows in series(tables["shear"], "beam"):
        axes.plot(
            rows["volume_m3"], rows["mean_mpa"], "o", markersize=6, label=f"{short(beam)}, {rows['loading'].iloc[0]}"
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
        edges = np.arange(-1, beams["time_min"].max() + 1) + 0.05
        below = np.zeros(len(edges) - 1)
        for shade, (outcome, rows) in zip(COLOURS, series(beams, "outcome")):
            above = below + np.histogram(rows["time_min"], edges)[0] / len(beams)
            axes.stairs(above, edges, baseline=below, fill=True, color=shade, alpha=0.75, label=outcome)
            below = above
        for i, rating in enumerate(tables["fire"].loc[tables["fire"]["beam"] == row.beam, "rating_min"]):
            axes.axvline(rating, color="black", label="" if i else "rating")
        axes.axvline(row.imaizumi_min, color=COLOURS[4], linestyle="--", label="Imaizumi")
        axes.axvline(row.lie_min, color=COLOURS[3], linestyle="-.", label="Lie")
        axes.set(title=short(row.beam), xlabel="time to failure (min)", ylabel="share of beams failing per minute")
        figure.legend(loc="outside right upper")
        yield (
            figure,
            f"The fire resistance of {row.beam} by failure mode, and the estimates by the formulas of Imaizumi and "
            "Lie.",
        )
