"""The default model against real beam tests and independent simulations. These lead the validation.

A test series is met if it lies in the range that nine in ten such series of virtual beams would show.
"""

import math
import tomllib

import numpy as np
import pandas as pd
from scipy import stats

import reliab
from published import PSI, STUDIES, Figures, bender, colling, marx_moody, moe, mohadevan
from published.mohadevan import PAIR

MEAN, TAIL, COV, YIELD, MOE_COV = "mean strength", "specified", "CoV", "yield", "CoV of MOE"
SET_PARAMETER, CHOSE_FORM = "used in calibration (parameter)", "used in calibration (model form)"
INDEPENDENT, FIFTH = "independent", "5th percentile"


def mean(samples):
    return samples.mean(axis=-1)


def cov(samples):
    return 100 * samples.std(axis=-1, ddof=1) / mean(samples)


def series(values, tests):
    """Return the virtual beams as many series of `tests`, one in each row."""
    return values[: len(values) // tests * tests].reshape(-1, tests)


def tested(what, label, measure, tests, published, samples, statistic, standing, *, role="predicted", why=""):
    """`published` and `samples` are by case. The prediction is the statistic of all a case's virtual beams."""
    return Figures(
        what,
        role,
        list(published),
        list(published.values()),
        [statistic(samples[case]) for case in published],
        why=why,
        label=label,
        measure=measure,
        standing=standing,
        tests=tests,
        ranges=[np.quantile(statistic(series(samples[case], tests)), [0.05, 0.95]) for case in published],
    )


def columns(results, column="mor_mpa"):
    return {name: rows[column].to_numpy() for name, rows in results["simulated_beams"].groupby("beam", observed=True)}


def two_point(stock, layup, span, gap):
    size = {"width": "5.125 in", "span": f"{span} in", "loading": "two-point", "load_gap": f"{gap} in"}
    return {"stock": stock, "layup": layup, **size}


def figures():
    """Yield each group of figures with its source."""
    parts = (mohadevan, thesis_beams), (marx_moody, shallow_beams), (bender, lowline_beams), (moe, wrinkles)
    for module, part in (*parts, (colling, karlsruhe)):
        yield from ((module.SOURCE, each) for each in part())
    yield from (("EN 14080", each) for each in strength_class())


def thesis_beams():
    beams = tomllib.loads((STUDIES / "beam_spacing.toml").read_text(encoding="utf-8"))["beams"]
    results = reliab.run({"beams": beams, "simulation": {"loading": "third-point"}, "specified_strength": {}})
    mor = columns(results)
    what, label = "Table 5.7, tested mean MOR (MPa)", "A8U, 305 mm deep: mean (MPa)"
    yield tested(what, label, MEAN, 24, {"A8U": 48.3}, mor, mean, SET_PARAMETER, role="calibrated")
    what, label = "Table 6.3, tested mean MOR (MPa)", "A5U, 610 mm deep: mean (MPa)"
    yield tested(what, label, MEAN, 24, {"A5U": 41.8}, mor, mean, SET_PARAMETER, role="calibrated")

    rows, ranges = results["specified_strength"].set_index("beam"), []
    for name in PAIR:  # eq. 5.6 on each series of 24
        samples = series(mor[name], 24)
        v, r05 = cov(samples) / 100, np.quantile(samples, 0.05, axis=1, method="weibull")
        listed = 0.87 * (1 - 2.7 * v / 24**0.5) * np.minimum(1.58 - 2.18 * v, 1.2) * r05 / rows["size_factor"][name]
        ranges.append(np.quantile(listed, [0.05, 0.95]))
    yield Figures(
        "Tables 5.7 and 6.3, specified strength (MPa)",
        "predicted",
        PAIR,
        [34.5, 32.2],
        rows["specified_mpa"],
        label="A8U, A5U: specified strength (MPa)",
        measure=TAIL,
        standing=CHOSE_FORM,
        tests=24,
        ranges=ranges,
    )

    why = "The tests scatter less than the model, so the model is on the safe side."
    what, label = "Tables 5.7 and 6.3, tested CoV (%)", "A8U, A5U: CoV (%)"
    yield tested(what, label, COV, 24, {"A8U": 11, "A5U": 14}, mor, cov, CHOSE_FORM, why=why)
    what, label = "Tables 5.9 and 6.5, tested MOE (MPa)", "A8U, A5U: MOE (MPa)"
    in_run = columns(results, "moe_in_run_mpa")  # the beams of a test series come from one production run
    yield tested(what, label, "MOE", 24, {"A8U": 13326, "A5U": 12923}, in_run, mean, INDEPENDENT)
    what, label = "Tables 5.9 and 6.5, tested CoV of the MOE (%)", "A8U, A5U: CoV of the MOE in one run (%)"
    why = "Within one production run, the tested beams scatter more than the model."
    yield tested(what, label, MOE_COV, 24, {"A8U": 4, "A5U": 3}, in_run, cov, INDEPENDENT, why=why)
    joints = {name: 100 * (each == "finger joint") for name, each in columns(results, "failure_in").items()}
    why = "The model counts a joint only where it broke first. In the tests, 33% failed at a joint and nowhere else."
    what, label = "Tables 5.8 and 6.4, failures with a joint in them (%)", "A8U, A5U: failures at a joint (%)"
    yield tested(what, label, "joints", 24, dict.fromkeys(PAIR, 100 * 17 / 24), joints, mean, INDEPENDENT, why=why)

    shear = mohadevan.shear_beams().loc["457 mm"]
    yield Figures(
        "Table 6.9, tested shear strength (MPa)",
        "predicted",
        ["shear"],
        [5.01],
        [shear["mean_mpa"]],
        label="Shear, 457 mm deep: mean (MPa)",
        measure=MEAN,
        standing=INDEPENDENT,
        tests=24,
        ranges=[shear["mean_mpa"] * (1 + np.array([-1.645, 1.645]) * shear["cov"] / 24**0.5)],
    )


def shallow_beams():
    # L1 in tension is from Marx and Evans (1988), as Mohadevan quotes it. The sd of E and the gauge are assumed.
    grade = {"moe": {"mean": "14800 MPa", "sd": "2400 MPa"}, "tension": {"mean": "34.3 MPa", "cov": 0.3}}
    stock = {"board_lengths": {"200 m": 1}, "grades": {"L1": grade | {"finger_joint": "none"}}}  # one board each
    sizes = {count: marx_moody.TABLE_8[count][1:3] for count in "246"}
    beams = {f"L1, {count}": two_point("fir", f"{count}*L1", *size) for count, size in sizes.items()}
    mor = columns(results := reliab.run({"stocks": {"fir": stock}, "beams": beams}))
    means = {name: psi * PSI for name, psi in zip(beams, (7930, 8640, 7890))}
    why = "The model makes two laminations stronger than four, but the tests show the opposite."
    what, label = "Table 4, tested mean MOR (MPa)", "L1; 2, 4, 6 laminations: mean (MPa)"
    yield tested(what, label, MEAN, 10, means, mor, mean, CHOSE_FORM, why=why)
    covs = dict(zip(beams, (17.5, 14.9, 18.5)))
    yield tested("Table 4, tested CoV (%)", "the same: CoV (%)", COV, 10, covs, mor, cov, CHOSE_FORM)
    what, label = "Table 4, tested CoV of the MOE (%)", "the same: CoV of the MOE in one run (%)"
    covs = dict(zip(beams, (11.2, 8.7, 6.9)))
    yield tested(what, label, MOE_COV, 10, covs, columns(results, "moe_in_run_mpa"), cov, INDEPENDENT)


def wrinkles():
    """Moe's boards are not known, so each of his beams keeps its own strength and MOE, and draws a yield strain."""
    beams = pd.read_csv(moe.TESTS).dropna(subset=["MOR (kgf/cm2)", "MOE (kgf/cm2)"])
    strains, sigma = (beams["MOR (kgf/cm2)"] / beams["MOE (kgf/cm2)"]).to_numpy(), math.sqrt(math.log1p(0.11**2))
    yielding = stats.lognorm(sigma, scale=reliab.Stock.built_in().yield_strain * math.exp(-(sigma**2) / 2))
    yielded = 100 * (yielding.rvs((2000, len(beams)), random_state=1) < strains).ravel()
    what, label = "Beams that wrinkled before they broke (%)", "Spruce: beams that yield in compression first (%)"
    why = "The model yields at the proportional limit, which comes before the first visible wrinkle."
    published, samples = {"Moe": 100 * 43 / 47}, {"Moe": yielded}
    yield tested(what, label, YIELD, len(beams), published, samples, mean, SET_PARAMETER, role="calibrated", why=why)


def strength_class():
    """The class is the least that a mill must reach, and no test result."""
    row = reliab.run(STUDIES / "t_classes.toml")["beams"].set_index("beam").loc["combined"]
    why = "The boards of the stock just reach their classes, and its finger joints are assumed. Nothing was tuned."
    for measure, label, listed, computed in (
        (FIFTH, "GL30c from the stock `spruce`", 30, row["r05_mpa"] / (600 / row["depth_mm"]) ** 0.1),
        ("MOE", "the same", 13_000, row["moe_mpa"]),
    ):
        more = {"label": f"{label}: {measure} (MPa)", "measure": measure, "standing": INDEPENDENT, "why": why}
        yield Figures(
            f"Strength class, {measure} (MPa)", "predicted", ["GL30c"], [listed], [computed], share=0.03, **more
        )


def weibull_moments(shape, scale, location):
    first, second = math.gamma(1 + 1 / shape), math.gamma(1 + 2 / shape)
    return {"mean": f"{location + scale * first} psi", "sd": f"{scale * math.sqrt(second - first**2)} psi"}


def lowline_beams():
    # E from Table 3, and the boards' tension tests from Table 4. The lay-ups' figure is not legible, so all the
    # other laminations are taken as L2.
    tables = {
        "302-24": ((4.49, 1.08e6, 1.49e6), (1.95, 3240, 2100)),
        "L1": ((3.38, 1.02e6, 1.35e6), (1.75, 1670, 1650)),
        "L2": ((1.65, 0.61e6, 1.18e6), (1.10, 1700, 1760)),
    }
    grades = {name: {"moe": weibull_moments(*e), "tension": weibull_moments(*f)} for name, (e, f) in tables.items()}
    stock = {"base": "bender-1985", "failure": "outer", "zone_length": "300 mm", "grades": grades}
    sizes = {4: (114, 24), 8: (228, 48), 10: (288, 60)}
    observed = {
        "302-24": ((8163, 6294, 5795), (17.1, 19.0, 18.5)),
        "L1": ((6291, 5465, 5032), (25.4, 14.3, 16.8)),
    }
    weaker = "The model is about 10% below these tests, which is on the safe side. Their inner laminations are guessed."
    wider = "These shallow beams scatter more than the model, which is on the unsafe side. The deeper ones do not."
    for grade, (means, covs) in observed.items():
        beams = {f"low {grade}, {n}": two_point("fir", f"{grade} {n - 1}*L2", *size) for n, size in sizes.items()}
        mor = columns(reliab.run({"stocks": {"fir": stock}, "beams": beams}))
        means = {name: psi * PSI for name, psi in zip(beams, means)}
        what, label = "Table 6, tested mean MOR (MPa)", f"Lowline {grade}; 4, 8, 10 laminations: mean (MPa)"
        yield tested(what, label, MEAN, 10, means, mor, mean, INDEPENDENT, why=weaker)
        covs = dict(zip(beams, covs))
        yield tested("Table 6, tested CoV (%)", "the same: CoV (%)", COV, 10, covs, mor, cov, INDEPENDENT, why=wider)


def standard_beams(grades):
    """Return the 5th percentile of Colling's beam of each grade. E, its correlation and the CoVs are assumed."""
    moe = {"mean": "11000 MPa", "sd": "1400 MPa"}
    stock = {"thickness": f"{300 / 9} mm", "gauge": "4.5 m", "board_lengths": {"4.5 m": 1}, "correlation": 0.65}
    stock["grades"] = {name: {"moe": moe, **keys} for name, keys in grades.items()}
    size = {"stock": "spruce", "width": "130 mm", "span": "5.4 m", "loading": "third-point"}
    beams = {name: {"layup": f"9*{name}", **size} for name in grades}
    return reliab.run({"stocks": {"spruce": stock}, "beams": beams})["beams"]["r05_mpa"]


def karlsruhe():
    def simulated(what, label, published, computed, standing, why=""):
        values = list(published), list(published.values()), list(computed)
        more = {"label": label, "measure": FIFTH, "standing": standing}
        return Figures(what, "predicted", *values, share=0.03, why=why, **more)

    def boards(strength, joint="none"):
        return {"tension": {"characteristic": f"{strength} MPa", "cov": 0.28}, "finger_joint": joint}

    tensions = {f"C{bending}": 0.6 * bending for _, bending, _ in colling.CLASSES.values()}
    yield simulated(
        "Eq. 5, characteristic strength from the boards (MPa)",
        "Boards of 10.8, 14.4, 18, 22.2 MPa; eq. 5: 5th percentile (MPa)",
        {name: 10 + 1.4 * tension for name, tension in tensions.items()},
        standard_beams({name: boards(tension) for name, tension in tensions.items()}),
        CHOSE_FORM,
        "With the assumed MOE, the strongest boards make the beam yield in compression, which is on the safe side.",
    )

    r05 = reliab.run(STUDIES / "size_effect.toml")["parameter_study"].query("study == 'size'")["r05_mpa"].to_numpy()
    why = (
        "Eq. 14 is for beams that fail at joints, and has the exponent of the North American codes. The model has a "
        "smaller size effect, which is on the unsafe side."
    )
    for equation, exponent in ((6, 0.16), (14, 0.20)):
        yield simulated(
            f"Eq. {equation}, size factor",
            f"2 and 4 times the size; eq. {equation}: share of the 5th percentile",
            {f"eq. {equation}, ×{times}": times**-exponent for times in (2, 4)},
            r05[1:] / r05[0],
            CHOSE_FORM,
            why,
        )

    # The wood is too strong to break. In free tension a joint has 0.65 of its bending strength (section 3.2).
    joints = {f"J{bending:g}": bending for bending in (27.5, 46)}
    grades = {name: boards(200, {"characteristic": f"{0.65 * each} MPa", "cov": 0.2}) for name, each in joints.items()}
    yield simulated(
        "Eq. 9, characteristic strength from the joints alone (MPa)",
        "Joints alone, of 27.5 and 46 MPa in bending; eq. 9: 5th percentile (MPa)",
        {f"joints {each:g}": 0.84 * each for each in joints.values()},
        standard_beams(grades),
        SET_PARAMETER,
        "The model gives a weak joint more of a laminating effect than Colling's simulations do. Where good boards "
        "have weak joints, it is on the unsafe side of his rule. The verdict on a grade takes the lesser of the two.",
    )
