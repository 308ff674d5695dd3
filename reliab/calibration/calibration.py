"""The calibration of a code over design situations of beams and materials, in one edition or several."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from reliab import arguments as read
from reliab import parallel
from reliab.calibration import notation, variables, variants
from reliab.calibration.comparison import comparison_tables
from reliab.calibration.derived import derived_tables
from reliab.calibration.designs import Designs
from reliab.calibration.duration_factors import damage_tables
from reliab.calibration.editions import Edition, editions_of, read_editions, record_unused_goal, side_by_side
from reliab.calibration.loadings import loadings_of
from reliab.calibration.materials.design import designed
from reliab.calibration.materials.material import Material
from reliab.calibration.materials.situation import MaterialSituation
from reliab.calibration.scope import record_scope, refuse_what_differs, require_few_enough
from reliab.errors import InputError
from reliab.immutable import Immutable, argument, required
from reliab.members.analyses.alternatives import to_vary
from reliab.members.beam import Beam
from reliab.members.design.criteria import FACTORS
from reliab.members.situation import DesignSituation
from reliab.methods.cases.situations import MAX_SITUATIONS
from reliab.notes import Notes
from reliab.result import TableResult, Tables, gather

_DERIVE = read.table_of(
    covs=read.list_of(read.number(0.02, 0.5), 30, distinct=True),
    distributions=read.list_of(read.one_of("weibull", "lognormal", "normal"), 30, distinct=True),
)


def _entry(given: Any) -> MaterialSituation:
    if isinstance(given, MaterialSituation):
        return given
    example = "DesignSituation objects, or the situations of a Material"
    return MaterialSituation(read.instance_of(DesignSituation, example)(given))


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibration(Immutable):
    situations: Sequence[Any] = required(read.list_of(_entry, MAX_SITUATIONS))
    bounds: Mapping[str, Sequence[float]]
    weights: Any = argument(read.list_of(read.number(0, 1e30, above=True), MAX_SITUATIONS))
    editions: Any = argument(read_editions)
    factors: Any = argument(FACTORS)  # more than the situations have, such as those of the materials
    method: str = argument(read.one_of("form", "sorm", "integration"), "integration")
    min_beta: float | None = None
    rounding: float = 0.05
    derive: Any = argument(lambda given: None if given is False else _DERIVE({} if given is True else given))
    vary: Any = None
    beam_weights: Mapping[str, float] = field(default_factory=dict)  # by name; they multiply the `weights`

    def __post_init__(self) -> None:
        super().__post_init__()
        self._fill(weights=[each.weight for each in self.situations])
        if len(self.weights) != len(self.situations):
            raise InputError(faults=[("weights", f"give one for each of the {len(self.situations)} situations.")])
        refuse_what_differs(self.situations)
        first, notes, (members, loaded, _) = self._first, Notes(), self._distinct()
        editions = editions_of(
            self.editions,
            {"format": first.format, "factors": first.factors | (self.factors or {}), "calibrate": self.bounds},
            first._criteria.basis,
            notes,
            [material for _, material in members if material],
            target=first.target_beta,
            min_beta=self.min_beta,
            rounding=self.rounding,
        )
        self._editions: list[Edition]
        self.notes: Notes
        vars(self).update(notes=notes, vary=to_vary(self.vary), _editions=editions)
        for edition in editions if any("wind" in each.situation._loads.acting for each in loaded) else ():
            edition.require_wind()
        if self.derive is not None and (editions[0].code.strength != "specified" or all(own for _, own in members)):
            text = "needs a glulam beam, and a format that designs with the specified strength. Leave it out."
            raise InputError(faults=[("derive", text)])
        sampled = sum(each.is_sampled for each in loaded)
        require_few_enough(len(self.situations) * len(editions), sampled, first._loads.sampling)
        record_unused_goal(editions, notes)
        record_scope(notes, self.situations, editions)

    @property
    def _first(self) -> DesignSituation:
        return self.situations[0].situation

    def _distinct(self) -> tuple[list[tuple[Beam, Material | None]], list[MaterialSituation], np.ndarray]:
        """Return the members, a situation for each set of loads, and each situation's places in these two lists."""
        members, loads = dict[tuple[Beam, Material | None], int](), dict[Any, tuple[int, MaterialSituation]]()
        places = [
            (
                members.setdefault((each.situation.beam, each.material), len(members)),
                loads.setdefault(each.loading, (len(loads), each))[0],
            )
            for each in self.situations
        ]
        return list(members), [each for _, each in loads.values()], np.array(places).T

    def run(self) -> TableResult:
        first, (members, loaded, (member, loading)) = self._first, self._distinct()
        members = _named_apart(members)
        size = {"size_effect": first.size_effect}
        by_kind = {
            kind: [designed(*each, kind, self.notes, **size) for each in members]
            for kind in dict.fromkeys(each.code.strength for each in self._editions)
        }
        loadings = loadings_of(loaded, [each.code for each in self._editions], first._loads.sampling, "Lifetimes")
        of_beams = np.array([1.0 if own else self.beam_weights.get(beam.name, 1.0) for beam, own in members])
        places = {"member": member, "loading": loading, "weights": np.array(self.weights) * of_beams[member]}
        designs = [
            Designs(members=by_kind[each.code.strength], loadings=loadings, code=each.code, **places)
            for each in self._editions
        ]
        random, symbols = variables.of_designs(designs[0])
        parts = {each.name: self._of_edition(each, own, symbols) for each, own in zip(self._editions, designs)}
        tables = side_by_side(parts) | {"variables": random}
        if self.editions or designs[0].has_materials or designs[0].has_wind:
            tables |= comparison_tables(tables["situations"])
        tables |= damage_tables(replace(designs[0], weights=np.array(self.weights)).of_beams(), self.notes)
        if self.derive is not None:
            parallel.report("Deriving the specified strength", 0.0)
            tables |= derived_tables(designs[0].of_beams(), self.method, first.target_beta, **self.derive)
        beams = list(dict.fromkeys(beam for beam, own in members if not own or own.beam))
        return TableResult(tables=tables, notes=tuple(self.notes), _inputs=partial(self._inputs, beams))

    def _of_edition(self, edition: Edition, designs: Designs, symbols: set[str]) -> Tables:
        situations, others = designs.situations(self.method), partial(variants.of_designs, designs, self.vary)
        tables = edition.search.tables(situations, others, self.notes, alone="situations" in self.vary)
        edition.record_idle(situations, self.notes)
        return tables | notation.of_designs(designs, edition.format, symbols, calibrated=bool(edition.search.bounds))

    def _inputs(self, beams: list[Beam]) -> tuple[Tables, dict[str, Any]]:
        settings = {"format": self._first.format, "years": self._first._loads.years, "method": self.method}
        if self.editions:
            settings["editions"] = {name: dict(keys) for name, keys in self.editions.items()}
        tables = gather(beam._inputs()[0] for beam in beams)
        if "grades" in tables:  # beams may share a stock
            tables["grades"] = tables["grades"].drop_duplicates(ignore_index=True)
        return tables, {"calibration": settings}


def _named_apart(members: list[tuple[Beam, Material | None]]) -> list[tuple[Beam, Material | None]]:
    """Number the beams that have one name, as those that were never named do."""
    beams = list(dict.fromkeys(beam for beam, own in members if not own or own.beam))
    counts = Counter(beam.name for beam in beams)
    renamed = {
        beam: beam._renamed(f"{beam.name[:90]} ({i})") for i, beam in enumerate(beams, 1) if counts[beam.name] > 1
    }
    return [(renamed.get(beam, beam), own) for beam, own in members]
