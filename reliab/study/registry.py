"""The sections of a study, in the order in which they run.

To add an analysis, write a module with its keys and a `prepare`, and give it a line here. `prepare` checks
the input and returns the job; all sections are prepared before any job runs.
"""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, create_model

from reliab.study.beams import beams, classical, design_values, fire, stocks
from reliab.study.beams.beam_keys import BeamKeys, SimulationKeys
from reliab.study.beams.shear_keys import ShearKeys
from reliab.study.beams.stock_keys import StockKeys
from reliab.study.calibration import beams as calibration
from reliab.study.calibration.keys import CalibrationKeys
from reliab.study.choices import claims, layups, parameter_studies
from reliab.study.core.context import Prepare
from reliab.study.core.fields import LISTED, WHOLE, Name, Section
from reliab.study.data import fits, grading, knot_surveys, snow_records
from reliab.study.problems import problems
from reliab.study.safety import assessment, check, criteria, loads, schedule, spacing, uncertainty

MAX_ENTRIES = 500


def _named(keys: Any) -> Any:
    return Annotated[dict[Name, keys], Field(max_length=MAX_ENTRIES)]


# key: (its schema, its `prepare`)
SECTIONS: dict[str, tuple[Any, Prepare]] = {
    "fits": (_named(fits.FitKeys), fits.prepare),
    "grading": (_named(grading.GradingKeys), grading.prepare),
    "knot_surveys": (_named(knot_surveys.SurveyKeys), knot_surveys.prepare),
    "snow_records": (_named(snow_records.RecordKeys), snow_records.prepare),
    "stocks": (_named(StockKeys), stocks.prepare),
    "beams": (_named(BeamKeys), beams.prepare),
    "loads": (loads.LoadsKeys, loads.prepare),
    "specified_strength": (design_values.SpecifiedKeys, design_values.prepare_bending),
    "shear": (ShearKeys, design_values.prepare_shear),
    "deflection": (criteria.DeflectionKeys, criteria.prepare_deflection),
    "check": (check.CheckKeys, check.prepare_check),
    "sizing": (check.SizingKeys, check.prepare_sizing),
    "schedule": (schedule.ScheduleKeys, schedule.prepare),
    "spacing": (spacing.SpacingKeys, spacing.prepare),
    "assessment": (assessment.AssessmentKeys, assessment.prepare),
    "confidence": (uncertainty.ConfidenceKeys, uncertainty.prepare_confidence),
    "assumptions": (uncertainty.AssumptionKeys, uncertainty.prepare_assumptions),
    "fire": (fire.FireKeys, fire.prepare),
    "parameter_studies": (_named(parameter_studies.GridKeys), parameter_studies.prepare),
    "layups": (_named(layups.LayupKeys), layups.prepare),
    "claims": (_named(claims.ClaimKeys), claims.prepare),
    "classical": (_named(classical.ClassicalKeys), classical.prepare),
    "problems": (_named(problems.ProblemKeys), problems.prepare),
    "calibration": (CalibrationKeys, calibration.prepare),
}
# Prepared even where the study lacks them, with None for their keys. They have a job only if it calls for one.
IMPLIED = ("confidence",)
_Words = Annotated[str, Field(max_length=200)]


def _day(given: Any) -> Any:
    """TOML has dates of its own, and a year is a number."""
    return str(given) if isinstance(given, datetime.date) or type(given) is int else given


class _Head(Section):
    title: Annotated[str, Field(max_length=500)] = "reliab study"
    """The title of the report."""
    project: _Words | None = None
    """The project, for the job block of a calculation sheet. In other reports it stands under the title."""
    engineer: _Words | None = None
    """The engineer, likewise. By default the job block names the authors."""
    authors: Annotated[list[_Words], LISTED, Field(max_length=50)] | None = None
    """A name or a list of names, to stand under the title."""
    date: Annotated[_Words, BeforeValidator(_day)] | None = None
    """A date, or any text, for the job block or under the title."""
    seed: Annotated[int, WHOLE, Field(ge=0, lt=2**63)] = 1
    """The seed of the random numbers."""
    basis: Annotated[str, Field(max_length=1000)] = "canada"
    """The design basis, which sets the code, the load models, the model uncertainties and the target β together:
    "canada", "europe", "us", or the path of your own file.
    """
    units: Literal["si", "imperial"] = "si"
    """The units of the summary, the figures, the report and the workbook. The stored tables are always in SI."""
    simulation: SimulationKeys = SimulationKeys()
    """Defaults for every simulated beam."""


_fields: dict[str, Any] = {key: (keys | None, None) for key, (keys, _) in SECTIONS.items()}
Study = create_model("Study", __base__=_Head, __doc__="A reliab study. A section that is present is run.", **_fields)
