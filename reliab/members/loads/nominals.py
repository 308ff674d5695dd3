"""The loads of one beam of a schedule: those of the study, with that beam's own nominal values."""

from collections.abc import Container, Iterable, Mapping
from typing import Any

from reliab.arguments import Quantity
from reliab.errors import InputError
from reliab.members.basis import Basis
from reliab.members.loads.dead import Dead
from reliab.members.loads.loads import Loads
from reliab.members.loads.occupancy import Occupancy
from reliab.members.loads.snow import Snow
from reliab.members.loads.wind import DIRECTIONS, Wind
from reliab.notes import Notes


def _occupancy(given: Occupancy | None, use: str, notes: Notes) -> Occupancy:
    if use and not (given and given.model == use):
        return Occupancy(use, area_reduction=given.area_reduction if given else None)
    if given:
        return given
    text = (
        "An occupancy load whose use is not given has the statistics and the load duration of an office, and is not "
        'reduced for its area. For storage that is unsafe: give the use, in a column "use" or as a model in [loads].'
    )
    notes.caution("no-category", "loads", text)
    return Occupancy("office", area_reduction=False)


def _snow(basis: Basis, nominal: float, notes: Notes) -> Snow:
    table = basis.tables["snow"]
    if table["given"] != "ss":
        return Snow(nominal=nominal)
    text = (
        f"A snow load without a site is taken as {table['roof_ratio']:g} times the 50-year ground snow load, whose "
        f"annual maximum has a CoV of {table['annual']['cov']:g}. For the local scatter, give the site in [loads]."
    )
    notes.caution("no-site", "loads", text)
    return Snow(ss="1 kPa", sr=0, nominal=nominal)


def with_nominals(
    base: Loads | None, basis: Basis, nominals: Mapping[str, float], *, use: str, needed: Container[str], notes: Notes
) -> Loads:
    """Return the `base` with other `nominals`, by name. A load that is `needed` keeps its model even if it is zero."""
    found: dict[str, Any] = dict(base._arguments) if base else {}
    if use:
        found["occupancy"] = _occupancy(found.get("occupancy"), use, notes)
    for name in ("dead", "occupancy", "snow"):
        given, nominal = found.get(name), nominals.get(name, Quantity(0))
        if name not in nominals and (given or name not in needed):
            continue
        if not nominal and name not in needed and name != "dead":
            found[name] = None
        elif given and given.distribution is not None:
            text = "a value here cannot scale the user-defined distribution of [loads]. Leave the cell empty."
            raise InputError(faults=[(name, text)])
        elif name == "snow" and not given:
            found[name] = _snow(basis, nominal, notes)
        else:
            model = given or (Dead(nominal) if name == "dead" else _occupancy(None, "", notes))
            found[name] = model.replace(nominal=nominal)
    own = {key: nominals[name] for name, key in DIRECTIONS.items() if name in nominals}
    if own or (not found.get("wind") and any(name in needed for name in DIRECTIONS)):
        found["wind"] = (found.get("wind") or Wind(pressure=0)).replace(**own)
    if "roof_live" in nominals:
        found["roof_live"] = nominals["roof_live"] or False
    return Loads(**found)


def without_area(loads: Loads, basis: Basis, on_beam: Iterable[str], notes: Notes) -> Loads:
    """Return the loads of a beam that has no spacing, which is possible only if all of them are its own."""
    model = loads._model(basis, on_beam=frozenset(on_beam))
    if set(model.acting) - model.off_area or not isinstance(loads.roof_live, bool):
        raise InputError(faults=[("spacing", "the beam has no spacing. Give one, here or as `spacing` in [schedule].")])
    if model.nominals and model.nominals.roof_live:
        text = (
            "A beam that has only line and point loads, and no spacing, is not checked for the code's roof live load."
        )
        notes.caution("no-roof-live", "loads", text)
    return loads._variant(rough=False, roof_live=False)
