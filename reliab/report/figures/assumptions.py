"""The tornado: how far each assumption moves an answer."""

from itertools import islice

import pandas as pd

from reliab.report.display import Units
from reliab.report.figures.drawing import COLOURS, MOST_FIGURES, Figures, panels, short
from reliab.report.findings.assumptions import swings, values_of
from reliab.report.tables import Tables
from reliab.words import WORDS, beta_text, factor_symbol, in_words

_MOST_BARS = 16


def _shown(value: float, rows: pd.DataFrame) -> str:
    """A spacing is rounded down, as in the answer."""
    return Units().at_most(value).split()[0] if rows["unit"].iloc[0] else beta_text(value)


def tornado(tables: Tables) -> Figures:
    table = tables["assumptions"]
    answers = table.assign(edition=table.get("edition", "")).groupby(["beam", "edition", "answer"], sort=False)
    for (beam, edition, answer), rows in islice(sorted(answers, key=lambda each: bool(each[0][0])), MOST_FIGURES):
        studied, ends = swings(rows)
        ends = ends.head(_MOST_BARS)
        if not (ends["high"] - ends["low"] > 1e-3 * abs(studied)).any():  # the answer says that none moves it
            continue
        figure, (axes,) = panels(1, height=1.0 + 0.27 * len(ends))
        lowest, highest = ends["low"].min(), ends["high"].max()
        width = max(highest - lowest, 0.02 * abs(studied), 1e-3)
        for i, (name, low, high) in enumerate(ends.itertuples()):
            own = rows[rows["assumption"] == name]
            values = values_of(own)
            axes.barh([i, i], [low - studied, high - studied], 0.62, studied, color=[COLOURS[1], COLOURS[0]])
            for end, place, side in ((low, values.idxmin(), -1), (high, values.idxmax(), 1)):
                if abs(end - studied) > 0.004 * width:
                    text = f"{short(in_words('alternative', own['alternative'][place]))}: {_shown(end, rows)}"
                    style = {"ha": "right" if side < 0 else "left", "va": "center", "fontsize": 8}
                    axes.annotate(text, (end, i), (4 * side, 0), textcoords="offset points", **style)
        axes.axvline(studied, color="black", linewidth=0.9)
        axes.set_yticks(range(len(ends)), [short(in_words("assumption", each)) for each in ends.index])
        axes.set(xlim=(lowest - 0.7 * width, highest + 0.7 * width), ylim=(len(ends) - 0.4, -0.6))
        result = WORDS["answer"].get(answer) or factor_symbol(answer)
        axes.set_xlabel(f"{result[:60]} (m)" if rows["unit"].iloc[0] else short(result))
        axes.grid(False, axis="y")
        subject = f"the {result}" if "spacing" in result or "mean" in result else result
        of = f" of {beam}" if beam else f" of “{edition}”" * bool(edition)
        yield (
            figure,
            f"The effect of changing one assumption at a time on {subject}{of}. In the base case it is "
            f"{_shown(studied, rows)}.",
        )
