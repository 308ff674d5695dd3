"""All that is asked of a beam: the code with its factors, the target β, the model factors and the deflection limits."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import limit_states
from load_models.bases import stated
from reliab import arguments as read
from reliab.codes.formats import FORMATS, TYPED_NAMES, DesignEquation
from reliab.errors import InputError, located, unknown
from reliab.immutable import FrozenDict
from reliab.members.basis import Basis
from reliab.members.design.deflection import Deflection
from reliab.members.loads.model_factors import ModelFactors
from reliab.notes import Note, Notes
from reliab.words import factor_symbol

LEAST_TARGET = 0.0  # at this β, failure is as likely as not
LIMIT_STATES = ("bending", "shear", "deflection")
FACTORS = read.table_of(read.number(0, 1000))
_TYPED_FORMAT = read.table_of(
    load=read.TEXT,
    resistance=read.TEXT,
    strength=read.one_of("specified", "characteristic"),
    reduce_occupancy=read.SWITCH,
)
# The product form reproduces a thesis that had none of these.
OF_PRODUCT_FORM = {"load_duration": 1.0, "model_error": 0.0, "load_effect_error": 0.0, "size_effect": False}


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignCriteria:
    basis: Basis
    code: DesignEquation
    target: float
    model_factors: ModelFactors
    size_effect: bool
    deflection: Deflection
    seed: int
    notes: tuple[Note, ...]


def basis_defaults(basis: Basis) -> dict[str, Any]:
    tables = basis.tables
    return {
        "format": tables["design"]["format"],
        "target_beta": float(tables["target"]["beta"]),
        "load_duration": tables["duration"]["rule"],
        "model_error": float(tables["model_error"]["strength"]),
        "load_effect_error": float(tables["model_error"]["load_effect"]),
        "size_effect": True,
    }


def basis_factors(basis: Basis, design_format: Any) -> dict[str, float]:
    """A factor belongs to its format, so the basis's hold only with the basis's own."""
    design = basis.tables["design"]
    return dict(design.get("factors", {})) if design_format == design["format"] else {}


def design_format(given: Any) -> Any:
    """Read the name of a format, or a dictionary with the formulas of a typed one."""
    if not isinstance(given, Mapping):
        return read.one_of(*FORMATS)(given)
    figures = _TYPED_FORMAT(given)._require("load", "resistance")
    return FrozenDict({"strength": "specified", "reduce_occupancy": False} | figures)


def formula_in(text: str, known: Collection[str]) -> Any:
    """Parse a formula, and refuse a name that is not `known`."""
    parsed = limit_states.formula(text)
    for name in parsed.names:
        if name not in known:
            raise InputError(unknown("variable", name, known))
    return parsed


def design_equation(
    chosen: Any, given: Mapping[str, float], notes: Notes, *, calibrated: Collection[str] = ()
) -> DesignEquation:
    """Return the `chosen` format, with the `given` factors in place of its own."""
    if isinstance(chosen, str):
        code = FORMATS[chosen]
        for name in given:
            if name not in (known := [*code.factors, *code.optional]):
                raise InputError(faults=[("factors", unknown("factor", name, known))])
            if not given[name] and name in ("phi", "k_f", "gamma_m", *code.duration_factors.values()):
                raise InputError(faults=[(f"factors.{name}", "is part of the resistance, and must be above zero.")])
        factors = {**code.factors, **given}
        lowered = factors.get("gamma_g", 0) < code.factors.get("gamma_g", 0) and factors.get("xi", 1) == 1
        if lowered and "gamma_g_alone" not in factors and not {"gamma_g", "xi"} & {*calibrated}:
            factors["gamma_g_alone"] = code.factors["gamma_g"]
            text = (
                f"γG = {factors['gamma_g']:g} is taken as the factor of EN 1990, eq. 6.10b. For dead load alone and "
                f"in eq. 6.10a, γG remains {factors['gamma_g_alone']:g}. To change that, set the factor "
                "`gamma_g_alone`."
            )
            notes.caution("eq-6.10a", "design format", text)
        every = code.with_optional(factors)
        return replace(code, factors=factors | {name: every[name] for name in calibrated if name in every})
    if taken := [name for name in given if name in TYPED_NAMES and name != "W"]:
        raise InputError(faults=[("factors", f"{taken[0]} is one of the format's own names. Rename the factor.")])
    sides = []
    for side in ("load", "resistance"):
        with located(f"format.{side}"):
            sides.append(formula_in(chosen[side], [*TYPED_NAMES, *given]))
    idle = (f"factors.{name}" for name in given if not any(name in side.names for side in sides))
    notes.unused("design format", "it appears in neither formula", *idle)
    return DesignEquation(
        sides=sides,
        factors=given,
        equation=f"({chosen['resistance']}) × section modulus ≥ the moment of {chosen['load']}.",
        source="given",
        strength=chosen["strength"],
        reduces_occupancy=chosen["reduce_occupancy"],
    )


def record_format(notes: Notes, code: DesignEquation) -> None:
    factors = ", ".join(
        f"{factor_symbol(name) if code.rules else name} = {value:g}" for name, value in code.factors.items()
    )
    text = f"{code.equation} Factors: {factors}."
    notes.record_assumption("design-format", "design format", text, code.source, code.assumed)


def record_basis(notes: Notes, basis: Basis, target: float, years: float) -> None:
    """Name the basis beside the answer, and say where the target comes from."""
    listed = basis.tables["target"]
    notes.caution(
        "basis", "basis", f"The design basis is {basis.tables['title']}, with a reference period of {years:g} years."
    )
    own, period = target != listed["beta"], listed["years"]
    text = f"The target β is {target:g}{'' if own else f' in {period:g} years'}."
    notes.record_assumptions("target", "basis", stated(text, listed, changed=own))
    if target <= LEAST_TARGET:
        text = (
            f"A target β of {target:g} accepts a failure probability of 50% or more, so meeting it says nothing about "
            f"safety. Check its sign. The target of the design basis is {listed['beta']:g}."
        )
        notes.warn("low-target", "basis", text)
    if years != period and not own:
        text = (
            f"The target β of {target:g} is meant for {period:g} years, but β is computed for {years:g} years. Set a "
            "target for that period."
        )
        notes.caution("other-period", "basis", text)
