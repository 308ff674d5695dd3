"""Break virtual beams in bending.

A simple span is statically determinate, so each zone is a section under a known share of the greatest
moment. The beam's capacity is the least, over its zones, of capacity / share. Its MOE is that of the uniform
beam with the same bending deflection at midspan.
"""

import math

import numpy as np

from reliab.glulam.assembly import deal, fill
from reliab.glulam.beam import LayupModel
from reliab.glulam.kernels import cached_kernel
from reliab.glulam.outer import Onsets, find_onsets, outer_break
from reliab.glulam.packing import Cells, Shape, pack
from reliab.glulam.section import collapse, next_break
from reliab.probability.marginal import Array

BROKEN = np.dtype(
    [("mor", "f8"), ("first", "f8"), ("moe", "f8"), ("position", "f4"), ("lamination", "i2"), ("in_joint", "?")]
)


def break_beams(layup_model: LayupModel, seed: int, first: int, count: int) -> Array:
    """Return the beams numbered from `first` on, as records of BROKEN."""
    shape, laminations, cells = pack(layup_model)
    out = np.empty(count, BROKEN)
    _break_beams(shape, laminations, np.uint64(seed), first, cells, out)
    return out


@cached_kernel
def _break_beams(shape: Shape, laminations: Array, seed: np.uint64, first: int, cells: Cells, out: Array) -> None:
    layers = len(laminations)
    depth = layers * shape.thickness
    height = (np.arange(layers) + 0.5) * shape.thickness
    whole, left = np.full(layers, shape.thickness), np.empty(layers)
    room = len(cells.start)
    onset, origin, rigidity = np.empty(room), np.empty(room, np.int64), np.empty(room)
    onsets = Onsets(onset, origin, rigidity, np.empty(room), np.empty(room))
    for beam in range(len(out)):
        zones = deal(shape, laminations, seed, first + beam, cells)
        if shape.outer:
            find_onsets(shape, laminations, cells, zones, height, onsets)
        else:
            for i in range(layers):
                fill(shape, laminations[i], cells, i, zones, 0, zones)
            for zone in range(zones):
                moe, strength = cells.moe[zone], cells.strength[zone]
                moment, origin[zone], rigidity[zone] = next_break(moe, strength, whole, height, shape.edge)
                onset[zone] = moment / cells.share[zone]

        work = flexibility = 0.0
        for zone in range(zones):
            a, b = cells.start[zone], cells.start[zone + 1]
            weight = (b - a) * cells.share[zone] * (shape.span - abs(a + b))  # virtual work of a midspan load
            work += weight
            flexibility += weight / rigidity[zone]

        # A zone carries at least its first break, so few need the whole sequence.
        record = out[beam]
        record.first = onset[:zones].min() * 6 / depth**2
        least, failing = math.inf, 0
        for _ in range(zones):
            zone = int(onset[:zones].argmin())
            capacity, onset[zone] = onset[zone], math.inf
            if capacity >= least:
                break
            for i in range(layers):
                left[i] = shape.thickness
            share = cells.share[zone]
            if shape.progressive:
                capacity = collapse(cells.moe[zone], cells.strength[zone], left, height, least * share) / share
            elif shape.outer and origin[zone] > 0:
                capacity = outer_break(shape, laminations, cells, zones, zone, left, height, least * share) / share
            if capacity < least * (1 - 1e-12):
                least, failing = capacity, zone
        record.mor = least * 6 / depth**2
        record.moe = work / flexibility * 12 / depth**3
        record.position = (shape.span + cells.start[failing] + cells.start[failing + 1]) / 2
        record.lamination = origin[failing] + 1
        record.in_joint = cells.is_joint[failing, origin[failing]]
