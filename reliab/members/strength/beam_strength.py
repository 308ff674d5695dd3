"""The strength and stiffness of one beam: as a sample, as a distribution, and with the size at which they hold."""

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab.codes.glulam.grades import SCATTER, StressGrade, grade_named, namesake
from reliab.codes.glulam.rules import RULES
from reliab.errors import InputError
from reliab.glulam.beam import Geometry, LayupModel, MomentDiagram
from reliab.glulam.layup import parse_layup
from reliab.glulam.specimens import Specimens
from reliab.members.strength.fitting import FITTED, MOST_FITTED, TAIL_FROM, Summary, fit_one, lognormal_like, summarise
from reliab.members.strength.simulation import simulate, simulate_each
from reliab.members.strength.zone_strengths import ZoneStrengths
from reliab.notes import Note, Notes
from reliab.probability.marginal import Marginal

if TYPE_CHECKING:
    from reliab.members.beam import Beam

_FEW_TESTS = 19
_LEAST_COV = 0.02  # assumed; below it, a CoV was probably passed where a library takes the standard deviation


class BeamStrength:
    """Exactly one of `layup_model`, `tests` and `given` holds it. A named `grade` has a `given` one.

    A lay-up is on a simple span here, as long as the beam's longest. `whole` is the beam on its own supports.
    """

    grade: StressGrade | None = None
    layup_model: LayupModel | None = None
    tests: Specimens | None = None
    given: Marginal | None = None
    moe_tests: Specimens | None = None
    reference_size: Geometry  # with the loading at which the strength holds, and the width of the widest piece
    diagram: MomentDiagram | None = None  # of the `whole`
    is_variant = False  # one of the many that a search tries, which needs no fit

    def __init__(self, beam: "Beam") -> None:
        self.glulam, self.name, self.topic = beam.glulam, beam.name, f"beam {beam.name}"
        self.moe: Any = None  # its distribution, unless it is simulated
        self.notes, self.warnings = Notes(), tuple[Note, ...]()
        self.ensembles: dict[Any, Any] = {}
        self._fitted: dict[str, Marginal | InputError] = {}
        self._spans: dict[tuple[float, bool], BeamStrength] = {}
        if self.glulam.stress_grade is not None:
            self._of_grade(beam, self.glulam.stress_grade)
        elif self.glulam.layup is not None:
            self._of_layup(beam._geometry, self.glulam.layup)
            self.diagram = beam._layout.diagram(self.glulam.loading, self.glulam.load_gap)
        else:
            self._measured(beam._geometry, beam.piece_width or beam.width)

    def _of_grade(self, beam: "Beam", written: str) -> None:
        self.grade = grade = grade_named(written)
        notes, topic, listed = self.notes, self.topic, grade.values
        if other := namesake(written):
            text = f"If you mean {other.name}, which is weaker in shear, write that."
            notes.caution("grade-namesake", topic, f'"{written}" is taken as {grade.name}. {text}')
        text = (
            f"The code lists for {grade.name} a strength of {listed.bending:.4g} MPa in bending and "
            f"{listed.shear:.3g} MPa in shear,"
        )
        source = RULES[grade.code].figures["source"]
        notes.record_assumption("grade", topic, f"{text} and an MOE of {listed.moe:.5g} MPa.", source)
        text = (
            f"The strength is lognormal with a CoV of {SCATTER['strength']:g}, and the MOE is lognormal with a CoV of "
            f"{SCATTER['moe']:g}."
        )
        notes.record_assumption("grade-scatter", topic, text, SCATTER["source"])
        notes.record_assumption("grade-percentile", topic, grade.derivation)
        self.given, self.moe = grade.strength(beam._span if beam.depth else None), grade.moe
        self.reference_size = replace(beam._geometry, width=beam._span.piece_width, load_gap=None)

    def _of_layup(self, size: Geometry, written: str) -> None:
        stock, lengths = self.glulam.stock, self.glulam.board_lengths
        models = [stock._models[name] for name in parse_layup(written, stock.grades)]
        self.layup_model = LayupModel(
            geometry=size,
            laminations=tuple(replace(each.grade, boards=lengths) if lengths else each.grade for each in models),
            zone_length=float(stock.zone_length),
            failure=stock.failure,
            joint_stagger=float(stock.joint_stagger),
            yield_strain=stock.yield_strain or 0.0,
            run_cov=stock.run_cov or 0.0,
            run_correlation=stock.run_correlation or 0.0,
        )
        self.reference_size = replace(size, width=float(stock.tested_width))
        self.notes.extend(stock._notes)
        self.warnings = tuple(note for each in dict.fromkeys(models) for note in each.warnings)
        (least, most), longest = stock.tested_depths or (0, math.inf), stock.tested_span or math.inf
        if not least <= size.depth <= most or size.span > longest:
            self._warn(
                "untested-size",
                f"This beam is {size.depth:.0f} mm deep and {size.span / 1000.0:.3g} m long, but {stock.name} was "
                f"tested only at depths of {least:.0f} to {most:.0f} mm and spans up to {longest / 1000.0:.3g} m. Its "
                "strength is extrapolated, so confirm it by tests or by the code's size factor.",
            )

    def _measured(self, size: Geometry, piece_width: float) -> None:
        glulam, self.reference_size = self.glulam, replace(size, width=float(piece_width))
        if tested := glulam.tested_at:
            gap = size.load_gap and size.load_gap * tested.span / size.span
            self.reference_size = Geometry(**{key: float(each) for key, each in tested.items()}, load_gap=gap)
        if isinstance(glulam.strength, Specimens):
            self.tests = self._counted(glulam.strength)
            if glulam.fit == "weibull-tail" and (count := round(glulam.tail * len(self.tests.values))) < _FEW_TESTS:
                self.warnings += (
                    Note(
                        "few-tests",
                        f"The fit to the lower tail is based on only {count} tests, so β is uncertain. Use a larger "
                        "tail, or fit the whole sample.",
                    ),
                )
        else:
            self.given = glulam.strength
            if 0 < (cov := float(glulam.strength.sd / glulam.strength.mean)) < _LEAST_COV:
                text = (
                    f"The strength has a CoV of only {cov:.2%}, which is far less than timber has, so β may be much "
                    "too high."
                )
                self._warn("doubtful-scatter", f"{text} Check that a CoV was not given as the standard deviation.")
        self.moe = glulam.moe
        if isinstance(glulam.moe, Specimens):
            self.moe_tests, self.moe = self._counted(glulam.moe), lognormal_like(glulam.moe.values)
            text = "The MOE is lognormal, with the mean and the standard deviation of its tests."
            self.notes.record_assumption("moe-model", self.topic, text)

    def _counted(self, tests: Specimens) -> Specimens:
        self.warnings += tests.warnings
        self.notes.extend(tests.warnings)
        if (failures := int((~tests.censored).sum())) < _FEW_TESTS:
            self._warn(
                "few-tests",
                f"The strength is fitted to only {failures} tests, so its lower tail and β are uncertain. Use the "
                "results that include the statistical uncertainty, or test more beams.",
            )
        return tests

    def _warn(self, code: str, text: str) -> None:
        self.warnings += tuple(self.notes.warn(code, self.topic, text))

    @cached_property
    def virtual(self) -> pd.DataFrame:
        """The virtual beams."""
        return simulate([self])

    def like(self, layup_model: LayupModel) -> "BeamStrength":
        """Return the strength of the same wood under another model."""
        other, keys = (
            object.__new__(BeamStrength),
            ("glulam", "name", "topic", "moe", "notes", "warnings", "is_variant"),
        )
        vars(other).update({key: getattr(self, key) for key in keys}, ensembles={}, _fitted={}, _spans={})
        other.layup_model = layup_model
        other.reference_size = replace(layup_model.geometry, width=self.reference_size.width)
        return other

    @cached_property
    def whole(self) -> "BeamStrength":
        return self.like(replace(self.layup_model, diagram=self.diagram)) if self.layup_model and self.diagram else self

    @property
    def is_balanced(self) -> bool:
        assert self.layup_model
        return self.layup_model.laminations == self.layup_model.laminations[::-1] and not self.layup_model.joint_stagger

    def on_span(self, span: float, *, hogging: bool) -> "BeamStrength":
        """Return the strength of the lay-up on this simple span, under a uniform load that acts down or up."""
        assert self.layup_model
        size, hogging = replace(self.layup_model.geometry, span=span, load_gap=None), hogging and not self.is_balanced
        if size == self.layup_model.geometry and not hogging:
            return self
        if (span, hogging) not in self._spans:
            x = np.linspace(0, span, 201)
            diagram = MomentDiagram.of(x, x * (x - span)) if hogging else None
            model = replace(self.layup_model.within_run, geometry=size, diagram=diagram)
            self._spans[span, hogging] = other = self.like(model)
            (other.virtual,) = simulate_each("", [model], self.glulam.count, self.glulam.seed, lambda *_: None)
        return self._spans[span, hogging]

    @cached_property
    def in_zones(self) -> ZoneStrengths:
        return ZoneStrengths(self)

    @property
    def mean_moe(self) -> float:
        """NaN if it is not known. The variation between production runs has a mean of 1, and would only add noise."""
        if self.layup_model:
            return float(self.virtual["moe_in_run_mpa"].to_numpy().mean())
        return float(self.moe.mean) if self.moe else math.nan

    @property
    def sample(self) -> np.ndarray | None:
        if self.layup_model:
            return self.virtual["mor_mpa"].to_numpy()
        return self.tests.values if self.tests else None

    @property
    def stiffness(self) -> Marginal | np.ndarray | None:
        return self.virtual["moe_mpa"].to_numpy() if self.layup_model else self.moe

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.given or np.asarray(self.sample))

    @property
    def fit_name(self) -> str:
        if self.given or self.glulam.fit != "auto":
            return "given" if self.given else self.glulam.fit
        return (
            "weibull-tail" if (len(self.tests.values) if self.tests else self.glulam.count) >= TAIL_FROM else "weibull"
        )

    @property
    def to_fit(self) -> tuple[np.ndarray, np.ndarray | None]:
        return np.asarray(self.sample)[:MOST_FITTED], self.tests.censored[:MOST_FITTED] if self.tests else None

    def _fit(self, name: str) -> Marginal | InputError:
        if name not in self._fitted:
            self._fitted[name] = self.given or fit_one(name, *self.to_fit, self.glulam.tail)
        return self._fitted[name]

    @property
    def fits(self) -> dict[str, Marginal]:
        names = ("given",) if self.given else FITTED
        return {name: each for name in names if isinstance(each := self._fit(name), Marginal)}

    @cached_property
    def model(self) -> Marginal:
        """The distribution that stands for the strength."""
        model = lognormal_like(np.asarray(self.sample)) if self.is_variant else self._fit(self.fit_name)
        if isinstance(model, InputError):
            raise InputError(f"{self.topic}: {model}")
        return model
