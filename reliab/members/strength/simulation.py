"""Build and break the virtual beams, in chunks that the cores or a cluster share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from reliab import parallel
from reliab.errors import InputError
from reliab.glulam.beam import LayupModel

if TYPE_CHECKING:
    from reliab.members.strength.beam_strength import BeamStrength

MAX_STORED = 50_000_000
MAX_CELLS = 2 * 10**11  # beams × laminations × zones: a quarter of an hour to an hour on two cores
_CHUNK_CELLS = 4_000_000


def _cells(layup_model: LayupModel) -> int:
    return len(layup_model.laminations) * int(layup_model.length / layup_model.zone_length + 2)


def _chunks(layup_model: LayupModel, count: int) -> list[tuple[int, int]]:
    size = max(_CHUNK_CELLS // _cells(layup_model), 1)
    return [(first, min(size, count - first)) for first in range(0, count, size)]


def require_feasible(work: Iterable[tuple[LayupModel, int]], *, stored: bool = True) -> None:
    """Refuse to simulate these counts of beams if they are above the limits."""
    work = list(work)
    if stored and sum(count for _, count in work) > MAX_STORED:
        raise InputError(f"this is above the limit of {MAX_STORED:,} simulated beams in all. Lower the count.")
    if sum(_cells(layup_model) * count for layup_model, count in work) > MAX_CELLS:
        raise InputError(f"beams × laminations × zones is above the limit of {MAX_CELLS:.0e}. Lower the count.")


def in_chunks(
    stage: str, kernel: Callable[..., np.ndarray], strength: "BeamStrength", model: LayupModel, *more: Any
) -> Iterator[np.ndarray]:
    """Yield `kernel(model, *more, seed, first, count)` for successive runs of beams."""
    glulam = strength.glulam
    return parallel.spread(stage, kernel, [(model, *more, glulam.seed, *each) for each in _chunks(model, glulam.count)])


def _columns(records: np.ndarray) -> dict[str, np.ndarray]:
    return {
        "mor_mpa": records["mor"],
        "first_failure_mpa": records["first"],
        "moe_mpa": records["moe"] * records["run"],
        "failure_position_m": records["position"] / 1000,
        "failure_lamination": records["lamination"],
        "failure_in": records["in_joint"].astype(np.int8),
        "yielded": records["yielding"] < records["mor"],
        "moe_in_run_mpa": records["moe"],
    }


def _with_categories(columns: dict[str, np.ndarray]) -> dict[str, Any]:
    return columns | {"failure_in": pd.Categorical.from_codes(columns["failure_in"], ["wood", "finger joint"])}


def simulate_each(
    stage: str, layup_models: Sequence[LayupModel], count: int, seed: int, progress: parallel.Progress = parallel.report
) -> Iterator[pd.DataFrame]:
    """Yield the beams of each lay-up model in turn. None are kept."""
    from reliab.glulam.bending import break_beams  # Numba is slow to import

    tasks = [(layup_model, seed, *chunk) for layup_model in layup_models for chunk in _chunks(layup_model, count)]
    parts = []
    for records, (_, _, first, size) in zip(parallel.spread(stage, break_beams, tasks, progress), tasks):
        parts.append(records)
        if first + size == count:
            columns = _columns(np.concatenate(parts))
            parts.clear()
            yield pd.DataFrame(_with_categories(columns), copy=False)


def simulate(strengths: Sequence["BeamStrength"]) -> pd.DataFrame:
    """Return the virtual beams of all in one table, and give each its own rows of that."""
    from reliab.glulam.bending import BROKEN, break_beams  # Numba is slow to import

    counts = [each.glulam.count for each in strengths]
    require_feasible((each.layup_model, count) for each, count in zip(strengths, counts) if each.layup_model)
    # Filled in place: ten million beams leave no room for copies.
    columns = {name: np.empty(sum(counts), each.dtype) for name, each in _columns(np.empty(0, BROKEN)).items()}
    filled = 0
    for each in strengths:
        assert each.layup_model
        for records in in_chunks(f"Simulating {each.name}", break_beams, each, each.layup_model):
            for name, values in _columns(records).items():
                columns[name][filled : filled + len(records)] = values
            filled += len(records)
    codes = np.repeat(np.arange(len(strengths), dtype=np.int16), counts)
    names = pd.Categorical.from_codes(codes, [each.name for each in strengths])
    table = pd.DataFrame({"beam": names, **_with_categories(columns)}, copy=False)
    for each, count, end in zip(strengths, counts, np.cumsum(counts)):
        each.virtual = table.iloc[end - count : end]
    return table
