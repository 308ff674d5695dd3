"""Break virtual beams in bending.

Each zone is a section under a known share of the greatest moment: on a continuous beam, the moments are those of a
prismatic elastic one. The beam's capacity is the least, over its zones, of capacity / share. Its MOE is that of the
uniform beam with the same bending deflection at midspan or, under any other diagram, with the same strain energy.
"""

import math
from functools import lru_cache

import numpy as np

from reliab.glulam.assembly import beam_key, deal, fill, yield_strain
from reliab.glulam.beam import LayupModel
from reliab.glulam.draws import compiled, normal
from reliab.glulam.kernels import cached_kernel
from reliab.glulam.outer import Onsets, find_onsets, outer_break, stiffness
from reliab.glulam.packing import Cells, Shape, pack
from reliab.glulam.section import after_yielding, as_elastic, collapse, weakest_link
from reliab.probability.marginal import Array

BROKEN = np.dtype(
    [
        *((name, "f8") for name in ("mor", "first", "moe", "run")),  # the MOE within its run, and the run's factor
        *((name, "f4") for name in ("yielding", "position")),
        ("lamination", "i2"),
        ("in_joint", "?"),
    ]
)
_PILOT = 2000  # beams, which show whether another one is weak or strong
_FARTHEST = 4.0  # standard deviations


def break_beams(layup_model: LayupModel, seed: int, first: int, count: int) -> Array:
    """Return the beams numbered from `first` on, as records of BROKEN."""
    beams = _under_both_signs(layup_model, seed, first, count)
    sigma, link = math.sqrt(math.log1p(layup_model.run_cov**2)), layup_model.run_correlation
    if sigma and link:
        # The scatter in strength is calibrated on all production. So a run moves only the MOE, and goes with that.
        mean, sd = _strength_moments(layup_model, seed)
        strong = np.clip((beams["mor"] - mean) / sd, -_FARTHEST, _FARTHEST)
        beams["run"] = link * strong + math.sqrt(1 - link**2) * beams["run"]
    beams["run"] = np.exp(sigma * beams["run"] - sigma**2 / 2)
    return beams


@lru_cache(maxsize=16)
def _strength_moments(layup_model: LayupModel, seed: int) -> tuple[float, float]:
    """They come from a fixed number of beams, so that no beam depends on how many are simulated."""
    mor = _under_both_signs(layup_model, seed, 0, _PILOT)["mor"]
    return float(mor.mean()), float(mor.std()) or 1.0


def _under_both_signs(layup_model: LayupModel, seed: int, first: int, count: int) -> Array:
    beams, *others = (_under_one_sign(layup_model, each, seed, first, count) for each in layup_model.signs)
    for other in others:
        earliest = {name: np.minimum(beams[name], other[name]) for name in ("first", "yielding")}
        beams = np.where(other["mor"] < beams["mor"], other, beams)
        for name, values in earliest.items():
            beams[name] = values
    return beams


def _under_one_sign(layup_model: LayupModel, hogging: bool, seed: int, first: int, count: int) -> Array:
    shape, laminations, cells = pack(layup_model, hogging)
    layers, room, out = len(laminations), len(cells.start), np.empty(count, BROKEN)
    onsets = Onsets(**{name: np.zeros(room, np.int64 if name == "origin" else float) for name in Onsets._fields})
    height = (np.arange(layers) + 0.5) * shape.thickness
    left, other_rule = np.empty(layers), None if shape.outer else True
    _break_beams(shape, laminations, np.uint64(seed), first, cells, onsets, height, left, other_rule, out)
    if hogging:
        out["lamination"] = layers + 1 - out["lamination"]
    return out


@compiled
def _make_whole(shape: Shape, left: Array) -> None:
    for i in range(len(left)):
        left[i] = shape.thickness


@compiled
def _lowest(values: Array, count: int) -> int:
    found = 0
    for i in range(count):
        if values[i] < values[found]:
            found = i
    return found


@compiled
def _first_breaks(
    shape: Shape, laminations: Array, cells: Cells, zones: int, height: Array, left: Array, onsets: Onsets
) -> None:
    """Fill in the moments of `onsets`, from the strengths of the whole beam."""
    _make_whole(shape, left)
    for i in range(len(laminations)):
        fill(shape, laminations[i], cells, i, zones, 0, zones)
    for zone in range(zones):
        neutral, rigidity = onsets.neutral[zone], onsets.rigidity[zone]
        moment, onsets.origin[zone] = weakest_link(
            cells.moe[zone], cells.strength[zone], left, height, shape.edge, neutral, rigidity
        )
        onsets.moment[zone] = after_yielding(moment / cells.share[zone], onsets.yielding[zone])


@cached_kernel
def _break_beams(
    shape: Shape,
    laminations: Array,
    seed: np.uint64,
    first: int,
    cells: Cells,
    onsets: Onsets,
    height: Array,
    left: Array,
    other_rule: bool | None,
    out: Array,
) -> None:
    """`other_rule` is None for the rule "outer". Numba then compiles no branch of the others."""
    depth, onset, origin = len(laminations) * shape.thickness, onsets.moment, onsets.origin
    for beam in range(len(out)):
        key, record = beam_key(seed, first + beam), out[beam]
        zones = deal(shape, laminations, key, cells)
        highest = stiffness(shape, cells, zones, height, yield_strain(shape, key), onsets)
        if other_rule is None:
            find_onsets(shape, laminations, cells, zones, height, highest, onsets)
        else:
            _first_breaks(shape, laminations, cells, zones, height, left, onsets)

        work, flexibility, yielding = 0.0, 0.0, math.inf
        for zone in range(zones):
            work += cells.weight[zone]
            flexibility += cells.weight[zone] / onsets.rigidity[zone]
            yielding = min(yielding, onsets.yielding[zone])

        # A zone carries at least its first break, so few need the whole sequence.
        earliest, least, failing = math.inf, math.inf, 0
        for _ in range(zones):
            zone = _lowest(onset, zones)
            capacity, onset[zone] = onset[zone], math.inf
            if capacity >= least:
                break
            earliest = min(earliest, capacity)
            if shape.progressive or (shape.outer and origin[zone] > 0):
                _make_whole(shape, left)
                enough = as_elastic(least, onsets.yielding[zone]) * cells.share[zone]
                if other_rule is None:
                    moment = outer_break(shape, laminations, cells, zones, zone, left, height, enough)
                else:
                    moment = collapse(cells.moe[zone], cells.strength[zone], left, height, enough)
                capacity = after_yielding(moment / cells.share[zone], onsets.yielding[zone])
            if capacity < least * (1 - 1e-12):
                least, failing = capacity, zone
        per_moment = 6 / (depth * depth)
        record.mor, record.first, record.yielding = least * per_moment, earliest * per_moment, yielding * per_moment
        record.moe, record.run = work / flexibility * 2 * per_moment / depth, normal(key, -2)
        record.position = shape.span / 2 + cells.middle[failing]
        record.lamination = origin[failing] + 1
        record.in_joint = cells.is_joint[failing, origin[failing]]
