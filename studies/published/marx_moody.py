"""Marx and Moody (1981): strength ratios, size factors and tolerance factors of shallow beams."""

import numpy as np
import pandas as pd

import reliab
from published import PSI, Figures, classical, given, normal

SOURCE = "Marx and Moody (1981)"
# Table 3: the strength ratios by Ik/Ig, method A and method B, and then the design stresses in psi.
TABLE_3 = {
    "2*L1": (0.557, 0.75, 0.562, 1950, 2630, 1970),
    "4*L1": (0.606, 0.75, 0.683, 2120, 2630, 2390),
    "6*L1": (0.662, 0.75, 0.710, 2320, 2630, 2490),
    "8*L1": (0.701, 0.75, 0.722, 2450, 2630, 2530),
    "2*No2D": (0.401, 0.57, 0.434, 1400, 2000, 1520),
    "4*No2D": (0.462, 0.57, 0.480, 1620, 2000, 1680),
    "6*No2D": (0.535, 0.57, 0.480, 1870, 2000, 1680),
    "2*L3": (0.312, 0.50, 0.250, 940, 1500, 750),
    "4*L3": (0.370, 0.50, 0.417, 1110, 1500, 1250),
    "6*L3": (0.443, 0.50, 0.450, 1330, 1500, 1350),
    "8*L3": (0.496, 0.50, 0.464, 1490, 1500, 1390),
}
# Table 8: laminations, span and distance between the loads in inches, and the size factor.
TABLE_8 = {
    "2": (2, 92, 50, 1.079),
    "4": (4, 124, 40, 1.048),
    "6": (6, 156, 30, 1.035),
    "Johnson's 2": (2, 84, 36, 1.098),
    "Johnson's 4": (4, 120, 36, 1.053),
    "Johnson's 6": (6, 162, 36, 1.027),
    "Johnson's 8": (8, 204, 36, 1.008),
}
TABLE_9 = {
    5: 2.463,
    9: 2.141,
    10: 2.103,
    11: 2.073,
    15: 1.991,
    20: 1.933,
    29: 1.873,
    30: 1.869,
    31: 1.864,
    40: 1.834,
    60: 1.795,
    190: 1.725,
}
# Table 4's mean (psi) and CoV (%) at standard conditions, and Table 5's near-minimum.
TABLES_4_AND_5 = {
    "2*L1": (6670, 17.4, 5200),
    "4*L1": (7580, 15.6, 5710),
    "6*L1": (7070, 18.5, 4720),
    "4*No2D": (5520, 18.8, 3820),
    "6*No2D": (5510, 28.8, 2940),
    "2*L3": (4080, 22.1, 2790),
    "4*L3": (3800, 35.5, 1750),
    "6*L3": (3710, 22.0, 2320),
}
ANY = normal("40 MPa", 0.2)


def figures():
    yield from strength_ratios()
    beams = {
        name: given(ANY, "5.125 in", f"{1.5 * count} in", f"{span} in", loading="two-point", load_gap=f"{gap} in")
        for name, (count, span, gap, _) in TABLE_8.items()
    }
    factors = classical(beams)("Bohannan", "size and loading factor")
    yield Figures(
        "Table 8, size factor", "formula", list(TABLE_8), [row[3] for row in TABLE_8.values()], factors, within=0.001
    )

    samples = pd.concat(pd.DataFrame({"n": f"{n:03d}", "x": np.linspace(1, 2, n)}) for n in TABLE_9)
    limits = reliab.fit(samples, "x", by="n", distributions=["normal"])["characteristic_values"]
    k = limits.query("method == 'normal'")["k"]
    yield Figures(
        "Table 9, tolerance factor", "formula", [f"n = {n}" for n in TABLE_9], list(TABLE_9.values()), k, within=0.001
    )

    # Table 5 undoes Table 4's size factor; its two-lamination beams are then divided by 0.925 for their loading.
    beams = {
        name: given(normal(f"{mean * TABLE_8[name[0]][3] / (0.925 if name[0] == '2' else 1)} psi", cov / 100, tests=10))
        for name, (mean, cov, _) in TABLES_4_AND_5.items()
    }
    computed = classical(beams)("near-minimum", "near-minimum strength") / PSI
    why = (
        "The paper used the logarithms of ten single results, which it does not print; here only their mean and "
        "CoV are known."
    )
    yield Figures(
        "Table 5, near-minimum (psi)",
        "formula",
        list(beams),
        [row[2] for row in TABLES_4_AND_5.values()],
        computed,
        share=0.02,
        why=why,
    )


def strength_ratios():
    names, columns = list(TABLE_3), list(zip(*TABLE_3.values()))
    keys = {layup: {"layup": layup, "knots": {layup[2:]: layup[2:]}} for layup in names}
    pick = classical({layup: given(ANY) for layup in names}, keys)
    pine = "The pine's edge knot is printed to two places only, as 0.34; the table's value needs 0.341."
    for i, (method, within, why) in enumerate(
        (("Ik/Ig", 0.01, ""), ("method A", 0.001, ""), ("method B", 0.001, pine))
    ):
        yield Figures(
            f"Table 3, strength ratio by {method}",
            "formula",
            names,
            columns[i],
            pick(method, "strength ratio"),
            within=within,
            why=why,
        )
        stress = pick(method, "allowable stress") / PSI  # printed to the nearest 10 psi
        yield Figures(
            f"Table 3, design stress by {method} (psi)",
            "formula",
            names,
            columns[i + 3],
            stress,
            within=3500 * within + 5,
            why=why,
        )
    grades = [0, 4, 7]
    stress = pick("0.85 rule", "allowable stress").iloc[grades] / PSI
    why = "The standard lists a lower value than the rule gives."
    yield Figures(
        "Table 6, AITC 117-79 stress by the 0.85 rule (psi)",
        "formula",
        ["L1", "No2D", "L3"],
        [2200, 1600, 1250],
        stress,
        within=50,
        why=why,
    )
    moe = pick("transformed section", "design MOE").iloc[grades] / PSI / 1e6
    yield Figures(
        "Table 6, AITC 117-79 MOE by the 0.95 factor (10⁶ psi)",
        "formula",
        ["L1", "No2D", "L3"],
        [2.0, 1.7, 1.5],
        moe,
        within=0.05,
    )
