"""Build one virtual beam: E and the tensile strength of each lamination in each zone. Compiled.

Zones and boards are laid outwards from midspan, each from a random offset. A zone takes the board at its
middle, and the weaker of that wood and any finger joint in it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from reliab.glulam.beam import Recipe
from reliab.glulam.draws import branch, compiled, normal, uniform, weibull, weibull_table
from reliab.glulam.grades import Grade
from reliab.probability.marginal import Array

MOST_LENGTHS = 16
_PROOF_TRIALS = 10_000
_MOST_JOINTS = 4096  # in a lamination; the longest span holds about 500 of the shortest boards

LAMINATION = np.dtype(
    [
        *(
            (name, "f8")
            for name in (
                *("moe_location", "moe_scale", "moe_shape", "moe_is_weibull"),
                *("b0", "b1", "shared", "own", "k", "shape", "gauge", "stretch", "stretch_from"),
                *("joint_location", "joint_scale", "joint_shape", "joint_proofed"),
                *("factor", "zone_factor", "proof_load", "sigma", "choices", "table", "joint_table"),
            )
        ),
        *((name, "f8", MOST_LENGTHS) for name in ("lengths", "by_count", "by_length")),
    ]
)


class Shape(NamedTuple):
    width: float
    thickness: float
    span: float
    shear_span: float  # from a support to a point load; 0 for a uniform load
    zone: float
    stagger: float
    progressive: bool


class Cells(NamedTuple):
    """Room for one beam. Two-dimensional arrays are (zone, lamination)."""

    moe: Any
    strength: Any
    is_joint: Any
    start: Any  # of each zone, from midspan; one more entry ends the last
    middle: Any  # likewise; an infinite entry ends them
    share: Any  # of the greatest moment, at each zone's middle
    joints: Any  # their places in the last two laminations, each after its count
    tables: Any  # of Weibull quantiles, one for each shape


def pack(recipe: Recipe) -> tuple[Shape, Array, Cells]:
    """Return the recipe in the form that compiled code takes."""
    size = recipe.geometry
    shape = Shape(
        width=float(size.width),
        thickness=size.depth / len(recipe.laminations),
        span=float(size.span),
        shear_span=0.0 if size.load_gap is None else (size.span - size.load_gap) / 2,
        zone=float(recipe.zone_length),
        stagger=float(recipe.joint_stagger),
        progressive=recipe.progressive,
    )
    laminations = np.zeros(len(recipe.laminations), LAMINATION)
    for lamination, grade in zip(laminations, recipe.laminations):
        for name, value in _fields(grade, recipe).items():
            lamination[name] = value
    shapes, tables = np.unique([laminations["shape"], laminations["joint_shape"]], return_inverse=True)
    laminations["table"], laminations["joint_table"] = tables.reshape(2, -1)
    zones = int(shape.span / shape.zone) + 3
    cells = Cells(
        moe=np.empty((zones, len(laminations))),
        strength=np.empty((zones, len(laminations))),
        is_joint=np.empty((zones, len(laminations)), bool),
        start=np.empty(zones + 1),
        middle=np.empty(zones + 1),
        share=np.empty(zones),
        joints=np.empty((2, _MOST_JOINTS)),
        tables=np.array([weibull_table(each) for each in shapes]),
    )
    return shape, laminations, cells


def _fields(grade: Grade, recipe: Recipe) -> dict[str, Any]:
    moe, wood, joint, boards = grade.moe, grade.wood, grade.joint, grade.boards
    lengths, shares = np.zeros((2, MOST_LENGTHS))
    lengths[: len(boards.lengths)], shares[: len(boards.lengths)] = boards.lengths, boards.shares
    stretch_shape, stretch_from = wood.stretch or (math.inf, 0.0)
    fields = {
        "moe_location": moe.location,
        "moe_scale": moe.scale,
        "moe_shape": moe.shape,
        "moe_is_weibull": moe.family == "weibull",
        **{name: getattr(wood, name) for name in ("b0", "b1", "shared", "own", "k", "shape", "gauge")},
        "stretch": (wood.gauge / recipe.stressed_length) ** (1 / stretch_shape),
        "stretch_from": stretch_from,
        "factor": grade.laminating_factor,
        "zone_factor": grade.laminating_factor * (wood.gauge / recipe.zone_length) ** (1 / wood.shape),
        "joint_shape": math.inf,
        "proof_load": grade.proof_load,
        "sigma": boards.sigma,
        "choices": len(boards.lengths),
        "lengths": lengths,
        "by_count": np.cumsum(shares) / np.cumsum(shares)[-1],
        "by_length": np.cumsum(shares * lengths) / np.cumsum(shares * lengths)[-1],
    }
    if joint:
        fields |= {"joint_location": joint.location, "joint_scale": joint.scale, "joint_shape": joint.shape}
        fields["joint_proofed"] = (max(grade.joint_proof_load - joint.location, 0) / joint.scale) ** joint.shape
    return fields


@compiled
def moment_share(shape: Shape, x: float) -> float:
    """Return the moment at `x` from midspan, over the greatest."""
    if shape.shear_span == 0:
        return 1 - (2 * x / shape.span) ** 2
    return min(1.0, (shape.span / 2 - abs(x)) / shape.shear_span)


@compiled
def _board_length(grade: Any, key: np.uint64, board: int) -> float:
    # A long board is likelier than a short one to be the one that lies across midspan.
    if grade.sigma > 0:
        z = normal(key, board) + (grade.sigma if board == 0 else 0.0)
        return grade.lengths[0] * math.exp(grade.sigma * z)
    u, chosen = uniform(key, board), 0
    for i in range(int(grade.choices) - 1):
        chosen += u > (grade.by_length[i] if board == 0 else grade.by_count[i])
    return grade.lengths[chosen]


@compiled
def _board(grade: Any, key: np.uint64, length: float) -> tuple[float, float, float]:
    """Return E, the strength level, and the hazard per gauge length that the proof load has removed."""
    moe = level = proofed = 0.0
    for trial in range(_PROOF_TRIALS):
        z, other = normal(key, 3 * trial + 1), normal(key, 3 * trial + 2)
        if grade.moe_is_weibull:
            unit = (-math.log(0.5 * math.erfc(z / math.sqrt(2.0)))) ** (1 / grade.moe_shape)
        else:
            unit = math.exp(grade.moe_shape * z)
        moe = grade.moe_location + grade.moe_scale * unit
        residual = math.sqrt(grade.own**2 + grade.k * moe) * other
        level = math.exp(grade.b0 + grade.b1 * moe + grade.shared * z + residual)
        if grade.proof_load == 0:
            break
        proofed = (grade.proof_load / level) ** grade.shape
        if -math.log(uniform(key, 3 * trial + 3)) > proofed * length / grade.gauge:
            break
    if level > grade.stretch_from:  # under it, eq. 16 would weaken a shorter piece, even past zero
        level = grade.stretch_from + (level - grade.stretch_from) * grade.stretch
    return moe, level, proofed


@compiled
def _deal(shape: Shape, grade: Any, key: np.uint64, cells: Cells, layer: int, zones: int, first: int) -> None:
    """Fill one lamination. `first` is the number, counted from midspan, of the leftmost zone."""
    length_key, board_key, joint_key, zone_key = (
        branch(key, 1),
        branch(key, 2),
        branch(key, 3),
        branch(key, 4),
    )
    start, middle, moes, strengths, is_joint = cells.start, cells.middle, cells.moe, cells.strength, cells.is_joint
    half = shape.span / 2
    board, length = 0, _board_length(grade, length_key, 0)
    end = -uniform(key, 5) * length
    while end > -half:
        board -= 1
        end -= _board_length(grade, length_key, board)

    joints, below = cells.joints[layer % 2], cells.joints[1 - layer % 2]
    staggered = shape.stagger > 0 and 0 < layer < (moes.shape[1] + 1) // 2
    along, at_joint = cells.tables[int(grade.table)], cells.tables[int(grade.joint_table)]
    along_shape, count, zone = grade.shape, 0, 0
    first_board, cut = board, -half
    while cut < half:
        length = _board_length(grade, length_key, board)
        end += length
        previous, cut = cut, end
        if staggered:  # as in a plant, the board is cut back until its joint clears the one below
            for i in range(int(below[0]), 0, -1):
                if abs(cut - below[i]) < shape.stagger:
                    cut = max(below[i] - shape.stagger, previous)
        moe, level, proofed = _board(grade, branch(board_key, board), length)
        proofed *= shape.zone / grade.gauge
        level *= grade.zone_factor
        while middle[zone] < cut:
            at = np.uint64(zone), np.uint64(layer)  # unsigned, so that nothing tests for a negative index
            moes[at], strengths[at] = moe, level * weibull(zone_key, first + zone, along, along_shape, proofed)
            zone += 1
        if cut < half and count < _MOST_JOINTS - 1:
            count += 1
            joints[count] = cut
        board += 1
    joints[0] = count

    for i in range(1, count + 1 if grade.joint_scale > 0 else 0):
        unit = weibull(joint_key, first_board + i, at_joint, grade.joint_shape, grade.joint_proofed)
        strength = grade.joint_location + grade.joint_scale * unit
        zone = min(max(math.floor((joints[i] - start[1]) / shape.zone) + 1, 0), zones - 1)
        if strength * grade.factor < strengths[zone, layer]:
            strengths[zone, layer], is_joint[zone, layer] = strength * grade.factor, True


@compiled
def assemble(shape: Shape, laminations: Array, seed: np.uint64, beam: int, cells: Cells) -> int:
    """Fill `cells` with beam number `beam`, and return how many zones it has."""
    key = branch(branch(seed, 1), beam + 1)
    half, offset = shape.span / 2, uniform(key, 0)
    first = math.floor(offset - half / shape.zone)
    zones = math.ceil(offset + half / shape.zone) - first
    for zone in range(zones + 1):
        cells.start[zone] = min(max((first + zone - offset) * shape.zone, -half), half)
    for zone in range(zones):
        cells.middle[zone] = (cells.start[zone] + cells.start[zone + 1]) / 2
        cells.share[zone] = moment_share(shape, cells.middle[zone])
        for layer in range(len(laminations)):
            cells.is_joint[zone, layer] = False
    cells.middle[zones] = math.inf
    for layer in range(len(laminations)):
        _deal(shape, laminations[layer], branch(key, layer + 1), cells, layer, zones, first)
    return zones
