"""Burn virtual beams under load (Bender et al. 1985).

At time t a layer rate·t + weakened is gone from both sides and the bottom, and from the top as well if
four sides burn. What is left keeps its strength. Laminations break by the stock's own rule, and stay broken.
The beam fails when a zone collapses, when it buckles sideways, or when nothing is left.

Under the rule "outer", the outer lamination is the lowest that has more than half its thickness left. A thinner
remnant breaks without ending the beam. A lamination that broke while it was an inner one ends it on becoming the outer.
"""

import math
from collections.abc import Mapping

import numpy as np

from reliab.glulam.assembly import assemble, beam_key, yield_strain
from reliab.glulam.beam import LayupModel
from reliab.glulam.bending import break_beams
from reliab.glulam.draws import compiled
from reliab.glulam.exposure import TICK, Fire
from reliab.glulam.kernels import cached_kernel
from reliab.glulam.packing import Cells, Shape, pack
from reliab.glulam.section import after_yielding, buckling_moment, transformed, weakest_link
from reliab.probability.marginal import Array

BURNED = np.dtype([("minutes", "f8"), ("outcome", "i1")])
_NEVER = 10**9  # ticks


def burn_beams(layup_model: LayupModel, fires: Mapping[bool, Fire], seed: int, first: int, count: int) -> Array:
    """Return the beams numbered from `first` on, as records of BURNED. `fires` are by whether the moment is hogging."""
    runs = np.ones(count)
    if layup_model.run_cov and any(each.unbraced for each in fires.values()):  # the MOE matters only in buckling
        runs[:] = break_beams(layup_model, seed, first, count)["run"]
    found = np.empty((len(fires), count), BURNED)
    for out, (hogging, fire) in zip(found, fires.items()):
        shape, laminations, cells = pack(layup_model, hogging)
        work = np.empty((4, len(laminations)))
        _burn_beams(shape, laminations, fire, np.uint64(seed), first, cells, runs, work, out)
    return found[(found["minutes"] - (found["outcome"] == 3)).argmin(axis=0), np.arange(count)]


@compiled
def _char(shape: Shape, fire: Fire, tick: int, intact: Array, thickness: Array, height: Array) -> float:
    """Fill in what is left of each intact lamination at `tick` (−1 is before the fire); return the width."""
    lost = fire.rate * TICK * tick + fire.weakened if tick >= 0 else 0.0
    bottom = lost if fire.four_sides or not shape.hogging else 0.0
    top = len(intact) * shape.thickness - (lost if fire.four_sides or shape.hogging else 0.0)
    for i in range(len(intact)):
        lower, upper = max(i * shape.thickness, bottom), min((i + 1) * shape.thickness, top)
        thickness[i], height[i] = max(upper - lower, 0.0) * intact[i], (lower + upper) / 2
    return shape.width - 2 * lost


@compiled
def _half_charred(shape: Shape, fire: Fire, lamination: int) -> int:
    """Return the first tick at which no more than half of `lamination` is left above the char."""
    lost = (lamination + 0.5) * shape.thickness
    if lost > 0 and shape.hogging and not fire.four_sides:
        return _NEVER
    return max(math.ceil((lost - fire.weakened) / (fire.rate * TICK) - 1e-6), 0) if lost > 0 else -1


@compiled
def _next_break(shape: Shape, moe: Array, strength: Array, strain: float, work: Array) -> tuple[float, int]:
    """Return `weakest_link` of what is left, which yields at this `strain`."""
    thickness, height, top = work[1], work[2], 0.0
    neutral, rigidity = transformed(moe, thickness, height)
    moment, weakest = weakest_link(moe, strength, thickness, height, shape.edge, neutral, rigidity)
    for i in range(len(moe) - 1, -1, -1):
        if thickness[i] > 0:
            top = height[i] + thickness[i] / 2
            break
    return after_yielding(moment, strain * rigidity / (top - neutral)), weakest


@compiled
def _zone_life(
    shape: Shape, fire: Fire, moe: Array, strength: Array, strain: float, moment: float, horizon: int, work: Array
) -> int:
    """Return the tick at which a zone collapses, or `horizon` if it lasts that long."""
    intact, thickness, height = work[0], work[1], work[2]
    for i in range(len(intact)):
        intact[i] = 1.0
    now = -1
    while now < horizon:
        # Stresses only rise until a lamination burns through, so each such stretch is searched on its own.
        lost = fire.rate * TICK * (now + 1) + fire.weakened
        through = ((math.floor(lost / shape.thickness) + 1) * shape.thickness - fire.weakened) / (fire.rate * TICK)
        last = min(max(math.ceil(through) - 1, now + 1), horizon - 1)
        safe, broken, tick = now - 1, last + 1, last
        while broken - safe > 1:
            width = _char(shape, fire, tick, intact, thickness, height)
            if _next_break(shape, moe, strength, strain, work)[0] * width <= moment:
                broken = tick
            else:
                safe = tick
            tick = (safe + broken) // 2
        now = broken
        if broken <= last:
            width = _char(shape, fire, now, intact, thickness, height)
            while True:
                capacity, weakest = _next_break(shape, moe, strength, strain, work)
                if capacity * width > moment:
                    break
                if weakest < 0 or not (shape.progressive or shape.outer):
                    return now
                if shape.outer and now < _half_charred(shape, fire, weakest):
                    horizon = min(horizon, max(now, _half_charred(shape, fire, weakest - 1)))
                intact[weakest] = thickness[weakest] = 0.0
    return horizon


@compiled
def _buckling_life(shape: Shape, fire: Fire, moes: Array, horizon: int, work: Array) -> int:
    """Return the tick at which the beam buckles, from the mean E of what is left of it."""
    intact, thickness, height = work[0], work[1], work[2]
    for i in range(len(intact)):
        intact[i] = 1.0
    safe, broken = -2, horizon
    while broken - safe > 1:
        tick = (safe + broken) // 2
        width = _char(shape, fire, tick, intact, thickness, height)
        depth = axial = 0.0
        for i in range(len(moes)):
            depth += thickness[i]
            axial += thickness[i] * moes[i]
        if buckling_moment(axial / depth, width, depth, fire.unbraced, fire.buckling) <= fire.moment * fire.peak:
            broken = tick
        else:
            safe = tick
    return broken


@cached_kernel
def _burn_beams(
    shape: Shape,
    laminations: Array,
    fire: Fire,
    seed: np.uint64,
    first: int,
    cells: Cells,
    runs: Array,
    work: Array,
    out: Array,
) -> None:
    layers = len(laminations)
    wood = min(shape.width / 2, layers * shape.thickness / (2 if fire.four_sides else 1))
    gone = max(math.ceil((wood - fire.weakened) / (fire.rate * TICK) - 1e-6), 0)
    moes = work[3]
    for beam in range(len(out)):
        key = beam_key(seed, first + beam)
        zones, strain = assemble(shape, laminations, key, cells), yield_strain(shape, key)
        for i in range(layers):
            total = 0.0
            for zone in range(zones):
                total += cells.moe[zone, i] * (cells.start[zone + 1] - cells.start[zone])
            moes[i] = total / shape.span * runs[beam]
        life = _buckling_life(shape, fire, moes, gone, work)
        outcome = 1 if life < gone else 2
        for step in range(zones):  # from midspan outwards: an early failure spares the search elsewhere
            zone = zones // 2 + (step // 2 if step % 2 == 0 else -(step // 2) - 1)
            if cells.share[zone] == 0:  # its moment has the other sign
                continue
            moment = fire.moment * cells.share[zone] / fire.strength
            tick = _zone_life(shape, fire, cells.moe[zone], cells.strength[zone], strain, moment, life, work)
            if tick < life:
                life, outcome = tick, 0
        out[beam].minutes = max(life, 0) / (1 / TICK)
        out[beam].outcome = outcome if life >= 0 else 3
