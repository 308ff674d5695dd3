"""A beam's supports and its own loads: their diagrams, the patterns of loading, and the names of its parts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from reliab import arguments as read
from reliab.codes.loads import KINDS
from reliab.errors import InputError
from reliab.glulam.beam import MomentDiagram, load_gap_of
from reliab.members.loads.on_beam import LineLoad, PointLoad
from reliab.structure.diagrams import patterns
from reliab.structure.statics import Array, Concentrated, Distributed, Effects, Load, Statics
from reliab.units import tidy
from reliab.words import in_words, listed

MOST_SPANS = 30
_SAME_PLACE = 0.5  # mm: a position that was rounded, or converted from feet, is still on its support


@dataclass(frozen=True, eq=False)
class Layout:
    statics: Statics
    names: tuple[str, ...]  # of the load per area that each of its loads follows

    @cached_property
    def lengths(self) -> Array:
        """Of the segments, which are the spans and the overhangs."""
        return np.diff(self.statics.edges)

    @cached_property
    def is_overhang(self) -> Array:
        edges, supports = self.statics.edges, self.statics.supports
        return (edges[:-1] < supports[0]) | (edges[1:] > supports[-1])

    @property
    def is_simple(self) -> bool:
        return len(self.lengths) == 1

    @property
    def is_plain(self) -> bool:
        """Whether it is a simple span with no loads of its own."""
        return self.is_simple and not self.names

    @cached_property
    def has_upward_loads(self) -> bool:
        return any(
            (each.force if isinstance(each, Concentrated) else min(each.first, each.last)) < 0
            for each in self.statics.loads
        )

    def loading(self, *, on_area: bool) -> str:
        """Return "uniform", "central" or "other", as the codes' tables of effective lengths tell them apart."""
        loads, length = self.statics.loads, self.statics.length
        if self.is_simple and all(
            isinstance(each, Distributed) and each.ends == (0, length) and not each.slope for each in loads
        ):
            return "uniform"
        central = all(isinstance(each, Concentrated) and abs(each.at - length / 2) < _SAME_PLACE for each in loads)
        return "central" if self.is_simple and central and not on_area else "other"

    @cached_property
    def unit(self) -> Effects:
        """The effects of 1 N/mm on each segment."""
        return self.statics.effects([Distributed(0.0, self.statics.length, 1.0, 1.0)])

    @cached_property
    def own(self) -> dict[str, Effects]:
        return {name: self.statics.effects(self.loads_of(name)) for name in dict.fromkeys(self.names)}

    def diagram(self, loading: str, load_gap: float | None) -> MomentDiagram | None:
        """Return the moments under a `loading` of every span; or None if they are those of one simple span."""
        statics = self.statics
        if loading == "own-loads":
            kinds = [each for each in self.own if each != "uplift"] or self.own
            if not (moments := sum((self.own[each]["moment"].sum(axis=0) for each in kinds), 0 * statics.x)).any():
                raise InputError(faults=[("loading", '"own-loads" needs `loads` that bend the beam. Give some.')])
            return MomentDiagram.of(statics.x, moments)
        if self.is_simple:
            return None
        if loading == "uniform":
            return MomentDiagram.of(statics.x, self.unit["moment"].sum(axis=0))
        points = tuple(
            Concentrated((start + end + side * (load_gap_of(loading, load_gap, end - start) or 0.0)) / 2, 1.0)
            for start, end in pairwise(statics.supports)
            for side in (-1, 1)
        )
        tested = Statics(statics.length, statics.supports, points)
        return MomentDiagram.of(tested.x, tested.effects(points)["moment"].sum(axis=0))

    def loads_of(self, name: str) -> list[Load]:
        return [load for own, load in zip(self.names, self.statics.loads) if own == name]

    @cached_property
    def patterns(self) -> Array:
        """Each has some segment loaded, as the absence of a load is a combination of its own."""
        loads = [self.unit, *(self.own[name] for name in ("occupancy", "snow") if name in self.own)]
        x, edges = self.statics.x, self.statics.edges
        peaks = np.isin(x, edges)
        peaks[np.searchsorted(x, (edges[1:] + edges[:-1]) / 2 - 1e-6)] = True
        at_peaks = (effects[quantity][:, peaks] for effects in loads for quantity in ("moment", "shear"))
        found = patterns(len(self.lengths), (each for effects in loads for each in effects.values()), at_peaks)
        return found[found.any(axis=1)]

    def shares(self, kind: str) -> Array:
        """Return the share of this kind of load on each segment, in each pattern."""
        return np.maximum(self.patterns, KINDS[kind].get("least_share", 1.0))

    def effect(self, quantity: str, kind: str, line_load: Array | float) -> Array:
        """Return a kind of load's effect in each pattern, with this `line_load` from the area on each segment."""
        total = self.unit[quantity] * np.reshape(-line_load if kind == "uplift" else line_load, (-1, 1))
        own = self.own.get("occupancy" if "occupancy" in KINDS[kind] else kind)
        return self.shares(kind) @ (total + own[quantity] if own else total)

    @cached_property
    def segments(self) -> list[str]:
        first = 0 if self.is_overhang[0] else 1
        return [
            f"{'right' if i else 'left'} overhang" if overhang else f"span {i + first}"
            for i, overhang in enumerate(self.is_overhang)
        ]

    def where(self, station: int) -> str:
        x, supports = self.statics.x[station], self.statics.supports
        return f"support {supports.index(x) + 1}" if x in supports else self.segments[self.statics.segment[station]]

    def pattern_text(self, pattern: int, kinds: Iterable[str]) -> str:
        """Say where those of these loads act that are patterned."""
        least = {kind: share for kind in kinds if (share := KINDS[kind].get("least_share")) is not None}
        if self.is_simple or not least:
            return ""
        if (loaded := self.patterns[pattern] > 0).all():
            return "the whole beam loaded"
        names = [name for name, on in zip(self.segments, loaded) if on]
        spans = [name.removeprefix("span ") for name in names if name.startswith("span")]
        parts = [f"span{'s' * bool(spans[1:])} {listed(spans)}"] * bool(spans)
        parts += [f"the {name}" for name in names if not name.startswith("span")]
        rest = "".join(f", half of the {in_words('load_case', kind)} elsewhere" for kind in least if least[kind])
        return f"{listed(parts)} loaded{rest}"


def spans_of(given: Any) -> tuple[float, ...]:
    if isinstance(given, list | tuple) and not given:
        raise InputError("a beam without a span has only one support, and is unstable. Give at least one span.")
    return read.list_of(read.SPAN, MOST_SPANS)(given)


def overhangs_of(given: Any) -> tuple[float, ...]:
    if len(found := read.list_of(read.DISTANCE, MOST_SPANS)(given)) != 2:
        raise InputError('give the left one and the right one, as in ["0 m", "2.5 m"].')
    return tuple(each if each >= _SAME_PLACE else 0.0 for each in found)


@lru_cache(maxsize=64)  # the sections that are tried for one beam share it
def layout_of(spans: Sequence[float], overhangs: Sequence[float], loads: Sequence[PointLoad | LineLoad]) -> Layout:
    supports = tuple(tidy(each) for each in accumulate(spans, initial=overhangs[0]))
    length = tidy(supports[-1] + overhangs[1])
    known = [0.0, *supports, length]

    def placed(x: float, number: int) -> float:
        nearest = min(known, key=lambda each: abs(each - x))
        if not 0 <= (found := nearest if abs(nearest - x) < _SAME_PLACE else float(x)) <= length:
            written = getattr(x, "text", f"{x:g} mm")
            raise InputError(
                f"load {number} is at {written}, outside the beam, which is {length / 1e3:g} m long. Positions are "
                "measured from its left end, which is the tip of any overhang."
            )
        known.append(found)
        return found

    found: dict[int, Load] = {}
    for i, each in enumerate(loads):
        if isinstance(each, PointLoad):
            load: Load = Concentrated(placed(each.at, i + 1), float(each.point))
        else:
            load = Distributed(
                placed(each.start or 0.0, i + 1),
                placed(length if each.end is None else each.end, i + 1),
                *map(float, each.line),
            )
            if load.ends[0] >= load.ends[-1]:
                raise InputError(f"load {i + 1} does not end to the right of its start. Correct its two positions.")
        if any([each.point] if isinstance(each, PointLoad) else each.line):
            found[i] = load
    return Layout(Statics(length, supports, tuple(found.values())), tuple(loads[i]._name for i in found))
