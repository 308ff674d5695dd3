"""The course in time of a load that is given only by its maximum over the period."""

import math

import numpy as np
from scipy import special

from load_models.bases import Table
from load_models.loads import OnArrays, Process, in_use
from load_models.roof_snow import REDUCED, in_winters


def process_of(
    name: str, maximum: OnArrays, point_in_time: OnArrays | None, years: float, basis: Table, category: str = ""
) -> Process:
    """`maximum` and `point_in_time` are functions of a standard normal variable."""
    if name == "dead":
        return Process(once=maximum)
    if name == "occupancy" and point_in_time is None:
        text = (
            "The occupancy load has no point-in-time distribution, so it is taken to act at its maximum for the "
            "whole period."
        )
        return Process(once=maximum, basis=((text, "on the safe side", True),))
    table = np.maximum(maximum(special.ndtri_exp(-np.exp(math.log(years) - REDUCED))), 0)

    def annual(y: np.ndarray) -> np.ndarray:
        return np.interp(y, REDUCED, table)

    if name == "occupancy" and point_in_time:
        times = basis["occupancy"].get(category) or next(iter(basis["occupancy"].values()))
        return in_use(Process(), annual, point_in_time, times["time"], name)
    return in_winters(annual, basis["snow"]["time"] | {"assumed": True})
