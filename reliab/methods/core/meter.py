"""The count of a limit state's evaluations, and its limit."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from reliab.errors import AnalysisError


class Spent(AnalysisError):
    """The next evaluations would pass the budget, and were not made."""


@dataclass(eq=False)
class Meter:
    """Every point at which g is evaluated is counted here first."""

    limit: float = math.inf
    count: int = 0
    undefined: int = 0  # how often g was NaN
    nearest_undefined: tuple[float, str] = (math.inf, "")  # its distance from the origin, and the place

    @property
    def left(self) -> int:
        return int(min(self.limit - self.count, 2**62))

    def spend(self, points: int) -> None:
        if points > self.left:
            raise Spent("The allowed number of evaluations was used up before there was a result. Raise the budget.")
        self.count += points

    @contextmanager
    def apart(self, limit: float) -> Iterator["Meter"]:
        """Count some work on an account of its own, which is complete when the block ends."""
        account, before = Meter(limit), vars(self).copy()
        vars(self).update(vars(account))
        try:
            yield account
        finally:
            vars(account).update(vars(self))
            vars(self).update(before)

    @contextmanager
    def saving(self, points: int) -> Iterator[None]:
        """Keep some of what is left for later work."""
        self.limit -= points
        try:
            yield
        finally:
            self.limit += points
