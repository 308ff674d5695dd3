"""What all kinds of load share: the user's own distribution, and how a random model is built."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from scipy import special

from load_models.loads import Load, duration_class
from load_models.places import place_named
from load_models.user_defined import process_of
from reliab import arguments as read
from reliab.arguments import Amount
from reliab.errors import InputError
from reliab.glulam.specimens import describe, distribution
from reliab.immutable import Immutable
from reliab.members.basis import Basis
from reliab.notes import Note, Notes
from reliab.probability.foreign import from_openturns
from reliab.probability.marginal import Marginal


def load_distribution(given: Any) -> Marginal:
    """A distribution of another library does not show its unit, so its mean must be plausible as a bare number is."""
    found = distribution(given)
    if found is not given and found.mean > read.PRESSURE.limits[-1]:
        raise InputError(f"its mean of {found.mean:.4g} MPa is not plausible. Give it in MPa, in which 1 kPa is 0.001.")
    return found


class GivenLoad(Immutable):
    """Each kind has a built-in model, or takes the user's `distribution` of its maximum over the period."""

    _NAME: ClassVar[str]
    nominal: Amount
    distribution: Any
    point_in_time: Any = None

    def _check(self, *of_model: str) -> None:
        """`of_model` are the arguments that belong to the built-in model."""
        super().__post_init__()
        if self.distribution is None:
            self._forbid("point_in_time", why="it needs `distribution`.")
        else:
            self._forbid(*of_model, why="the load has a distribution of your own.")

    def _built_in(self, basis: Basis, years: float, notes: Notes) -> Load | None:
        raise NotImplementedError

    def _completed(self, load: Load, basis: Basis, notes: Notes) -> Load:
        return load


def label_of(given: Any) -> str:
    """Return the name of a load for the tables, if it has one."""
    site, record = getattr(given, "site", None), getattr(given, "records", None)
    own = getattr(given, "name", None) or getattr(given, "model", None) or (record and record.name)
    return own or (place_named(site, given.province).label if site else "")


def contradiction(name: str, maximum: Marginal, point_in_time: Marginal) -> list[str]:
    """Say so if a load at a point in time is above its own maximum, anywhere that bears on β."""
    u = np.linspace(0, 5, 51)
    if not (above := u[point_in_time.at(u) > maximum.at(u) + 1e-9 * maximum.mean]).size:
        return []
    return [
        f"The point-in-time {name} load is larger than its maximum, at the quantile {special.ndtr(above[0]):.7g}. One "
        "of the two distributions is wrong, and β may be too high. Correct it."
    ]


def _user_defined(given: GivenLoad, basis: Basis, years: float, notes: Notes, unit: str) -> Load | None:
    name, maximum, other = given._NAME, given.distribution, given.point_in_time
    if maximum.mean < 0:
        raise InputError("its mean must not be negative. Correct it.")
    if maximum.mean == 0:
        return None
    texts = [f"The maximum {name} load over the reference period is {describe(maximum, unit)}."]
    if other:
        texts.append(f"The point-in-time {name} load is {describe(other, unit)}.")
        notes.warn("load-above-maximum", "loads", *contradiction(name, maximum, other))
    if name != "dead" and (given.nominal or 0) > max(1.5 * maximum.quantile(0.98), 0):
        text = (
            f"The nominal {name} load is far above its user-defined distribution, which the nominal value does not "
            "scale. This may raise the load-duration factor and β. Correct one of the two."
        )
        notes.warn("nominal-above-load", "loads", text)
    return Load(
        name=name,
        duration=duration_class(name),
        maximum={name: maximum},
        point_in_time={name: other or maximum},
        nominal=float(given.nominal or maximum.mean),
        basis=tuple((text, "given", False) for text in texts),
        process=process_of(
            name, maximum.at, other and other.at, years, basis.tables, getattr(given, "category", "") or ""
        ),
    )


@dataclass(frozen=True, eq=False)
class BuiltLoad:
    load: Load | None  # None if it is zero
    notes: Notes
    warnings: tuple[Note, ...]  # those that every β under it repeats


@lru_cache(maxsize=4096)  # the situations of a calibration share their loads
def built(given: GivenLoad, basis: Basis, years: float, pure: bool = False) -> BuiltLoad:
    """In the product form, a `pure` load is the distribution of a plain number."""
    notes = Notes()
    if pure:
        given._require("distribution", why="In the product form this load is the distribution of a plain number.")
        others = (key for key in ("category", "area_reduction", "nominal") if hasattr(given, key))
        given._forbid(*others, why="the load has a distribution of your own.")
    if given.distribution is not None:
        load = _user_defined(given, basis, years, notes, "" if pure else "kPa")
    else:
        load = None if given.nominal == 0 else given._built_in(basis, years, notes)
    record = getattr(given, "records", None)
    warnings = tuple(notes) if given.distribution else record.warnings if record and load else ()
    if given.nominal is not None and bool(given.nominal) != bool(load):
        why = "the load has a distribution of your own" if load else "the load is zero"
        notes.unused("loads", why, f"{given._NAME}.nominal")
    if load:
        notes.record_assumptions("load-model", "loads", *load.basis)
        maximum, at_a_time = (
            {key: from_openturns(each) for key, each in variables.items()}
            for variables in (load.maximum, load.point_in_time)
        )
        load = replace(load, maximum=maximum, point_in_time=at_a_time)
        load = load if pure else given._completed(load, basis, notes)
    return BuiltLoad(load, notes, warnings)
