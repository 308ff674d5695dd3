"""What the public objects share: they check their arguments, cannot be changed, and are equal if those are."""

from collections.abc import Callable
from dataclasses import MISSING, field, fields
from functools import partial
from typing import Any, NoReturn, Self

from reliab.errors import InputError, located, unknown


class HasKeys:
    """Rules on which of an object's attributes are given."""

    def _present(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _require_one(self, *keys: str) -> Self:
        if len(self._present(*keys)) != 1:
            raise InputError(f"give exactly one of {', '.join(keys)}.")
        return self

    def _require(self, *keys: str, why: str = "Add it.") -> Self:
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise InputError(faults=[(key, f"is missing. {why}") for key in missing])
        return self

    def _forbid(self, *keys: str, why: str) -> None:
        if given := self._present(*keys):
            raise InputError(faults=[(key, f"does not apply here: {why} Leave it out.") for key in given])


class FrozenDict(dict[str, Any]):
    """A dictionary that cannot be changed. Unlike a MappingProxyType, it can be pickled and written as JSON."""

    def _refuse(self, *arguments: Any, **keys: Any) -> NoReturn:
        raise TypeError("this dictionary cannot be changed. To change an object's arguments, use its replace method.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class Figures(HasKeys, FrozenDict):
    """Its keys are also attributes. One that is absent is None."""

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        return self.get(key)


def argument(read: Callable[[Any], Any], default: Any = None) -> Any:
    """Declare a field of an `Immutable`, with the reader that checks it. If its default is None, it may be None."""
    return field(default=default, metadata={"read": read})


def required(read: Callable[[Any], Any]) -> Any:
    return argument(read, MISSING)


class Immutable(HasKeys):
    """A frozen dataclass that reads its arguments, and remembers them as they were before it filled any in."""

    _arguments: dict[str, Any]

    def __post_init__(self) -> None:
        values = vars(self)
        for each in (declared := fields(self)):  # type: ignore[arg-type]
            if each.metadata and not (values[each.name] is None is each.default):
                with located(each.name):
                    values[each.name] = each.metadata["read"](values[each.name])
        values["_arguments"] = {each.name: values[each.name] for each in declared}

    def _fill(self, **defaults: Any) -> None:
        """A default is read as a given value is."""
        for each in fields(self):  # type: ignore[arg-type]
            if defaults.get(each.name) is not None and getattr(self, each.name) is None:
                vars(self)[each.name] = each.metadata["read"](defaults[each.name])

    def _changed(self, *keys: str) -> list[str]:
        return [key for key in keys if self._arguments[key] != getattr(type(self), key, ...)]

    def replace(self, **changes: Any) -> Self:
        """Return a copy with other arguments. Defaults are found again, so what a basis gave follows a new basis.

        Parameters
        ----------
        **changes
            Any arguments of the constructor, in the same units.

        Examples
        --------
        >>> from reliab.examples import roof
        >>> roof.replace(spacing="3 m").spacing, roof.spacing
        (3000.0, 2400.0)
        """
        for key in changes.keys() - self._arguments.keys():
            raise InputError(unknown(f"argument of {type(self).__name__}", key, self._arguments))
        return self._replaced(changes)

    def _replaced(self, changes: dict[str, Any]) -> Self:
        return type(self)(**self._arguments | changes)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._arguments == other._arguments  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(tuple(each for each in self._arguments.values() if isinstance(each, str | float | Immutable)))

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the arguments are pickled. What was computed from them holds functions, and is computed again."""
        return partial(type(self), **self._arguments), ()

    def __repr__(self) -> str:
        given = (f"{key}={self._arguments[key]!r:.200}" for key in self._changed(*self._arguments))
        return f"{type(self).__name__}({', '.join(given)})"
