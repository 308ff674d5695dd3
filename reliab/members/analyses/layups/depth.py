"""One search at one depth: its lay-ups as beams, simulated and measured against what is required."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from reliab import parallel
from reliab.glulam.beam import LayupModel
from reliab.glulam.grades import Grade
from reliab.glulam.layup import write_layup
from reliab.glulam.search.economy import Economy
from reliab.glulam.search.space import Space
from reliab.glulam.search.stages import MOST_COUNTS, Layup, Score, Task
from reliab.members.analyses.layups.merits import Merits, levels, merits_of
from reliab.members.design.model import SituationModel
from reliab.members.strength.simulation import simulate_each
from reliab.members.strength.specified import specify

if TYPE_CHECKING:
    from reliab.members.analyses.layups.search import LayupSearch
    from reliab.members.beam import Beam

_USUAL = 0.7  # of the most that a search may simulate


def layup_model_of(beam: "Beam") -> LayupModel:
    assert beam._strength.layup_model
    return beam._strength.layup_model


@dataclass(kw_only=True, eq=False)
class DepthSearch:
    search: "LayupSearch"
    names: list[str]  # of the grades that may be used; lay-ups to compare may have the stock's others, which follow
    space: Space
    economy: Economy
    span: float
    simulated: int = 0  # virtual beams so far

    @cached_property
    def grades(self) -> list[Grade]:
        models, lengths = self.search.beam.glulam.stock._models, self.search.beam.glulam.board_lengths
        grades = (models[name].grade for name in dict.fromkeys([*self.names, *models]))
        return [replace(each, boards=lengths) if lengths else each for each in grades]

    @property
    def stage(self) -> str:
        return f"Searching {self.search.beam.name}, {len(self.space.allowed)} laminations"

    def written(self, layup: Layup) -> str:
        return write_layup([self.grades[each].name for each in layup])

    def beam(self, layup: Layup, **simulation: int) -> "Beam":
        own = self.search.beam
        glulam = own.glulam.replace(layup=self.written(layup), **simulation)
        beam = self.search.beam_of(glulam, self.span, f"of {own.name}"[:100])
        self.search.notes.extend(beam._strength.notes)
        return beam

    def task(self, change: Callable[[Grade], Grade] = lambda grade: grade) -> Task:
        """Return the search, for grades that are changed so."""
        grades, search = [change(each) for each in self.grades], self.search

        def simulate(layups: Sequence[Layup], count: int, confirm: bool) -> Iterator[Score]:
            return self._scores(layups, grades, count, confirm)

        return Task(
            space=self.space,
            economy=self.economy,
            moes=np.array([float(each.moe.mean) for each in grades[: len(self.names)]]),
            needs=levels(
                search.moe, search.specified_strength, search.situation.target_beta if search.situation else None
            ),
            simulate=simulate,
            count=search.count,
            seed=search.beam.glulam.seed,
            both_faces=bool(search.situation) and search.hogs and not self.space.balanced,
        )

    def _scores(self, layups: Sequence[Layup], grades: list[Grade], count: int, confirm: bool) -> Iterator[Score]:
        before, self.simulated = self.simulated, self.simulated + count * len(layups)

        def progress(stage: str, share: float) -> None:
            done = (before + share * count * len(layups)) / (_USUAL * MOST_COUNTS * self.search.count)
            parallel.report(stage, min(done, 0.99))

        seed = self.search.beam.glulam.seed + confirm
        beams = [self.beam(each, count=count, seed=seed) for each in layups]
        models = [  # only the mean MOE is required, which does not depend on the production runs
            replace(layup_model_of(beam).within_run, laminations=tuple(grades[i] for i in each))
            for beam, each in zip(beams, layups)
        ]
        for virtual, beam, model in zip(simulate_each(self.stage, models, count, seed, progress), beams, models):
            merits = self._merits(beam._with_virtual_beams(virtual, model), confirm)
            yield Score(figures=merits.levels, errors=merits.level_errors, count=count, detail=merits)

    def _merits(self, beam: "Beam", confirm: bool) -> Merits:
        own, notes, found = beam._strength, self.search.notes, None
        if situation := self.search.situation:
            model = SituationModel(beam, situation._loads, situation._criteria, ["bending"], for_code=False)
            notes.extend(model.notes)
            found = model.beta("bending", situation._at)[0]
        return merits_of(
            own.virtual["mor_mpa"].to_numpy(),
            own.virtual["moe_mpa"].to_numpy(),
            lambda figures: specify(own, notes, figures=figures).specified_mpa,
            found,
            warnings=own.warnings,
            with_errors=confirm,
        )
