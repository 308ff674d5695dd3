"""What the older design methods give for one beam, step by step."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from reliab.codes import classical, knots
from reliab.codes.classical import COLLING, MARX_MOODY, MOE
from reliab.codes.figures import FIGURES
from reliab.codes.specified import SPECIFIED, older_size_factor, specified_strength
from reliab.probability import tolerance

Row = tuple[str, str, float, str]  # method, quantity, value, unit
COLLING_INPUTS = ("lamination_tension", "joint_tension", "joint_bending", "joint_moe", "joint_density")


def from_layup(moe: np.ndarray, grades: Sequence[Mapping[str, float]]) -> Iterator[Row]:
    """Each lamination has its `moe` and, for the knot methods, the figures of its grade."""
    if len(moe):
        yield "transformed section", "MOE", knots.transformed_moe(moe), "MPa"
        yield "transformed section", "design MOE", MARX_MOODY["moe"] * knots.transformed_moe(moe), "MPa"
    if not grades:
        return
    mean, spread, largest = (np.array([grade[key] for grade in grades]) for key in ("mean", "spread", "largest"))
    edge, centre = (
        np.array([grade[key] or grade["largest"] for grade in grades]) for key in ("largest_edge", "largest_centre")
    )
    x = knots.ik_over_ig(moe, mean, spread)
    yield "Ik/Ig", "Ik/Ig", x, ""
    in_line = knots.method_a(moe, largest)
    ratios = {
        "Ik/Ig": knots.ik_strength_ratio(x),
        "method A": in_line,
        "method B": min(knots.method_b(moe, edge), knots.method_a(moe, centre)),  # the worse place for a knot
        "0.85 rule": MARX_MOODY["shallow"] * in_line,
    }
    for method, ratio in ratios.items():
        yield method, "strength ratio", ratio, ""
        yield method, "allowable stress", ratio * grades[0]["clear_wood"] * knots.outer_fibre(moe), "MPa"


def near_minimum(mean: float, cov: float, n: int, sample: np.ndarray | None) -> float:
    """Return the lognormal 5th percentile at 75% confidence."""
    k = tolerance.tolerance_factor(n, 0.05, 0.75)
    if sample is not None:
        return tolerance.lognormal_limit(sample, k)
    sigma = np.sqrt(np.log1p(cov**2))
    return mean * np.exp(-(sigma**2) / 2 - k * sigma)


def from_near_minimum(least: float, factor: float, cov: float, given: float | None, cap: float) -> Iterator[Row]:
    """Bohannan's `factor` brings it to the standard beam. An allowable stress may be `given` for the last row."""
    allowable = least / factor / MARX_MOODY["near_minimum"]
    yield "Bohannan", "size and loading factor", factor, ""
    yield "near-minimum", "near-minimum strength", least, "MPa"
    yield "near-minimum", "allowable stress", allowable, "MPa"
    # Mohadevan (2007), Table 5.22: an allowable stress stands for the standard beam's 5th percentile over 2.1.
    r05 = MARX_MOODY["near_minimum"] * (given or allowable)
    standard = older_size_factor(FIGURES["size"]["standard"][0], MARX_MOODY["standard"][1])
    specified = specified_strength(r05, cov, SPECIFIED["tests"], size_factor=standard, cap=cap)
    yield "from allowable", "specified strength", specified.specified_mpa, "MPa"


def by_moe(mean: float, cov: float, depth: float, modulus: tuple[float, float] | None) -> Iterator[Row]:
    """Moe's rules. `modulus` is the mean and the standard deviation of the beams' MOE."""
    yield "Moe", "allowable stress", MOE["allowable"] * mean * (1 - 2 * cov), "MPa"
    yield "Moe", "height factor", classical.height_factor(depth), ""
    if modulus:
        yield "Moe", "design MOE", float(modulus[0] - 2 * modulus[1]), "MPa"


def by_colling(depth: float, span: float, tested: Mapping[str, float]) -> Iterator[Row]:
    """`tested` holds some of COLLING_INPUTS, with one strength of the joints at most."""
    standard, own = {}, []
    if "lamination_tension" in tested:
        standard["wood"] = classical.colling_line("lamination", tested["lamination_tension"])
        yield "Colling, wood", "required joint bending strength", COLLING["joint_required"] * standard["wood"], "MPa"
    for key in tested.keys() & {"joint_tension", "joint_bending"}:
        standard["joint"] = COLLING[key] * tested[key]
    for failure, strength in standard.items():
        factor = classical.colling_volume_factor(depth, span, failure)
        own.append(strength * factor)
        yield f"Colling, {failure}", "standard beam's characteristic strength", strength, "MPa"
        yield f"Colling, {failure}", "volume factor", factor, ""
        yield f"Colling, {failure}", "characteristic strength", own[-1], "MPa"
    if len(own) > 1:
        yield "Colling, governing", "characteristic strength", min(own), "MPa"
    for key in ("moe", "density"):
        if measured := tested.get(f"joint_{key}"):
            strength = classical.colling_line(f"joint_from_{key}", measured)
            yield "Colling, joint", f"mean bending strength from {key}", strength, "MPa"
