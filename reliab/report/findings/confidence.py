"""Sentences on the statistical uncertainty that a limited number of tests, or of winters, leaves in a result."""

import math
from collections.abc import Iterator
from typing import Any

from reliab.report.tables import Tables, decides
from reliab.words import beta_text, capitalised, in_words

_SAID = 4  # times the tests


def _limits(tables: Tables, beam: str, section: str) -> list[Any]:
    """Return the limit states, the one with the least spacing first. One that no spacing meets comes before all."""
    rows = [
        row for row in tables.rows("confidence_limits", beam=beam, section=section) if decides(tables, row.limit_state)
    ]
    if any(math.isnan(row.spacing_m) for row in rows):  # the summary says so already
        return []
    whole = any(row.limit_state == "system" for row in rows)
    rows = [row for row in rows if not (whole and row.limit_state == "bending")]
    return sorted(rows, key=lambda row: row.spacing_predictive_m if row.spacing_predictive_m > 0 else 0)


def data_behind(tables: Tables, beam: str, section: str) -> str:
    """Return words such as "its 47 tests", or none if the result rests on no sample."""
    return max((row.rests_on for row in _limits(tables, beam, section)), key=len, default="")


def shown_by_tests(tables: Tables, beam: str, spacing: float) -> bool:
    """Whether a checked beam meets its targets with its statistical uncertainty, or has none."""
    return all(row.spacing_predictive_m >= spacing for row in _limits(tables, beam, "check"))


def _intervals(tables: Tables, beam: str, section: str) -> Iterator[str]:
    if not (betas := tables.rows("confidence", beam=beam)):
        return
    (row,) = tables.rows("confidence_limits", beam=beam, section=section, limit_state="bending")
    at_most = tables.units.at_most
    if not row.rests_on:
        return
    at, where = row, at_most(row.spacing_m)
    if section == "check":
        asked = (tables.rows("check", beam=beam) or betas)[0].spacing_m
        at, where = [each for each in betas if each.spacing_m == asked][-1], tables.units.say(asked, "m")
    least = "zero" if math.isnan(row.spacing_lower_m) else at_most(row.spacing_lower_m)
    yield (
        f"In bending, the 90% interval is {beta_text(at.beta_lower)} to {beta_text(at.beta_upper)} for β at {where} "
        f"spacing, and {least} to {at_most(row.spacing_upper_m)} for the maximum spacing."
    )
    for more in tables.rows("more_tests", beam=beam, times=_SAID, section=section):
        yield (
            f"With {_SAID} times as many tests, the maximum spacing in bending would be "
            f"{at_most(more.spacing_predictive_m)}."
        )


def _with_uncertainty(tables: Tables, beam: str, section: str) -> Iterator[str]:
    if not (words := data_behind(tables, beam, section)):
        return
    (first, *others), at_most = _limits(tables, beam, section), tables.units.at_most
    found = f"the maximum spacing for the target β is {at_most(first.spacing_predictive_m)}"
    exact = at_most(min(row.spacing_m for row in (first, *others)))
    differs = first.spacing_predictive_m > 0 and at_most(first.spacing_predictive_m) != exact
    use = f" For that target, use it instead of the {exact} that treats the fit as exact." if differs else ""
    rest = "".join(
        f" {capitalised(in_words('limit_state', row.limit_state))} alone would allow "
        f"{at_most(row.spacing_predictive_m)}."
        for row in others
        if row.spacing_predictive_m > 0
    )
    if math.isnan(first.spacing_predictive_m):
        found = f"no spacing meets the target β in {in_words('limit_state', first.limit_state)}"
    yield f"With the statistical uncertainty of {words}, {found}.{use}{rest}"
    yield from _intervals(tables, beam, section)


def of_check(tables: Tables, beam: str) -> Iterator[str]:
    return _with_uncertainty(tables, beam, "check")


def of_spacing(tables: Tables, beam: str) -> Iterator[str]:
    return _with_uncertainty(tables, beam, "spacing")
