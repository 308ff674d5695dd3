"""Break virtual beams in bending.

A simple span is statically determinate, so each zone is a section under a known share of the greatest
moment. The beam's capacity is the least, over its zones, of capacity / share. Its MOE is that of the uniform
beam with the same bending deflection at midspan.
"""

import math

import numpy as np

from reliab.glulam.assembly import Cells, Shape, assemble, pack
from reliab.glulam.beam import Recipe
from reliab.glulam.kernels import cached_kernel
from reliab.glulam.section import collapse, next_break
from reliab.probability.marginal import Array

BROKEN = np.dtype(
    [
        ("mor", "f8"),
        ("first", "f8"),
        ("moe", "f8"),
        ("position", "f4"),
        ("lamination", "i2"),
        ("in_joint", "?"),
    ]
)


def break_beams(recipe: Recipe, seed: int, first: int, count: int) -> Array:
    """Return the beams numbered from `first` on, as records of BROKEN."""
    shape, laminations, cells = pack(recipe)
    out = np.empty(count, BROKEN)
    _break_beams(shape, laminations, np.uint64(seed), first, cells, out)
    return out


@cached_kernel
def _break_beams(shape: Shape, laminations: Array, seed: np.uint64, first: int, cells: Cells, out: Array) -> None:
    layers = len(laminations)
    depth = layers * shape.thickness
    height = (np.arange(layers) + 0.5) * shape.thickness
    whole, left = np.full(layers, shape.thickness), np.empty(layers)
    onset, origin = np.empty(len(cells.share)), np.empty(len(cells.share), np.int64)
    for beam in range(len(out)):
        zones = assemble(shape, laminations, seed, first + beam, cells)
        work = flexibility = 0.0
        for zone in range(zones):
            moment, origin[zone], rigidity = next_break(cells.moe[zone], cells.strength[zone], whole, height)
            onset[zone] = moment / cells.share[zone]
            a, b = cells.start[zone], cells.start[zone + 1]
            weight = (b - a) * cells.share[zone] * (shape.span - abs(a + b))  # virtual work of a midspan load
            work += weight
            flexibility += weight / rigidity

        # A zone carries at least its first break, so few need the whole sequence.
        record = out[beam]
        record.first = onset[:zones].min() * 6 / depth**2
        least, failing = math.inf, 0
        for _ in range(zones):
            zone = int(onset[:zones].argmin())
            capacity, onset[zone] = onset[zone], math.inf
            if capacity >= least:
                break
            if shape.progressive:
                for i in range(layers):
                    left[i] = shape.thickness
                share = cells.share[zone]
                capacity = collapse(cells.moe[zone], cells.strength[zone], left, height, least * share) / share
            if capacity < least * (1 - 1e-12):
                least, failing = capacity, zone
        record.mor = least * 6 / depth**2
        record.moe = work / flexibility * 12 / depth**3
        record.position = (shape.span + cells.start[failing] + cells.start[failing + 1]) / 2
        record.lamination = origin[failing] + 1
        record.in_joint = cells.is_joint[failing, origin[failing]]
