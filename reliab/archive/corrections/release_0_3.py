"""What reliab 0.3 corrected."""

from collections.abc import Callable
from typing import Any

from reliab import units
from reliab.archive.comparison import Change
from reliab.archive.corrections.correction import (
    CALIBRATED,
    UNDER_LOADS,
    Correction,
    Study,
    beams_behind,
    differs,
    loads_behind,
    of_records,
)
from reliab.codes.specified import present_size_factor, size_effect


def _is_code_side(change: Change) -> bool:
    return change.table == "code_spacing" or change.label("criterion") == "code"


def _in_bending_alone(study: Study) -> None:
    study["spacing"]["limit_states"] = ["bending"]


def _own_limit_alone(study: Study) -> None:
    study["deflection"]["code_limits"] = False


def _no_least_loads(study: Study) -> None:
    study["loads"] |= dict.fromkeys(("roof_live", "minimum_snow", "rain_on_snow"), False)


def _holds_deflection(change: Change) -> bool:
    return change.table in ("verdicts", "sizing") or change.label("limit_state") == "deflection"


def _sections(study: Study) -> list[dict[str, Any]]:
    return [study[name] for name in ("spacing", "check", "sizing", "calibration") if name in study]


def _has_factor(*names: str) -> Callable[[Study, Change], bool]:
    def bears(study: Study, change: Change) -> bool:
        given = {name for keys in _sections(study) for name in keys.get("factors", ())}
        return change.table in (*UNDER_LOADS, *CALIBRATED) and bool(given & set(names))

    return bears


def _in_europe(key: str) -> Callable[[Study, Change], bool]:
    def bears(study: Study, change: Change) -> bool:
        eurocode = any(keys.get("format") == "eurocode" for keys in _sections(study))
        return eurocode and any(key in beam for beam in beams_behind(study, change))

    return bears


def _burns_braced(study: Study, change: Change) -> bool:
    in_fire = change.table.startswith("fire")
    return in_fire and any("unbraced_length" in each for each in (study["fire"], *beams_behind(study, change)))


def _on_small_specimens(study: Study, change: Change) -> bool:
    def is_small(beam: dict[str, Any]) -> bool:
        size = beam.get("strength", {}).get("tested_at", beam if "strength" in beam else None)
        lengths = size and [units.parse(size[key], "length") for key in ("width", "depth", "span")]
        return bool(lengths and size_effect(*lengths) > present_size_factor(*lengths))

    return any(map(is_small, beams_behind(study, change)))


def _by_outer_rule(study: Study, stock: str | None) -> bool:
    own = study.get("stocks", {}).get(stock)
    return stock == "douglas-fir" if own is None else own.get("failure") == "outer"


def _may_yield(study: Study, change: Change) -> bool:
    searches = [study["layups"][name]] if (name := change.label("search")) else []
    return any(_by_outer_rule(study, each.get("stock")) for each in (*beams_behind(study, change), *searches))


def _elastic(study: Study) -> None:
    for section in ("beams", "layups"):
        for name in (each.get("stock") for each in study.get(section, {}).values()):
            if _by_outer_rule(study, name):
                study.setdefault("stocks", {}).setdefault(name, {"base": name})["failure"] = "outer-elastic"


CORRECTIONS = (
    Correction(
        text="Simulated beams yield in compression, weak finger joints gain less from their neighbours, and the MOE "
        "varies between production runs",
        bears=_may_yield,
        old='failure = "outer-elastic" in the stock',
        undo=_elastic,
    ),
    Correction(
        text="The maximum spacing covers shear and deflection too",
        bears=lambda study, change: change.table == "code_spacing",
        old='limit_states = ["bending"]',
        undo=_in_bending_alone,
    ),
    Correction(
        text="A study's limit on the deflection replaces only the code's limit under the same loads",
        bears=lambda study, change: "deflection" in study and _holds_deflection(change),
        old="code_limits = false",
        undo=_own_limit_alone,
    ),
    Correction(
        text="The assumed target β in deflection no longer affects a verdict",
        bears=lambda study, change: "deflection" not in study and change.label("criterion") == "target",
        old="target_beta = 1.5 in [deflection]",
    ),
    Correction(
        text="Deflection has no default target β that affects a verdict",
        bears=lambda study, change: change.label("criterion") == "target",
        old="target_beta = 1.5",
        default=(r"deflection\.target_beta", 1.5),
    ),
    Correction(
        text="The default limit of [deflection] is the code's, not span/180",
        bears=lambda study, change: _holds_deflection(change),
        old="span_ratio = 180",
        default=(r"deflection\.span_ratio", 180),
    ),
    Correction(
        text="Between braces, the default buckling coefficient in a fire is π, not 3.54",
        bears=_burns_braced,
        old="buckling_coefficient = 3.54",
        default=(r"fire\.buckling_coefficient", 3.54),
    ),
    Correction(
        text="A calibration of beams finds β by integration, not by SORM",
        bears=lambda study, change: change.table in CALIBRATED and "problem" not in study.get("calibration", {}),
        old='method = "sorm"',
        default=(r"calibration\.method", "sorm"),
    ),
    Correction(
        text="The code check includes the minimum roof loads",
        bears=lambda study, change: _is_code_side(change),
        old="roof_live, minimum_snow and rain_on_snow = false",
        undo=_no_least_loads,
        sign=lambda old, new: any(table["least_load"].any() for table in new.values() if "least_load" in table),
    ),
    Correction(
        text="All sections share their criteria, key by key",
        bears=lambda study, change: (
            change.table in (*UNDER_LOADS, *CALIBRATED)
            and (
                len({repr(keys.get("factors")) for keys in _sections(study)}) > 1
                or (study.get("spacing", {}).get("size_effect") is False and change.table in ("verdicts", "sizing"))
            )
        ),
        old="each section's own keys",
    ),
    Correction(
        text="An occupancy load of the study's own is not reduced by area",
        bears=lambda study, change: (
            (_is_code_side(change) or change.table in CALIBRATED)
            and any(
                each.get("model") not in ("office", "residence") for each in loads_behind(study, change)["occupancy"]
            )
        ),
        old="area_reduction = true",
    ),
    Correction(
        text="Between braces, the effective length is that of a constant moment",
        bears=lambda study, change: (
            change.table in UNDER_LOADS and any("unbraced_length" in beam for beam in beams_behind(study, change))
        ),
        old="a shorter unbraced_length",
    ),
    Correction(
        text="A beam keeps its own bracing in a fire",
        bears=lambda study, change: _burns_braced(study, change) and "unbraced_length" not in study["fire"],
        old="the span as unbraced_length in [fire]",
    ),
    Correction(
        text="With national factors, dead load alone keeps 1.35, ψ enters the deflection, and wet kmod is tabulated",
        bears=_has_factor("gamma_g", "psi_snow", "psi_occupancy", "k_mod", "k_mod_permanent"),
        old="gamma_g_alone, equal to gamma_g",
    ),
    Correction(
        text="The Eurocode takes a beam's specified_strength as its fm,k",
        bears=_in_europe("specified_strength"),
        old="no specified_strength",
    ),
    Correction(
        text="Snow no longer creeps with the occupancy load, in the β of the final deflection",
        bears=lambda study, change: (
            _holds_deflection(change)
            and not _is_code_side(change)
            and all(loads_behind(study, change).get(key) for key in ("snow", "occupancy"))
            and loads_behind(study, change).get("format", study.get("check", {}).get("format")) == "eurocode"
        ),
    ),
    Correction(
        text="Small specimens lose the whole size effect, without the code's cap of 1.3",
        bears=_on_small_specimens,
        old="tested_at 70 × 200 mm on 3.739 m",
    ),
    Correction(
        text="False readings of a snow record are left out",
        bears=lambda study, change: of_records("daily")(study, change) or of_records("maxima")(study, change),
        old='suspect_readings = "keep"',
        sign=differs(snow_fits="mean"),
    ),
)
