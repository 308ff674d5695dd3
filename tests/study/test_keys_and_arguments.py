"""A study key and the argument that it becomes accept the same numbers and choices, and have the same default."""

import dataclasses

import pytest

import reliab
from reliab.calibration.factors import FactorSearch
from reliab.members.analyses.claims.claim import Claim
from reliab.members.analyses.confidence import Confidence
from reliab.members.analyses.fire import FireExposure
from reliab.members.analyses.layups.search import LayupSearch
from reliab.members.analyses.sizing import Sizing
from reliab.members.assessment.evidence import BeamEvidence
from reliab.members.strength.specified import SpecifiedRule
from reliab.study.runner import json_schema

SCHEMAS = json_schema()["$defs"]
OBJECTS = {
    "AssessmentKeys": (BeamEvidence,),
    "BeamKeys": (reliab.Beam, reliab.Glulam),
    "CalibrationKeys": (FactorSearch,),
    "CheckKeys": (reliab.DesignSituation,),
    "ClaimKeys": (Claim,),
    "ConfidenceKeys": (Confidence,),
    "DeadKeys": (reliab.Dead,),
    "DeflectionKeys": (reliab.Deflection,),
    "FireKeys": (FireExposure,),
    "GradeKeys": (reliab.LaminationGrade,),
    "LayupKeys": (LayupSearch,),
    "MaterialKeys": (reliab.Material,),
    "LoadsKeys": (reliab.Loads,),
    "OccupancyKeys": (reliab.Occupancy,),
    "SizingKeys": (Sizing,),
    "SnowKeys": (reliab.Snow,),
    "SpecifiedKeys": (SpecifiedRule,),
    "StockKeys": (reliab.Stock,),
}
PAIRS = {
    f"{keys}.{field.name}": (SCHEMAS[keys]["properties"][field.name], field)
    for keys, kinds in OBJECTS.items()
    for kind in kinds
    for field in dataclasses.fields(kind)
    if field.metadata and field.name in SCHEMAS[keys]["properties"]
}
# The keyword of JSON Schema: whether the limit itself is allowed, and on which side of it nothing is.
ENDS = {"minimum": (True, -1), "maximum": (True, 1), "exclusiveMinimum": (False, -1), "exclusiveMaximum": (False, 1)}


def accepts(field, value):
    try:
        field.metadata["read"](value)
    except reliab.InputError:
        return False
    return True


def values_to_try(schema):
    """Yield values at and beside each limit of a key, and whether the key accepts them."""
    for form in schema.get("anyOf", schema.get("oneOf", [schema])):
        yield from ((each, True) for each in form.get("enum", ()))
        for end in ENDS.keys() & form.keys():
            allowed, side = ENDS[end]
            yield form[end], allowed
            yield form[end] + side * (1 if form["type"] == "integer" else 1e-6), False


@pytest.mark.parametrize("name", [name for name, (schema, _) in PAIRS.items() if list(values_to_try(schema))])
def test_the_same_limits(name):
    schema, field = PAIRS[name]
    assert [(value, accepts(field, value)) for value, _ in values_to_try(schema)] == list(values_to_try(schema))


def test_the_same_defaults():
    both = [(name, each.get("default"), field) for name, (each, field) in PAIRS.items()]
    both = [each for each in both if each[1] is not None and each[2].default not in (None, dataclasses.MISSING)]
    differ = [name for name, key, field in both if field.metadata["read"](key) != field.metadata["read"](field.default)]
    assert len(both) > 25 and not differ
