"""How a design format sizes a member of each material, and what that rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliab.calibration.materials.material import DATA, Material
from reliab.codes.formats import DesignEquation, Factors
from reliab.errors import AnalysisError, InputError
from reliab.members.beam import Beam
from reliab.members.design.member import Member, member_of
from reliab.members.loads.model_factors import ModelFactors
from reliab.members.strength.specified import strength_origin
from reliab.notes import Notes
from reliab.probability.marginal import Array
from reliab.words import factor_symbol

NONE = "none"
_TOPIC = "calibration"


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignedMember:
    name: str  # of its beam, if it has one
    member: Member  # with its design strength
    material: Material | None = None
    by_timber_rules: bool = True  # whether the code's size factor applies to its design strength

    @property
    def is_beam(self) -> bool:
        """Whether its size and its spacing mean anything."""
        return not self.material or bool(self.material.beam)

    @property
    def material_name(self) -> str:
        return self.material.name if self.material else "glulam"

    def errors(self, of_beams: ModelFactors) -> ModelFactors:
        return replace(of_beams, model_error=self.material.model_error) if self.material else of_beams


def _key(factors: Factors) -> str:
    """Return the name of the resistance factor among those of a format."""
    return next((key for key in ("gamma_m", "phi") if key in factors), "")


def _takes_formats_factor(material: Material, key: str) -> bool:
    return material.base == "glulam" and not getattr(material, key, None)


def factor_names(factors: Factors, materials: Sequence[Material]) -> dict[str, Material]:
    """Return the materials that have a resistance factor of their own, by its name."""
    key = _key(factors)
    own = [each for each in materials if not _takes_formats_factor(each, key)]
    if own and not key:
        raise InputError(
            f'the material "{own[0].name}" needs a resistance factor of its own, but this design format has none. Use '
            "a format with a factor named phi or gamma_m."
        )
    return {f"{key}_{each.name}": each for each in own}


def resistance_factors(
    code: DesignEquation, materials: Sequence[Material], given: Mapping[str, float], notes: Notes
) -> dict[str, float]:
    """Return the resistance factor of each material that has its own: as `given`, or else from its data."""
    found, key = {}, _key(code.factors)
    for name, material in factor_names(code.factors, materials).items():
        usual = DATA["phi"].get(material.base, {}).get(code.rules) if key == "phi" else None
        value = given.get(name, getattr(material, key))
        if not (value := usual if value is None else value):
            raise InputError(
                f'the material "{material.name}" has no resistance factor for this design format. Give it a `{key}` '
                "above zero."
            )
        source = "given" if name in given else material._source(key) if getattr(material, key) else ""
        text = f"{factor_symbol(name)} = {value:g} takes the place of {factor_symbol(key)} for {material.name}."
        notes.record_assumption("resistance-factor", f"material {material.name}", text, source)
        found[name] = value
    for material in (each for each in materials if not each.beam and code.strength != "characteristic"):
        if not material.nominal and (material.duration_effect or _takes_formats_factor(material, key)):
            raise InputError(
                f'the material "{material.name}" is designed with its 5th percentile, but this design format takes a '
                "specified strength of timber. Give the material a `nominal`, or use a beam of a listed grade instead."
            )
    return found


def by_material(factors: Factors, code: DesignEquation, members: Sequence[DesignedMember], member: Array) -> Any:
    """Return the factors with arrays for those that differ between materials. `member` is each situation's."""
    if not any(each.material for each in members) or not (key := _key(code.factors)):
        return factors
    own = [factors.get(f"{key}_{each.material.name}") if each.material else None for each in members]
    found = {**factors, key: np.array([factors[key] if each is None else each for each in own])[member]}
    if code.rules == "nds":  # the format conversion factor belongs to the reference strengths of timber
        timber = [each.by_timber_rules or bool(each.material and each.material.duration_effect) for each in members]
        found["k_f"] = np.where(timber, factors["k_f"], 1.0)[member]
    return found


def designed(beam: Beam, material: Material | None, kind: str, notes: Notes, *, size_effect: bool) -> DesignedMember:
    """Return the member with the strength that a designer takes. `kind` is the format's kind of strength."""
    if not material:
        member = _of_timber(beam, kind, notes, size_effect=size_effect)
        return DesignedMember(name=beam.name, member=member)
    by_timber_rules = bool(material.beam and material.size_effect and not material.nominal)
    if by_timber_rules:
        member = _of_timber(beam, kind, notes, size_effect=size_effect)
    else:
        member = _of_nominal(beam, material, notes, size_effect=size_effect)
    bending = replace(member.bending, model=member.bending.model.times(material.model_bias))
    return DesignedMember(
        name=beam.name if material.beam else NONE,
        member=replace(member, bending=bending),
        material=material,
        by_timber_rules=by_timber_rules,
    )


def _of_timber(beam: Beam, kind: str, notes: Notes, *, size_effect: bool) -> Member:
    notes.extend(beam._strength.notes)
    member = member_of(beam, notes, size_effect=size_effect)
    try:
        strength = member.strength_for_design(kind, notes)
    except AnalysisError as error:
        raise InputError(
            f"beam {beam.name!r} has no design strength. {error} You can also give it a specified strength."
        ) from None
    if beam._changed("unbraced_length", "self_weight", "service"):
        text = f"The calibration treats beam {beam.name} as braced and dry, with its self-weight in the dead load."
        notes.note("ideal-beam", _TOPIC, text)
    text = f"Its design strength is {strength:.1f} MPa, {strength_origin(member.strength, kind)[1]}."
    notes.record_assumption("design-strength", f"beam {beam.name}", text, "this study")
    return replace(member, design_strength=strength)


def _of_nominal(beam: Beam, material: Material, notes: Notes, *, size_effect: bool) -> Member:
    member = member_of(beam, found := Notes(), size_effect=size_effect and material.size_effect)
    model, listed = member.bending.model, beam.glulam.specified_strength
    if (strength := listed or (material.nominal * model.mean if material.nominal else model.quantile(0.05))) <= 0:
        raise InputError(f"the 5th percentile of beam {beam.name!r} is not positive. Check its strength.")
    if material.beam:
        notes.extend((*beam._strength.notes, *found), without=("not-timber", "no-size-adjustment"))
        how = f"{material.nominal:g} times its mean" if material.nominal else "its 5th percentile"
        text = f"It is of {material.name}. Its design strength is {strength:.1f} MPa, {'as given' if listed else how}."
        notes.record_assumption("design-strength", f"beam {beam.name}", text, "this study")
    warnings = tuple(note for note in member.bending.warnings if note.code != "not-timber")
    return replace(member, design_strength=float(strength), bending=replace(member.bending, warnings=warnings))


def record_material(notes: Notes, material: Material) -> None:
    topic, timber = f"material {material.name}", material.duration_effect
    text = (
        "It loses strength under sustained load, and is designed with the code's duration factor."
        if timber
        else "No load-duration factor applies to it, in the design or in the limit state."
    )
    notes.record_assumption(
        "material-duration", topic, text, "given" if material._changed("duration_effect") else "this study"
    )
    if not material.beam:
        how = f"{material.nominal:g} times its mean strength" if material.nominal else "its 5th percentile"
        notes.record_assumption("design-strength", topic, f"It is designed with {how}.", material._source("nominal"))
        if material.size_effect:
            notes.record_assumption("material-size", topic, "The code's size factor is taken to be exact.")
        notes.unused(topic, "the material has no `beam`, and so no size", *material._changed("size_effect"))
    if not any(material.own_weight_shares):
        notes.unused(topic, "its own weight has no share", *material._changed("own_weight_bias", "own_weight_cov"))
