"""`[classical.BEAM]`: what the older design methods give for a beam. Each runs if it has its inputs."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

from reliab.codes import classical, knots
from reliab.codes.classical import COLLING, MARX_MOODY, MOE
from reliab.codes.figures import FIGURES
from reliab.codes.specified import SPECIFIED, older_size_factor, specified_strength
from reliab.errors import AnalysisError, InputError, located, unknown
from reliab.glulam.layup import parse_layup
from reliab.probability import tolerance
from reliab.study.beams.beams import Beam, Layup, beam_named
from reliab.study.beams.simulation import simulated
from reliab.study.beams.specified import settings, tests_behind
from reliab.study.beams.strength_fits import sample, summary
from reliab.study.core.context import Context, Job, Tables, each_entry
from reliab.study.core.fields import Density, Modulus, Name, Section, Strength

Fraction = Annotated[float, Field(ge=0, lt=1)]
Row = tuple[str, str, float, str]  # method, quantity, value, unit


class Knots(Section):
    """A grade's knots, as shares of the lamination's width."""

    mean: Fraction
    spread: Fraction
    """The 99.5th percentile less the mean."""
    largest: Fraction
    """The largest knot that the grade allows."""
    largest_edge: Fraction | None = None
    """For method B, like `largest_centre`, where the grade allows different knots at the edge and the centre."""
    largest_centre: Fraction | None = None
    clear_wood: Strength
    """The clear-wood design stress."""
    moe: Modulus | None = None
    """By default the stock's mean for the grade."""


def _published_knots(given: Any) -> Any:
    if isinstance(given, str) and given not in FIGURES["knots"]:
        raise InputError(unknown("published grade", given, FIGURES["knots"]))
    return FIGURES["knots"][given] if isinstance(given, str) else given


class ClassicalKeys(Section):
    layup: Layup | None = None
    """For a beam that is not simulated: its grades from the tension face."""
    knots: (
        dict[Name, Annotated[Knots, BeforeValidator(_published_knots, json_schema_input_type=Knots | str)]] | None
    ) = None
    """For each grade of the lay-up: its figures, or "L1", "L3" or "No2D" for Marx and Moody's."""
    allowable_stress: Strength | None = None
    """An allowable stress to turn into a specified strength; by default this beam's near-minimum over 2.1."""
    lamination_tension: Strength | None = None
    """For Colling's rules, like the next two: a characteristic strength."""
    joint_tension: Strength | None = None
    joint_bending: Strength | None = None
    joint_moe: Modulus | None = None
    """The lesser of two jointed boards', like `joint_density`."""
    joint_density: Density | None = None


@each_entry
def prepare(name: str, keys: ClassicalKeys, context: Context) -> Job:
    beam = beam_named(context, name)
    if beam.recipe:
        keys.forbid("layup", why="the beam has its own.")
    if keys.joint_tension:
        keys.forbid("joint_bending", why="joint_tension gives the joints' strength.")
    grades = {grade.name: grade for grade in beam.recipe.laminations} if beam.recipe else {}
    layup = [grade.name for grade in beam.recipe.laminations] if beam.recipe else []
    if keys.knots and not layup:
        keys.require("layup", why="The knot methods need the grade of each lamination.")
        with located("layup"):
            layup = list(parse_layup(keys.layup or "", keys.knots))
    moe = {grade: float(each.moe.mean) for grade, each in grades.items()}
    if keys.knots:
        moe |= {grade: each.moe for grade, each in keys.knots.items() if each.moe}
        if missing := sorted(grade for grade in set(layup) if grade not in keys.knots or grade not in moe):
            raise InputError(f"the knot methods need `knots`, with an MOE, for the grades {', '.join(missing)} too.")

    def run() -> Tables:
        stiffness = np.array([moe[grade] for grade in layup])
        sources = {
            MARX_MOODY["source"]: [*_from_layup(keys, layup, stiffness), *_near_minimum(keys, context, beam)],
            MOE["source"]: _moe(context, beam),
            COLLING["source"]: _colling(keys, beam),
        }
        rows = [(name, *row, source) for source, each in sources.items() for row in each]
        return {"classical": pd.DataFrame(rows, columns=["beam", "method", "quantity", "value", "unit", "source"])}

    context.basis(
        "classical values",
        "Allowable stresses are for the standard beam: 12 in by 21 ft, under a uniform load.",
        MARX_MOODY["source"],
    )
    if keys.knots and len(set(layup)) > 1:
        context.basis(
            "classical values",
            "In a mixed lay-up each lamination's knots are weighted by its share of the bending stiffness, and the "
            "stress is that of the outer tension lamination. This claims no conformity with ASTM D3737.",
        )
    return run


def _from_layup(keys: ClassicalKeys, layup: list[str], moe: np.ndarray) -> Iterator[Row]:
    if layup:
        yield "transformed section", "MOE", knots.transformed_moe(moe), "MPa"
        yield "transformed section", "design MOE", MARX_MOODY["moe"] * knots.transformed_moe(moe), "MPa"
    if not keys.knots:
        return
    mean, spread, largest = (
        np.array([getattr(keys.knots[grade], key) for grade in layup]) for key in ("mean", "spread", "largest")
    )
    edge, centre = (
        np.array([getattr(keys.knots[grade], key) or keys.knots[grade].largest for grade in layup])
        for key in ("largest_edge", "largest_centre")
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
        yield (
            method,
            "allowable stress",
            ratio * keys.knots[layup[0]].clear_wood * knots.outer_fibre(moe),
            "MPa",
        )


def _near_minimum(keys: ClassicalKeys, context: Context, beam: Beam) -> Iterator[Row]:
    """The lognormal 5th percentile at 75% confidence, brought to the standard beam, over 2.1."""
    size, figures, values = beam.reference, summary(context, beam), sample(context, beam)
    factor = classical.bohannan_factor(
        size.depth,
        size.span,
        beam.geometry.load_gap and beam.geometry.load_gap * size.span / beam.geometry.span,
    )
    yield "Bohannan", "size and loading factor", factor, ""
    n = tests_behind(context, beam)
    k = tolerance.tolerance_factor(n, 0.05, 0.75)
    if values is None:
        sigma = np.sqrt(np.log1p(figures.cov**2))
        near_minimum = figures.mean * np.exp(-(sigma**2) / 2 - k * sigma)
    else:
        near_minimum = tolerance.lognormal_limit(values, k)
    allowable = near_minimum / factor / MARX_MOODY["near_minimum"]
    yield "near-minimum", "near-minimum strength", near_minimum, "MPa"
    yield "near-minimum", "allowable stress", allowable, "MPa"

    # Mohadevan (2007), Table 5.22: an allowable stress stands for the standard beam's 5th percentile over 2.1.
    r05 = MARX_MOODY["near_minimum"] * (keys.allowable_stress or allowable)
    standard = older_size_factor(FIGURES["size"]["standard"][0], MARX_MOODY["standard"][1])
    cap = settings(context).cap
    try:
        specified = specified_strength(r05, figures.cov, SPECIFIED["tests"], size_factor=standard, cap=cap)
    except AnalysisError as error:
        context.note(f"beam {beam.name}", f"Its allowable stress has no specified strength. {error}")
        return
    yield "from allowable", "specified strength", specified.specified_mpa, "MPa"


def _moe(context: Context, beam: Beam) -> Iterator[Row]:
    figures = summary(context, beam)
    yield "Moe", "allowable stress", MOE["allowable"] * figures.mean * (1 - 2 * figures.cov), "MPa"
    yield "Moe", "height factor", classical.height_factor(beam.geometry.depth), ""
    if beam.recipe:
        moe = simulated(context, beam)["moe_mpa"]
        yield "Moe", "design MOE", moe.mean() - 2 * moe.std(), "MPa"
    elif beam.moe:
        yield "Moe", "design MOE", float(beam.moe.mean - 2 * beam.moe.sd), "MPa"


def _colling(keys: ClassicalKeys, beam: Beam) -> Iterator[Row]:
    standard = {}
    if keys.lamination_tension:
        standard["wood"] = classical.colling_line("lamination", keys.lamination_tension)
        yield (
            "Colling, wood",
            "required joint bending strength",
            COLLING["joint_required"] * standard["wood"],
            "MPa",
        )
    for key in keys.present("joint_tension", "joint_bending"):  # one at most
        standard["joint"] = COLLING[key] * getattr(keys, key)
    own = []
    for failure, strength in standard.items():
        factor = classical.colling_volume_factor(beam.geometry.depth, beam.geometry.span, failure)
        own.append(strength * factor)
        yield f"Colling, {failure}", "standard beam's characteristic strength", strength, "MPa"
        yield f"Colling, {failure}", "volume factor", factor, ""
        yield f"Colling, {failure}", "characteristic strength", own[-1], "MPa"
    if len(own) > 1:
        yield "Colling, governing", "characteristic strength", min(own), "MPa"
    for key, measured in (("moe", keys.joint_moe), ("density", keys.joint_density)):
        if measured:
            yield (
                "Colling, joint",
                f"mean bending strength from {key}",
                classical.colling_line(f"joint_from_{key}", measured),
                "MPa",
            )
