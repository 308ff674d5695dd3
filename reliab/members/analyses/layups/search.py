"""A search for the best lay-up: what it requires and what it may use, at each of its depths."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from reliab import arguments as read
from reliab.arguments import Amount, list_of, number, table_of
from reliab.errors import InputError, located
from reliab.glulam.layup import parse_layup
from reliab.glulam.search.stages import MOST_COUNTS, SURE, Layup
from reliab.immutable import Immutable, argument
from reliab.members.analyses.layups.depth import DepthSearch, layup_model_of
from reliab.members.analyses.layups.rules import economy_of, space_for
from reliab.members.analyses.layups.tables import tables_of
from reliab.members.design.as_built import require_rules
from reliab.members.strength.simulation import require_feasible
from reliab.notes import Notes
from reliab.result import TableResult, gather

if TYPE_CHECKING:
    from reliab.members.beam import Beam
    from reliab.members.glulam import Glulam
    from reliab.members.situation import DesignSituation

MAX_DEPTHS, COUNTS = 40, (2000, 2_000_000)
_BY_GRADE = table_of(number(0, 1e12))


@dataclass(frozen=True, kw_only=True, eq=False)
class LayupChoice(TableResult):
    """`best` is the beam of the best lay-up at the first depth, or None if none meets the requirement."""

    best: "Beam | None"


@dataclass(frozen=True, kw_only=True, eq=False)
class LayupSearch(Immutable):
    """The `beam` gives the stock, the width, the supports and the count. A `situation` requires its target β too."""

    beam: "Beam"
    situation: "DesignSituation | None" = None
    specified_strength: Amount = argument(read.STRENGTH)
    moe: Amount = argument(read.MODULUS)
    laminations: Any = argument(list_of(number(2, 100, whole=True), MAX_DEPTHS))
    span: Any = argument(list_of(read.SPAN, MAX_DEPTHS))
    prices: Any = argument(_BY_GRADE)
    supply: Any = argument(_BY_GRADE)
    supply_total: float | None = None  # of all the boards, if some have no grade
    stand_ins: bool = argument(read.SWITCH, True)
    balanced: bool | None = argument(read.SWITCH)
    fixed: Any = argument(table_of(read.TEXT))
    max_zones: int | None = argument(number(1, 100, whole=True))
    compare: Any = argument(table_of(read.TEXT))
    better_joints: bool = argument(read.SWITCH, True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (model := self.beam._strength.layup_model):
            raise InputError(
                f"beam {self.beam.name!r} has no lay-up. Make it of Glulam.simulated(...), from your stock."
            )
        if len(self.beam.spans) > 1:
            self._forbid("span", why="the beam has several spans.")
        self._fill(laminations=len(model.laminations), span=max(self.beam.spans), fixed={}, compare={})
        self._refuse_what_is_missing()
        self.notes: Notes
        self.depths: dict[int, DepthSearch]
        vars(self).update(notes=Notes(), depths={})
        names, economy = economy_of(self)
        if self.situation:
            require_rules(self.beam, self.situation._loads, self.situation._criteria.code)
        if not (self.situation or self.specified_strength):
            text = (
                "Only an MOE is required, so the best lay-up may have a low strength. Require a strength too before "
                "you use it."
            )
            self.notes.warn("no-strength-required", self.topic, text)
        for count, span in zip(self.laminations, self.span * len(self.laminations)):
            space = space_for(self, names, count)
            self.depths[count] = DepthSearch(search=self, names=names, space=space, economy=economy, span=span)
        first = (layup_model_of(each.beam(tuple(each.space.starts()[0]))) for each in self.depths.values())
        require_feasible(((each, MOST_COUNTS * self.count) for each in first), stored=False)
        self._compared()
        text = (
            f"A lay-up meets a requirement if it exceeds it by {SURE:g} standard errors, in an independent simulation "
            f"of {self.count:,} beams (seed {self.beam.glulam.seed + 1}). Not every lay-up is tried."
        )
        self.notes.record_assumption("confirmed-layups", self.topic, text, "this study")

    def _refuse_what_is_missing(self) -> None:
        if not (self.situation or self._present("specified_strength", "moe")):
            raise InputError("nothing is required. Give specified_strength and moe, or beta and spacing.")
        if len(set(self.laminations)) < (count := len(self.laminations)):
            raise InputError(faults=[("laminations", "a number is listed twice. List each once.")])
        if len(self.span) not in (1, count):
            raise InputError(faults=[("span", f"give one span, or {count}: one for each of `laminations`.")])
        if not self._present("prices", "supply"):
            text = "say what makes a lay-up the best. Give `prices` for the cheapest, or `supply` for the most beams."
            raise InputError(text)
        for key in (key for key in self._present("prices", "supply") if not any(getattr(self, key).values())):
            raise InputError(faults=[(key, "all are zero. Correct them.")])

    @property
    def topic(self) -> str:
        return f"lay-ups {self.beam.name}"

    @property
    def hogs(self) -> bool:
        """Whether the top of the beam can be in tension."""
        layout, loads = self.beam._layout, self.situation._loads.acting if self.situation else ()
        return not layout.is_simple or layout.has_upward_loads or "uplift" in loads

    @property
    def count(self) -> int:
        return min(max(self.beam.glulam.count, COUNTS[0]), COUNTS[1])

    def beam_of(self, glulam: "Glulam", span: float, name: str) -> "Beam":
        spans = {} if self.beam.span is None else {"span": span, "spans": None}
        return self.beam.replace(glulam=glulam, depth=None, name=name, **spans)

    def _compared(self) -> dict[str, Layup]:
        names, found = [each.name for each in self.depths[self.laminations[0]].grades], {}
        for name, text in self.compare.items():
            with located(f"compare.{name}"):
                found[name] = tuple(map(names.index, parse_layup(text, names)))
                if len(found[name]) not in self.depths:
                    raise InputError(f"it has {len(found[name])} laminations. Add that number to `laminations`.")
        return found

    def run(self) -> LayupChoice:
        compared, beam, stock = self._compared(), self.beam, self.beam.glulam.stock
        tables = gather(
            tables_of(depth, {name: each for name, each in compared.items() if len(each) == count})
            for count, depth in self.depths.items()
        )
        first, best = tables["layups"].iloc[0], None
        if first["status"] != "failed":
            best = self.beam_of(beam.glulam.replace(layup=first["layup"]), self.span[0], beam.name)
        of_loads = (
            note for note in (self.situation._notes if self.situation else ()) if note not in beam._strength.notes
        )
        notes, settings = Notes(*stock._notes, *of_loads, *self.notes), {"layups": {beam.name: {"stock": stock.name}}}
        return LayupChoice(
            best=best, tables=tables, notes=tuple(notes), _inputs=lambda: ({"grades": stock.to_frame()}, settings)
        )
