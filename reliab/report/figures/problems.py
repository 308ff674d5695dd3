"""Figures of typed limit states."""

import numpy as np

from reliab.report.figures.drawing import COLOURS, Figures, own_scale, panels, series, short
from reliab.report.tables import Tables, headline_method
from reliab.words import in_words

_MOST_VARIABLES = 12


def sweeps(tables: Tables) -> Figures:
    table = tables["problems"]
    fixed = {"problem", "method", "beta", "pf", "status", "message", "evaluations", "method_used"}
    keys = [key for key in table.select_dtypes("number") if key not in fixed and not key.startswith(("beta_", "pf_"))]
    for problem, rows in table.groupby("problem", sort=False) if keys else ():
        method = headline_method(rows)
        rows = rows[rows["method"] == method]
        varied = sorted((key for key in keys if rows[key].nunique() > 1), key=lambda key: -rows[key].nunique())
        if not varied:
            continue
        rows = rows.groupby(varied, as_index=False, sort=False)["beta"].min()  # of the loads that lead in turn
        figure, (axes,) = panels(1, height=2.8)
        if len(varied) == 2 and rows[varied[1]].nunique() <= len(COLOURS) and len(rows) < 5000:
            for value, each in series(rows.sort_values(varied[0], kind="stable"), varied[1]):
                axes.plot(each[varied[0]], each["beta"], label=f"{short(varied[1])} = {value:g}")
        else:
            spread = rows.groupby(varied[0])["beta"].agg(["min", "mean", "max"])
            spread = spread.iloc[np.unique(np.linspace(0, len(spread) - 1, 300).astype(int))]
            axes.plot(spread.index, spread["mean"], marker="o" * (len(spread) < 20), label=in_words("method", method))
            if len(varied) > 1:
                axes.fill_between(
                    spread.index, spread["min"], spread["max"], alpha=0.2, label="range over the other parameters"
                )
        axes.set(title=short(problem), xlabel=short(varied[0]), ylabel="reliability index β")
        axes.legend()
        yield figure, f"The sweep of {problem}, by {in_words('method', method)}."


def sensitivities(tables: Tables) -> Figures:
    for (problem, member), rows in tables["sensitivities"].query("sd > 0").groupby(["problem", "member"], sort=False):
        swept = (" This is for the first case of the sweep.") if rows["variable"].duplicated().any() else ""
        rows = rows.drop_duplicates("variable")
        rows = rows.assign(by_mean=rows["dbeta_dmean"] * rows["sd"], by_sd=rows["dbeta_dsd"] * rows["sd"])
        rows = rows.sort_values("by_mean", key=np.abs).tail(_MOST_VARIABLES)
        figure, (left, right) = panels(height=1.1 + 0.25 * len(rows), sharey=True)
        name = f"{problem}, {member}" if member else problem
        left.barh(range(len(rows)), rows["by_mean"], tick_label=[short(each) for each in rows["variable"]])
        right.barh(range(len(rows)), rows["by_sd"], color=COLOURS[1])
        left.set(title=short(name), xlabel="sd × dβ/d(mean)")
        right.set(xlabel="sd × dβ/d(sd)")
        for axes in (left, right):
            axes.axvline(0, color="black", linewidth=0.8)
            own_scale(axes, "variable")
        yield (
            figure,
            f"The change in β of {name} by FORM, when the mean or the standard deviation (sd) of a variable rises by "
            f"one sd.{swept}",
        )
