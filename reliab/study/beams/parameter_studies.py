"""`[parameter_studies.NAME]`: one beam over a grid of depths, spans, lay-ups and board lengths.

Every case takes the same random numbers, so the differences between cases are sharper than the cases.
"""

import math
from itertools import product
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from reliab.codes import classical
from reliab.codes.specified import older_size_factor, present_size_factor
from reliab.errors import AnalysisError, InputError, located
from reliab.glulam.beam import Recipe
from reliab.glulam.layup import MAX_LAMINATIONS, parse_layup, scale_layup, write_layup
from reliab.members.strength import Summary, summarise
from reliab.methods.core.answer import Answer
from reliab.study.beams.beam_keys import Count, Layup
from reliab.study.beams.beams import Beam, beam_named, build_beam
from reliab.study.beams.simulation import require_feasible
from reliab.study.beams.specified import specify
from reliab.study.beams.stock_keys import Lengths
from reliab.study.core.context import Context, Job, Tables, each_entry
from reliab.study.core.fields import SPAN, Depth, Section, Span

MAX_CASES = 2000
_SOME = Field(min_length=1, max_length=MAX_CASES)


class GridKeys(Section):
    beam: str
    """The simulated beam to start from. The lists that are given make a full grid."""
    layup: Annotated[list[Layup], _SOME] | None = None
    depth: Annotated[list[Depth], _SOME] | None = None
    """The lay-up is stretched to the nearest whole number of laminations, each grade keeping its share."""
    span: Annotated[list[Span], _SOME] | None = None
    span_to_depth: Annotated[float, Field(ge=2, le=100)] | None = None
    """In place of `span`: the span follows the depth."""
    board_lengths: Annotated[list[Lengths], _SOME] | None = None
    count: Annotated[Count, Field(ge=20)] | None = None

    @model_validator(mode="after")
    def _has_grid(self) -> "GridKeys":
        varied = self.present("layup", "depth", "span", "board_lengths")
        if not varied:
            raise InputError("nothing varies. Give a list for layup, depth, span or board_lengths.")
        if math.prod(len(getattr(self, key)) for key in varied) > MAX_CASES:
            raise InputError(f"the grid is past the limit of {MAX_CASES:,} cases. Use fewer values.")
        if self.span:
            self.forbid("span_to_depth", why="the spans are listed.")
        return self


def run_case(recipe: Recipe, seed: int, count: int) -> tuple[Summary, dict[str, float]]:
    """Simulate one case. Only its summary travels back from a worker."""
    from reliab.glulam.bending import break_beams  # Numba is slow to import

    beams = break_beams(recipe, seed, 0, count)
    means = {"first_failure_mpa": "first", "moe_mpa": "moe", "joint_share": "in_joint"}
    return summarise(beams["mor"]), {column: float(beams[field].mean()) for column, field in means.items()}


@each_entry
def prepare(name: str, keys: GridKeys, context: Context) -> Job:
    with located("beam"):
        base = beam_named(context, keys.beam)
        if not base.stock:
            raise InputError(f"{keys.beam} is not simulated. Name a beam that has a lay-up.")
    stock, cases = base.stock, []
    choices: list[Any] = [keys.layup or [base.keys.layup], keys.depth or [None], keys.span or [base.keys.span]]
    choices.append(keys.board_lengths or [base.keys.board_lengths])
    for text, depth, span, boards in product(*choices):
        with located("layup"):
            layup = parse_layup(text, stock.grades)
        if depth:
            if not 2 <= (count := round(depth / stock.keys.thickness)) <= MAX_LAMINATIONS:
                raise InputError(f"a depth of {depth:g} mm is not 2 to {MAX_LAMINATIONS} laminations. Correct it.")
            layup = scale_layup(layup, count)
        if keys.span_to_depth:
            span = SPAN.read(f"{keys.span_to_depth * len(layup) * stock.keys.thickness} mm")
        changes = {"layup": write_layup(layup), "depth": None, "span": span, "board_lengths": boards}
        changes["count"] = keys.count or max(base.count, 20)
        beam = build_beam(f"{keys.beam} in {name}", base.keys.model_copy(update=changes), context)
        # Size is compared within a series: the same boards and, if the lay-up is stretched, the same pattern.
        cases.append((beam, "; ".join(filter(None, [text if keys.depth or keys.span else "", _boards(boards)]))))
    require_feasible(((beam.recipe, beam.count) for beam, _ in cases if beam.recipe), stored=False)

    def run() -> Tables:
        tasks = [(beam.recipe, context.study.seed, beam.count) for beam, _ in cases]
        results = context.spread(f"Parameter study {name}", run_case, tasks)
        rows = [_row(context, beam, *result) | {"series": series} for result, (beam, series) in zip(results, cases)]
        table = pd.DataFrame(rows)
        table.insert(0, "study", name)
        return {"parameter_study": table, "size_effect": _size_effect(name, table, [beam for beam, _ in cases])}

    return run


def _boards(keys: Any) -> str:
    if keys is None or isinstance(keys, dict):
        return ", ".join(f"{share:g} of {length}" for length, share in (keys or {}).items())
    return f"median {keys.median.text}, sigma {keys.sigma:g}"


def _row(context: Context, beam: Beam, figures: Summary, means: dict[str, float]) -> dict[str, Any]:
    assert beam.recipe
    size = beam.geometry
    try:
        specified, doubts = specify(context, beam, figures).specified_mpa, beam.doubts
    except AnalysisError as error:
        specified, doubts = math.nan, (*beam.doubts, str(error))
    return {
        "layup": beam.keys.layup,
        "depth_mm": size.depth,
        "span_m": size.span / 1e3,
        "volume_m3": size.volume / 1e9,
        "board_lengths": _boards(beam.keys.board_lengths),
        "joints_per_m": 1e3 / beam.recipe.laminations[0].boards.mean,
        "n": beam.count,
        "mean_mpa": figures.mean,
        "cov": figures.cov,
        "r05_mpa": figures.r05,
        "specified_mpa": specified,
        **means,
        **Answer().warn(*doubts).verdict(),
    }


def _size_effect(name: str, table: pd.DataFrame, beams: list[Beam]) -> pd.DataFrame:
    """Return the slope of ln(strength) on ln(volume) in each series, and that of each rule over the same sizes."""
    sizes = [beam.geometry for beam in beams]
    strengths = {
        "simulated mean": table["mean_mpa"],
        "simulated 5th percentile": table["r05_mpa"],
        "CSA O86, older": [older_size_factor(size.width, size.span) for size in sizes],
        "CSA O86, present": [present_size_factor(size.width, size.depth, size.span) for size in sizes],
        "Bohannan": [classical.bohannan_factor(size.depth, size.span, size.load_gap) for size in sizes],
        "Colling, wood": [classical.colling_volume_factor(size.depth, size.span, "wood") for size in sizes],
        "Colling, joints": [classical.colling_volume_factor(size.depth, size.span, "joint") for size in sizes],
    }
    rows = []
    for series, cases in table.groupby("series", sort=False).indices.items():
        volumes = np.log(table["volume_m3"].to_numpy()[cases])
        for basis, values in strengths.items() if np.ptp(volumes) > 1e-6 else ():
            exponent = -np.polyfit(volumes, np.log(np.asarray(values)[cases]), 1)[0]
            k = 1 / exponent if abs(exponent) > 1e-9 else math.inf
            rows.append({"study": name, "series": series, "basis": basis, "exponent": exponent, "k": k})
    return pd.DataFrame(rows)
