"""`[parameter_studies.NAME]`: one beam over a grid of lay-ups, depths, spans, widths and board lengths.

Every case takes the same random numbers, so the differences between cases are sharper than the cases.
"""

import math
from itertools import product
from typing import Annotated, Any

import pandas as pd
from pydantic import Field, model_validator

from reliab.errors import InputError, located
from reliab.glulam.layup import MAX_LAMINATIONS, parse_layup, proportions, scale_layup, write_layup
from reliab.members.analyses.comparison import safety_figures, size_effect, strength_figures
from reliab.members.analyses.scope import Scope
from reliab.members.beam import Beam
from reliab.members.situation import DesignSituation
from reliab.members.strength.simulation import require_feasible, simulate_each
from reliab.notes import Notes, status_columns
from reliab.result import Tables
from reliab.study.beams.beam_keys import Count, Layup
from reliab.study.beams.beams import beam_named
from reliab.study.beams.stock_keys import Lengths
from reliab.study.core.context import Context, Job, each_entry
from reliab.study.core.fields import Depth, Section, Spacing, Span, SpanToDepth, Width, expand, plain, span_for
from reliab.study.safety.check import checked
from reliab.study.safety.spacing import spaced_beam, spacing_keys

MAX_CASES = 2000
_SOME = Field(min_length=1, max_length=MAX_CASES)


class GridKeys(Section):
    """Variants of one simulated beam: every combination of the lists that are given."""

    beam: str
    """The simulated beam to start from."""
    layup: Annotated[list[Layup], _SOME] | None = None
    """The lay-ups."""
    depth: Annotated[list[Depth], _SOME] | None = None
    """The depths. The lay-up is scaled to the nearest whole number of laminations, and each grade keeps its share."""
    span: Annotated[list[Span], _SOME] | None = None
    """The spans."""
    span_to_depth: SpanToDepth | None = None
    """The ratio of span to depth, in place of `span`."""
    width: Annotated[list[Width], _SOME] | None = None
    """The widths. They matter only under loads."""
    board_lengths: Annotated[list[Lengths], _SOME] | None = None
    """The distributions of board length."""
    spacing: Spacing | None = None
    """The spacing at which β is found, if the study has loads. By default that of `[check]` or `[sizing]`, or the only
    one of `[spacing]`.
    """
    count: Annotated[Count, Field(ge=20)] | None = None
    """The number of simulated beams for each variant. By default that of the beam."""

    @model_validator(mode="after")
    def _has_grid(self) -> "GridKeys":
        varied = self.present("layup", "depth", "span", "width", "board_lengths")
        if not varied:
            raise InputError("nothing varies. Give a list for layup, depth, span, width or board_lengths.")
        if math.prod(len(getattr(self, key)) for key in varied) > MAX_CASES:
            raise InputError(f"the grid is above the limit of {MAX_CASES:,} cases. Use fewer values.")
        if self.span:
            self.forbid("span_to_depth", why="the spans are listed.")
        return self


@each_entry
def prepare(name: str, keys: GridKeys, context: Context) -> Job:
    with located("beam"):
        if not (base := beam_named(context, keys.beam)).glulam.layup:
            raise InputError(f"{keys.beam} is not simulated. Name a beam that has a lay-up.")
    if len(base.spans) > 1:
        keys.forbid("span", "span_to_depth", why=f"{keys.beam} has several spans.")
    count, widths, topic = (
        keys.count or max(base.glulam.count, 20),
        len(keys.width or [None]),
        f"parameter study {name}",
    )
    cases = _cases(
        keys, base.replace(name=f"{keys.beam} in {name}"[:100], glulam=base.glulam.replace(count=count)), context
    )
    models = [model for beam, *_ in cases[::widths] if (model := beam._strength.layup_model)]  # all widths share one
    require_feasible(((model, count) for model in models), stored=False)
    loaded = _loaded(context, base, keys.spacing) if context.study.loads else None
    if not loaded:
        context.unused(topic, "it needs [loads]", *keys.present("spacing"))
        why = "the simulated strength does not depend on it. With [loads], each variant gets its maximum spacing"
        context.unused(topic, why, *keys.present("width"))

    def row(beam: Beam, boards: str, series: str) -> dict[str, Any]:
        safety, warnings = dict[str, Any](), Notes()
        if loaded:
            safety, found = safety_figures(loaded[0].replace(beam=beam, spacing=None), *loaded[1:], context)
            warnings.extend(each for each in found if each not in beam._strength.warnings)
        (strength, more), size = strength_figures(beam, context), beam._geometry
        label = {"study": name, "layup": beam.glulam.layup, "width_mm": size.width, "depth_mm": size.depth}
        label |= {"span_m": size.span / 1e3, "volume_m3": size.volume / 1e9, "board_lengths": boards}
        return label | strength | safety | status_columns(beam._strength.warnings, warnings, more) | {"series": series}

    def run() -> Tables:
        rows: list[dict[str, Any]] = []
        for virtual in simulate_each(f"Parameter study {name}", models, count, context.study.seed):
            rows += [row(beam._with_virtual_beams(virtual), *labels) for beam, *labels in cases[len(rows) :][:widths]]
        table = pd.DataFrame(rows)
        table["best"] = table["max_spacing_m" if loaded else "specified_mpa"].rank(method="first", ascending=False) == 1
        return {
            "parameter_study": table,
            "size_effect": size_effect(name, table[::widths], [each.geometry for each in models]),
        }

    return run


def _loaded(context: Context, base: Beam, spacing: float | None) -> tuple[DesignSituation, Scope, float]:
    """Return the beam under the criteria that the study's own beams meet, and the spacing for β, or NaN."""
    study = context.study
    listed = list(expand(study.spacing.values)) if study.spacing else []
    given = [spacing, *(each.spacing for each in (study.check, study.sizing) if each), *listed[: len(listed) == 1]]
    at = float(next(filter(None, given), math.nan))
    if study.check and not study.spacing:
        return *next(iter(checked(context).items())), at
    return *spaced_beam(context, spacing_keys(study, context.basis), base), at


def _cases(keys: GridKeys, base: Beam, context: Context) -> list[tuple[Beam, str, str]]:
    """Return each beam with its boards and its series. Size is compared within one: the same boards, and the same
    grades in the same proportions.
    """
    stock, own, cases = base.glulam.stock, context.study.beams[keys.beam], []
    choices: list[Any] = [keys.layup or [own.layup], keys.depth or [None], keys.span or [base.span]]
    choices += [keys.board_lengths or [own.board_lengths], keys.width or [own.width]]
    for text, depth, span, boards, width in product(*choices):
        with located("layup"):
            layup = parse_layup(text, stock.grades)
        if depth:
            if not 2 <= (count := round(depth / stock.thickness)) <= MAX_LAMINATIONS:
                raise InputError(f"a depth of {depth:g} mm is not 2 to {MAX_LAMINATIONS} laminations. Correct it.")
            layup = scale_layup(layup, count)
        if keys.span_to_depth:
            span = span_for(len(layup) * stock.thickness, keys.span_to_depth)
        changes = {
            "depth": None,
            "width": width,
            "piece_width": own.piece_width and min(own.piece_width, width),
        }
        if span:
            changes |= {"span": span, "spans": None}
            for key in own.present("unbraced_length", "unbraced_length_bottom"):  # held at its ends only, it stays so
                changes[key] = span if getattr(own, key) == base.span else min(getattr(own, key), span)
        beam = base.replace(
            glulam=base.glulam.replace(layup=write_layup(layup), board_lengths=plain(boards)), **changes
        )
        context.extend(beam._strength.notes)
        series = [text if keys.depth or keys.span else write_layup(proportions(layup)), _boards(boards)]
        cases.append((beam, series[1], "; ".join(filter(None, series))))
    return cases


def _boards(keys: Any) -> str:
    if keys is None or isinstance(keys, dict):
        return ", ".join(f"{share:g} of {length}" for length, share in (keys or {}).items())
    return f"median {keys.median.text}, sigma {keys.sigma:g}"
