"""What a form may offer, and what its fields mean when they are empty. A form itself knows no engineering figure."""

import tomllib
from typing import Any

from load_models.bases import BASES, tables_of
from load_models.places import places
from reliab import units
from reliab.codes.formats import FORMATS
from reliab.codes.glulam.grades import GRADES, grade_named
from reliab.errors import InputError
from reliab.glulam.layup import parse_layup
from reliab.glulam.published import STOCKS, built_in_stock
from reliab.members.beam import Beam
from reliab.members.design.criteria import LEAST_TARGET
from reliab.members.layout import MOST_SPANS
from reliab.members.loads.on_beam import MOST_LOADS
from reliab.study.beams.beam_keys import BeamKeys
from reliab.study.core.parsing import MAX_STUDY_BYTES
from reliab.study.examples import example_data, example_studies
from reliab.study.registry import Study
from reliab.study.safety.criteria import DeflectionKeys
from reliab.study.safety.schedule import ScheduleKeys
from reliab.study.safety.spacing import SpacingSteps
from reliab.words import in_words

_WITH_DEFAULTS: dict[str, Any] = {
    "": (Study, "title", "basis", "units"),
    "beam.": (BeamKeys, "service", "self_weight"),
    "schedule.": (ScheduleKeys, "self_weight"),
    "deflection.": (DeflectionKeys, "loads"),
    "spacing.values.": (SpacingSteps, "count"),
}


def form_options() -> dict[str, Any]:
    return {
        "defaults": {
            prefix + key: section.model_fields[key].default
            for prefix, (section, *keys) in _WITH_DEFAULTS.items()
            for key in keys
        },
        "beam_name": Beam.name,
        "limits": {"spans": MOST_SPANS, "loads": MOST_LOADS, "target": LEAST_TARGET, "study_mb": MAX_STUDY_BYTES / 1e6},
        "bases": {name: _basis(name) for name in BASES},
        "stocks": {name: list(built_in_stock(name)["grades"]) for name in STOCKS},
        "sites": sorted(place.label for place in places()),
        "examples": {name: _example(name, text) for name, text in example_studies().items()},
    }


def _basis(name: str) -> dict[str, Any]:
    tables = tables_of(name)
    code = FORMATS[usual := tables["design"]["format"]].rules
    return {
        "target": tables["target"]["beta"],
        "years": tables["target"]["years"],
        "format": usual,
        "formats": {key: in_words("format", key) for key, each in FORMATS.items() if each.rules == code},
        "grades": [grade.name for grade in GRADES.values() if grade.code == code],
        "snow": tables["snow"]["given"],
        "occupancies": {key: _pressure(each["nominal_kpa"]) for key, each in tables["occupancy"].items()},
    }


def _pressure(kpa: float) -> dict[str, str]:
    return {"si": f"{kpa:.3g} kPa", "imperial": f"{kpa * units.kPa / units.psf:.3g} psf"}


def _example(name: str, text: str) -> dict[str, Any]:
    files = {file: content.decode() for file, content in example_data(name).items()}
    keys = tomllib.loads(text)
    for beam in (each for each in keys.get("beams", {}).values() if "grade" in each):
        beam["grade"] = grade_named(beam["grade"]).name  # as the form lists it
    return {"text": text, "keys": keys, "files": files}


def read_value(kind: str, text: str) -> Any:
    """Return what a study would make of this text, or None if it would refuse it.

    `kind` is that of a quantity, such as "length", which is returned in N and mm. It may also name a built-in stock,
    and the text is then a lay-up.
    """
    try:
        if kind in STOCKS:
            stock = built_in_stock(kind)
            layup = parse_layup(text, stock["grades"])
            depth = len(layup) * units.parse(stock["thickness"], "length")
            texts = {"si": f"{depth:.4g} mm", "imperial": f"{depth / units.inch:.4g} in"}
            return {"laminations": layup, "depth": depth, "depth_text": texts}
        return units.parse(text, kind) if kind in units.KINDS else None
    except InputError:
        return None
