"""The properties of a beam against those that a grade requires."""

from reliab.report.figures.drawing import COLOURS, Figures, panels, short
from reliab.report.tables import Tables


def margins(tables: Tables) -> Figures:
    for verdict in (stored := tables.stored()).rows("claim_verdicts"):
        rows = [row for row in stored.rows("claims", claim=verdict.claim) if row.value >= 0]
        figure, (axes,) = panels(1, height=1.5 + 0.36 * len(rows))
        bound = f"lower bound at {100 * verdict.confidence:g}% confidence"
        for i, row in enumerate(rows):
            lower, value = (100 * each / row.required for each in (row.lower_bound_mpa, row.value))
            colour = COLOURS[0] if row.meets else COLOURS[1]
            axes.plot([lower, value], [i, i], color=colour)
            axes.plot(value, i, "o", color=colour, label="value")
            axes.plot(lower, i, "|", color=colour, markersize=11, markeredgewidth=2, label=bound)
            if row.simulated_mpa > row.value:
                alone = 100 * row.simulated_mpa / row.required
                axes.plot(alone, i, "o", color="grey", fillstyle="none", label="simulation, without Colling's rule")
        axes.axvline(100, color="black", linewidth=0.9, linestyle=(0, (6, 3)))
        axes.set_yticks(range(len(rows)), [row.property for row in rows])
        axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel=f"share of what {verdict.grade} requires (%)")
        handles = dict(zip(*axes.get_legend_handles_labels()[::-1]))
        figure.legend(handles.values(), handles.keys(), loc="outside upper center", ncols=3)
        caption = (
            f"Claim {short(verdict.claim)}: the properties of {short(verdict.beam)} against those of {verdict.grade}. "
            "Orange marks one whose lower bound is below the requirement."
        )
        yield figure, caption
