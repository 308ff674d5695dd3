"""`[beams.NAME]`: a `Beam` from its keys, and the tables that describe it."""

from typing import Any

from reliab.arguments import MODULUS, STRENGTHS, Measure
from reliab.errors import InputError, located, unknown
from reliab.members.beam import Beam
from reliab.members.glulam import Glulam
from reliab.members.strength.simulation import require_feasible, simulate
from reliab.members.strength.specified import SpecifiedRule
from reliab.result import Tables, gather
from reliab.study.beams.beam_keys import BeamKeys, Loaded
from reliab.study.beams.shear_keys import own_shear
from reliab.study.beams.stocks import stock_named
from reliab.study.beams.unused_keys import record_beam
from reliab.study.core.columns import ColumnKeys, read_specimens
from reliab.study.core.context import Context, Job, shared
from reliab.study.core.distributions import marginal_of
from reliab.study.core.fields import plain

_OF_THE_BEAM = (
    *("width", "depth", "span", "spans", "overhangs", "bearing", "piece_width", "self_weight"),
    *("unbraced_length", "unbraced_length_bottom", "service"),
)


def specified_rule(context: Context) -> SpecifiedRule:
    keys = context.study.specified_strength
    return SpecifiedRule(**keys.as_arguments()) if keys else SpecifiedRule()


def glulam_of(context: Context, keys: Loaded, **given: Any) -> Glulam:
    """Return the glulam with what the study's other sections add to it."""
    simulation = context.study.simulation
    given |= {"loading": keys.loading or simulation.loading, "load_gap": keys.load_gap}
    if given["loading"] == "two-point" and keys.load_gap is None:
        given["load_gap"] = simulation.load_gap
    if given.get("layup") is not None and "stock" in given:
        with located("stock"):
            given |= {"stock": stock_named(context, given["stock"]), "count": given.get("count") or simulation.count}
    return Glulam(**given, seed=context.study.seed, shear=own_shear(context), specified_rule=specified_rule(context))


def _measured(keys: Any, context: Context, topic: str, limits: Measure) -> Any:
    return read_specimens(keys, context, topic, limits) if isinstance(keys, ColumnKeys) else marginal_of(keys, limits)


@shared
def beam_named(context: Context, name: str) -> Beam:
    if name not in (beams := context.study.beams or {}):
        raise InputError(unknown("beam", name, beams))
    keys: BeamKeys = beams[name]
    given = keys.as_arguments(*_OF_THE_BEAM, "grade", "loads", "spacing") | {"stress_grade": keys.grade}
    for key, limits in (("strength", STRENGTHS), ("moe", MODULUS)):
        if measured := getattr(keys, key):
            with located(key):
                given[key] = _measured(measured, context, f"beam {name}", limits)
    given |= {key: plain(getattr(keys.strength, key, None)) for key in ("tested_at", "tests")}
    if keys.grade is not None and not (keys.depth or context.study.sizing):
        keys.require("width", "depth", why="Give it, or add [sizing] to find it.")
    own = {key: getattr(keys, key) for key in keys.present(*_OF_THE_BEAM)}
    beam = Beam(glulam_of(context, keys, **given), name=name, **own | keys.layout)
    context.extend(beam._strength.notes)
    return beam


def chosen_beams(context: Context, names: list[str] | None = None, *, sized: bool = True) -> list[Beam]:
    """Return the beams of these `names`, or all. An analysis of beams needs at least one."""
    if not context.study.beams:
        raise InputError("this section needs a beam. Add [beams.NAME].")
    beams = [beam_named(context, name) for name in names or context.study.beams]
    for beam in (beam for beam in beams if sized and not beam.depth):
        raise InputError(f"beam {beam.name!r} has no depth, which only [sizing] can do without. Give its size.")
    return beams


def prepare(entries: dict[str, BeamKeys], context: Context) -> Job:
    beams = []
    for name, keys in entries.items():
        with located(name):
            beams.append(beam_named(context, name))
        record_beam(context, beams[-1], keys)
    simulated = [beam._strength.whole for beam in beams if beam.glulam.layup]
    require_feasible((each.layup_model, each.glulam.count) for each in simulated if each.layup_model)
    stocks = dict.fromkeys(
        each.glulam.stock for each in simulated if each.glulam.stock.name not in (context.study.stocks or ())
    )

    def run() -> Tables:
        virtual = {"simulated_beams": simulate(simulated)} if simulated else {}  # together, as they fill one table
        grades = ({"grades": stock.to_frame()} for stock in stocks)
        return gather([*(beam.summary().tables for beam in beams), *grades, virtual])

    return run
