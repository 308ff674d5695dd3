"""Build and break the virtual beams, in chunks that the cores or a cluster share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from reliab.errors import InputError
from reliab.glulam.beam import Recipe
from reliab.study.beams.beams import Beam, chosen_beams
from reliab.study.core.context import Context, shared

MAX_STORED = 50_000_000
MAX_CELLS = 2 * 10**11  # beams × laminations × zones: a quarter of an hour to an hour on two cores
_CHUNK_CELLS = 4_000_000


def _cells(recipe: Recipe) -> int:
    return len(recipe.laminations) * int(recipe.geometry.span / recipe.zone_length + 2)


def _chunks(recipe: Recipe, count: int) -> list[tuple[int, int]]:
    size = max(_CHUNK_CELLS // _cells(recipe), 1)
    return [(first, min(size, count - first)) for first in range(0, count, size)]


def require_feasible(work: Iterable[tuple[Recipe, int]], *, stored: bool = True) -> None:
    """Refuse to simulate these counts of beams if they are past the limits."""
    work = list(work)
    if stored and sum(count for _, count in work) > MAX_STORED:
        raise InputError(f"this is past the limit of {MAX_STORED:,} simulated beams in all. Lower the count.")
    if sum(_cells(recipe) * count for recipe, count in work) > MAX_CELLS:
        raise InputError(f"beams × laminations × zones is past the limit of {MAX_CELLS:.0e}. Lower the count.")


def in_chunks(
    context: Context, stage: str, kernel: Callable[..., np.ndarray], recipe: Recipe, count: int, *more: Any
) -> Iterator[np.ndarray]:
    """Yield `kernel(recipe, *more, seed, first, count)` for successive runs of beams."""
    tasks = [(recipe, *more, context.study.seed, *chunk) for chunk in _chunks(recipe, count)]
    return context.spread(stage, kernel, tasks)


def simulate_each(
    context: Context, stage: str, recipes: Sequence[Recipe], count: int, seed: int
) -> Iterator[pd.DataFrame]:
    """Yield the beams of each recipe in turn, for a `variant`. None are kept."""
    from reliab.glulam.bending import break_beams  # Numba is slow to import

    tasks = [(recipe, seed, *chunk) for recipe in recipes for chunk in _chunks(recipe, count)]
    parts = []
    for records, (_, _, first, size) in zip(context.spread(stage, break_beams, tasks), tasks):
        parts.append(records)
        if first + size == count:
            fields = {"mor_mpa": "mor", "first_failure_mpa": "first", "moe_mpa": "moe", "in_joint": "in_joint"}
            columns = {name: np.concatenate([each[field] for each in parts]) for name, field in fields.items()}
            parts.clear()
            yield pd.DataFrame(columns, copy=False)


@shared
def simulated_table(context: Context) -> pd.DataFrame:
    from reliab.glulam.bending import break_beams  # Numba is slow to import

    beams = [beam for beam in chosen_beams(context, sized=False) if beam.recipe]
    total = sum(beam.count for beam in beams)
    # Filled in place: ten million beams leave no room for copies.
    columns: dict[str, tuple[str, np.ndarray]] = {
        "mor_mpa": ("mor", np.empty(total)),
        "first_failure_mpa": ("first", np.empty(total)),
        "moe_mpa": ("moe", np.empty(total)),
        "failure_position_m": ("position", np.empty(total, np.float32)),
        "failure_lamination": ("lamination", np.empty(total, np.int16)),
        "failure_in": ("in_joint", np.empty(total, np.int8)),
    }
    filled = 0
    for beam in beams:
        assert beam.recipe
        for records in in_chunks(context, f"Simulating {beam.name}", break_beams, beam.recipe, beam.count):
            for field, column in columns.values():
                column[filled : filled + len(records)] = records[field]
            filled += len(records)
    data: dict[str, Any] = {name: column for name, (_, column) in columns.items()}
    data["failure_position_m"] /= 1000
    data["failure_in"] = pd.Categorical.from_codes(data["failure_in"], ["wood", "finger joint"])
    codes = np.repeat(np.arange(len(beams), dtype=np.int16), [beam.count for beam in beams])
    return pd.DataFrame({"beam": pd.Categorical.from_codes(codes, [beam.name for beam in beams]), **data}, copy=False)


def simulated(context: Context, beam: Beam) -> pd.DataFrame:
    """Return the rows of one simulated beam, without a copy."""
    if beam.variant is not None:
        return beam.variant
    beams = chosen_beams(context, sized=False)
    first = sum(other.count for other in beams[: beams.index(beam)])
    return simulated_table(context).iloc[first : first + beam.count]
