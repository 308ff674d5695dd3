"""β and the failure probability against the spacing, with each limit state and each target named."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from reliab.report.figures.drawing import COLOURS, DASHES, Figures, labelled_level, panels, series, short
from reliab.report.findings.loads import years
from reliab.report.tables import Tables, decides, headline_method
from reliab.words import in_words, listed, target_text

_SHADES = {"bending": COLOURS[0], "shear": COLOURS[1], "deflection": COLOURS[2], "system": "#c8c8c8"}


def deflection_label(tables: Tables, target: float) -> str:
    if decides(tables, "deflection"):
        return f"target in deflection: {target_text(target)}"
    return f"deflection: {target_text(target)}, for information"


def _curves(both: list[Any], rows: pd.DataFrame, methods: list[str], shade: str, label: str) -> None:
    """The system nearly coincides with its weaker component, so it is a wide band under the other curves."""
    is_system = rows["limit_state"].iloc[0] == "system"
    for i, method in enumerate(methods[: 1 if is_system else len(DASHES)]):
        curve = rows[rows["method"] == method]
        style: dict[str, Any] = {"color": shade, "linestyle": DASHES[i], "marker": "." if len(curve) < 6 else ""}
        style |= {"linewidth": 7, "markersize": 16, "zorder": 1.5} if is_system else {"linewidth": 1 if i else 1.8}
        both[0].plot(curve["spacing_m"], curve["beta"], **style, label=None if i else label)
        both[1].plot(curve["spacing_m"], np.log10(curve["pf"].clip(lower=1e-300)), **style)


def _targets(tables: Tables, both: list[Any], largest: pd.DataFrame) -> None:
    for target, rows in largest.groupby("target_beta", sort=False):
        states = [each for each in rows["limit_state"].unique() if each != "system"]
        label, colour = f"target in {listed(states)}: {target_text(target)}", "black"
        if states == ["deflection"]:
            label, colour = deflection_label(tables, target), _SHADES["deflection"]
        labelled_level(both[0], target, label, below=True, colour=colour)
        labelled_level(both[1], np.log10(special.ndtr(-target)), f"β = {target_text(target)}", colour=colour)


def spacing(tables: Tables) -> Figures:
    table, largest = tables["spacing"].sort_values("spacing_m", kind="stable"), tables["max_spacing"]
    main, drawn = headline_method(table), set(table["limit_state"])
    methods = sorted(table["method"].unique(), key=lambda method: method != main)
    period = f" in {years(tables):g} years" if years(tables) else ""
    # With one limit state the beams share a figure; with more, each beam has its own.
    apart, by = ("limit_state", "beam") if len(drawn) == 1 else ("beam", "limit_state")
    for title, rows in table.groupby(apart, sort=False):
        figure, (left, right) = panels(height=3.9)
        own = largest[(largest[apart] == title) & (largest["method"] == main)]
        own = own[own["limit_state"].isin(rows["limit_state"])]
        for colour, (name, curves) in zip(COLOURS, series(rows, by)):
            shade, label = (colour, f"{short(name)}, {title}") if by == "beam" else (_SHADES[name], in_words(by, name))
            _curves([left, right], curves, methods, shade, label)
            found, is_system = own[own[by] == name], by != "beam" and name == "system"
            style = {"markersize": 11, "zorder": 1.6} if is_system else {"markersize": 6, "zorder": 4}
            left.plot(found["spacing_m"], found["target_beta"], "o", color=shade, **style)
            for row in tables.rows("max_spacing", beam=curves["beam"].iloc[0], method=main, governs=True):
                if (
                    row.limit_state not in drawn
                    and row.spacing_m < 0.99 * own["spacing_m"][own["beam"] == row.beam].min()
                ):
                    limit = f"{short(row.beam)}, maximum spacing in {in_words('limit_state', row.limit_state)}"
                    left.axvline(row.spacing_m, color=shade, linestyle=":", label=limit)
        for dash, method in zip(DASHES, methods):
            right.plot([], [], color="grey", linestyle=dash, label=f"by {in_words('method', method)}")
        _targets(tables, [left, right], own)
        left.set(title=short(title) * (by != "beam"), xlabel="spacing (m)", ylabel=f"reliability index β{period}")
        right.set(xlabel="spacing (m)", ylabel=f"failure probability{period}")
        right.locator_params(axis="y", integer=True)
        right.yaxis.set_major_formatter(
            lambda power, _: f"1e{power:.0f}" if power == round(power) else f"{10**power:.2g}"
        )
        for axes, columns in ((left, 2), (right, 3)):  # under the panels, where they can hide no curve
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=columns, columnspacing=1.2)
        approximated = " FORM and SORM are the first-order and second-order approximations." * ("form" in methods)
        subject = f"in {title}" if by == "beam" else f"of {title}"
        yield (
            figure,
            f"β and the failure probability {subject} against the spacing. A dot marks each maximum "
            f"spacing.{approximated}",
        )
