"""Combinations of loads.

Turkstra's rule: each variable load in turn at its maximum over the period, the others at a point in time.
The product form of Mohadevan (2007), eq. 6.3: load = snow · (dead_ratio · dead + occupancy).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from load_models.loads import Load, Variable


@dataclass(frozen=True, kw_only=True)
class LoadCase:
    """A load per area in MPa: the product of the variables in `common`, times the sum of the `terms`.

    Each term is a product too, and no variable stands twice. `dead` is the nominal dead load. `nominals` has those of
    the variable loads by name, in the order of their terms and so the leading one first, and `durations` their classes.
    """

    name: str
    variables: Mapping[str, Variable]
    terms: tuple[tuple[str, ...], ...]
    common: tuple[str, ...] = ()
    dead: Any = 0.0
    nominals: Mapping[str, Any] = field(default_factory=dict)
    durations: Mapping[str, str] = field(default_factory=dict)

    @property
    def leading(self) -> Any:
        return next(iter(self.nominals.values()), 0.0)

    @property
    def companion(self) -> Any:
        return sum(list(self.nominals.values())[1:], 0.0)

    def total(self, values: Mapping[str, Any]) -> Any:
        """Return the load for `values` of the variables, which may be arrays."""
        total = sum(math.prod(values[name] for name in term) for term in self.terms)
        return math.prod((values[name] for name in self.common), start=total)


def turkstra(
    *, dead: Load | None = None, occupancy: Load | None = None, snow: Load | None = None, **others: Load | None
) -> list[LoadCase]:
    """Return the case "dead" (alone), and one for each variable load, which is named for the load that leads it.

    Parameters
    ----------
    dead, occupancy, snow, **others : Load, optional
        As this package returns them, in MPa. Each case has their `variables`, and `total(values)` adds those up.

    Examples
    --------
    >>> import load_models
    >>> [case.name for case in load_models.turkstra(dead=load_models.dead(1e-3), snow=load_models.snow("Ottawa"))]
    ['dead', 'snow']
    """
    variable = {name: load for name, load in {"occupancy": occupancy, "snow": snow, **others}.items() if load}

    def case(leading: str) -> LoadCase:
        acting = {}
        if first := variable.get(leading):
            others = (name for name, load in variable.items() if not load.in_place_of and name != first.in_place_of)
            acting = {name: variable[name] for name in (leading, *others)}
        parts = [dead.maximum] if dead else []
        parts += [load.maximum if name == leading else load.point_in_time for name, load in acting.items()]
        return LoadCase(
            name=leading,
            variables={key: value for part in parts for key, value in part.items()},
            terms=tuple(tuple(part) for part in parts),
            dead=dead.nominal if dead else 0.0,
            nominals={name: load.nominal for name, load in acting.items()},
            durations={name: load.duration for name, load in acting.items()},
        )

    if not (dead or variable):
        raise ValueError("there is no load. Give at least one of dead, occupancy, snow and wind, above zero.")
    return [case(name) for name in [*["dead"] * bool(dead), *variable]]


def product(*, dead_ratio: float, dead: Load | None, occupancy: Load | None, snow: Load) -> LoadCase:
    """Return the product form, in which `dead` and `occupancy` are pure numbers."""
    parts: list[Mapping[str, Variable]] = []
    if dead and dead_ratio:
        parts.append({"dead_ratio": dead_ratio, **dead.maximum})
    if occupancy:
        parts.append(occupancy.maximum)
    if not parts:
        raise ValueError("the product form needs dead or occupancy beside snow. Give at least one.")
    return LoadCase(
        name="product",
        variables={key: value for part in (*parts, snow.maximum) for key, value in part.items()},
        terms=tuple(tuple(part) for part in parts),
        common=tuple(snow.maximum),
        dead=snow.nominal * dead_ratio * dead.nominal if dead else 0.0,
        nominals={"product": snow.nominal * occupancy.nominal} if occupancy else {},
        durations={"product": "variable"},
    )
