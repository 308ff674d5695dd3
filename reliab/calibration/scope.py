"""What the design situations of a calibration must have in common, and the notes that say what they are."""

from collections.abc import Sequence
from typing import Any

from reliab.calibration.editions import Edition
from reliab.calibration.materials.design import record_material
from reliab.calibration.materials.situation import VARIABLE, MaterialSituation, variable_loads
from reliab.errors import InputError
from reliab.members.basis import duration_name
from reliab.members.design.as_built import require_depth
from reliab.members.design.code_notes import record_storage
from reliab.members.design.criteria import basis_defaults, record_basis
from reliab.members.loads.given import built
from reliab.members.loads.lifetimes import MOST_WORK, Sampling
from reliab.members.loads.loads import record_combination
from reliab.members.situation import DesignSituation
from reliab.methods.cases.situations import MAX_SITUATIONS
from reliab.notes import Notes

_TOPIC = "calibration"
_SHARED = (
    "format",
    "factors",
    "target_beta",
    "load_duration",
    "model_error",
    "load_effect_error",
    "size_effect",
    "seed",
)
_OF_DURATION = ("load-duration", "no-damage", "part-loads", "damage", "damage-model", "doubtful-curve")


def require_few_enough(situations: int, loadings: int = 0, sampling: Sampling | None = None) -> None:
    if situations > MAX_SITUATIONS:
        raise InputError(f"this is above the limit of {MAX_SITUATIONS:,} situations. Use fewer.")
    if sampling and sampling.count * sampling.years * loadings > MOST_WORK:
        raise InputError(f"this is above the limit of {MOST_WORK:.0e} lifetimes × years × loadings. Use fewer.")


def _shared(situation: DesignSituation) -> dict[str, Any]:
    loads = {key: getattr(situation._loads, key) for key in ("years", "combination", "sampling")}
    return {"basis": situation._criteria.basis.tables} | {key: getattr(situation, key) for key in _SHARED} | loads


def refuse_what_differs(entries: Sequence[MaterialSituation]) -> None:
    shared, materials = _shared(entries[0].situation), dict[str, Any]()
    for number, entry in enumerate(entries, 1):
        each, material = entry.situation, entry.material
        for key in (key for key, value in _shared(each).items() if value is not shared[key] and value != shared[key]):
            raise InputError(
                f"situation {number} differs from the first in its {key}. All the situations of a calibration "
                "must have the same."
            )
        if material and materials.setdefault(material.name, material) != material:
            raise InputError(f'two different materials are named "{material.name}". Rename one of them.')
        try:
            variable_loads(each)
        except InputError as error:
            raise InputError(f"situation {number}: {error}") from None
        each.beam._require_simple_span("a calibration")
        require_depth(each.beam)


def record_scope(notes: Notes, entries: Sequence[MaterialSituation], editions: Sequence[Edition]) -> None:
    first, loaded = entries[0].situation, list({each.loading: each.situation for each in entries}.values())
    basis, model = first._criteria.basis, first._loads
    given = dict.fromkeys(
        load for name in (*VARIABLE, "dead") for each in loaded if (load := each.loads._given.get(name))
    )
    notes.extend(note for each in given for note in built(each, basis, model.years, False).notes)
    _record_criteria(notes, entries)
    variable = [each._loads.acting[name] for each in loaded for name in each._loads.variable]
    both = any("snow" in each._loads.variable and each._loads.variable[1:] for each in loaded)
    record_combination(notes, _TOPIC, model.combination, first.loads.lifetimes, model.years, variable, both=both)
    for edition in editions if any(load.long_term for load in variable) else ():
        record_storage(notes, edition.code)
    record_basis(notes, basis, first.target_beta, model.years)
    materials = list(dict.fromkeys(filter(None, (each.material for each in entries))))
    for material in materials:
        record_material(notes, material)
    if not all(each.material for each in entries):
        text = (
            f"Each design situation{' of a beam' * bool(materials)} is a simply supported, laterally braced beam in "
            "dry service, which fails in bending. Its self-weight is part of the dead load. The code's minimum roof "
            "loads are not applied."
        )
        notes.caution("conditions", _TOPIC, text)
    if materials:
        text = (
            "Each material is represented by one mode of failure, with a resistance that is proportional to one "
            "strength. Buckling, connections and the consequences of failure are not compared."
        )
        notes.caution("materials", _TOPIC, text)
    if any(each.base and not each.beam for each in materials) and basis.family("format") != "eurocode":
        text = (
            "The statistics of the built-in materials are European, and relate to the Eurocodes' nominal strengths. "
            "Check that they hold for your own material standards."
        )
        notes.caution("european-materials", _TOPIC, text)
    text = (
        "The design situations and their weights were chosen for this study. They do not come from a survey of "
        "buildings."
    )
    notes.caution("situations-chosen", _TOPIC, text)


def _record_criteria(notes: Notes, entries: Sequence[MaterialSituation]) -> None:
    """The model of load duration is only for timber, and the model uncertainty of the resistance only for beams."""
    first = entries[0].situation
    usual = basis_defaults(first._criteria.basis)
    own = [note for note in first._criteria.notes if note.topic != "design format"]
    if not any(each.has_duration for each in entries):
        own = [note for note in own if note.code not in _OF_DURATION]
        idle = ["load_duration"] * (first.load_duration not in (rule := usual["load_duration"], duration_name(rule)))
        notes.unused(_TOPIC, "no material has a duration effect", *idle)
    if all(each.material for each in entries):
        own.remove(next(note for note in own if note.code == "model-error"))
        idle = ["model_error"] * (first.model_error != usual["model_error"])
        notes.unused(_TOPIC, "each material has its own", *idle)
    notes.extend(own)
