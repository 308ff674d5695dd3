"""Figures of load duration: the derived factor, and one lifetime."""

import numpy as np

from reliab.report.figures.drawing import COLOURS, MOST_SERIES, Figures, panels, series, short
from reliab.report.tables import Tables


def factors(tables: Tables) -> Figures:
    for beam, table in series(tables["duration_factors"].dropna(subset="derived_factor"), "beam"):
        alone, symbol = table[table["load"] == "dead"].iloc[0], table["factor"].iloc[0]
        if not (loads := series(table[table["load"] != "dead"].sort_values("dead_ratio", kind="stable"), "load")):
            continue
        figure, all_axes = panels(len(loads), height=3.4, sharey=True)
        ratios = np.unique(table["dead_ratio"].dropna())
        for axes, (load, rows) in zip(all_axes, loads):
            rows = rows.assign(place=np.searchsorted(ratios, rows["dead_ratio"]))
            groups = list(rows.groupby(["site", "occupancy"], sort=False))
            for i, (names, each) in enumerate(groups):
                label, shade = short(", ".join(name for name in names if name != "none")), COLOURS[i % len(COLOURS)]
                if len(groups) > MOST_SERIES:
                    label, shade = "" if i else "derived", COLOURS[0]
                axes.plot(each["place"], each["derived_factor"], "o-", color=shade, linewidth=1.2, label=label)
                label = "the code's" if i == len(groups) - 1 else ""
                axes.plot(each["place"], each["code_factor"], "k_--", linewidth=1, label=label)
            axes.plot(len(ratios), alone["derived_factor"], "o", color=COLOURS[6])
            axes.plot(len(ratios), alone["code_factor"], "k_", markersize=12)
            ticks = range(0, len(ratios), 1 + len(ratios) * len(loads) // 16)
            axes.set_xticks([*ticks, len(ratios)], [*(f"{ratios[i]:.3g}" for i in ticks), "dead\nalone"])
            axes.set(title=f"{short(beam)}, under {load}", xlabel="nominal dead load over variable load")
            axes.legend()
        all_axes[0].set(ylabel=symbol)
        yield (
            figure,
            (
                f"The load-duration factor {symbol} from the damage model. The code's value is on the safe side where "
                "it is lower."
            ),
        )


def lifetime(tables: Tables) -> Figures:
    for situation, rows in series(tables["lifetime"], "situation"):
        figure, (left, right) = panels(height=3)
        years = np.append(0, rows["until_years"])
        left.stairs(rows["load_kpa"], years, fill=True, label="load")
        # A peak of two days is too narrow for a filled shape to show.
        left.stairs(rows["load_kpa"], years, color=COLOURS[0], linewidth=0.5)
        left.axhline(rows["equivalent_load_kpa"].iloc[0], color=COLOURS[1], label="equivalent short-term load")
        left.set(title=short(situation), xlabel="years", ylabel="load (kPa)", xlim=(0, years[-1]))
        left.set(ylim=(0, 1.25 * rows["equivalent_load_kpa"].iloc[0] or 1))
        left.legend(loc="upper left", ncols=2)
        # Within a piece damage grows evenly, which is a curve on this scale.
        times = np.union1d(years, np.linspace(0, years[-1], 400))
        right.plot(times, np.interp(times, years, np.append(0, rows["damage"])).clip(1e-12), color=COLOURS[1])
        right.axhline(1, color="black", linewidth=0.9, linestyle="--", label="failure")
        right.set(xlabel="years", ylabel="damage α", yscale="log", ylim=(1e-9, 10), xlim=(0, years[-1]))
        right.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
        right.legend(loc="lower right")
        caption = (
            f"A typical load history ({situation}), and the cumulative damage of a beam that is just strong enough to "
            "survive it."
        )
        yield figure, (f"{caption} The equivalent load is the load that this beam would carry in a short test.")
