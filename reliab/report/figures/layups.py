"""Figures of the searches for a lay-up."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb

from reliab.report.figures.drawing import COLOURS, Figures, panels, short, target_line
from reliab.report.tables import Tables

_MOST_SECTIONS = 10  # in one figure


def _zones(layup: str) -> list[tuple[int, str]]:
    return [(int(count or 1), grade) for count, _, grade in (item.rpartition("*") for item in layup.split())]


def sections(tables: Tables) -> Figures:
    for search, found in tables["layups"].groupby("search", sort=False):
        several = found["laminations"].nunique() > 1
        found = found.assign(name=np.where(found["meets"], found["rank"].map("rank {}".format), "nearest"))
        compared = tables.rows("layups_compared", search=search)
        few = found[found["rank"] <= max((_MOST_SECTIONS - len(compared)) // found["laminations"].nunique(), 1)]
        rows = sorted([*few.itertuples(), *compared], key=lambda row: row.laminations)
        own = tables.rows("grades", stock=tables.study.get("layups", {}).get(search, {}).get("stock"))
        grades = dict.fromkeys([*(row.grade for row in own), *(each for row in rows for _, each in _zones(row.layup))])
        shades = {grade: 0.55 + 0.45 * np.array(to_rgb(COLOURS[i % len(COLOURS)])) for i, grade in enumerate(grades)}
        for first in range(0, len(rows), _MOST_SECTIONS):
            figure, (axes,) = panels(1, height=3.9)
            shown = rows[first : first + _MOST_SECTIONS]
            for x, row in enumerate(shown):
                _section(axes, x, row, shades, max(each.laminations for each in shown))
            axes.set_xticks(range(len(shown)), [_label(tables, row) for row in shown], fontsize=7.5)
            spare = max(6 - len(shown), 0) / 2
            axes.set(title=short(search), ylabel="height (mm)", xlim=(-0.6 - spare, len(shown) - 0.4 + spare))
            axes.grid(visible=False)
            for label, row in zip(axes.get_xticklabels(), shown):
                label.set_color("black" if row.meets else "#b3261e")
            what = "The best lay-ups at each depth" if several else "The best lay-ups"
            under = "The labels give the boards or the cost per beam, the specified strength and the MOE"
            yield (
                figure,
                (
                    f"{what}, as it lies in the beam. {under}. A red label marks a lay-up that does not "
                    "meet the requirement."
                ),
            )


def _section(axes: Any, x: int, row: Any, shades: dict[str, Any], most: int) -> None:
    thickness, below = row.depth_mm / row.laminations, 0
    for count, grade in _zones(row.layup):
        bottoms = (below + np.arange(count)) * thickness
        axes.bar(x, thickness, 0.62, bottoms, color=shades[grade], edgecolor="white", linewidth=0.5)
        text, size = f"{count} × {grade[:8]}" if count > 1 else grade[:10], min(8, 190 * count / most)
        ground = {"color": shades[grade], "pad": 0.5} if count > 1 else None
        axes.text(x, (below + count / 2) * thickness, text, ha="center", va="center_baseline", size=size, bbox=ground)
        below += count


def _label(tables: Tables, row: Any) -> str:
    length, stress = (tables.units.name(each) for each in ("m", "MPa"))
    takes = [f"{row.boards_m:.4g} {length}"] * (row.boards_m > 0) + [f"cost {row.cost:,.6g}"] * (row.cost >= 0)
    strength = f"{row.specified_mpa:{',.0f' if tables.units.imperial else '.1f'}}"
    return "\n".join([row.name[:14], *takes, f"{strength} {stress}", f"E {row.moe_mpa:,.0f}"])


def trade(tables: Tables) -> Figures:
    for (search, laminations), tried in tables["layups_tried"].groupby(["search", "laminations"], sort=False):
        where = {"search": search, "laminations": laminations}
        best, compared = tables.rows("layups", **where)[0], tables.rows("layups_compared", **where)
        # Where the best takes no more boards than the weakest does, the price has decided.
        by_boards = not best.cost >= 0 or best.boards_m > tried["boards_m"].min() * (1 + 1e-6)
        x, label = ("boards_m", "supply used up per beam (m)") if by_boards else ("cost", "cost")
        strength = ("specified_mpa", "specified strength (MPa)", best.required_specified_mpa)
        if best.spacing_m > 0 and not best.required_specified_mpa > 0:
            strength = ("beta", "β in bending", best.target_beta)
        figure, both = panels(height=3.3)
        tried = tried.drop_duplicates("layup", keep="last")
        meets, won = tried["lacks"] == "", tried[tried["layup"] == best.layup]
        for axes, (y, name, required) in zip(both, (strength, ("moe_mpa", "MOE (MPa)", best.required_moe_mpa))):
            order = pd.concat([tried, *(pd.DataFrame([row]) for row in compared if row.allowed)])
            order = order.sort_values([x, y], ascending=[True, False])
            front = order[order[y] >= order[y].cummax()]
            axes.plot(front[x], front[y], "-", color="#999999", linewidth=1, label="best for its cost")
            axes.plot(tried[x][~meets], tried[y][~meets], "o", color="#777777", mfc="none", label="falls short")
            axes.plot(tried[x][meets], tried[y][meets], "o", color=COLOURS[0], label="meets all")
            axes.plot(won[x], won[y], "*", color=COLOURS[1], markersize=13, label="best" if best.meets else "nearest")
            for row in compared:
                at = getattr(row, x), getattr(row, y)
                axes.plot(*at, "s", color="black")
                axes.annotate(short(row.name), at, (5, -9), textcoords="offset points", fontsize=8)
            if not np.isnan(required):
                target_line(axes, required, "required")
            axes.set(xlabel=label, ylabel=name)
            axes.ticklabel_format(style="plain", useOffset=False)
        both[0].set_title(f"{short(search)}, {laminations} laminations")
        figure.legend(*both[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
        yield (
            figure,
            (
                f"The lay-ups of {laminations} laminations tried in {search}. Fewer beams were simulated for those far "
                "from the best."
            ),
        )
