"""The calibration of a code over design situations of beams."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from reliab import arguments as read
from reliab import parallel
from reliab.calibration import variables, variants
from reliab.calibration.derived import derived_tables
from reliab.calibration.designs import Designs, loadings_of
from reliab.calibration.duration_factors import damage_tables
from reliab.calibration.factors import FactorSearch
from reliab.calibration.notation import of_beams
from reliab.errors import AnalysisError, InputError
from reliab.immutable import Immutable, argument, required
from reliab.members.analyses.alternatives import to_vary
from reliab.members.beam import Beam
from reliab.members.design.as_built import require_depth
from reliab.members.design.code_notes import record_storage
from reliab.members.design.criteria import design_equation, record_basis, record_format
from reliab.members.design.member import Member, member_of
from reliab.members.loads.given import built
from reliab.members.loads.lifetimes import MOST_WORK, Sampling
from reliab.members.loads.loads import record_combination
from reliab.members.situation import DesignSituation
from reliab.members.strength.specified import strength_origin
from reliab.methods.cases.situations import MAX_SITUATIONS
from reliab.notes import Notes
from reliab.result import TableResult, Tables, gather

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
_SITUATION = read.instance_of(DesignSituation, "DesignSituation objects")
_DERIVE = read.table_of(
    covs=read.list_of(read.number(0.02, 0.5), 30, distinct=True),
    distributions=read.list_of(read.one_of("weibull", "lognormal", "normal"), 30, distinct=True),
)


def require_few_enough(situations: int, loadings: int = 0, sampling: Sampling | None = None) -> None:
    if situations > MAX_SITUATIONS:
        raise InputError(f"this is above the limit of {MAX_SITUATIONS:,} situations. Use fewer.")
    if sampling and sampling.count * sampling.years * loadings > MOST_WORK:
        raise InputError(f"this is above the limit of {MOST_WORK:.0e} lifetimes × years × loadings. Use fewer.")


def _shared(situation: DesignSituation) -> dict[str, Any]:
    loads = {key: getattr(situation._loads, key) for key in ("years", "combination", "sampling")}
    return {"basis": situation._criteria.basis.tables} | {key: getattr(situation, key) for key in _SHARED} | loads


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibration(Immutable):
    situations: Sequence[DesignSituation] = required(read.list_of(_SITUATION, MAX_SITUATIONS))
    bounds: Mapping[str, Sequence[float]]
    weights: Any = argument(read.list_of(read.number(0, 1e30, above=True), MAX_SITUATIONS))
    method: str = argument(read.one_of("form", "sorm", "integration"), "integration")
    min_beta: float | None = None
    rounding: float = 0.05
    derive: Any = argument(lambda given: None if given is False else _DERIVE({} if given is True else given))
    vary: Any = None
    beam_weights: Mapping[str, float] = field(default_factory=dict)  # by name; they multiply the `weights`

    def __post_init__(self) -> None:
        super().__post_init__()
        self._fill(weights=(1.0,) * len(self.situations))
        first, notes = self.situations[0], Notes()
        self._refuse_what_differs(_shared(first))
        code = design_equation(first.format, first.factors, notes, calibrated=self.bounds or ())
        goal = {"target": first.target_beta, "min_beta": self.min_beta, "rounding": self.rounding}
        self.search: FactorSearch
        self.notes: Notes
        vars(self).update(
            notes=notes, vary=to_vary(self.vary), search=FactorSearch(code=code, bounds=self.bounds, **goal)
        )
        if self.derive is not None and code.strength != "specified":
            raise InputError(
                faults=[("derive", "needs a format that designs with the specified strength. Leave it out.")]
            )
        require_few_enough(len(self.situations), len(self._distinct()[1]), first._loads.sampling)
        self._record(self.notes, first)

    def _refuse_what_differs(self, shared: Mapping[str, Any]) -> None:
        if len(self.weights) != len(self.situations):
            raise InputError(faults=[("weights", f"give one for each of the {len(self.situations)} situations.")])
        for number, each in enumerate(self.situations, 1):
            for key in (
                key for key, value in _shared(each).items() if value is not shared[key] and value != shared[key]
            ):
                raise InputError(
                    f"situation {number} differs from the first in its {key}. All the situations of a calibration "
                    "must have the same."
                )
            if not (each._loads.nominals and each._loads.variable):
                raise InputError(f"situation {number} needs a snow or an occupancy load, and each load a `nominal`.")
            if {"wind", "uplift"} & set(each._loads.acting):
                raise InputError(f"situation {number} has wind, which a calibration does not yet take. Leave it out.")
            each.beam._require_simple_span("a calibration")
            require_depth(each.beam)

    def _distinct(self) -> tuple[list[Beam], list[DesignSituation], np.ndarray]:
        """Return the beams, a situation for each set of loads, and each situation's places in these two lists."""
        beams, loads = dict[Beam, int](), dict[Any, tuple[int, DesignSituation]]()
        places = [
            (
                beams.setdefault(each.beam, len(beams)),
                loads.setdefault(tuple(each.loads._given.values()), (len(loads), each))[0],
            )
            for each in self.situations
        ]
        return list(beams), [each for _, each in loads.values()], np.array(places).T

    def _record(self, notes: Notes, first: DesignSituation) -> None:
        code, basis, model, loaded = self.search.code, first._criteria.basis, first._loads, self._distinct()[1]
        record_format(notes, code)
        notes.extend(self.search.notes())
        given = dict.fromkeys(
            load for name in ("snow", "occupancy", "dead") for each in loaded if (load := getattr(each.loads, name))
        )
        notes.extend(note for each in given for note in built(each, basis, model.years, False).notes)
        notes.extend(first._criteria.notes, without=["eq-6.10a"])
        variable = [each._loads.acting[name] for each in loaded for name in each._loads.variable]
        both = any(each._loads.variable[1:] for each in loaded)
        record_combination(notes, _TOPIC, model.combination, first.loads.lifetimes, model.years, variable, both=both)
        if any(load.long_term for load in variable):
            record_storage(notes, code)
        basis.record_mixed(notes, "format", first.format)
        record_basis(notes, basis, first.target_beta, model.years)
        text = (
            "Each design situation is a simply supported, laterally braced beam in dry service, which fails in "
            "bending. Its self-weight is part of the dead load. The code's minimum roof loads are not applied."
        )
        notes.caution("conditions", _TOPIC, text)
        text = (
            "The design situations and their weights were chosen for this study. They do not come from a survey of "
            "buildings."
        )
        notes.caution("situations-chosen", _TOPIC, text)

    def _designed(self, beam: Beam) -> Member:
        notes, kind = self.notes, self.search.code.strength
        notes.extend(beam._strength.notes)
        member = member_of(beam, notes, size_effect=self.situations[0].size_effect)
        try:
            strength = member.strength_for_design(kind, notes)
        except AnalysisError as error:
            raise InputError(
                f"beam {beam.name!r} has no design strength. {error} You can also give it a specified strength."
            ) from None
        if beam._changed("unbraced_length", "self_weight", "service"):
            notes.note(
                "ideal-beam",
                _TOPIC,
                f"The calibration treats beam {beam.name} as braced and dry, with its self-weight in the dead load.",
            )
        text = f"Its design strength is {strength:.1f} MPa, {strength_origin(member.strength, kind)[1]}."
        notes.record_assumption("design-strength", f"beam {beam.name}", text, "this study")
        return replace(member, design_strength=strength)

    def run(self) -> TableResult:
        first, code, (beams, loaded, (member, loading)) = self.situations[0], self.search.code, self._distinct()
        beams = _named_apart(beams)
        designs = Designs(
            names=[beam.name for beam in beams],
            members=[self._designed(beam) for beam in beams],
            loadings=loadings_of(loaded, code, first._loads.sampling, "Lifetimes"),
            code=code,
            member=member,
            loading=loading,
            weights=np.array(self.weights)
            * np.array([self.beam_weights.get(beam.name, 1.0) for beam in beams])[member],
        )
        others = partial(variants.of_beams, designs, self.vary)
        tables = self.search.tables(
            designs.situations(self.method), others, self.notes, alone="situations" in self.vary
        )
        tables["variables"], symbols = variables.of_beams(designs)
        tables |= of_beams(loaded, code, symbols, calibrated=bool(self.bounds))
        tables |= damage_tables(replace(designs, weights=np.array(self.weights)), self.notes)
        if self.derive is not None:
            parallel.report("Deriving the specified strength", 0.0)
            tables |= derived_tables(designs, self.method, first.target_beta, **self.derive)
        return TableResult(tables=tables, notes=tuple(self.notes), _inputs=partial(self._inputs, beams))

    def _inputs(self, beams: list[Beam]) -> tuple[Tables, dict[str, Any]]:
        first = self.situations[0]
        settings = {"format": first.format, "years": first._loads.years, "method": self.method}
        tables = gather(beam._inputs()[0] for beam in beams)
        if "grades" in tables:  # beams may share a stock
            tables["grades"] = tables["grades"].drop_duplicates(ignore_index=True)
        return tables, {"calibration": settings}


def _named_apart(beams: list[Beam]) -> list[Beam]:
    """Number the beams that have one name, as those that were never named do."""
    counts = Counter(beam.name for beam in beams)
    return [
        beam._renamed(f"{beam.name[:90]} ({i})") if counts[beam.name] > 1 else beam for i, beam in enumerate(beams, 1)
    ]
