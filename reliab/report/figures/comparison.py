"""Figures that compare materials, loads and editions."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from reliab.report.comparison import CASE, LOADS, with_members
from reliab.report.figures.drawing import COLOURS, DASHES, Figures, grid, panels, series, short, target_line
from reliab.report.tables import Tables

_MOST_MEMBERS = 12
_MARKERS = "osD^vP*X"


def _shown(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str], str]:
    """Return the rows to draw, their members, and what a caption must say of any that are left out."""
    rows = with_members(table).query("leading != 'all'").dropna(subset="beta_mean")
    members = list(rows["member"].unique())
    more = f" Only the first {_MOST_MEMBERS} materials and beams are shown." * (len(members) > _MOST_MEMBERS)
    return rows[rows["member"].isin(members[:_MOST_MEMBERS])], members[:_MOST_MEMBERS], more


def _by_load(rows: pd.DataFrame, members: list[str], cases: int) -> tuple[Any, dict[str, Any]]:
    loads = [load for load in LOADS if load in set(rows["leading"])]
    height = 1.3 + len(members) * (0.16 + 0.11 * cases)
    figure, all_axes = panels(len(loads), height=height, sharex=True, sharey=True)
    all_axes[0].set_yticks(range(len(members)), list(map(short, members)))
    for axes, load in zip(all_axes, loads):
        axes.set(title=load, ylim=(len(members) - 0.4, -0.6))
        axes.grid(False, axis="y")
    return figure, dict(zip(loads, all_axes))


def _places(rows: pd.DataFrame, members: list[str], number: int, count: int) -> np.ndarray:
    return np.array([members.index(each) for each in rows["member"]]) + (number - (count - 1) / 2) * 0.7 / count


def _legend(figure: Any, handles: list[Line2D]) -> None:
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 3 if len(handles) > 4 else 4))


def materials(tables: Tables) -> Figures:
    rows, members, more = _shown(tables["comparison"])
    if not members:
        return
    cases, target = series(rows, CASE), tables["calibration_summary"]["target_beta"].iloc[0]
    figure, by_load = _by_load(rows, members, len(cases))
    for i, (_, own) in enumerate(cases):
        for load, each in own.groupby("leading"):
            places = _places(each, members, i, len(cases))
            by_load[load].hlines(places, each["beta_min"], each["beta_max"], color=COLOURS[i], linewidth=1.2)
            by_load[load].plot(each["beta_mean"], places, _MARKERS[i], color=COLOURS[i], markersize=4.5)
    for axes in by_load.values():
        line = axes.axvline(target, color="black", linewidth=0.9, linestyle=(0, (6, 3)), label="target")
        axes.set_xlabel("reliability index β")
    marks = [
        Line2D([], [], color=COLOURS[i], marker=_MARKERS[i], label=short(name)) for i, (name, _) in enumerate(cases)
    ]
    _legend(figure, [*marks, line])
    yield figure, f"β by material and leading load: weighted mean and range.{more}"

    if others := cases[1:]:
        figure, by_load = _by_load(rows, members, len(others))
        for i, (_, own) in enumerate(others):
            for load, each in own.groupby("leading"):
                places, size = _places(each, members, i, len(others)), 100 * (each["resistance_ratio"] - 1)
                by_load[load].barh(places, size, 0.62 / len(others), color=COLOURS[i + 1])
        for axes in by_load.values():
            axes.axvline(0, color="black", linewidth=0.9)
            axes.set_xlabel("change in resistance (%)")
        bars = [
            Line2D([], [], color=COLOURS[i], linewidth=6, label=short(name)) for i, (name, _) in enumerate(others, 1)
        ]
        _legend(figure, bars)
        yield figure, f"The mean change in the required resistance, compared with “{cases[0][0]}”.{more}"


def load_ratios(tables: Tables) -> Figures:
    rows, members, more = _shown(tables["comparison_by_ratio"])
    if not members or len(rows) == len(rows.drop_duplicates(["member", CASE, "leading"])):
        return
    cases = series(rows, CASE)[: len(DASHES)]
    more += f" Only the first {len(DASHES)} sets of factors are shown." * (rows[CASE].nunique() > len(DASHES))
    across = 2 if len(members) == 4 else min(len(members), 3)
    figure, all_axes = grid(len(members), across, height=1.0 + 2.0 * math.ceil(len(members) / across))
    for dash, (_, own) in zip(DASHES, cases):
        for (member, load), each in own.groupby(["member", "leading"]):
            ratios, style = (
                (each["lowest_dead_ratio"] + each["highest_dead_ratio"]) / 2,
                {"linestyle": dash, "marker": "."},
            )
            all_axes[members.index(member)].plot(ratios, each["beta_mean"], color=COLOURS[LOADS.index(load)], **style)
    for axes, member in zip(all_axes, members):
        target_line(axes, tables["calibration_summary"]["target_beta"].iloc[0], "", colour="grey")
        axes.set_xscale("symlog", base=2, linthresh=0.25, linscale=0.5)
        axes.set_xlim(0.8 * rows["lowest_dead_ratio"].min() - 0.01, 1.2 * rows["highest_dead_ratio"].max())
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_title(short(member))
        axes.set_ylabel("reliability index β" * axes.get_subplotspec().is_first_col())
    for axes in all_axes[-across:]:
        axes.set_xlabel("dead-to-variable load ratio")
        axes.tick_params(labelbottom=True)
    loads = [(colour, load) for colour, load in zip(COLOURS, LOADS) if load in set(rows["leading"])]
    handles = [Line2D([], [], color=colour, label=load) for colour, load in loads]
    handles += [
        Line2D([], [], color="black", linestyle=dash, label=short(name)) for dash, (name, _) in zip(DASHES, cases)
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 5 if len(cases) < 3 else 3))
    grouped = " Neighbouring ratios are averaged." * bool(
        (rows["lowest_dead_ratio"] < rows["highest_dead_ratio"]).any()
    )
    yield (
        figure,
        f"The weighted mean β against the ratio of the nominal loads. The grey line is the target.{grouped}{more}",
    )
