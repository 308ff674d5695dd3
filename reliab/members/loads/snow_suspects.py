"""Name each suspect reading of a snow record, and say how much it moves the 50-year load."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.notes import Note, Notes
from reliab.probability.false_readings import CODE, LONE, NO_SNOW, OUTLIER, SPIKE, ZEROS, Suspect, unlikely_maxima

_MOST_NAMED = 8
_WHAT = {
    SPIKE: "The reading of {value} on {where} is a spike: so much snow cannot come and go so fast.",
    LONE: "The reading of {value} on {where} lies between empty cells. If those mean that there was no snow, it is "
    "false.",
    CODE: "The entry for {where}, which would be {value}, is a code for a missing reading.",
    ZEROS: "From {where} no snow is recorded on the ground, although much snow fell.",
    OUTLIER: "The maximum of {where}, {value}, is far above all others, and may be false.",
    NO_SNOW: "No snow is recorded for {where}, unlike all other winters. The gauge may not have worked.",
}


def doubtful_maxima(winters: pd.DataFrame) -> list[Suspect]:
    used = winters[winters["used"]]
    rows = list(used.itertuples())
    return [
        Suspect(kind=kind, winter=int(rows[i].winter), where=rows[i].where, value=rows[i].maximum, false=False)
        for i, kind in unlikely_maxima(used["maximum"].to_numpy()).items()
    ]


def with_suspects(winters: pd.DataFrame, suspects: Sequence[Suspect]) -> pd.DataFrame:
    """Return the winters as they would be if these readings were true."""
    winters = winters.copy()
    for each in (each for each in suspects if each.value >= 0):
        own = winters["winter"] == each.winter
        winters.loc[own, "maximum"] = np.fmax(winters.loc[own, "maximum"], each.value)
        winters.loc[own, "used"] |= winters.loc[own, "maximum"].eq(each.value) | (each.kind == ZEROS)
    return winters


def record_suspects(
    notes: Notes,
    topic: str,
    winters: pd.DataFrame,
    suspects: Sequence[Suspect],
    *,
    daily: bool,
    is_used: Callable[[Suspect], bool],
    say: Callable[[float], str],
    fifty_year_load: Callable[[np.ndarray], float],
) -> tuple[pd.DataFrame, list[Note]]:
    """Return a row for each suspect, and the warnings. `winters` holds none of the false ones.

    Codes are usual in a `daily` record, and so are only noted.
    """

    @cache
    def load(*maxima: float) -> float:
        with suppress(InputError, ValueError):  # a code may be beyond any fit
            return fifty_year_load(np.array(maxima))
        return math.nan

    rows, warnings, remarks, harmless = [], list[str](), list[str](), list[str]()
    for each in suspects:
        is_maximum = (winters["winter"] == each.winter) & (winters["maximum"] == each.value)
        others = winters if each.false else winters[~is_maximum]
        with_it, without = (
            load(*t.loc[t["used"], "maximum"]) for t in (with_suspects(winters, [each] * each.false), others)
        )
        row = {"winter": each.winter, "where": each.where, "finding": each.kind, "reading": say(each.value)}
        rows.append(row | {"used": is_used(each), "load_with_kpa": with_it, "load_without_kpa": without})
        if with_it == without:
            harmless.append(f"{each.where} ({each.kind})")
            continue
        effect = f"{with_it:.3g} kPa with it" if math.isfinite(with_it) else "cannot be fitted with it"
        text = f"{_WHAT[each.kind].format(value=say(each.value), where=each.where)} "
        text += ("It was kept, so check it.") if is_used(each) else ("It was left out.")
        text += f" The 50-year load is {without:.3g} kPa without it, and {effect}."
        (remarks if each.kind == CODE and daily else warnings).append(text)
    if harmless:
        remarks.insert(0, f"These suspect readings do not change the 50-year load: {', '.join(_some(harmless))}.")
    notes.note("suspect-reading", topic, *_some(remarks))
    return pd.DataFrame(rows), notes.warn("suspect-reading", topic, *_some(warnings))


def _some(texts: list[str]) -> list[str]:
    more = f"and {len(texts) - _MOST_NAMED:,} more, which the report lists"
    return texts[:_MOST_NAMED] + [more] * (len(texts) > _MOST_NAMED)
