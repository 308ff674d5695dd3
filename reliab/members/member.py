"""A simply supported beam under a uniform load, with all that it resists and every adjustment to that.

    bending resistance = strength × size adjustment × duration factor × model error

Spacing, calibration and fire all take their beam from `member_of`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

import limit_states
from reliab.codes.specified import present_size_factor
from reliab.glulam.beam import Geometry
from reliab.glulam.shear import ShearModel
from reliab.members.cases import Allowances
from reliab.members.strength import lognormal_like
from reliab.probability.marginal import Marginal

_STOCKY = 12  # span over depth


@dataclass(frozen=True, kw_only=True, eq=False)
class Resistance:
    """What resists in one mode of failure. Integration takes the `sample`, if any, in place of the `model`."""

    variable: str
    margin: Callable[..., Any]
    model: Marginal
    sample: np.ndarray | None = None
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Member:
    geometry: Geometry
    bending: Resistance  # with the size adjustment in it
    shear: Resistance | None
    stiffness: Resistance | None
    allowances: Allowances  # on bending and shear
    size_adjustment: float  # from the size at which the strength holds to this beam's
    size_factor: float  # the code's KZbg
    design_strength: float = math.nan  # what a designer takes


def member_of(
    geometry: Geometry,
    strength: Marginal,
    allowances: Allowances,
    *,
    sample: np.ndarray | None = None,
    holds_at: Geometry | None = None,
    piece_width: float | None = None,
    size_effect: bool = True,
    doubts: tuple[str, ...] = (),
    shear: ShearModel | None = None,
    moe: Marginal | np.ndarray | None = None,
    span_ratio: float = 180,
) -> Member:
    """Return the beam whose bending `strength` was found at the size and under the loading of `holds_at`.

    `sample` holds simulated strengths, and `moe` may be such a sample too. `doubts` are those about both.
    """
    geometry = replace(geometry, load_gap=None)
    widest = replace(geometry, width=piece_width or geometry.width)
    found = holds_at or widest
    size_factor, found_factor = (present_size_factor(each.width, each.depth, each.span) for each in (widest, found))
    adjustment = size_factor / found_factor
    if sample is not None:  # the simulation earns a narrow beam nothing
        adjustment = min(adjustment, 1.0)
    applied, loading = adjustment if size_effect else 1.0, []
    if found.load_gap is not None and found.load_gap < found.span / 4:
        loading.append(
            "Two loads this close stress less wood than a uniform load, so the strength found under them makes β too "
            "high. Use one found under uniform or third-point loading."
        )
    return Member(
        geometry=geometry,
        bending=Resistance(
            variable="strength",
            margin=limit_states.bending,
            model=strength.times(applied),
            sample=sample if sample is None or applied == 1 else sample * applied,
            doubts=(*doubts, *loading),
        ),
        shear=None if shear is None else _shear(geometry, shear),
        stiffness=None if moe is None else _stiffness(geometry, moe, span_ratio, doubts),
        allowances=allowances,
        size_adjustment=adjustment,
        size_factor=size_factor,
    )


def _shear(size: Geometry, wood: ShearModel) -> Resistance:
    model = wood.strength(size)
    return Resistance(variable="shear_strength", margin=limit_states.shear, model=model, doubts=wood.doubts)


def _stiffness(size: Geometry, moe: Marginal | np.ndarray, span_ratio: float, doubts: tuple[str, ...]) -> Resistance:
    if size.span < _STOCKY * size.depth:
        doubts += (f"Under a span of {_STOCKY} depths shear adds much to the sag, and it is not counted.",)
    model, sample = (moe, None) if isinstance(moe, Marginal) else (lognormal_like(moe), moe)
    margin = partial(limit_states.deflection, span_ratio=span_ratio)
    return Resistance(variable="moe", margin=margin, model=model, sample=sample, doubts=doubts)
