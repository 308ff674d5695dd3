"""`[parameter_studies.NAME]`: one beam over a grid of lay-ups, depths, spans, widths and board lengths.

Every case takes the same random numbers, so the differences between cases are sharper than the cases.
"""

import math
from dataclasses import replace
from itertools import product
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from reliab.codes import classical
from reliab.codes.specified import older_size_factor, present_size_factor
from reliab.errors import AnalysisError, InputError, located
from reliab.glulam.layup import MAX_LAMINATIONS, parse_layup, scale_layup, write_layup
from reliab.members.strength import summarise
from reliab.methods.core.answer import Answer
from reliab.study.beams.beam_keys import Count, Layup
from reliab.study.beams.beams import Beam, beam_named, build_beam
from reliab.study.beams.simulation import require_feasible, simulate_each
from reliab.study.beams.specified import specify
from reliab.study.beams.stock_keys import Lengths
from reliab.study.choices.under_loads import loaded
from reliab.study.core.context import Context, Job, Tables, each_entry
from reliab.study.core.fields import Depth, Section, Spacing, Span, SpanToDepth, Width, span_for

MAX_CASES = 2000
_SOME = Field(min_length=1, max_length=MAX_CASES)


class GridKeys(Section):
    beam: str
    """The simulated beam to start from. The lists that are given make a full grid."""
    layup: Annotated[list[Layup], _SOME] | None = None
    depth: Annotated[list[Depth], _SOME] | None = None
    """The lay-up is stretched to the nearest whole number of laminations, each grade keeping its share."""
    span: Annotated[list[Span], _SOME] | None = None
    span_to_depth: SpanToDepth | None = None
    """In place of `span`: the span follows the depth."""
    width: Annotated[list[Width], _SOME] | None = None
    board_lengths: Annotated[list[Lengths], _SOME] | None = None
    spacing: Spacing | None = None
    """For β, where the study has loads. By default that of [check] or [sizing], or the only one of [spacing]."""
    count: Annotated[Count, Field(ge=20)] | None = None

    @model_validator(mode="after")
    def _has_grid(self) -> "GridKeys":
        varied = self.present("layup", "depth", "span", "width", "board_lengths")
        if not varied:
            raise InputError("nothing varies. Give a list for layup, depth, span, width or board_lengths.")
        if math.prod(len(getattr(self, key)) for key in varied) > MAX_CASES:
            raise InputError(f"the grid is past the limit of {MAX_CASES:,} cases. Use fewer values.")
        if self.span:
            self.forbid("span_to_depth", why="the spans are listed.")
        return self


@each_entry
def prepare(name: str, keys: GridKeys, context: Context) -> Job:
    with located("beam"):
        base = beam_named(context, keys.beam)
        if not base.stock:
            raise InputError(f"{keys.beam} is not simulated. Name a beam that has a lay-up.")
    cases, count = _cases(f"{keys.beam} in {name}", keys, base, context), keys.count or max(base.count, 20)
    widths, topic = len(keys.width or [None]), f"parameter study {name}"
    recipes = [beam.recipe for beam, _ in cases[::widths] if beam.recipe]  # all widths have the same virtual beams
    require_feasible(((recipe, count) for recipe in recipes), stored=False)
    under_loads = loaded(context, keys.spacing) if context.study.loads else None
    if not under_loads:
        context.unused(topic, "it needs [loads]", *keys.present("spacing"))
        why = "a simulated strength does not depend on it. With [loads], each case gets its largest spacing"
        context.unused(topic, why, *keys.present("width"))

    def run() -> Tables:
        rows: list[dict[str, Any]] = []
        for virtual in simulate_each(context, f"Parameter study {name}", recipes, count, context.study.seed):
            for case, series in cases[len(rows) :][:widths]:
                beam = replace(case, variant=virtual, count=count)
                safety, doubts = under_loads(beam) if under_loads else ({}, [])
                rows.append({"study": name, **_row(context, beam, safety, doubts), "series": series})
                context.forget(beam)
        table = pd.DataFrame(rows)
        merit = table["max_spacing_m" if under_loads else "specified_mpa"]
        table["best"] = merit.rank(method="first", ascending=False) == 1
        size_effect = _size_effect(name, table[::widths], [beam for beam, _ in cases[::widths]])
        return {"parameter_study": table, "size_effect": size_effect}

    return run


def _cases(name: str, keys: GridKeys, base: Beam, context: Context) -> list[tuple[Beam, str]]:
    """Return each beam with its series. Size is compared within one: the same boards and pattern."""
    assert base.stock
    stock, own, cases = base.stock, base.keys, []
    choices: list[Any] = [keys.layup or [own.layup], keys.depth or [None], keys.span or [own.span]]
    choices += [keys.board_lengths or [own.board_lengths], keys.width or [own.width]]
    for text, depth, span, boards, width in product(*choices):
        with located("layup"):
            layup = parse_layup(text, stock.grades)
        if depth:
            if not 2 <= (count := round(depth / stock.keys.thickness)) <= MAX_LAMINATIONS:
                raise InputError(f"a depth of {depth:g} mm is not 2 to {MAX_LAMINATIONS} laminations. Correct it.")
            layup = scale_layup(layup, count)
        if keys.span_to_depth:
            span = span_for(len(layup) * stock.keys.thickness, keys.span_to_depth)
        changes = {"layup": write_layup(layup), "depth": None, "span": span, "board_lengths": boards, "width": width}
        if own.unbraced_length:  # a beam that is held at its ends only stays so
            changes["unbraced_length"] = span if own.unbraced_length == own.span else min(own.unbraced_length, span)
        series = [text if keys.depth or keys.span else "", _boards(boards)]
        cases.append((build_beam(name, own.model_copy(update=changes), context), "; ".join(filter(None, series))))
    return cases


def _boards(keys: Any) -> str:
    if keys is None or isinstance(keys, dict):
        return ", ".join(f"{share:g} of {length}" for length, share in (keys or {}).items())
    return f"median {keys.median.text}, sigma {keys.sigma:g}"


def _row(context: Context, beam: Beam, safety: dict[str, Any], doubts: list[str]) -> dict[str, Any]:
    assert beam.recipe and beam.variant is not None
    size, virtual = beam.geometry, beam.variant
    figures = summarise(virtual["mor_mpa"].to_numpy())
    try:
        specified = specify(context, beam, figures).specified_mpa
    except AnalysisError as error:
        specified, doubts = math.nan, [*doubts, str(error)]
    return {
        "layup": beam.keys.layup,
        "width_mm": size.width,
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
        **{column: float(virtual[column].mean()) for column in ("first_failure_mpa", "moe_mpa")},
        "joint_share": float(virtual["in_joint"].mean()),
        **safety,
        **Answer().warn(*beam.doubts, *doubts).verdict(),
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
