"""A beam with its supports and loads, over its envelopes of moment, shear and deflection."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from reliab.report.figures.drawing import COLOURS, Figures, short, stacked
from reliab.report.findings.loads import load_name
from reliab.report.findings.overview import failures_first
from reliab.report.tables import Tables

_EFFECT, _LIMIT, _WOOD = COLOURS[0], COLOURS[1], "#e6cf9f"
_MOST_LANES, _MOST_SPANS = 8, 10
_BEHIND_TEXT = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
_LANE = 1.0  # the height of one row of loads; the beam lies just under zero


def drawn_beams(tables: Tables) -> list[str]:
    """Return those that are not a simple span under a uniform downward load, with the failures first."""
    return [row.beam for row in failures_first(tables) if tables.rows("check_positions", beam=row.beam)]


def _arrow(axes: Any, x: float, tail: float, head: float, width: float = 0.7) -> None:
    style = {
        "arrowstyle": "-|>",
        "color": _EFFECT,
        "linewidth": width,
        "shrinkA": 0,
        "shrinkB": 0,
        "mutation_scale": 7 * width**0.5,
    }
    axes.annotate("", (x, head), (x, tail), arrowprops=style)


def _line_load(axes: Any, base: float, ends: tuple[float, float], sizes: tuple[float, float], length: float) -> None:
    heights = 0.45 * np.abs(sizes) / np.abs(sizes).max()
    x = np.linspace(*ends, max(round(24 * (ends[1] - ends[0]) / length), 1) + 1)
    values = np.interp(x, ends, sizes)
    tops = base + heights.max() * np.abs(values) / np.abs(sizes).max()
    axes.fill_between(x, base, tops, facecolor=_EFFECT, alpha=0.12, linewidth=0)
    axes.plot(x, tops, color=_EFFECT, linewidth=0.7)
    for at, top, value in zip(x, tops, values):
        if top - base > 0.2:
            _arrow(axes, at, *((top, base) if value > 0 else (base, top)))


def _label(axes: Any, x: float, y: float, text: str, length: float) -> None:
    align = "left" if x < 0.12 * length else "right" if x > 0.88 * length else "center"
    axes.text(x, y, text, ha=align, va="bottom", fontsize=8)


def _lanes(loads: list[Any], length: float) -> list[int]:
    """Return the row of each load, so that neither the loads nor their labels overlap."""
    taken: list[list[tuple[float, float]]] = []
    found = []
    for load in loads:
        middle = float(np.clip((load.start_m + load.end_m) / 2, 0.1 * length, 0.9 * length))
        own = min(load.start_m, middle - 0.1 * length), max(load.end_m, middle + 0.1 * length)
        free = (i for i, lane in enumerate(taken) if all(own[0] >= end or own[1] <= start for start, end in lane))
        if (lane := next(free, len(taken))) == len(taken):
            taken.append([])
        taken[lane].append(own)
        found.append(lane)
    return found


def _own_loads(axes: Any, tables: Tables, loads: list[Any], lanes: list[int], length: float) -> None:
    units = tables.units

    def size(value: float) -> str:
        return f"{float(f'{abs(value):.3g}'):,g}"

    for load, lane in zip(loads, lanes):
        base, name = lane * _LANE + 0.05, "wind uplift" if load.load == "uplift" else load.load
        if lane >= _MOST_LANES:
            continue
        if np.isnan(load.point_kn):
            sizes = load.start_kn_per_m, load.end_kn_per_m
            _line_load(axes, base, (load.start_m, load.end_m), sizes, length)
            text = f"{' to '.join(dict.fromkeys(map(size, sizes)))} {units.name('kN/m')}"
        else:
            _arrow(axes, load.start_m, *((base + 0.5, base) if load.point_kn > 0 else (base, base + 0.5)), width=1.6)
            text = f"{size(load.point_kn)} {units.name('kN')}"
        _label(axes, (load.start_m + load.end_m) / 2, base + 0.5, f"{name} {text}", length)


def _sketch(axes: Any, tables: Tables, beam: str, lanes: list[int], length: float) -> None:
    supports, units = [row.position_m for row in tables.rows("reactions", beam=beam)], tables.units
    axes.fill_between([0, length], -0.3, 0, facecolor=_WOOD, edgecolor="black", linewidth=0.8)
    axes.plot(
        supports, [-0.52] * len(supports), "^", color="black", markerfacecolor="white", markersize=9, clip_on=False
    )
    edges = np.unique([0, *supports, length])
    for number, x in enumerate(supports, 1):
        axes.text(x, -0.8, str(number), ha="center", va="top", fontsize=8)
    for start, end in pairwise(edges) if len(edges) <= _MOST_SPANS + 1 else ():
        if end - start > 0.06 * length:
            axes.text(
                (start + end) / 2, -0.45, f"{end - start:.4g} {units.name('m')}", ha="center", va="top", fontsize=8
            )
    _own_loads(axes, tables, tables.rows("beam_loads", beam=beam), lanes, length)
    top = min(max(lanes, default=-1) + 1, _MOST_LANES) * _LANE + 0.05
    named = [f"{load_name(row)} {row.nominal_kpa:.3g}" for row in tables.rows("loads") if row.nominal_kpa > 0]
    if named:
        spacing = f"{tables.rows('check', beam=beam)[0].spacing_m:.4g} {units.name('m')}"
        _line_load(axes, top, (0, length), (1, 1), length)
        _label(
            axes, length / 2, top + 0.5, f"{', '.join(named)} {units.name('kPa')}, over a width of {spacing}", length
        )
    axes.set(ylim=(-1.25, top + _LANE), title=short(beam))
    axes.axis("off")


def _envelope(axes: Any, x: Any, effects: tuple[Any, Any], limits: tuple[Any, Any], label: str) -> None:
    """`effects` are the largest and the least, and `limits` their resistances as positive values."""
    axes.fill_between(x, np.maximum(effects[0], 0), np.minimum(effects[1], 0), color=_EFFECT, alpha=0.15, linewidth=0)
    axes.axhline(0, color="black", linewidth=0.7)
    for sign, effect, limit in zip((1, -1), effects, limits):
        axes.plot(x, effect, color=_EFFECT, linewidth=1.1, label="envelope" * (sign > 0))
        if (sign * effect > 0).any():
            axes.plot(x, sign * limit, "--", color=_LIMIT, linewidth=1.1, label="resistance or limit" * (sign > 0))
            i = int(np.argmax(sign * effect))
            side = "left" if x[i] < 0.05 * x[-1] else "right" if x[i] > 0.95 * x[-1] else "center"
            above, text = (sign > 0) != axes.yaxis_inverted(), f"{float(f'{effect[i]:.3g}'):,g}".replace("-", "−")
            place = {
                "xytext": (0, 3 if above else -3),
                "textcoords": "offset points",
                "va": "bottom" if above else "top",
            }
            axes.annotate(text, (x[i], effect[i]), ha=side, fontsize=8, color=_EFFECT, bbox=_BEHIND_TEXT, **place)
    axes.set_ylabel(label)
    axes.margins(y=0.14)


def envelopes(tables: Tables) -> Figures:
    for beam in drawn_beams(tables):
        table: pd.DataFrame = tables["diagrams"].loc[tables["diagrams"]["beam"] == beam]
        of = {column: table[column].to_numpy() for column in table}
        x, deflects = of["position_m"], "deflection_max_mm" in of and not np.isnan(of["deflection_max_mm"]).all()
        lanes = _lanes(tables.rows("beam_loads", beam=beam), x[-1])
        rows = min(max(lanes, default=-1) + 1, _MOST_LANES)
        figure, (sketch, moment, shear, *more) = stacked([0.95 + 0.36 * rows, 1.7, 1.4, *[1.3] * deflects])
        _sketch(sketch, tables, beam, lanes, x[-1])
        resistances = of["sagging_resistance_knm"], of["hogging_resistance_knm"]
        _envelope(moment, x, (of["moment_max_knm"], of["moment_min_knm"]), resistances, "moment (kN·m)")
        _envelope(shear, x, (of["shear_max_kn"], of["shear_min_kn"]), (of["shear_resistance_kn"],) * 2, "shear (kN)")
        for axes in more:
            axes.invert_yaxis()
            _envelope(
                axes,
                x,
                (of["deflection_max_mm"], of["deflection_min_mm"]),
                (of["deflection_limit_mm"],) * 2,
                "deflection (mm)",
            )
        [shear, *more][-1].set(xlabel="position (m)", xlim=(-0.015 * x[-1], 1.015 * x[-1]))
        figure.legend(*shear.get_legend_handles_labels(), loc="outside lower center", ncols=2)
        caption = (
            f"{beam} with its nominal loads, and the envelopes of all load combinations and patterns. Moments and "
            "shear forces are factored, and sagging is positive. The resistance changes with the size of the zone and "
            "the duration of the loads. It is drawn so that the envelope reaches it where the utilisation is 100%."
        )
        caption += " The deflection is that under the limit that governs." * deflects
        yield figure, caption + " Some of the beam's own loads are not drawn." * (max(lanes, default=0) >= _MOST_LANES)
