"""The order of the report: each table with its heading, its explanation and its figures.

A table that is not listed here is still shown, plainly, after these. The machinery is in the appendix.
"""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from reliab.report import comparison as compared
from reliab.report import views
from reliab.report.figures import (
    assessment,
    assumptions,
    beams,
    calibration,
    claims,
    comparison,
    confidence,
    data,
    diagrams,
    duration,
    layups,
    problems,
    safety,
    spacing,
    verdicts,
)
from reliab.report.figures.drawing import Draw


@dataclass(frozen=True)
class Part:
    title: str
    text: str = ""
    draw: Draw | None = None
    columns: str | None = None  # those to show, where the table has too many; "" shows no table
    view: Callable[[pd.DataFrame], pd.DataFrame] = lambda table: table
    headings: str = ""  # columns that head each run of rows, in place of standing in every row
    most_rows: int = 120


_LAYUP = "layup cost boards_m specified_mpa se_mpa moe_mpa beta beta_se"
_FACTORS = "normalisation_factor confidence_factor duration_factor size_factor specified_mpa"
_CURVE = "beam limit_state spacing_m load_case beta beta_se pf"
_SECTION = (
    "beam criterion width_mm depth_mm governs utilisation beta target_beta beta_deflection meets_code meets_target"
)
PARTS = {
    "schedule": Part(
        "Loads and reactions of the schedule",
        "The loads are the nominal loads per area that each beam was given. The reactions are factored, and a negative "
        "one is uplift.",
        columns="beam spacing_m dead_kpa occupancy_kpa snow_kpa wind_kpa uplift_kpa max_reaction_kn min_reaction_kn",
        most_rows=2000,
    ),
    "diagrams": Part("Envelopes", draw=diagrams.envelopes, columns=""),
    "reactions": Part(
        "Reactions",
        "The largest and the least reaction are factored, and a negative one is uplift. The others are under each "
        "nominal load on the whole beam.",
        columns="support max_kn min_kn dead_kn occupancy_kn snow_kn roof_live_kn wind_kn uplift_kn bearing_mm "
        "bearing_needed_mm",
        headings="beam",
    ),
    "check_positions": Part(
        "Code check along the beam",
        columns="where moment position_m utilisation combination pattern",
        headings="beam limit_state",
    ),
    "zones": Part(
        "β along the beam",
        "Each row is for one zone alone, in its own worst load case and pattern. The β of the beam is lower, because "
        "any of its zones can fail.",
        columns="where moment from_m to_m beta load_case pattern",
        view=lambda table: table.rename(columns={"start_m": "from_m", "end_m": "to_m"}),
        headings="beam limit_state",
    ),
    "check": Part(
        "Utilisation and β against the spacing",
        "The code allows a utilisation of 100%. The last columns give the spacings at which the code and the target "
        "β are just met. Pf is the failure probability. β for failure in bending or shear is slightly below the "
        "lower of their two values, because either one can cause the failure. A target in deflection affects "
        "the verdict only if you set it.",
        verdicts.check,
        "beam limit_state utilisation beta beta_se pf target_beta code_spacing_m target_spacing_m",
    ),
    "assessment": Part(
        "β with each kind of evidence",
        "Each β is for the remaining life, and Pf is its failure probability. The utilisation is that of the code, "
        "which takes account only of a reduced section and an added load.",
        assessment.evidence,
        "evidence utilisation beta beta_se beta_predictive pf target_beta",
        headings="beam limit_state",
    ),
    "sizing": Part("Smallest section", "β is for failure in bending or shear.", verdicts.sizing, _SECTION),
    "runners_up": Part("Other widths", "The smallest depth for each of the other widths.", columns=_SECTION),
    "claims": Part(
        "Properties that the grade requires",
        "A property meets the grade if its lower bound does, and fails it if even its value does not. Where the "
        "simulation and Colling's rule for finger joints differ, the value is the lesser.",
        claims.margins,
        "property required value lower_bound_mpa unit verdict limited_by simulated_mpa joint_rule_mpa tests_needed",
        headings="claim",
    ),
    "production_tests": Part(
        "Production tests against the qualified figures",
        "Each probability is that of so bad a result by chance, if nothing has changed. The strength of finger joints "
        "is that in tension.",
        columns="grade property tested_mean_mpa qualified_mean_mpa cov qualified_cov p_lower_mean p_more_scatter "
        "change",
        headings="claim",
    ),
    "layups": Part(
        "Best lay-ups",
        "The grades are listed from the bottom, and 4*D means four laminations of grade D. Each lay-up was "
        "confirmed by a second, independent simulation.",
        layups.sections,
        f"laminations rank {_LAYUP}",
        views.with_errors,
        headings="search",
    ),
    "layups_compared": Part(
        "Other lay-ups",
        "These were simulated with the same random numbers as the best lay-ups.",
        None,
        f"name {_LAYUP} meets allowed",
        views.with_errors,
        "search",
    ),
    "layup_table": Part(
        "Lay-up table",
        "The grade of each lamination, counted from the bottom, for each depth of beam.",
        view=views.by_depth,
        headings="search",
        most_rows=600,
    ),
    "layup_supply": Part("Use of the boards", "As shares of all the boards.", headings="search"),
    "layups_tried": Part("Cost of strength and stiffness", draw=layups.trade, columns=""),
    "layup_joints": Part(
        "Effect of stronger finger joints",
        "Each row gives the effect on the best lay-up, and the lay-up that would then be the best.",
        view=views.without("joint_factor", "used_share", "moe_mpa"),
        headings="search",
    ),
    "calibration": Part(
        "Calibrated factors", "They minimise the weighted mean of the squared difference between β and its target."
    ),
    "duration_factors": Part(
        "Load-duration factor from the damage model",
        "The ratio is the maximum spacing with cumulative damage, divided by that with the short-term strength. kmod "
        "and λ equal this ratio. KD is the ratio divided by 0.87, because the specified strength already includes "
        "that factor.",
        duration.factors,
        view=lambda table: views.over_sites(table) if len(table) > 24 else table.drop(columns="weight"),
    ),
    "calibration_summary": Part(
        "Range of β",
        "In each design situation, the design just meets the code.",
        calibration.spread,
        "edition stage situations beta_mean beta_sd beta_min beta_max penalty resistance_change",
        views.stages,
    ),
    "comparison": Part(
        "β by material and leading load",
        "Each β is a weighted mean over the design situations. Any change in the required resistance is from the "
        "first row of the same material.",
        comparison.materials,
        view=compared.overview,
    ),
    "comparison_by_ratio": Part("β against the load ratio", draw=comparison.load_ratios, columns=""),
    "assumptions": Part(
        "Sensitivity to the assumptions",
        "One assumption is changed at a time. Several changes together can have a larger effect.",
        assumptions.tornado,
        "assumption alternative value unit source assumed remark",
        headings="edition beam answer",
    ),
    "calibration_curves": Part("β against the factors", draw=calibration.curves, columns=""),
    "situations": Part("Design situations with the lowest β", view=views.weakest),
    "derived_strength": Part(
        "Specified strength that meets the target",
        "With this strength and the initial factors, the weighted mean β equals the target.",
    ),
    "normalisation": Part("Normalisation factor", draw=calibration.normalisation),
    "max_spacing": Part(
        "Maximum spacing for the target β",
        view=views.headline,
    ),
    "confidence_limits": Part(
        "Maximum spacing with statistical uncertainty",
        "A distribution that is fitted to few data is itself uncertain. The predictive β includes that uncertainty. "
        "The bounds are those of a 90% interval, and each β is at the spacing in the first column, which treats the "
        "fit as exact.",
        headings="beam section",
    ),
    "confidence": Part(
        "β with statistical uncertainty",
        "These values are for bending. The bounds are those of a 90% interval.",
        confidence.intervals,
    ),
    "more_tests": Part("Benefit of more tests", draw=confidence.more_tests, view=views.without("section", "times")),
    "code_spacing": Part(
        "Maximum spacing by the code",
        "β is the lower of the values for bending and for shear at that spacing.",
        view=views.headline,
    ),
    "specified_strength": Part(
        "Specified strength",
        "By the Canadian method (Mohadevan 2007), the specified strength is the 5th percentile times three factors, "
        "divided by the size factor. The normalisation factor allows for the scatter of the strength, the confidence "
        "factor for the number of tests, and the duration factor converts a short test to a load of standard term.",
        columns=f"beam n cov r05_mpa {_FACTORS}",
    ),
    "beams": Part("Beams", draw=beams.strength, view=views.described),
    "spacing": Part("β against spacing", draw=spacing.spacing, columns=_CURVE, view=views.headline),
    "lifetime": Part("A typical load history", draw=duration.lifetime, columns=""),
    "design_points": Part(
        "Importance of the variables",
        "The design point is the most likely set of values at failure. The importance factor α² is a variable's "
        "share of the total uncertainty.",
        safety.importance,
        view=lambda table: table[table["at_target"]].drop(columns="at_target"),
    ),
    "fit_sensitivity": Part(
        "Sensitivity to the distribution type of the strength",
        "These values are for bending, by integration, at the maximum spacing.",
    ),
    "exposures": Part("Sensitivity to the exposure of the roof", "Wind clears less snow from a sheltered roof."),
    "shear": Part("Shear", draw=safety.shear, columns=f"beam loading block_mpa mean_mpa cov r05_mpa {_FACTORS}"),
    "shear_tests": Part("Shear tests", "The strength of a standard shear block is calibrated on these tests."),
    "fire": Part(
        "Fire",
        "The failure probability Pf is the share of the beams that fail within the rating, given that a fire occurs.",
        safety.fire,
    ),
    "fire_endurance": Part("Time to failure in a fire"),
    "parameter_study": Part("Parameter studies", draw=beams.grid, view=views.cases),
    "size_effect": Part("Size effect", "Strength ∝ volume^(−1/k).", beams.size_effect),
    "classical": Part("Classical design values", draw=beams.classical),
    "solutions": Part("Parameter that meets the target β"),
    "problems": Part(
        "Limit states",
        "Pf is the failure probability. The bounds are those of a 95% confidence interval.",
        problems.sweeps,
        view=views.without("pf_lower", "pf_upper"),
    ),
    "partial_factors": Part(
        "Partial factors",
        "A resistance is divided by its factor, and a load is multiplied by it. A companion load is also "
        "multiplied by ψ.",
    ),
    "sensitivities": Part("Sensitivities", draw=problems.sensitivities),
    "problem_points": Part(
        "Design points",
        "A design point is the most likely set of values at failure. Where there are several, point 1 has the "
        "lowest β.",
    ),
    "fits": Part(
        "Fits",
        "The fits are by maximum likelihood. The one with the lowest Akaike information criterion (AIC) is the best. "
        "The bounds are those of a 95% interval on the 5th percentile.",
        columns=(
            "fit group distribution n n_censored mean sd shape scale location p05 p05_lower p05_upper unit aic "
            "anderson_darling"
        ),
    ),
    "fit_plots": Part("Probability plots", draw=data.probability_plots, columns=""),
    "characteristic_values": Part("Characteristic values", "Lower tolerance limits on the percentile."),
    "anova": Part("Analysis of variance", "A small p-value shows that the means of the groups differ."),
    "regression": Part("Regression", "ln(strength) = b0 + b1·E + ε, with Var ε = k·E, both in the unit shown."),
    "grade_yield": Part("Grading", draw=data.yields),
    "knot_surveys": Part("Knot surveys", "Knot sizes are given as shares of the lamination's width."),
    "snow_fits": Part("Snow from records", "A Gumbel distribution, fitted to the winter maxima.", data.winters),
    "snow_suspect_readings": Part(
        "Suspect readings",
        "The 50-year ground snow load with and without each reading. All other false readings are left out.",
    ),
    "snow_return_levels": Part("Return levels"),
    "validation": Part(
        "Validation",
        "Tests and independent results come first. The other figures follow, beginning with those that are not "
        "reproduced.",
        beams.validation,
        view=views.evidence_first,
        most_rows=1200,
    ),
}
APPENDIX = {
    "max_spacing": Part(
        "Maximum spacing by other methods",
        "The main result is by numerical integration, which needs no approximation. FORM and SORM are the "
        "first-order and second-order reliability methods.",
        view=views.other_methods,
    ),
    "code_spacing": Part("β at the code's spacing, by other methods", view=views.other_methods),
    "spacing": Part("β against spacing, by each method", view=views.by_method),
    "sections": Part("Sections that were tried"),
    "comparison": Part(
        "Mean β by each method",
        "These values are for the first edition, with its initial factors.",
        view=compared.by_method,
    ),
    "calibration_check": Part(
        "FORM and SORM beside integration",
        "The design situations in which an approximation differs most from numerical integration.",
        view=views.furthest,
    ),
    "strength_fits": Part("Distributions fitted to the strength", "FORM and SORM use the one that is marked."),
    "grades": Part("Lamination grades", view=lambda table: table.loc[:, (table != 0).any()]),
}
# The main figure is the first of the first of these that has one; failing that, the first of all.
LEADING = (
    "assessment",
    "diagrams",
    "check",
    "sizing",
    "claims",
    "layups",
    "comparison",
    "duration_factors",
    "calibration_summary",
    "confidence",
    "spacing",
    "fire",
    "parameter_study",
    "classical",
)
# Too long to read, or shown as a figure, in the summary or in a calculation sheet.
UNSHOWN = (
    "equations",
    "symbols",
    "variables",
    "verdicts",
    "assessment_verdicts",
    "claim_verdicts",
    "check_working",
    "check_curves",
    "as_built",
    "spans",
    "beam_loads",
    "schedule_cells",
    "loads",
    "simulated_beams",
    "tested_beams",
    "strength_curves",
    "load_cases",
    "fire_beams",
    "graded_boards",
    "snow_maxima",
    "notes",
)
