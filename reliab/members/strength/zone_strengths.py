"""The bending strength of a lay-up in a zone of any sign and any shape of moment.

A zone is as strong as a simple span under a uniform load that has the same sign and the same ∫(M / Mmax)⁸ dx, which is
how much wood it stresses. Such spans are simulated at lengths that differ by a factor of four. The 10th percentile is
interpolated between them, and the distribution about it is that of the nearest.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from reliab.methods import integration
from reliab.methods.integration import GRID
from reliab.probability.marginal import Array

if TYPE_CHECKING:
    from reliab.members.strength.beam_strength import BeamStrength

SHAPE = 8  # about the Weibull shape of wood and joints in a beam. From 7 to 9, a zone's strength changes by under 1%
UNIFORM = float(special.beta(0.5, SHAPE + 1) / 2)  # that integral over a span of 1 under a uniform load
_RATIO, _MOST_STEPS = 4.0, 3
_ANCHOR, _FEWEST = 0.1, 10  # the last so many simulated beams on each side give way to a smooth tail


def quantile_table(sample: Array) -> Array:
    """Return the quantiles of simulated beams on the grid of integration. The lower tail goes on as a Weibull's."""
    edge = -float(special.ndtri(min(_FEWEST / len(sample), _ANCHOR / 2)))
    inside = GRID[np.abs(GRID) <= edge]
    values = np.interp(special.ndtr(inside) * (len(sample) + 1) - 1, np.arange(len(sample)), np.sort(sample))
    hazards = np.log(-special.log_ndtr(-GRID))
    first, middle = np.searchsorted(GRID, inside[0]), len(inside) // 3
    slope = math.log(values[middle] / values[0]) / (hazards[first + middle] - hazards[first])
    below = values[0] * np.exp(slope * (hazards[:first] - hazards[first]))
    above = values[-1] + (values[-1] - values[-middle]) * np.arange(1, first + 1) / (middle - 1)
    return np.concatenate([below, values, above]) * (1 + 1e-9 * GRID)


@dataclass(frozen=True, eq=False)
class ZoneStrength:
    """The beams of one simulated span, times the `scale` that gives them the 10th percentile of the `reference`."""

    span: "BeamStrength"
    reference: "BeamStrength"

    @cached_property
    def scale(self) -> float:
        first, second = (np.quantile(np.asarray(each.sample), _ANCHOR) for each in (self.reference, self.span))
        return float(first / second)

    @cached_property
    def table(self) -> Array:
        return quantile_table(np.asarray(self.span.sample)) * self.scale

    @cached_property
    def capacity(self) -> integration.Capacity:
        return integration.capacity_from(np.asarray(self.span.sample) * self.scale)

    @cached_property
    def _of_reference(self) -> Array:
        return quantile_table(np.asarray(self.reference.sample))

    def as_reference(self, stress: Array, adjustment: float) -> Array:
        """Return the stress that as many beams of the `reference` fail under. Both have this size `adjustment`."""
        return np.interp(stress, self.table * adjustment, self._of_reference * adjustment)


class ZoneStrengths:
    """Each is known by a number, from 1. Its span is simulated when it is first needed."""

    def __init__(self, reference: "BeamStrength") -> None:
        model = reference.layup_model
        assert model
        lengths = model.geometry.span * _RATIO ** np.arange(-_MOST_STEPS, _MOST_STEPS + 1)
        shortest = min(2 * model.zone_length, model.geometry.span)  # the mesh resolves nothing shorter
        self.reference, self.lengths = reference, np.unique(np.where(lengths < 1.5 * shortest, shortest, lengths))
        self._found = dict[int, ZoneStrength]()

    def __getitem__(self, number: int) -> ZoneStrength:
        if number not in self._found:
            step, hogging = divmod(int(number) - 1, 2)
            span = self.reference.on_span(float(self.lengths[step]), hogging=bool(hogging))
            self._found[number] = ZoneStrength(span, self.reference)
        return self._found[number]

    def of_zones(self, hogging: Array, length: Array) -> tuple[Array, Array]:
        """Return each zone's 10th percentile over that of the reference, and the number of its distribution."""
        steps = np.interp(np.log(length), np.log(self.lengths), np.arange(len(self.lengths))).round(3)
        lower, upper, nearest = (1 + 2 * each(steps).astype(int) + hogging for each in (np.floor, np.ceil, np.round))
        low, high = (np.array([self[number].scale for number in each]) for each in (lower, upper))
        return low ** (steps % 1 - 1) * high ** -(steps % 1), nearest
