"""What a form may offer: the bases with their grades, the built-in stocks, the places, and the example studies."""

from typing import Any

from load_models.bases import BASES, tables_of
from load_models.places import places
from reliab import units
from reliab.codes.glulam.grades import GRADES
from reliab.codes.glulam.rules import RULES
from reliab.glulam.published import STOCKS, built_in_stock
from reliab.study.examples import example_data, example_studies


def form_options() -> dict[str, Any]:
    stocks, examples = {name: built_in_stock(name) for name in STOCKS}, example_studies()
    return {
        "bases": {name: _basis(name) for name in BASES},
        "stocks": {
            name: {"grades": list(stock["grades"]), "thickness": units.parse(stock["thickness"], "length")}
            for name, stock in stocks.items()
        },
        "sites": sorted(place.label for place in places()),
        "occupancies": {name: name for name in tables_of("canada")["occupancy"]},
        "examples": examples,
        "data": {name: {key: data.decode() for key, data in example_data(name).items()} for name in examples},
    }


def _basis(name: str) -> dict[str, Any]:
    ((code, rules),) = (each for each in RULES.items() if each[1].figures["basis"] == name)
    return {
        "target": tables_of(name)["target"]["beta"],
        "grades": [grade.name for grade in GRADES.values() if grade.code == code],
        "lamination": rules.sections()[1],
    }
