"""Mohadevan (2007): Douglas-fir beams in bending and shear, their specified strength and their reliability.

The beams here are simulated by the thesis's own model, the stock mohadevan-2007.
"""

import pandas as pd

import reliab
from published import STUDIES, Figures, classical, given, normal

SOURCE = "Mohadevan (2007)"
PAIR = ["A8U", "A5U"]
OTHER_PROGRAM = "The figure is from the thesis's own program, which draws from the test records and has 50 mm elements."
SHALLOW = f"{OTHER_PROGRAM} Here strength changes more with size."


def simulated(layup, span, stock="mohadevan-2007"):
    return {"stock": stock, "layup": layup, "width": "130 mm", "span": span}


TESTED = {"A8U": simulated("T1 C 4*D C Cc", "6.4 m"), "A5U": simulated("T1 B 2*C 8*D 2*C B Cc", "10.97 m")}


def run_beams(beams, **sections):
    simulation = {"count": 30_000, "loading": "third-point"}
    return reliab.run({"beams": beams, "simulation": simulation, "specified_strength": {}, **sections})


def figures():
    for part in (laminations, beam_tests, other_layups, specified, shear, size, reliability):
        yield from part()


def laminations():
    # Only the two means are printed, so these boards are made up around them.
    boards = pd.DataFrame({"E (MPa)": [14e3, 15e3, 16e3, 15e3, 15e3] * 2, "gauge (m)": [3.66] * 5 + [1.22] * 5})
    boards["f (MPa)"] = [mean * factor for mean in (42.9, 52.6) for factor in (0.6, 0.8, 1.0, 1.2, 1.4)]
    tests = {"file": boards, "moe": "E", "strength": "f", "gauge": {"column": "gauge"}}
    grades = reliab.run({"stocks": {"two": {"grades": {"T1": {"tests": tests, "finger_joint": "none"}}}}})["grades"]
    yield Figures("Eq. 4.1, length effect k", "formula", ["T1"], [5.4], grades["length_effect"], within=0.05)

    def weibulls(parameters):
        beams = {
            name: given({"distribution": "weibull", "scale": f"{scale} MPa", "shape": shape})
            for name, (scale, shape) in parameters.items()
        }
        return reliab.run({"beams": beams})["beams"]

    joints = weibulls({"T1": (45.1, 5.4), "B": (43.8, 5.6), "C": (35.5, 6.1), "D": (30.7, 5.3)})
    names = list(joints["beam"])
    yield Figures(
        "Table 4.4, joint mean (MPa)", "formula", names, [41.59, 40.48, 32.96, 28.28], joints["mean_mpa"], within=0.005
    )
    yield Figures("Table 4.4, joint CoV (%)", "formula", names, [21, 21, 19, 22], 100 * joints["cov"], within=0.5)
    loads = weibulls({"305 mm, 6 depths": (330, 9), "305 mm, 7 depths": (284, 16), "457 mm": (415, 12)})
    names, why = list(loads["beam"]), "The shape is printed as a whole number."
    yield Figures(
        "Tables 5.17 and 6.8, mean shear load (kN)",
        "formula",
        names,
        [313, 275, 397],
        loads["mean_mpa"],
        within=0.5,
        why=why,
    )
    yield Figures(
        "Tables 5.17 and 6.8, CoV (%)", "formula", names, [13, 8, 11], 100 * loads["cov"], within=0.5, why=why
    )


def beam_tests():
    results = run_beams(TESTED)
    beams, listed = results["beams"], results["specified_strength"]["specified_mpa"]
    mean, name = beams["mean_mpa"], "The progressive rule against the tests"
    yield Figures(f"{name}, mean MOR (MPa)", "calibrated", PAIR[:1], [48.3], mean[:1], share=0.03)
    yield Figures(f"{name}, mean MOR (MPa)", "predicted", PAIR[1:], [41.8], mean[1:], share=0.03)
    why = (
        "With progressive failure the scatter falls with depth, but in the tests it did not. A5U is on the unsafe side."
    )
    yield Figures(f"{name}, CoV (%)", "predicted", PAIR, [11, 14], 100 * beams["cov"], share=0.2, why=why)
    yield Figures(f"{name}, specified strength (MPa)", "predicted", PAIR, [34.5, 32.2], listed, share=0.05, why=why)


def other_layups():
    first = {
        "A1": "T1 B 4*D B T1", "A8": "T1 C 4*D C T1", "A6": "T1 B 6*D B T1", "A9": "T1 C 6*D C Cc",
        "A7": "T1 B C 6*D C B T1", "A1u": "T1 B 4*D B Cc", "A8u": "T1 C 4*D C Cc", "A6u": "T1 B 6*D B Cc",
        "A9u": "T1 C 6*D C Cc", "A7u": "T1 B C 6*D C B Cc",
    }  # fmt: skip
    spans = ["6.30 m", "6.30 m", "7.88 m", "7.88 m", "9.45 m"] * 2
    plain = {
        "base": "mohadevan-2007",
        "grades": {name: {"laminating_factor": 1.0} for name in ("T1", "B", "Cc", "C", "D")},
    }
    beams = {name: simulated(layup, span, "plain") for (name, layup), span in zip(first.items(), spans)}
    mean = run_beams(beams, stocks={"plain": plain})["beams"]["mean_mpa"]
    why = (
        "The text says these runs had no laminating factors, so none are used here; yet its A8u (47) is only 4% under "
        "its A8U with them (49), where the factors are 1.1 to 1.4."
    )
    yield Figures(
        "Table 5.2, mean MOR (MPa)",
        "predicted",
        list(first),
        [51, 48, 47, 46, 44, 50, 47, 46, 45, 43],
        mean,
        share=0.05,
        why=why,
    )

    second = {
        "#1(8)": ("T1 B 4*D C Cc", 8), "#4(8)": ("T1 C 4*D C Cc", 8), "U1(10)": ("T1 B C 4*D C 2*Cc", 10),
        "U2(10)": ("T1 2*C 4*D 2*C Cc", 10), "U1(20)": ("2*T1 B 2*C 10*D 2*C 3*Cc", 20),
        "U2(20)": ("2*T1 3*C 10*D 3*C 2*Cc", 20), "#4(20)": ("T1 2*B 2*C 10*D 2*C 3*Cc", 20),
    }  # fmt: skip
    beams = {name: simulated(layup, f"{15 * 38.1 * count} mm") for name, (layup, count) in second.items()}
    listed = run_beams(beams)["specified_strength"]["specified_mpa"]
    published = [30.1, 28.3, 32.8, 32.6, 35.3, 35.2, 32.8]
    why = (
        f"{OTHER_PROGRAM} It also uses a lower B than its formula gives (see Table 5.22). The differences are on the "
        "unsafe side."
    )
    yield Figures(
        "Table 5.23, specified strength (MPa)", "predicted", list(second), published, listed, share=0.05, why=why
    )

    pair = {"C1": "2*B 2*C 8*D 2*C 2*Cc", "C2": "T1 B 2*C 8*D 2*C 2*Cc"}
    beams = run_beams({name: simulated(layup, "10.97 m") for name, layup in pair.items()})["beams"]
    to_kn = 130 * 609.6**2 / 10970 / 1000
    yield Figures(
        "Table 6.18, first failure (kN)",
        "predicted",
        list(pair),
        [142.1, 148.9],
        beams["first_failure_mpa"] * to_kn,
        share=0.05,
        why=OTHER_PROGRAM,
    )
    why = f"{OTHER_PROGRAM} Its finding that C1 outlasts C2 does not reproduce."
    yield Figures(
        "Table 6.18, ultimate load (kN)",
        "predicted",
        list(pair),
        [187.1, 181.3],
        beams["mean_mpa"] * to_kn,
        share=0.05,
        why=why,
    )
    why = "The thesis's program gives MOEs 5 to 6% below its own tests (Tables 5.11 and 6.11)."
    yield Figures(
        "Section 6.6, MOE (MPa)", "predicted", list(pair), [11900, 12100], beams["moe_mpa"], share=0.05, why=why
    )


def specified():
    tests = {
        "A8U": given(normal("48.3 MPa", 0.11, tests=24)),
        "A5U": given(normal("41.8 MPa", 0.14, tests=24), depth="609.6 mm", span="10.97 m"),
    }
    listed = reliab.run({"beams": tests, "specified_strength": {}})["specified_strength"]["specified_mpa"]
    why = (
        "The thesis took the 5th percentile from single results, which it does not print. Here a normal distribution "
        "is assumed."
    )
    yield Figures(
        "Eq. 5.6 on the tests' mean and CoV (MPa)", "formula", PAIR, [34.5, 32.2], listed, share=0.01, why=why
    )

    names = ["#1(8)", "#4(8)", "U1(10)", "U2(10)", "U1(20)", "U2(20)", "#4(20)"]
    covs, r05 = [0.17, 0.17, 0.16, 0.16, 0.13, 0.13, 0.14], [37, 36, 37, 35, 39, 38, 37]
    beams = {name: given(normal("50 MPa", cov, tests=50)) for name, cov in zip(names, covs)}
    factors = reliab.run({"beams": beams, "specified_strength": {}})["specified_strength"]
    table_error = "An error in the table: its B of 1.13 to 1.17 is not the 1.21 to 1.23 that its own formula gives."
    yield Figures(
        "Table 5.22, Cf",
        "formula",
        names,
        [0.94, 0.93, 0.94, 0.94, 0.95, 0.95, 0.95],
        factors["confidence_factor"],
        within=0.01,
    )
    yield Figures("Table 5.22, Kz", "formula", ["standard beam"], [1.06], factors["size_factor"][:1], within=0.005)
    yield Figures(
        "Table 5.22, B (the cap of 1.20 is inferred from it)",
        "calibrated",
        names,
        [1.15, 1.13, 1.16, 1.17, 1.2, 1.2, 1.2],
        factors["normalisation_factor"],
        within=0.005,
        why=table_error,
    )
    pick = classical(beams, {name: {"allowable_stress": f"{value / 2.1} MPa"} for name, value in zip(names, r05)})
    published = [32.8, 31.2, 33.3, 31.8, 36.0, 35.1, 34.5]
    # The table prints its 5th percentiles to the nearest MPa, which is 1.5%.
    yield Figures(
        "Table 5.22, specified strength (MPa)",
        "formula",
        names,
        published,
        pick("from allowable", "specified strength"),
        share=0.015,
        why=table_error,
    )


def shear_beams(**keys):
    sizes = {
        "305 mm, 7 depths": ("129 mm", "304.8 mm", "2.13 m"),
        "305 mm, 6 depths": ("129 mm", "304.8 mm", "1.83 m"),
        "457 mm": ("130 mm", "457.2 mm", "2.74 m"),
    }
    beams = {
        name: given(normal("45 MPa", 0.15), *size, loading="two-point", load_gap="0.46 m")
        for name, size in sizes.items()
    }
    return reliab.run({"beams": beams, "shear": keys})["shear"].set_index("beam")


def shear():
    mean = shear_beams()["mean_mpa"]
    names = list(mean.index)
    yield Figures("Table 5.18, tested shear strength (MPa)", "calibrated", names[:2], [5.3, 6.0], mean[:2], share=0.05)
    mean = shear_beams(block_strength="9.0 MPa")["mean_mpa"]
    why = "The thesis takes the shear stress from its finite elements. With a parabola its block strength is too high."
    yield Figures(
        "Tables 5.20 and 6.12, from a block strength of 9.0 (MPa)",
        "predicted",
        names,
        [5.1, 6.3, 4.8],
        mean,
        share=0.05,
        why=why,
    )


def size():
    depths = {"beam": "A8U", "depth": ["304.8 mm", "609.6 mm", "914.4 mm"], "span_to_depth": 12}
    joints = {"beam": "A5U", "board_lengths": [{"4.88 m": long, "2.44 m": 100 - long} for long in (75, 50, 25)]}
    results = run_beams(TESTED, parameter_studies={"size": depths, "joints": joints})
    depths, joints = (rows for _, rows in results["parameter_study"].groupby("study", sort=False))
    names = ["305 mm", "610 mm", "914 mm"]
    yield Figures(
        "Table 6.15, mean MOR (MPa)",
        "predicted",
        names,
        [48.1, 45.9, 43.0],
        depths["mean_mpa"],
        share=0.05,
        why=SHALLOW,
    )
    yield Figures("Table 6.15, CoV (%)", "predicted", names, [17, 12, 12], 100 * depths["cov"], share=0.2, why=SHALLOW)
    yield Figures(
        "Eq. 6.1, size effect k", "predicted", ["mean"], [21], results["size_effect"]["k"][:1], share=0.2, why=SHALLOW
    )
    names = ["75:25", "50:50", "25:75"]
    yield Figures("Table 6.13, mean MOR (MPa)", "predicted", names, [42.2, 41.8, 41.8], joints["mean_mpa"], share=0.05)
    why = "Progressive failure makes the weakest A5U beams too strong."
    yield Figures(
        "Table 6.13, specified strength (MPa)",
        "predicted",
        names,
        [33.3, 32.2, 32.2],
        joints["specified_mpa"],
        share=0.05,
        why=why,
    )
    why = "An error in the table: boards of at most 4.88 m put at least 72 joints into 100 lengths of 3.5 m, not 61."
    yield Figures(
        "Table 6.13, joints in 100 lengths of 3.5 m",
        "predicted",
        names,
        [61, 92, 122],
        350 * joints["joints_per_m"],
        share=0.05,
        why=why,
    )


def reliability():
    rows = reliab.run(STUDIES / "published_spacing.toml")["spacing"].query("method == 'sorm'")
    names = [f"{row.beam} at {row.spacing_m:g} m" for row in rows.itertuples()]
    why = "The thesis gives neither the snow's distribution nor the strength's parameters. Normal snow comes nearest."
    yield Figures(
        "Table 6.19, β by SORM", "predicted", names, [4.3, 3.3, 2.6, 4.8, 3.9, 3.1], rows["beta"], within=0.1, why=why
    )
