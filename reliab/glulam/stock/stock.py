"""A stock: a set of lamination grades, and the rules by which beams are built from them and broken."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Any

import pandas as pd

from reliab import arguments as read
from reliab.arguments import Amount, Measure, list_of, number, table_of
from reliab.errors import InputError, located, unknown
from reliab.glulam.beam import OUTER
from reliab.glulam.published import RULES, STOCKS, built_in_stock
from reliab.glulam.stock.lamination import CORRELATION, LENGTH_EFFECT, LaminationGrade, board_lengths
from reliab.glulam.stock.models import grade_model
from reliab.immutable import Immutable, argument, required
from reliab.notes import Notes

THICKNESS, ZONE_LENGTH = Measure("length", "2 mm", "200 mm"), Measure("length", "25 mm", "5 m")
LAW_STRENGTH, STAGGER = Measure("stress", "1 MPa", "300 MPa"), Measure("length", "0 mm", "1 m")
# What a stock takes over from Douglas-fir, unless it gives them.
DEFAULTS: dict[str, Any] = {
    "thickness": "38.1 mm",
    "gauge": "2.44 m",
    "length_effect": 5.4,
    "correlation": 0.4,
    "board_lengths": {"4.88 m": 0.5, "2.44 m": 0.5},
    "zone_length": None,  # that of the rule of failure
    "tested_width": "130 mm",
}
_OF_THE_LAW = ("laminating_strength", "laminating_exponent", "joint_laminating_strength", "joint_laminating_exponent")
_ZONE = table_of(share=number(0, 0.5, above=True), grades=list_of(read.TEXT, 100))
_COMPRESSION = table_of(zones=lambda zones: tuple(map(_ZONE, zones)), source=read.TEXT, assumed=read.SWITCH)


def _sentences(given: Any) -> tuple[str, ...]:
    return tuple(map(read.TEXT, [given] if isinstance(given, str) else given))


def rule_defaults(failure: str, *, law: bool, exponent: float | None) -> dict[str, Any]:
    """Return the defaults that a rule of failure brings, with those of its laminating `law` if that is used.

    An `exponent` of zero leaves the laminating effect out, for the joints too.
    """
    readers: dict[str, read.Reader] = {"zone_length": ZONE_LENGTH}
    readers |= dict.fromkeys(("yield_strain", "run_cov", "run_correlation"), float)
    for key in _OF_THE_LAW[: 3 if exponent == 0 else None] if law else ():
        readers[key] = LAW_STRENGTH if key.endswith("strength") else float
    return {key: each(RULES[failure][key]) for key, each in readers.items() if key in RULES[failure]}


@dataclass(frozen=True, eq=False, repr=False)
class Stock(Immutable):
    """The grades of lumber that a mill lays up. What you leave out is as for Douglas-fir, and a note says so.

    Parameters
    ----------
    grades : dict of str to LaminationGrade
        By the names that a lay-up uses.
    thickness, gauge : length
        Of a lamination, and of the pieces whose tensile strength the grades give. Text with a unit, or mm.
    length_effect : float
        k in strength ∝ length^(−1/k).
    correlation : float
        Between a board's E and its strength.
    board_lengths : dict
        Each length with its share of the boards, as in ``{"4.88 m": 0.5, "2.44 m": 0.5}``.
    failure : {"outer", "outer-elastic", "progressive", "first"}
        What makes a beam fail: the break of its outer tension lamination, the collapse of a section, or any break.
        Only with "outer" does the wood yield in compression by default, and the MOE vary between production runs.
    name, source : str
        For the tables and the notes.

    The other arguments are the keys of ``[stocks.NAME]``, which the manual's key reference describes.

    Examples
    --------
    >>> import reliab
    >>> grades = reliab.Stock.built_in("douglas-fir").grades
    >>> stock = reliab.Stock({"outer": grades["T1"], "core": grades["D"]}, thickness="45 mm")
    >>> reliab.Beam(reliab.Glulam.simulated("outer 6*core outer", stock=stock), width=140, span="7 m").depth
    360.0
    """

    grades: Mapping[str, LaminationGrade] = required(table_of(read.instance_of(LaminationGrade, "a LaminationGrade")))
    _: KW_ONLY
    name: str = argument(read.plain_name, "stock")
    thickness: Amount = argument(THICKNESS)
    gauge: Amount = argument(read.GAUGE)
    length_effect: Any = argument(LENGTH_EFFECT)
    correlation: Any = argument(CORRELATION)
    board_lengths: Any = argument(board_lengths)
    failure: Any = argument(read.one_of(*RULES), "outer")
    zone_length: Amount = argument(ZONE_LENGTH)
    laminating_strength: Amount = argument(LAW_STRENGTH)
    laminating_exponent: Any = argument(number(0, 0.9))
    joint_laminating_strength: Amount = argument(LAW_STRENGTH)
    joint_laminating_exponent: Any = argument(number(0, 0.9))
    yield_strain: Any = argument(lambda given: given is not False and number(0.001, 0.02)(given))
    run_cov: Any = argument(number(0, 0.3))
    run_correlation: Any = argument(number(0, 0.9))
    joint_stagger: Amount = argument(STAGGER, 0.0)
    joints: bool = argument(read.SWITCH, True)
    residuals: bool = argument(read.SWITCH, True)
    length_adjustment: bool = argument(read.SWITCH, True)
    compression: Any = argument(_COMPRESSION)
    tested_width: Amount = argument(read.WIDTH)
    tested_depths: Any = argument(list_of(read.DEPTH, 2))
    tested_span: Amount = argument(read.SPAN)
    base: str | None = argument(read.one_of(*STOCKS))  # the built-in stock whose beam tests check it
    source: str = argument(read.TEXT, "given")
    assumed: Sequence[str] = argument(_sentences, ())
    cautions: Sequence[str] = argument(_sentences, ())

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.grades or len(self.tested_depths or "12") != 2:
            raise InputError("a stock needs at least one grade, and any tested_depths are the least and the greatest.")
        defaults = DEFAULTS | {"zone_length": RULES[self.failure]["zone_length"]}
        borrowed = "; ".join(
            f"{key.replace('_', ' ')} {value}" for key, value in defaults.items() if getattr(self, key) is None
        )
        self._fill(**defaults | rule_defaults(self.failure, law=self._has_law, exponent=self.laminating_exponent))
        self._models: dict[str, Any]
        self._notes: Notes
        vars(self).update(_models={}, _notes=Notes())
        for name, grade in self.grades.items():
            with located(f"grades.{name}"):
                if any(sign in read.plain_name(name) for sign in " ,*×"):
                    raise InputError("a grade's name cannot hold a space, a comma or *, as a lay-up uses those.")
                self._models[name] = grade_model(name, grade, self, self._notes)
        for name in (each for zone in (self.compression.zones if self.compression else ()) for each in zone["grades"]):
            if name not in self.grades:
                raise InputError(faults=[("compression.zones", unknown("grade", name, self.grades))])
        self._record(self._notes, f"stock {self.name}", borrowed)

    @staticmethod
    @cache
    def built_in(name: str = "douglas-fir") -> "Stock":
        """Return a published stock.

        Parameters
        ----------
        name : {"douglas-fir", "spruce", "mohadevan-2007", "bender-1985"}

        Examples
        --------
        >>> import reliab
        >>> list(reliab.Stock.built_in("douglas-fir").grades)
        ['T1', 'B', 'Cc', 'C', 'D']
        """
        if name not in STOCKS:
            raise InputError(unknown("stock", name, STOCKS))
        figures = built_in_stock(name)
        grades = {grade: LaminationGrade(**each) for grade, each in figures.pop("grades").items()}
        stock = Stock(grades, name=name, base=name, **figures)
        if stock.tested_depths:  # beam tests have checked it, with the joints that it has
            vars(stock)["_notes"] = Notes(*(note for note in stock._notes if note.code != "weak-joints"))
        stock._arguments["source"] += ", with changes"  # which only a copy takes
        return stock

    def to_frame(self) -> pd.DataFrame:
        """Return the table `grades`: the figures that the simulation takes for each grade, in MPa and m.

        Examples
        --------
        >>> import reliab
        >>> float(reliab.Stock.built_in().to_frame().set_index("grade").loc["T1", "tension_mean_mpa"])
        49.8
        """
        return pd.DataFrame({"stock": self.name, "grade": name, **each.row} for name, each in self._models.items())

    @property
    def _has_law(self) -> bool:
        return self.failure in OUTER and not all(grade.laminating_factor for grade in self.grades.values())

    @property
    def _joint_law(self) -> tuple[float, float]:
        """Its strength and its exponent, each of which is by default that of the wood."""
        exponent = self.joint_laminating_exponent
        strength = self.joint_laminating_strength or self.laminating_strength
        return float(strength), self.laminating_exponent if exponent is None else exponent

    def _source_of(self, source: str, *keys: str) -> str:
        rule = rule_defaults(self.failure, law=self._has_law, exponent=None)
        return RULES[self.failure][source] if all(getattr(self, key) == rule.get(key) for key in keys) else "this study"

    def _record_yielding_and_runs(self, notes: Notes, topic: str) -> None:
        if self.yield_strain:
            text = (
                f"The wood yields in compression at a strain of {self.yield_strain:g}, which is lognormal between "
                f"beams with a CoV of {RULES['outer']['yield_cov']:g}. The beam still fails on its tension side."
            )
            notes.record_assumption("yielding", topic, text, self._source_of("yield_source", "yield_strain"), True)
        if not self.run_cov:
            notes.unused(topic, "it needs a run_cov above zero", *self._changed("run_correlation"))
            return
        text = (
            f"Between production runs, the MOE of the beams varies with a CoV of {self.run_cov:g}. This variation has "
            f"a correlation of {self.run_correlation or 0:g} with their strength."
        )
        notes.record_assumption("runs", topic, text, self._source_of("run_source", "run_cov", "run_correlation"), True)

    def _record(self, notes: Notes, topic: str, borrowed: str) -> None:
        rule, text = (
            RULES["outer"],
            (f"The properties of the grades {', '.join(self.grades)} are those in the table of lamination grades."),
        )
        notes.record_assumption("stock-grades", topic, text, self.source)
        notes.caution("stock-caution", topic, *self.cautions, *RULES[self.failure]["cautions"])
        self._record_yielding_and_runs(notes, topic)
        if self.failure in OUTER:
            text = (
                f"A lamination breaks when its stress at mid-depth, plus {rule['edge_share']:g} times the additional "
                "stress at its edge, reaches its strength. The beam fails when its outer tension lamination breaks."
            )
            notes.record_assumption("failure-rule", topic, text, rule["edge_source"], assumed=True)
            if own := [name for name, grade in self.grades.items() if grade.laminating_factor]:
                text = (
                    f"For {', '.join(own)}, a constant laminating factor replaces the strength-dependent laminating "
                    "effect."
                )
                notes.note("laminating-factor", topic, text)
        given = self._changed(*_OF_THE_LAW)
        if self._has_law:
            text = (
                "Through the laminating effect, wood of tensile strength s has the strength s·max(1, "
                f"({self.laminating_strength:.4g} MPa / s)^{self.laminating_exponent:g}) in the beam, and a finger "
                "joint has s·max(1, ({:.4g} MPa / s)^{:g}).".format(*self._joint_law)
            )
            notes.record_assumption("laminating-law", topic, text, self._source_of("law_source", *_OF_THE_LAW), True)
        elif self.failure in OUTER:
            notes.unused(topic, "every grade has a laminating_factor", *given)
        else:
            notes.unused(topic, 'it applies only with failure = "outer"', *given)
        if any(each.grade.joint and each.grade.joint_laminating.exponent for each in self._models.values()):
            notes.caution("weak-joints", topic, rule["joint_caution"])
        for statement in self.assumed:
            notes.record_assumption("stock-assumption", topic, statement)
        if not self.base:
            if borrowed:
                text = f"Where a grade does not give them, these properties are those of Douglas-fir: {borrowed}."
                notes.record_assumption("borrowed-defaults", topic, text)
            notes.caution(
                "untested-stock",
                topic,
                f"The simulation has not been checked against beam tests of the stock {self.name}.",
            )
