import numpy as np
from pytest import approx
from support import STUDIES

import reliab


def test_moes_beams_reach_their_specified_strength():
    results = reliab.run(STUDIES / "moe_tests.toml")
    row = results["specified_strength"].iloc[0]
    assert row[["n", "mean_mpa", "cov", "r05_mpa", "size_factor", "specified_mpa"]].tolist() == approx(
        [47, 54.469, 0.14704, 38.913, 1.2839, 29.809], rel=5e-5
    )
    assert row["capped"] and set(results["spacing"]["strength_model"]) == {"weibull"}


def test_the_specified_strength_from_python():
    size = {"unit": "MPa", "width": "130 mm", "depth": "610 mm", "span": "9.1 m"}
    values = np.linspace(40, 59, 39)
    cov = values.std(ddof=1) / 49.5
    row = reliab.specified_strength(values, **size, normalisation_cap=False, size_factor="present").iloc[0]
    assert row["specified_mpa"] == approx(0.87 * (1 - 2.7 * cov / 39**0.5) * (1.58 - 2.18 * cov) * 40.5)
    row = reliab.specified_strength(values[:18], **size).iloc[0]
    assert row["status"] == "failed" and "Under 19" in row["message"] and np.isnan(row["specified_mpa"])
