"""Warn of the keys of beams and of `[simulation]` that nothing in this study reads."""

from typing import Any

from reliab.members.beam import Beam
from reliab.study.beams.beam_keys import BeamKeys
from reliab.study.core.context import Context

UNDER_LOADS = ("spacing", "check", "sizing", "assessment")  # the sections that read [loads] for the study's [beams]
WITH_CRITERIA = (*UNDER_LOADS, "schedule")
_IN_A_BUILDING = (*UNDER_LOADS, "calibration")
_OF_THE_SAMPLE = (*_IN_A_BUILDING, "specified_strength", "classical")


def searches_by_beta(study: Any) -> list[Any]:
    return [each for each in (study.layups or {}).values() if each.needs.beta is not None]


def reads_loads(study: Any) -> bool:
    return bool(study.present(*WITH_CRITERIA) or (study.loads and study.parameter_studies) or searches_by_beta(study))


def _covering(context: Context, state: str) -> tuple[str, ...]:
    """Return the sections that would cover this limit state."""
    spacing = context.study.spacing
    return UNDER_LOADS[1:] if spacing and state not in spacing.limit_states else UNDER_LOADS


def record_beam(context: Context, beam: Beam, keys: BeamKeys) -> None:
    own, topic = beam._strength, f"beam {beam.name}"
    burns_as_braced = own.layup_model and context.study.fire and context.study.fire.unbraced_length is None
    readers = {
        "moe": (
            "deflection",
            "classical",
            "claims",
            *(UNDER_LOADS if keys.unbraced_length else _covering(context, "deflection")),
        ),
        "specified_strength": _IN_A_BUILDING,
        "spacing": UNDER_LOADS[1:],
        **dict.fromkeys(("overhangs", "loads", "bearing", "specified_bearing"), UNDER_LOADS),
        "unbraced_length_bottom": UNDER_LOADS,
        "hogging_ratio": (*UNDER_LOADS, "claims"),
        "specified_shear": _covering(context, "shear"),
        "piece_width": (*_IN_A_BUILDING, "fire")
        if own.layup_model
        else (*_IN_A_BUILDING, "specified_strength", "claims"),
        "unbraced_length": (*UNDER_LOADS, "fire") if burns_as_braced else UNDER_LOADS,
    }
    given = keys.present(*readers) + keys.changed("self_weight", "service")
    given = [key for key in given if key not in ("overhangs", "loads") or not beam._layout.is_plain]
    if own.layup_model:  # its supports, and perhaps its loads, shape the simulation
        given = [key for key in given if key != "overhangs" and (key != "loads" or keys.loading != "own-loads")]
        readers |= dict.fromkeys(("loads", "unbraced_length_bottom"), (*UNDER_LOADS, "fire"))
    readers |= dict.fromkeys(("self_weight", "service"), UNDER_LOADS)
    beam._record_unused(context)
    if own.grade:
        context.unused(
            topic, "the strength of a named grade applies to a uniform load", *keys.present("loading", "load_gap")
        )
    if keys.strength:
        readers |= dict.fromkeys(("loading", "load_gap"), (*_IN_A_BUILDING, "shear", "classical"))
        readers |= dict.fromkeys(("tested_at", "tests"), _OF_THE_SAMPLE)
        given += keys.present("loading", "load_gap")
        given += [key for key in ("tested_at", "tests") if getattr(keys.strength, key, None)]
    grids = (context.study.parameter_studies or {}).values() if context.study.loads else ()
    varied = ("piece_width", "unbraced_length", "unbraced_length_bottom", "loads", "self_weight", "service") * any(
        beam.name == each.beam for each in grids
    )
    for key in given:
        if not (context.study.present(*readers[key]) or key in varied):
            context.unused(topic, f"it is for {' or '.join(f'[{each}]' for each in readers[key])}", key)
    spacing = context.study.spacing
    integrated = spacing.methods == ["integration"] if spacing else context.study.present("check", "assessment")
    if own.layup_model and integrated and not context.study.calibration:
        context.unused(
            topic, "integration uses the simulated beams directly, without a fit", *keys.changed("fit", "tail")
        )


def record_simulation(context: Context) -> None:
    keys, beams = context.study.simulation, list((context.study.beams or {}).values())
    beams += (context.study.layups or {}).values()
    taken = {
        "count": any(beam.stock and not beam.count for beam in beams),
        "loading": any(not (beam.loading or getattr(beam, "grade", None)) for beam in beams),
        "load_gap": any((beam.loading or keys.loading) == "two-point" and beam.load_gap is None for beam in beams),
    }
    context.unused("simulation", "no beam uses it", *keys.changed(*(key for key in taken if not taken[key])))
