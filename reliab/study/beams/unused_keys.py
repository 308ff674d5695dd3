"""Warn of the keys of beams and of `[simulation]` that nothing in this study reads."""

from reliab.study.beams.beams import Beam
from reliab.study.core.context import Context

_IN_A_BUILDING = ("spacing", "calibration")
_OF_THE_SAMPLE = (*_IN_A_BUILDING, "specified_strength", "classical")


def record_beam(context: Context, beam: Beam, fit: str) -> None:
    keys, topic = beam.keys, f"beam {beam.name}"
    readers = {
        "moe": ("deflection", "classical"),
        "specified_strength": _IN_A_BUILDING,
        "piece_width": (*_IN_A_BUILDING, "fire") if beam.recipe else (*_IN_A_BUILDING, "specified_strength"),
    }
    given = keys.present(*readers)
    if keys.strength:
        readers |= dict.fromkeys(("loading", "load_gap"), (*_IN_A_BUILDING, "shear", "classical"))
        readers |= dict.fromkeys(("tested_at", "tests"), _OF_THE_SAMPLE)
        given += keys.present("loading", "load_gap")
        given += [key for key in ("tested_at", "tests") if getattr(keys.strength, key, None)]
    for key in given:
        if not context.study.present(*readers[key]):
            context.unused(topic, f"it is for {' or '.join(f'[{each}]' for each in readers[key])}", key)
    spacing = context.study.spacing
    if beam.recipe and spacing and spacing.methods == ["integration"] and not context.study.calibration:
        context.unused(topic, "integration takes the simulated beams themselves", *keys.changed("fit", "tail"))
    elif fit != "weibull-tail":
        why = "a given distribution is not fitted" if beam.given else f"the fit that is used is {fit}"
        context.unused(topic, why, *keys.changed("tail"))


def record_simulation(context: Context) -> None:
    keys, beams = context.study.simulation, (context.study.beams or {}).values()
    taken = {
        "count": any(beam.layup and not beam.count for beam in beams),
        "loading": any(not beam.loading for beam in beams),
        "load_gap": any((beam.loading or keys.loading) == "two-point" and beam.load_gap is None for beam in beams),
    }
    context.unused("simulation", "no beam takes it", *keys.changed(*(key for key in taken if not taken[key])))
