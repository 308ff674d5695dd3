"""Figures of what the tests leave open: the interval on β, and what more tests would buy."""

from reliab.report.figures.drawing import COLOURS, Figures, panels, series, short, target_line
from reliab.report.tables import Tables


def intervals(tables: Tables) -> Figures:
    for beam, rows in series(tables["confidence"].sort_values("spacing_m", kind="stable"), "beam"):
        limits = tables.rows("confidence_limits", beam=beam, limit_state="bending")[0]
        figure, (axes,) = panels(1, height=3.1)
        x, few = rows["spacing_m"], len(rows) < 4
        if few:
            axes.vlines(x, rows["beta_lower"], rows["beta_upper"], alpha=0.25, linewidth=12, label="90% interval")
        else:
            axes.fill_between(x, rows["beta_lower"], rows["beta_upper"], alpha=0.2, linewidth=0, label="90% interval")
        axes.plot(x, rows["beta"], "o" if few else "-", color=COLOURS[0], label="as fitted")
        axes.plot(x, rows["beta_predictive"], "s" if few else "-", color=COLOURS[1], label="predictive")
        target_line(axes, limits.target_beta)
        ends, level = (limits.spacing_lower_m, limits.spacing_upper_m), [limits.target_beta] * 2
        axes.plot(
            ends, level, "|-", color="black", linewidth=2.5, markersize=9, label="90% interval on the maximum spacing"
        )
        axes.set(title=f"{short(beam)}, in bending", xlabel="spacing (m)", ylabel="reliability index β")
        figure.legend(loc="outside right upper")
        words = limits.rests_on or ("a strength that is treated as exact")
        yield figure, (f"β of {beam}, based on {words}. The predictive β includes the statistical uncertainty.")


def more_tests(tables: Tables) -> Figures:
    for beam, rows in series(tables["more_tests"], "beam"):
        counted, specified = rows["tests"].notna().all(), rows["specified_mpa"].notna().any()
        x = rows["tests" if counted else "times"]
        figure, (left, *right) = panels(1 + specified, height=2.9)
        band = rows["spacing_lower_m"].fillna(0), rows["spacing_upper_m"]
        left.fill_between(x, *band, alpha=0.2, linewidth=0, label="90% interval")
        left.plot(x, rows["spacing_m"], color=COLOURS[0], label="as fitted")
        left.plot(x, rows["spacing_predictive_m"], "o-", color=COLOURS[1], label="by the predictive β")
        left.set(title=f"{short(beam)}, in bending", ylabel="maximum spacing (m)")
        left.legend(loc="lower right", frameon=True, edgecolor="white")
        for axes in right:
            axes.plot(x, rows["specified_mpa"], "o-", color=COLOURS[1])
            axes.set(ylabel="specified strength (MPa)")
        for axes in (left, *right):
            axes.set(
                xscale="log",
                xlabel="number of tests" if counted else "multiple of the present tests of boards and joints",
            )
            axes.set_xticks(x, [f"{each:,.0f}" if counted else f"× {each}" for each in x])
            axes.minorticks_off()
        caption = f"The benefit of more tests of {beam}, if they show the same mean and standard deviation."
        yield figure, (f"{caption} If they do not, the result may lie anywhere in the first interval.")
