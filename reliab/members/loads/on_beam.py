"""Point and line loads on one beam, beside the loads per area."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from reliab import arguments as read
from reliab.arguments import Amount
from reliab.errors import InputError, located, unknown
from reliab.immutable import Immutable, argument, required

KINDS = ("dead", "occupancy", "snow", "wind")
MOST_LOADS = 200
_KEYS = ("load", "point", "at", "line", "from", "to")


def _kind(given: Any) -> str:
    if not isinstance(given, str) or given not in KINDS:
        hint = ' A live or imposed load is called "occupancy".' * (given in ("live", "imposed"))
        raise InputError(f"{given!r:.60} is a kind of load that has no model. Choose from: {', '.join(KINDS)}.{hint}")
    return given


def _intensities(given: Any) -> tuple[float, float]:
    values = read.list_of(read.LINE_LOAD, 2)(given)
    return values[0], values[-1]


class BeamLoad(Immutable):
    load: str

    def _check(self, *sizes: float) -> None:
        if min(sizes) < 0 and self.load not in ("dead", "wind"):
            raise InputError(f"a negative load acts upwards, which only dead load and wind can do, not {self.load}.")
        if min(sizes) < 0 < max(sizes) and self.load == "wind":
            raise InputError("the pressure and the uplift of wind are separate load cases. Give each as its own load.")
        self._name: str  # that of the load per area whose model it follows
        vars(self)["_name"] = "uplift" if self.load == "wind" and min(sizes) < 0 else self.load


@dataclass(frozen=True, eq=False, repr=False)
class PointLoad(BeamLoad):
    """A point load on a beam. It has the random model of the load per area of its kind, in proportion.

    Parameters
    ----------
    load : {"dead", "occupancy", "snow", "wind"}
    point : force
        Its nominal value, as text with its unit or in N. A negative wind load belongs to the uplift.
    at : length
        From the left end of the beam, which is the tip of any overhang.

    Examples
    --------
    >>> import reliab
    >>> reliab.PointLoad("dead", "20 kN", at="3 m")
    PointLoad(load='dead', point=20000.0, at=3000.0)
    """

    load: str = required(_kind)
    point: Amount = required(read.FORCE)
    _: KW_ONLY
    at: Amount = required(read.POSITION)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(self.point)


@dataclass(frozen=True, eq=False, repr=False)
class LineLoad(BeamLoad):
    """A uniform or linearly varying load on a beam, or on part of it. It has the random model of its kind of load.

    Parameters
    ----------
    load : {"dead", "occupancy", "snow", "wind"}
    line : line load, or a pair of them
        Its nominal value, or those at its start and its end, as text with a unit or in N/mm. A negative wind load
        belongs to the uplift.
    start, end : length, optional
        From the left end of the beam. By default its two ends.

    Examples
    --------
    >>> import reliab
    >>> drift = reliab.LineLoad("snow", ["0 kN/m", "6 kN/m"], start="12 m", end="18.5 m")
    >>> drift.line
    (0.0, 6.0)
    """

    load: str = required(_kind)
    line: Any = required(_intensities)
    _: KW_ONLY
    start: Amount = argument(read.POSITION)
    end: Amount = argument(read.POSITION)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(*self.line)


def _beam_load(given: Any) -> PointLoad | LineLoad:
    if isinstance(given, PointLoad | LineLoad):
        return given
    keys = dict(read.instance_of(Mapping, "a PointLoad or a LineLoad")(given))
    for key in keys.keys() - set(_KEYS):
        raise InputError(unknown("key", str(key), _KEYS))
    if keys.keys() == {"load", "point", "at"}:
        return PointLoad(**keys)
    if {"load", "line"} <= keys.keys() <= {"load", "line", "from", "to"}:
        return LineLoad(keys["load"], keys["line"], start=keys.get("from"), end=keys.get("to"))
    raise InputError("give `load` with either `point` and `at`, or `line` and, if it is partial, `from` and `to`.")


def beam_loads(given: Any) -> tuple[PointLoad | LineLoad, ...]:
    """Read loads, or dictionaries with the keys that a study file gives them."""
    found = []
    for i, each in enumerate(
        () if isinstance(given, list | tuple) and not given else read.list_of(_same, MOST_LOADS)(given)
    ):
        with located(f"load {i + 1}"):
            found.append(_beam_load(each))
    return tuple(found)


def _same(given: Any) -> Any:
    return given
