"""The rule "outer", drawing only the strengths that can matter. Compiled.

The beam carries no more than breaks its outer lamination with every other one whole. Under that moment few inner
pieces break, and a cheap bound clears the rest. Wood in compression gets no strength at all.
Indices are unsigned where that spares Numba's test for a negative one.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from reliab.glulam.assembly import board_at, draw_level, fill, joint_strength, wood_strength, zone_at
from reliab.glulam.draws import compiled, least_floor, weibull_floor
from reliab.glulam.packing import Cells, Shape
from reliab.glulam.section import after_yielding, as_elastic, transformed, weakest_link
from reliab.probability.marginal import Array


class Onsets(NamedTuple):
    """For each zone, while it is whole."""

    moment: Any  # the beam's greatest, when the zone's first lamination breaks
    origin: Any  # which lamination that is
    rigidity: Any
    neutral: Any
    curvature: Any  # under a greatest moment of 1
    yielding: Any  # the beam's greatest moment, when the zone starts to yield
    raised: Any  # the curvature, raised by as much as yielding can raise the stresses in tension


@compiled
def stiffness(shape: Shape, cells: Cells, zones: int, height: Array, strain: float, onsets: Onsets) -> float:
    """Fill in each zone's transformed section, and return the highest neutral axis."""
    # The three sums of a section change only where a board ends, so their changes are gathered first.
    d_axial, d_first, d_second = onsets.curvature, onsets.neutral, onsets.rigidity
    for zone in range(zones + 1):
        d_axial[zone] = d_first[zone] = d_second[zone] = 0.0
    for i in range(len(height)):
        inertia, start, before = height[i] ** 2 + shape.thickness**2 / 12, np.uint64(0), 0.0
        for place in range(cells.layers[i].first, cells.layers[i].last + 1):
            board = cells.boards[np.uint64(place)]
            change = (board.moe - before) * shape.thickness
            d_axial[start] += change
            d_first[start] += change * height[i]
            d_second[start] += change * inertia
            start, before = np.uint64(board.stop), board.moe
    axial = first = second = highest = 0.0
    for zone in range(zones):
        axial, first, second = axial + d_axial[zone], first + d_first[zone], second + d_second[zone]
        onsets.neutral[zone] = neutral = first / axial
        onsets.rigidity[zone] = second - first * neutral
        onsets.curvature[zone] = onsets.raised[zone] = curvature = cells.share[zone] / onsets.rigidity[zone]
        onsets.yielding[zone] = strain / (curvature * (len(height) * shape.thickness - neutral))
        highest = max(highest, neutral)
    return highest


@compiled
def _record(cells: Cells, onsets: Onsets, zone: int, i: int, elastic: float, is_joint: bool) -> float:
    """Note that a piece breaks under this `elastic` moment, and return the most that the beam can then carry."""
    moment = after_yielding(elastic, onsets.yielding[zone])
    if moment < onsets.moment[zone]:
        onsets.moment[zone], onsets.origin[zone], cells.is_joint[zone, i] = moment, i, is_joint
    return moment if i == 0 else math.inf


@compiled
def _screen(
    shape: Shape, grade: Any, cells: Cells, i: int, zones: int, fibre: float, peak: float, limit: float, onsets: Onsets
) -> float:
    """Record each piece of lamination `i` that breaks under the moment `limit`, and return the new limit.

    Its stress is taken at the height `fibre`, where no zone has more strain than `peak` under a moment of 1.
    """
    layer, floors = cells.layers[i], cells.tables[grade.lifted_table]
    neutral, raised, key, leftmost = onsets.neutral, onsets.raised, layer.zone_key, layer.leftmost
    least, stiffest = least_floor(key, leftmost, zones, floors), 0.0
    for place in range(layer.first, layer.last + 1):
        draw_level(grade, cells.boards[np.uint64(place)])
        stiffest = max(stiffest, cells.boards[np.uint64(place)].moe)
    count = layer.last + 1 - layer.first
    for step in range(count // 2, count + count // 2):  # from the middle, which soon gives a low limit
        place = layer.first + (step - count if step >= count else step)
        board = cells.boards[np.uint64(place)]
        usage = board.moe * limit / board.lifted
        start = cells.boards[np.uint64(place - 1)].stop if place > layer.first else 0
        for zone in range(start, board.stop if usage * peak > least else start):
            lever = neutral[np.uint64(zone)] - fibre
            if usage * lever * raised[np.uint64(zone)] > weibull_floor(key, leftmost + zone, floors):
                strength = wood_strength(grade, layer, board, zone, cells.tables)
                elastic = strength / (board.moe * lever * onsets.curvature[zone])
                limit = min(limit, _record(cells, onsets, zone, i, elastic, False))
    for place in range(layer.first, layer.last if grade.joint_scale > 0 else 0):
        board = cells.boards[np.uint64(place)]
        floor = weibull_floor(layer.joint_key, board.number + 1, cells.tables[grade.joint_table])
        if (grade.joint_location + grade.joint_scale * floor) * grade.factor > stiffest * peak * limit:
            continue
        zone = zone_at(shape, cells, zones, board.end)
        stress = board_at(cells, layer, zone).moe * (neutral[zone] - fibre)
        strength = joint_strength(grade, layer, board, cells.tables, stress * raised[zone] * limit)
        if strength < stress * raised[zone] * limit:
            limit = min(limit, _record(cells, onsets, zone, i, strength / (stress * onsets.curvature[zone]), True))
    return limit


@compiled
def _raise_for_yielding(onsets: Onsets, zones: int, limit: float) -> float:
    """Return the greatest raised curvature of the zones that yield under the moment `limit`; zero if none does."""
    greatest = 0.0
    for zone in range(zones):
        if onsets.yielding[zone] < limit:
            onsets.raised[zone] *= as_elastic(limit, onsets.yielding[zone]) / limit
            greatest = max(greatest, onsets.raised[zone])
    return greatest


@compiled
def find_onsets(
    shape: Shape, laminations: Array, cells: Cells, zones: int, height: Array, highest: float, onsets: Onsets
) -> None:
    """Fill in the moments of `onsets`. A zone that cannot govern may be left with too high a one."""
    limit, sharpest = math.inf, 0.0
    for zone in range(zones):
        onsets.moment[zone], sharpest = math.inf, max(sharpest, onsets.raised[zone])
    # A first pass over the outer lamination finds how far the zones can yield. If any does, it is screened again.
    for step in range(-1, len(laminations)):
        i = max(step, 0)
        fibre = height[i] - shape.edge * shape.thickness / 2
        if fibre >= highest:
            break
        if step == 0:
            raised = _raise_for_yielding(onsets, zones, limit)
            if raised == 0:
                continue
            sharpest = max(sharpest, raised)
        limit = _screen(shape, laminations[i], cells, i, zones, fibre, (highest - fibre) * sharpest, limit, onsets)


@compiled
def outer_break(
    shape: Shape, laminations: Array, cells: Cells, zones: int, zone: int, left: Array, height: Array, enough: float
) -> float:
    """Return the highest elastic moment in a zone up to its outer lamination's break, or stop past `enough`."""
    moe, strength = cells.moe[zone], cells.strength[zone]
    for i in range(len(laminations)):
        moe[i] = board_at(cells, cells.layers[i], zone).moe
    highest, drawn = 0.0, 0
    while highest < enough and left[0] > 0:
        neutral, rigidity = transformed(moe, left, height)
        while drawn < len(laminations) and height[drawn] - shape.thickness / 2 < neutral:
            fill(shape, laminations[drawn], cells, drawn, zones, zone, zone + 1)
            drawn += 1
        moment, weakest = weakest_link(moe, strength, left, height, shape.edge, neutral, rigidity)
        highest, left[weakest] = max(highest, moment), 0.0
    return highest
