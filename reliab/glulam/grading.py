"""Sort boards into grades: each takes the first grade whose limits it meets."""

from collections.abc import Mapping, Sequence

import numpy as np

from reliab.probability.marginal import Array

REJECTED, UNGRADED = "rejected", "ungraded"
# property: whether its limit is a least value. `slope` is the run of the grain for a rise of 1.
AT_LEAST = {"moe": True, "density": True, "slope": True, "knot": False, "edge_knot": False, "knot_ratio": False}


def sort_boards(
    boards: Mapping[str, Array], rules: Sequence[tuple[str, Mapping[str, float]]], *, strict: bool
) -> Array:
    """Return each board's grade. One whose grade hangs on a missing value is UNGRADED.

    With `strict`, a board exactly on a limit misses it.
    """
    count = len(next(iter(boards.values())))
    grades, open_ = np.full(count, REJECTED, dtype=object), np.ones(count, bool)
    for name, limits in rules:
        misses, unsure = np.zeros(count, bool), np.zeros(count, bool)
        for key, limit in limits.items():
            excess = (boards[key] - limit) / limit * (1 if AT_LEAST[key] else -1)
            misses |= excess < (1e-9 if strict else -1e-9)  # a change of units must not tip a board over
            unsure |= np.isnan(boards[key])
        taken = open_ & ~misses
        grades[taken] = np.where(unsure[taken], UNGRADED, name)
        open_ &= misses
    return grades
