"""Typed formulas: arithmetic only, parsed by the grammar below and never executed as code.

    comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
    sum        = product {("+" | "-") product}
    product    = signed {("*" | "/") signed}
    signed     = ("+" | "-") signed | atom [("^" | "**") signed]
    atom       = number | name | function "(" comparison {"," comparison} ")" | "(" comparison ")"

Python's own parser would not serve: it reserves names such as `lambda`, and nests a long sum as deep as it
is long.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

MAX_LENGTH = 20_000
MAX_NESTING = 50

_Node = Callable[[Mapping[str, Any]], Any]
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^(),<>])|(?P<other>\S)"
)
_ARITHMETIC: dict[str, Any] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_COMPARISONS: dict[str, Any] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
# name: (function, number of arguments; None for two or more)
_FUNCTIONS: dict[str, tuple[Any, int | None]] = {
    "min": (lambda *values: reduce(np.minimum, values), None),
    "max": (lambda *values: reduce(np.maximum, values), None),
    "where": (lambda test, yes, no: np.where(np.isnan(test), np.nan, np.where(test, yes, no)), 3),
    **{name: (getattr(np, name), 1) for name in ("abs", "sqrt", "exp", "log", "log10", "sin", "cos", "tan")},
}


@dataclass(frozen=True)
class Formula:
    """A parsed formula. Call it with one keyword for each of `names`."""

    text: str
    names: tuple[str, ...]
    _root: _Node = field(repr=False, compare=False)

    def __call__(self, /, **values: Any) -> Any:
        if missing := [name for name in self.names if name not in values]:
            raise ValueError(f"the formula needs a value for {', '.join(missing)}.")
        with np.errstate(all="ignore"):  # a NaN is the caller's to report, with the point where it arose
            return self._root({name: np.asarray(values[name], dtype=float) for name in self.names})


def formula(text: str) -> Formula:
    """Parse `text` into a function of arrays, called by keyword; its `names` are the variables it uses.

    Parameters
    ----------
    text : str
        It may hold numbers, names, ``+ - * / ^ **``, comparisons (worth 1 or 0), ``pi`` and the functions
        min, max, abs, sqrt, exp, log, log10, sin, cos, tan and where.

    Raises
    ------
    ValueError
        If it holds anything else, more than 20,000 characters or more than 50 levels of nesting.

    Examples
    --------
    >>> import limit_states
    >>> float(limit_states.formula("R - 2*S")(R=5.0, S=1.0))
    3.0
    """
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the formula is too long: the limit is {MAX_LENGTH:,} characters. Shorten it.")
    parser = _Parser(text)
    root = parser.comparison()
    parser.expect("")
    return Formula(text, tuple(parser.names), root)


def _apply(function: Any, *arguments: _Node) -> _Node:
    return lambda values: function(*(argument(values) for argument in arguments))


class _Parser:
    def __init__(self, text: str) -> None:
        found = _TOKEN.finditer(text.replace("−", "-").replace("–", "-"))
        self.tokens = [(match.lastgroup, match[0], match.start()) for match in found]
        self.tokens.append(("end", "", len(text)))
        self.tokens.reverse()
        self.names: dict[str, None] = {}
        self.depth = 0

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop()[1] if self.tokens[-1][1] in wanted else None

    def refuse(self, wanted: str) -> ValueError:
        _, token, position = self.tokens[-1]
        found = f'"{token[:40]}" at character {position + 1}' if token else "its end"
        return ValueError(f"the formula has {found}, where {wanted} should be. Only arithmetic is allowed.")

    def expect(self, token: str) -> None:
        if self.take(token) is None:
            raise self.refuse(f'"{token}"' if token else "an operator such as * or +")

    def comparison(self) -> _Node:
        left = self.sum()
        if not (sign := self.take(*_COMPARISONS)):
            return left
        compare = _COMPARISONS[sign]
        return _apply(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b)), left, self.sum())

    def sum(self) -> _Node:
        return self.chain(lambda: self.chain(self.signed, "*", "/"), "+", "-")

    def chain(self, operand: Callable[[], _Node], *signs: str) -> _Node:
        first, rest = operand(), []
        while sign := self.take(*signs):
            rest.append((_ARITHMETIC[sign], operand()))

        def evaluate(values: Mapping[str, Any]) -> Any:
            total = first(values)
            for operation, node in rest:
                total = operation(total, node(values))
            return total

        return evaluate if rest else first

    def signed(self) -> _Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ValueError(f"the formula is nested too deeply: the limit is {MAX_NESTING}. Flatten it.")
        if sign := self.take("+", "-"):
            node = _apply(np.negative if sign == "-" else np.positive, self.signed())
        else:
            node = self.atom()
            if self.take("^", "**"):
                node = _apply(np.power, node, self.signed())
        self.depth -= 1
        return node

    def atom(self) -> _Node:
        if self.take("("):
            node = self.comparison()
            self.expect(")")
            return node
        kind, token, _ = self.tokens[-1]
        if kind not in ("number", "name"):
            raise self.refuse("a number or a name")
        self.tokens.pop()
        if kind == "number" or token == "pi":
            number = np.float64(np.pi if token == "pi" else token)
            return lambda values: number
        if self.take("("):
            return self.call(token)
        self.names[token] = None
        return lambda values: values[token]

    def call(self, name: str) -> _Node:
        if name not in _FUNCTIONS:
            raise ValueError(f'unknown function "{name[:40]}". Choose from: {", ".join(_FUNCTIONS)}.')
        function, count = _FUNCTIONS[name]
        arguments = [self.comparison()]
        while self.take(","):
            arguments.append(self.comparison())
        self.expect(")")
        if len(arguments) != (count or max(len(arguments), 2)):
            raise ValueError(f"{name} takes {count or 'two or more'} argument(s), not {len(arguments)}.")
        return _apply(function, *arguments)
