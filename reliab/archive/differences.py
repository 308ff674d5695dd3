"""`reliab diff`: which inputs, defaults and versions differ between two results, and what that did to the answers."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reliab.archive import corrections
from reliab.archive.comparison import Change, changes, differing
from reliab.archive.corrections import Correction
from reliab.files.provenance import leaves
from reliab.report.display import Units
from reliab.report.results import Results

_MOST_LINES = 60
_ABSENT = "not set"
Causes = Mapping[Change, list[Correction]]
_NAMED = {
    "edition": "edition {}",
    "stage": "calibration, with the {} factors",
    "rating_min": "rating {:g} min",
    "case": "case {}",
    "laminations": "{} laminations",
    "rank": "rank {}",
    "criterion": "by the {}",
}


@dataclass(frozen=True)
class Key:
    path: str
    before: Any
    after: Any
    is_default: bool

    def __str__(self) -> str:
        shown = (
            _ABSENT if each is None else json.dumps(each, ensure_ascii=False)[:100]
            for each in (self.before, self.after)
        )
        return f"{self.path}: {' → '.join(shown)}"


def part(heading: str, lines: Iterable[object]) -> list[str]:
    found = [f"  {line}" for line in lines]
    more = [f"  … and {len(found) - _MOST_LINES:,} more."] * (len(found) > _MOST_LINES)
    return ["\n".join([f"{heading}:", *found[:_MOST_LINES], *more])] * bool(found)


def version_of(results: Results) -> str:
    return results.provenance["versions"].get("reliab", "unknown")


def _sections(study: Mapping[str, Any]) -> dict[str, Any]:
    """Return each section, and each table in one that is not empty."""
    top = {key: value for key, value in study.items() if isinstance(value, dict)}
    return top | {
        f"{key}.{name}": each
        for key, value in top.items()
        for name, each in value.items()
        if each and isinstance(each, dict)
    }


def _keys(a: Results, b: Results, known: list[Correction]) -> list[Key]:
    """The oldest results do not say which keys were left to their defaults. The corrections know the old values."""
    studies = [leaves(each.provenance["study"]) for each in (a, b)]
    listed = [None if (each := results.provenance.get("defaults")) is None else set(each) for results in (a, b)]

    def left(path: str, study: Mapping[str, Any], defaults: set[str] | None) -> bool:
        if path not in study:
            return True
        return any(each.is_default(path, study[path]) for each in known) if defaults is None else path in defaults

    first, second = (_sections(each.provenance["study"]) for each in (a, b))
    alone = [path for path in first | second if (path in first) != (path in second)]
    alone = [path for path in alone if path.partition(".")[0] not in set(alone) - {path}]
    found = [Key(path, first.get(path), second.get(path), False) for path in alone]
    for path in dict.fromkeys([*studies[0], *studies[1]]):
        before, after = (each.get(path) for each in studies)
        if before != after and not f"{path}.".startswith(tuple(f"{each}." for each in alone)):
            found.append(Key(path, before, after, all(left(path, *each) for each in zip(studies, listed))))
    return found


def _data(a: Results, b: Results) -> list[str]:
    first, second = a.provenance["inputs"], b.provenance["inputs"]
    lines = [f"{name}: its content differs" for name in first if second.get(name, first[name]) != first[name]]
    for own, other, which in ((first, second, "first"), (second, first, "second")):
        for name in (name for name in own if name not in other):
            same = "; the other has the same content under another name" * (own[name] in other.values())
            lines.append(f"{name}: only in the {which}{same}")
    return lines


def versions(a: Results, b: Results) -> list[str]:
    first, second = a.provenance["versions"], b.provenance["versions"]
    pairs = ((name, first.get(name, _ABSENT), second.get(name, _ABSENT)) for name in first | second)
    return part(
        "Versions that differ", (f"{name}: {before} → {after}" for name, before, after in pairs if before != after)
    )


def causes_of(a: Results, b: Results) -> dict[Change, list[Correction]]:
    """Return each changed answer, with the corrections between the two releases that bear on it."""
    forward = corrections.between(version_of(a), version_of(b))
    old, new, known = (a, b, forward) if forward else (b, a, corrections.between(version_of(b), version_of(a)))
    defaults = [key for key in _keys(old, new, known) if key.is_default]
    acting = [
        each
        for each in known
        if each.sign(old, new) and (not each.default or any(each.is_default(key.path, key.before) for key in defaults))
    ]
    studies = old.provenance["study"], new.provenance["study"]
    return {
        change: [each for each in acting if all(each.bears(study, change) for study in studies)]
        for change in changes(a, b)
    }


def _change(change: Change, units: Units) -> str:
    named = (_NAMED.get(column, "{}").format(label) for column, label in change.labels)
    subject, unit = (
        ", ".join(named).replace("the start factors", "the initial factors"),
        units.unit_of(change.column),
    )

    def shown(value: Any, digits: int) -> str:
        if pd.isna(value):
            return "none"
        if isinstance(value, str):
            return value
        if change.column == "meets":
            return "yes" if value else "no"
        return f"{value / units.size(unit):.{digits}g}"

    digits = next((n for n in (4, 5, 6) if shown(change.before, n) != shown(change.after, n)), 7)
    values = " → ".join(shown(each, digits) for each in (change.before, change.after))
    return f"{subject}: {change.what} {values} {units.name(unit)}".strip()


def answers(causes: Causes, results: Results, heading: str) -> list[str]:
    """Return the changed answers, each with the numbers of its causes, and then those causes under the `heading`."""
    units = Units(imperial=results.provenance["study"].get("units") == "imperial")
    named = [each for each in corrections.CORRECTIONS if any(each in own for own in causes.values())]
    marks = ((change, ", ".join(str(named.index(each) + 1) for each in own)) for change, own in causes.items())
    lines = (_change(change, units) + f"  [{mark}]" * bool(mark) for change, mark in marks)
    said = (
        f"[{i}] {each.text}.{f' For the old results: {each.old}.' * bool(each.old)}" for i, each in enumerate(named, 1)
    )
    return part("Results that changed", lines) + part(heading, said)


def tables(a: Results, b: Results, differ: list[str], sides: tuple[str, str]) -> list[str]:
    lines = [f"Tables that differ: {', '.join(differ)}."] * bool(differ)
    for own, other, side in zip((a, b), (b, a), sides):
        if names := [name for name in own if name not in other]:
            lines.append(f"Only in {side}: {', '.join(names)}.")
    return ["\n".join(lines)] * bool(lines)


def diff(a: Results, b: Results, names: tuple[str, str]) -> str:
    known = [each for pair in ((a, b), (b, a)) for each in corrections.between(*map(version_of, pair))]
    keys, causes, differ = _keys(a, b, known), causes_of(a, b), differing(a, b)
    changed = [key for key in keys if key.is_default and None not in (key.before, key.after)]
    added = [key.path for key in keys if key.is_default and key not in changed]
    inputs = [
        *part("Inputs that differ", (key for key in keys if not key.is_default)),
        *part("Data that differ", _data(a, b)),
    ]
    verdict = f"{len(causes):,} result{' differs' if len(causes) == 1 else 's differ'}."
    if not causes:
        verdict = (
            "The main results agree, but some tables differ." if differ else "The tables that are in both sets agree."
        )
    parts = [
        f"From {names[0]} to {names[1]}\n{verdict}{'' if inputs else ' The inputs and the data are the same.'}",
        *answers(causes, b, "Corrections of models and defaults that may explain them"),
        *inputs,
        *part("Defaults that differ", [*changed, *[f"In one study only: {', '.join(added[:20])}"] * bool(added)]),
        *versions(a, b),
        *tables(a, b, differ, names),
    ]
    return "\n\n".join(parts)
