"""A lay-up model in the form that compiled code takes, with room for one beam."""

import math
from typing import Any, NamedTuple

import numpy as np

from reliab.glulam.beam import OUTER, LayupModel
from reliab.glulam.draws import weibull_table
from reliab.glulam.grades import MOST_LENGTHS, Grade
from reliab.glulam.published import RULES
from reliab.probability.marginal import Array

_STEP = 10.0  # mm, of the table of a moment diagram

LAMINATION = np.dtype(
    [
        *(
            (name, "f8")
            for name in (
                *("moe_location", "moe_scale", "moe_shape", "moe_is_weibull"),
                *("b0", "b1", "shared", "own", "k", "shape", "gauge", "stretch", "stretch_from"),
                *("joint_location", "joint_scale", "joint_shape", "joint_proofed"),
                *("factor", "zone_factor", "zone_lift", "proof_load", "sigma"),
                *("lifted_to", "power", "lifted_shape"),
                *("joint_lifted_to", "joint_lift", "joint_power"),  # the law lifts an s under the first to lift·s^power
            )
        ),
        *((name, "i8") for name in ("table", "lifted_table", "joint_table")),
        *((name, "f8", MOST_LENGTHS) for name in ("lengths", "by_count", "by_length")),
    ]
)
BOARD = np.dtype(
    [
        ("number", "i8"),  # counted from midspan
        ("key", "u8"),
        ("end", "f8"),  # from midspan
        ("stop", "i8"),  # the first zone whose middle is past its end
        ("trial", "i8"),  # how many boards broke under the proof load before this one took their place
        ("z", "f8"),
        ("moe", "f8"),
        ("log_level", "f8"),
        ("lifted", "f8"),  # the level of its zones under the laminating law; zero until it is needed
        ("proofed", "f8"),  # the hazard in a zone that the proof load has removed
    ]
)
# Its first and last board, the number of its leftmost zone counted from midspan, and the keys of its draws.
LAYER = np.dtype([("first", "i8"), ("last", "i8"), ("leftmost", "i8"), ("zone_key", "u8"), ("joint_key", "u8")])


class Shape(NamedTuple):
    width: float
    thickness: float
    span: float  # the whole length
    shear_span: float  # from a support to a point load; 0 for a uniform load
    zone: float
    stagger: float
    progressive: bool
    outer: bool  # with neither, the first break ends the beam
    edge: float  # the share that counts of a lamination's further stress at its edge
    hogging: bool  # only the zones of this sign are loaded, and the laminations are counted from their tension face
    yield_strain: float  # the median
    yield_sigma: float
    most_boards: int  # in a lamination


class Cells(NamedTuple):
    """Room for one beam. Two-dimensional arrays are (zone, lamination)."""

    boards: Any  # records of BOARD, lamination by lamination from the left
    layers: Any  # records of LAYER, one for each lamination
    moe: Any
    strength: Any
    is_joint: Any
    start: Any  # of each zone, from midspan; one more entry ends the last
    middle: Any  # likewise
    share: Any  # of the greatest moment, at each zone's middle; zero where the moment has the other sign
    weight: Any  # of each zone's flexibility in the beam's
    diagram: Any  # the shares at even steps from the left end; empty for the simple span of the `Shape`
    tables: Any  # of Weibull quantiles, one for each shape


def pack(layup_model: LayupModel, hogging: bool = False) -> tuple[Shape, Array, Cells]:
    size, layers, diagram = layup_model.geometry, len(layup_model.laminations), layup_model.diagram
    grades = list(dict.fromkeys(layup_model.laminations))
    sigma = math.sqrt(math.log1p(RULES["outer"]["yield_cov"] ** 2))
    shape = Shape(
        width=float(size.width),
        thickness=size.depth / layers,
        span=float(layup_model.length),
        shear_span=0.0 if size.load_gap is None else (size.span - size.load_gap) / 2,
        zone=float(layup_model.zone_length),
        stagger=float(layup_model.joint_stagger),
        progressive=layup_model.failure == "progressive",
        outer=layup_model.failure in OUTER,
        edge=RULES[layup_model.failure].get("edge_share", 0.0),
        hogging=hogging,
        yield_strain=layup_model.yield_strain * math.exp(-(sigma**2) / 2) or math.inf,
        yield_sigma=sigma,
        most_boards=int(2 * layup_model.length / min(min(each.boards.lengths) for each in grades)) + 32,
    )
    packed = np.zeros(len(grades), LAMINATION)
    for record, grade in zip(packed, grades):
        for name, value in _fields(grade, layup_model).items():
            record[name] = value
    laminations = packed[[grades.index(grade) for grade in layup_model.laminations[:: -1 if hogging else 1]]]
    shapes, tables = np.unique(
        [laminations[name] for name in ("shape", "lifted_shape", "joint_shape")], return_inverse=True
    )
    laminations["table"], laminations["lifted_table"], laminations["joint_table"] = tables.reshape(3, -1)
    zones = int(shape.span / shape.zone) + 3
    steps = np.linspace(0, shape.span, int(shape.span / _STEP) + 2)
    cells = Cells(
        boards=np.empty(layers * shape.most_boards, BOARD),
        layers=np.empty(layers, LAYER),
        moe=np.empty((zones, layers)),
        strength=np.empty((zones, layers)),
        is_joint=np.empty((zones, layers), bool),
        start=np.empty(zones + 1),
        middle=np.empty(zones),
        share=np.empty(zones),
        weight=np.empty(zones),
        diagram=np.interp(steps, diagram.x, diagram.shares) * (-1 if hogging else 1) if diagram else np.empty(0),
        tables=np.array([weibull_table(each) for each in shapes]),
    )
    return shape, laminations, cells


def _fields(grade: Grade, layup_model: LayupModel) -> dict[str, Any]:
    moe, wood, joint, boards, law = grade.moe, grade.wood, grade.joint, grade.boards, grade.laminating
    lengths, shares = np.zeros((2, MOST_LENGTHS))
    lengths[: len(boards.lengths)], shares[: len(boards.lengths)] = boards.lengths, boards.shares
    stretch_shape, stretch_from = wood.stretch or (math.inf, 0.0)
    zone_factor = law.factor * (wood.gauge / layup_model.zone_length) ** (1 / wood.shape)
    fields = {
        "moe_location": moe.location,
        "moe_scale": moe.scale,
        "moe_shape": moe.shape,
        "moe_is_weibull": moe.family == "weibull",
        **{name: getattr(wood, name) for name in ("b0", "b1", "shared", "own", "k", "shape", "gauge")},
        "stretch": (wood.gauge / layup_model.stressed_length) ** (1 / stretch_shape),
        "stretch_from": stretch_from,
        "factor": law.factor,
        "zone_factor": zone_factor,
        "zone_lift": law.strength**law.exponent * zone_factor ** (1 - law.exponent),
        "lifted_shape": wood.shape / (1 - law.exponent),
        "joint_lift": grade.joint_laminating.strength**grade.joint_laminating.exponent,
        "joint_shape": math.inf,
        "joint_proofed": grade.joint_hazard,
        "proof_load": grade.proof_load,
        "sigma": boards.sigma,
        "lengths": lengths,
        "by_count": np.cumsum(shares) / np.cumsum(shares)[-1],
        "by_length": np.cumsum(shares * lengths) / np.cumsum(shares * lengths)[-1],
    }
    for prefix, own in (("", law), ("joint_", grade.joint_laminating)):
        fields[f"{prefix}lifted_to"] = own.strength if own.exponent else math.inf
        fields[f"{prefix}power"] = 1 - own.exponent
    if joint:
        fields |= {"joint_location": joint.location, "joint_scale": joint.scale, "joint_shape": joint.shape}
    return fields
