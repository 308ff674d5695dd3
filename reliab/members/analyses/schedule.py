"""Many beams, each under its own loads and at its own spacing: both verdicts, and the smallest section for each."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from reliab import parallel
from reliab.codes.glulam.rules import title_of
from reliab.errors import AnalysisError, InputError
from reliab.members.analyses.sizing import Sizing
from reliab.members.analyses.verification import verdict_rows
from reliab.members.design.member import OF_ONE_SIZE
from reliab.members.design.zones.tables import reactions
from reliab.notes import IN_MESSAGE, Note, Notes, failure, status_columns
from reliab.result import TableResult

if TYPE_CHECKING:
    from reliab.members.situation import DesignSituation

Row = dict[str, Any]
Rows = dict[str, list[Row]]  # by table
_TEXTS = ("grade", "spans", "governs", "where", "combination", "code")
_FIGURES = (
    *(
        "width_mm",
        "depth_mm",
        "span_m",
        "unbraced_length_m",
        "spacing_m",
        "dead_kpa",
        "occupancy_kpa",
        "snow_kpa",
        "wind_kpa",
        "uplift_kpa",
    ),
    *("utilisation", "beta", "target_beta", "max_reaction_kn", "min_reaction_kn"),
    *("code_width_mm", "code_depth_mm", "target_width_mm", "target_depth_mm"),
)
_SWITCHES = ("self_weight", "meets_code", "meets_target", "target_section_meets_code")
_EMPTY = dict.fromkeys(_TEXTS, "") | dict.fromkeys(_FIGURES, math.nan) | dict.fromkeys(_SWITCHES)


def _described(situation: "DesignSituation") -> Row:
    beam, loads, grade = situation.beam, situation._loads, situation.beam._strength.grade
    size, layout = beam._geometry, beam._layout
    on_area = set(loads.acting) - loads.off_area or situation.loads.roof_live
    spacing = (on_area and situation.spacing) or math.nan
    parts = (
        f"({length / 1e3:g} m)" if overhang else f"{length / 1e3:g} m"
        for length, overhang in zip(layout.lengths, layout.is_overhang)
    )
    row: Row = {"grade": grade.name if grade else "", "width_mm": size.width, "depth_mm": size.depth}
    row |= {"spans": " + ".join(parts), "span_m": size.span / 1e3, "spacing_m": spacing / 1e3}
    row |= {"self_weight": beam.self_weight, "unbraced_length_m": (beam.unbraced_length or 0) / 1e3}
    row |= {"target_beta": situation.target_beta, "code": title_of(situation._criteria.code)}
    return row | {
        f"{name}_kpa": load.nominal * 1e3 for name, load in loads.acting.items() if name not in loads.off_area
    }


def _checked(situation: "DesignSituation", rows: Rows, notes: Notes) -> Row:
    model, states, (code, target), own = verdict_rows(situation, spacings=False)
    states.pop("system")
    rows["check"] += states.values()
    rows["verdicts"] += [code | {"limited_by": ""}, target | {"limited_by": ""}]
    notes.extend(own)
    for state in (
        each for each in states.values() if each["status"] != "ok" and each["warning_codes"] != "beta-is-bound"
    ):
        notes.warn(state["warning_codes"], "", state["message"])
    found = {"meets_code": code["meets"], "meets_target": target["meets"], "beta": target["beta_strength"]}
    if code["governs"]:
        governing = states[code["governs"]]
        found |= {"governs": code["governs"]} | {key: governing[key] for key in ("utilisation", "where", "combination")}
    if model.loads.nominals:
        rows["reactions"] += (supports := reactions(model.zone_check(situation._at)))
        found["max_reaction_kn"] = max(each["max_kn"] for each in supports)
        found["min_reaction_kn"] = min(each["min_kn"] for each in supports)
    return found


def _sized(situation: "DesignSituation", limits: Mapping[str, Any], rows: Rows, notes: Notes) -> Row:
    sizing, found, of_sections = Sizing(situation=situation, **limits), dict[str, Any](), Notes()
    notes.extend(sizing.notes(), without=["unused-key"])
    for row in sizing.smallest(notes, of_sections):
        rows["sizing"].append(row)
        found |= {f"{row['criterion']}_{key}": row[key] for key in ("width_mm", "depth_mm")}
        if math.isnan(row["depth_mm"]):
            text = f"No section within the limits meets the {'code' if row['criterion'] == 'code' else 'target β'}."
            notes.warn("no-section", "", text)
        elif row["criterion"] == "target":
            found["target_section_meets_code"] = row["meets_code"]
    said = {code for note in notes for code in note.code.split()}  # of the section that the beam has
    new = [note for note in of_sections if note.kind == "warning" and note.code not in {*said, "beta-is-bound"}]
    notes.extend(replace(note, text=f"For a smallest section: {note.text}", topic="") for note in new)
    return found


def _of_beam(situation: "DesignSituation", limits: Mapping[str, Any], rows: Rows, shared: Notes) -> Row:
    """A beam that cannot be checked, as one that is too slender, may still be sized."""
    row, notes, faults = _described(situation), Notes(*situation._notes), list[Note]()
    steps = [lambda: _checked(situation, rows, notes)] * bool(situation.beam.depth)
    steps += [lambda: _sized(situation, limits, rows, notes)] * (not situation.beam.glulam.layup)
    for step in steps:
        try:
            row |= step()
        except (InputError, AnalysisError) as error:
            faults = faults or failure(error, "refused")
    own = list[Note]()
    for note in notes:
        of_beam = not note.topic or note.topic.startswith("beam ")
        if of_beam and note.kind in (*IN_MESSAGE, "note"):
            own.append(replace(note, kind="remark") if note.kind == "note" else note)
        elif note.code not in OF_ONE_SIZE:  # what the beams assume is said once, but a condition names its beams
            shared.extend([replace(note, topic="schedule") if of_beam and note.kind != "caution" else note])
    return row | status_columns(faults, own)


def run_schedule(
    situations: Sequence["DesignSituation"], limits: Mapping[str, Any], unread: Iterable[tuple[str, Note]] = ()
) -> TableResult:
    """`limits` are those of sizing. `unread` has the name and the fault of each row that describes no valid beam."""
    rows: Rows = {name: [] for name in ("check", "verdicts", "reactions", "sizing")}
    found, notes, by_loads = dict[int, Row](), Notes(), dict[int, list[int]]()
    for i, each in enumerate(situations):
        by_loads.setdefault(id(each._loads), []).append(i)
    last = {some[-1] for some in by_loads.values()}
    for i in parallel.steps("Checking the schedule", range(len(situations))):
        found[i] = _of_beam(situations[i], limits, rows, notes)
        situations[i]._models.clear()  # a long schedule would otherwise keep every beam's integrals
        if i in last:
            situations[i]._loads._derived.clear()
    listed = [{"beam": each.beam.name} | _EMPTY | found[i] for i, each in enumerate(situations)]
    listed += [{"beam": name} | _EMPTY | status_columns([fault]) for name, fault in unread]
    tables = {"schedule": pd.DataFrame(listed).astype(dict.fromkeys(_SWITCHES, "boolean"))}
    tables |= {name: pd.DataFrame(each) for name, each in rows.items() if each}
    if "verdicts" in tables:
        tables["verdicts"] = tables["verdicts"].astype({"meets": "boolean"})
    settings = situations[0]._settings() if situations else {}
    return TableResult(tables=tables, notes=tuple(notes), _inputs=lambda: ({}, settings))
