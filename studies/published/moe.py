"""Moe (1961): the statistics of his 47 spruce beams, and the design values that he draws from them."""

import pandas as pd

import reliab
from published import KGF_PER_CM2, STUDIES, Figures, classical, given, normal

SOURCE = "Moe (1961)"
TESTS = STUDIES / "data" / "moe_1961_beams.csv"
GRADES = ["AB", "AD", "BC", "CD"]
TABLE_ERROR = "An error in the table: its own rows give the value computed here."


def statistics(table, column, by="grades"):
    """Return the mean and the standard deviation of each group, and then of all."""
    kept = {"excluded by author": "no", "grades": GRADES}
    results = reliab.fit(table, column, by=by, where=kept, distributions=["normal"])
    rows = pd.concat([results["characteristic_values"].query("method == 'normal'"), results["anova"]])
    return rows["sample_mean"].to_numpy(), rows["sample_sd"].to_numpy()


def figures():
    names = [*GRADES, "all"]
    mean, sd = statistics(TESTS, "MOR")
    yield Figures(
        "Table 6, mean MOR (kgf/cm²)", "formula", names, [604, 622, 548, 523, 562], mean, within=0.5, why=TABLE_ERROR
    )
    yield Figures(
        "Table 6, sd of MOR (kgf/cm²)", "formula", names, [57, 40, 71, 58, 70], sd, within=0.5, why=TABLE_ERROR
    )
    mean, sd = statistics(TESTS, "MOE")
    yield Figures(
        "Table 6, mean MOE (10³ kgf/cm²)",
        "formula",
        names,
        [145.9, 140.2, 134.6, 130.3, 136.5],
        mean / 1e3,
        within=0.05,
        why=TABLE_ERROR,
    )
    yield Figures(
        "Table 6, sd of MOE (10³ kgf/cm²)",
        "formula",
        names,
        [10.0, 9.8, 12.2, 11.3, 12.4],
        sd / 1e3,
        within=0.05,
        why=TABLE_ERROR,
    )
    mean, sd = statistics(TESTS, "MOR", by="series")
    names = ["series 0", "series 1", "series 2"]
    yield Figures(
        "Table 6, mean MOR by series (kgf/cm²)",
        "formula",
        names,
        [548, 588, 529],
        mean[:3],
        within=0.5,
        why=TABLE_ERROR,
    )
    yield Figures(
        "Table 6, sd of MOR by series (kgf/cm²)", "formula", names, [70, 64, 31], sd[:3], within=0.5, why=TABLE_ERROR
    )

    table_9 = {"T390": (604, 57, 146, 10), "T300": (548, 71, 134, 12), "T210": (523, 58, 130, 11)}
    beams = {
        name: given(normal(f"{mor} kgf/cm2", sd / mor), moe=normal(f"{moe}e3 kgf/cm2", moe_sd / moe))
        for name, (mor, sd, moe, moe_sd) in table_9.items()
    }
    pick = classical(beams)
    yield Figures(
        "Table 9, allowable stress (kgf/cm²)",
        "formula",
        list(beams),
        [157, 130, 130],
        pick("Moe", "allowable stress") / KGF_PER_CM2,
        within=0.5,
    )
    yield Figures(
        "Table 9, design MOE (10³ kgf/cm²)",
        "formula",
        list(beams),
        [126, 110, 108],
        pick("Moe", "design MOE") / KGF_PER_CM2 / 1e3,
        within=0.5,
    )
    beams = {depth: given(normal("50 MPa", 0.1), depth=depth) for depth in ("30 in", "8 in")}
    yield Figures(
        "Section 9, height factor",
        "formula",
        list(beams),
        [0.86, 1.10],
        classical(beams)("Moe", "height factor"),
        within=0.005,
    )
