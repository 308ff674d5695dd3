"""Build one virtual beam: its boards, and the tensile strength of any lamination in any zone. Compiled.

Zones and boards are laid outwards from midspan, each from a random offset. A zone takes the board at its
middle, and the weaker of that wood and any finger joint in it. `deal` gives each board its place and its E only.
Strengths are drawn when they are asked for, and are the same whichever are.
"""

import math
from typing import Any

import numpy as np

from reliab.glulam.draws import branch, compiled, normal, uniform, weibull
from reliab.glulam.packing import Cells, Shape
from reliab.probability.marginal import Array

_PROOF_TRIALS = 10_000


@compiled
def _moment_share(shape: Shape, diagram: Array, x: float) -> float:
    """Return the moment at `x` from the middle of the beam, over the greatest."""
    if len(diagram):
        at = (x / shape.span + 0.5) * (len(diagram) - 1)
        step = min(int(at), len(diagram) - 2)
        return diagram[step] + (at - step) * (diagram[step + 1] - diagram[step])
    if shape.shear_span == 0:
        return 1 - (2 * x / shape.span) ** 2
    return min(1.0, (shape.span / 2 - abs(x)) / shape.shear_span)


@compiled
def _board_length(grade: Any, key: np.uint64, board: int) -> float:
    # A long board is likelier than a short one to be the one that lies across midspan.
    if grade.sigma > 0:
        z = normal(key, board) + (grade.sigma if board == 0 else 0.0)
        return grade.lengths[0] * math.exp(grade.sigma * z)
    u, shares = uniform(key, board), grade.by_length if board == 0 else grade.by_count
    chosen = np.uint64(u > shares[0])
    while u > shares[chosen]:
        chosen += np.uint64(1)
    return grade.lengths[chosen]


@compiled
def _log_level(grade: Any, board: Any) -> float:
    residual = math.sqrt(grade.own**2 + grade.k * board.moe) * normal(board.key, 3 * board.trial + 2)
    return grade.b0 + grade.b1 * board.moe + grade.shared * board.z + residual


@compiled
def _draw_board(shape: Shape, grade: Any, board: Any, length: float) -> None:
    """Give it the E of the first board that bears the proof load."""
    board.lifted = board.proofed = 0.0
    for trial in range(_PROOF_TRIALS if grade.proof_load else 1):
        board.trial, board.z = trial, normal(board.key, 3 * trial + 1)
        if grade.moe_is_weibull:
            unit = (-math.log(0.5 * math.erfc(board.z / math.sqrt(2.0)))) ** (1 / grade.moe_shape)
        else:
            unit = math.exp(grade.moe_shape * board.z)
        board.moe = grade.moe_location + grade.moe_scale * unit
        if grade.proof_load == 0:
            break
        proofed = (grade.proof_load / math.exp(_log_level(grade, board))) ** grade.shape
        board.proofed = proofed * (shape.zone / grade.gauge)
        if -math.log(uniform(board.key, 3 * trial + 3)) > proofed * length / grade.gauge:
            break


@compiled
def draw_level(grade: Any, board: Any) -> None:
    """Give a board its strength level, unless it has one."""
    if board.lifted == 0:
        log_level = _log_level(grade, board)
        # Under `stretch_from`, eq. 16 would weaken a shorter piece, even past zero.
        if grade.stretch != 1 and math.exp(log_level) > grade.stretch_from:
            log_level = math.log(grade.stretch_from + (math.exp(log_level) - grade.stretch_from) * grade.stretch)
        board.log_level, board.lifted = log_level, grade.zone_lift * math.exp(grade.power * log_level)


@compiled
def wood_strength(grade: Any, layer: Any, board: Any, zone: int, tables: Array) -> float:
    number = layer.leftmost + zone
    # A power of a Weibull variable is one again, so the law needs no power of its own here.
    unit = weibull(layer.zone_key, number, tables[grade.lifted_table], grade.lifted_shape, board.proofed)
    if board.lifted * unit < grade.lifted_to:
        return board.lifted * unit
    unit = weibull(layer.zone_key, number, tables[grade.table], grade.shape, board.proofed)
    return math.exp(board.log_level) * grade.zone_factor * unit


@compiled
def joint_strength(grade: Any, layer: Any, board: Any, tables: Array, enough: float) -> float:
    """Return the strength of the joint at the right end of `board`, or at least `enough` if it is stronger."""
    unit = weibull(layer.joint_key, board.number + 1, tables[grade.joint_table], grade.joint_shape, grade.joint_proofed)
    free = (grade.joint_location + grade.joint_scale * unit) * grade.factor
    if grade.joint_power < 1 and free < min(enough, grade.joint_lifted_to):
        return grade.joint_lift * free**grade.joint_power
    return free


@compiled
def zone_at(shape: Shape, cells: Cells, zones: int, x: float) -> int:
    return min(max(math.floor((x - cells.start[1]) * (1 / shape.zone)) + 1, 0), zones - 1)


@compiled
def board_at(cells: Cells, layer: Any, zone: int) -> Any:
    found = layer.first
    for i in range(layer.first, layer.last):
        found += cells.boards[np.uint64(i)].stop <= zone
    return cells.boards[np.uint64(found)]


@compiled
def _from_tension_face(shape: Shape, cells: Cells, i: int) -> int:
    return len(cells.layers) - 1 - i if shape.hogging else i


@compiled
def _deal_lamination(shape: Shape, grade: Any, key: np.uint64, cells: Cells, i: int, zones: int) -> None:
    """`i` counts from the bottom, so that a beam has the same boards under either sign of moment."""
    boards, layer = cells.boards, cells.layers[_from_tension_face(shape, cells, i)]
    below = cells.layers[_from_tension_face(shape, cells, max(i - 1, 0))]
    length_key, board_key = branch(key, 1), branch(key, 2)
    layer.joint_key, layer.zone_key = branch(key, 3), branch(key, 4)
    half = shape.span / 2
    number = 0
    end = -uniform(key, 5) * _board_length(grade, length_key, 0)
    while end > -half:
        number -= 1
        end -= _board_length(grade, length_key, number)

    staggered = shape.stagger > 0 and 0 < i < (len(cells.layers) + 1) // 2
    layer.first = below.last + 1 if i else 0
    place, cut = layer.first, -half
    while cut < half and place < layer.first + shape.most_boards:
        length = _board_length(grade, length_key, number)
        end += length
        previous, cut = cut, end
        if staggered:  # as in a plant, the board is cut back until its joint clears the one below
            for j in range(below.last - 1, below.first - 1, -1):
                if abs(cut - boards[j].end) < shape.stagger:
                    cut = max(boards[j].end - shape.stagger, previous)
        board, zone = boards[np.uint64(place)], zone_at(shape, cells, zones, cut)
        board.number, board.key, board.end = number, branch(board_key, number), cut
        board.stop = zone + (cells.middle[np.uint64(zone)] < cut)
        _draw_board(shape, grade, board, length)
        number, place = number + 1, place + 1
    layer.last = place - 1
    boards[layer.last].stop = zones


@compiled
def beam_key(seed: np.uint64, beam: int) -> np.uint64:
    return branch(branch(seed, 1), beam + 1)


@compiled
def yield_strain(shape: Shape, key: np.uint64) -> float:
    return shape.yield_strain * math.exp(shape.yield_sigma * normal(key, -1))


@compiled
def deal(shape: Shape, laminations: Array, key: np.uint64, cells: Cells) -> int:
    """Lay out the zones and the boards of the beam that has this `key`, and return how many zones it has."""
    half, offset = shape.span / 2, uniform(key, 0)
    leftmost = math.floor(offset - half / shape.zone)
    zones = math.ceil(offset + half / shape.zone) - leftmost
    for zone in range(zones + 1):
        cells.start[zone] = min(max((leftmost + zone - offset) * shape.zone, -half), half)
    for zone in range(zones):
        cells.middle[zone] = middle = (cells.start[zone] + cells.start[zone + 1]) / 2
        share = _moment_share(shape, cells.diagram, middle)
        # The virtual moment is that of a load at midspan, or else that of the loads themselves.
        virtual = share if len(cells.diagram) else shape.span - 2 * abs(middle)
        cells.share[zone] = max(share, 0.0)
        cells.weight[zone] = (cells.start[zone + 1] - cells.start[zone]) * share * virtual
    for i in range(len(laminations)):
        cells.layers[i].leftmost = leftmost
        _deal_lamination(shape, laminations[_from_tension_face(shape, cells, i)], branch(key, i + 1), cells, i, zones)
    return zones


@compiled
def fill(shape: Shape, grade: Any, cells: Cells, i: int, zones: int, start: int, stop: int) -> None:
    """Write E and the strength of lamination `i` into `cells`, in the zones from `start` up to `stop`."""
    layer, zone = cells.layers[i], start
    for place in range(layer.first, layer.last + 1):
        board = cells.boards[place]
        while zone < min(board.stop, stop):
            draw_level(grade, board)
            at = np.uint64(zone), np.uint64(i)  # unsigned, so that nothing tests for a negative index
            cells.moe[at], cells.is_joint[at] = board.moe, False
            cells.strength[at] = wood_strength(grade, layer, board, zone, cells.tables)
            zone += 1
    for place in range(layer.first, layer.last if grade.joint_scale > 0 else 0):
        zone = zone_at(shape, cells, zones, cells.boards[place].end)
        if start <= zone < stop:
            strength = joint_strength(grade, layer, cells.boards[place], cells.tables, cells.strength[zone, i])
            if strength < cells.strength[zone, i]:
                cells.strength[zone, i], cells.is_joint[zone, i] = strength, True


@compiled
def assemble(shape: Shape, laminations: Array, key: np.uint64, cells: Cells) -> int:
    """Fill `cells` with the whole of one beam, and return how many zones it has."""
    zones = deal(shape, laminations, key, cells)
    for i in range(len(laminations)):
        fill(shape, laminations[i], cells, i, zones, 0, zones)
    return zones
