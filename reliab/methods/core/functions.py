"""A user's function as a limit state: one of OpenTURNS, or one of Python's for arrays or for one point at a time."""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import openturns as ot

from reliab.errors import InputError, unknown
from reliab.methods.core.meter import Meter
from reliab.probability.marginal import Array

_OUT_OF_RANGE = (ArithmeticError, ValueError)  # where NumPy gives NaN, Python's math raises one of these
_WRONG_KIND = (TypeError, AttributeError, IndexError)
_TRIED = 3


@dataclass(eq=False)
class UserFunction:
    """It is handed flat arrays of one length if, on trial, they give what their points give one by one."""

    function: Callable[..., Any]
    names: list[str]
    in_order: bool = False  # whether its inputs were matched to the `names` by their order
    takes_arrays: bool | None = None
    takes_numbers: bool = False

    def margins(self, meter: Meter, /, **values: Any) -> Array:
        """The caller has counted the points. Any that are evaluated twice are counted here."""
        arrays = np.broadcast_arrays(*(np.asarray(values[name], dtype=float) for name in values))
        points = {name: array.flatten() for name, array in zip(values, arrays) if name in self.names}
        size = arrays[0].size
        if self.takes_arrays is None and size >= _TRIED:
            self._try({name: array[:_TRIED] for name, array in points.items()}, meter)
        if self.takes_arrays:
            try:
                return self._call(points, size).reshape(arrays[0].shape)
            except _OUT_OF_RANGE as error:
                if isinstance(error, InputError):
                    raise
                meter.spend(size)
        return np.reshape([self._one(points, i, meter) for i in range(size)], arrays[0].shape)

    def _call(self, points: Mapping[str, Any], size: int) -> Array:
        given = self.function(**points)
        result = np.asarray(given)
        if result.size != size or result.dtype.kind not in "biufc":
            raise InputError(
                f"the function returned {result.size} values for {size} points: {str(given)[:40]}. "
                "It must return one margin, a number, for each point."
            )
        return np.where(result.imag, np.nan, result.real).astype(float).ravel()  # (-1) ** 0.5 is complex

    def _at(self, points: Mapping[str, Array], i: int, meter: Meter) -> float:
        if not self.takes_numbers:
            try:
                return self._call({name: array[i : i + 1].copy() for name, array in points.items()}, 1)[0]
            except (*_WRONG_KIND, *_OUT_OF_RANGE):
                if self.takes_arrays:
                    raise
                meter.spend(1)
                self.takes_numbers = True
        return self._call({name: float(array[i]) for name, array in points.items()}, 1)[0]

    def _one(self, points: Mapping[str, Array], i: int, meter: Meter) -> float:
        try:
            return self._at(points, i, meter)
        except _OUT_OF_RANGE as error:
            if isinstance(error, InputError):
                raise
            return math.nan

    def _try(self, points: Mapping[str, Array], meter: Meter) -> None:
        meter.spend(2 * _TRIED)
        try:
            together = self._call({name: array.copy() for name, array in points.items()}, _TRIED)
        except (*_OUT_OF_RANGE, *_WRONG_KIND):
            together, self.takes_numbers = None, True
        alone, errors = np.full(_TRIED, math.nan), []
        for i in range(_TRIED):
            try:
                alone[i] = self._at(points, i, meter)
            except _OUT_OF_RANGE as error:
                errors.append(error)
        if len(errors) == _TRIED:  # a fault in the function, not a point out of its range
            raise errors[0]
        # A sum or a maximum over all of its arguments mixes the points of an array, and raises nothing.
        self.takes_arrays = together is not None and np.allclose(together, alone, 1e-6, 0, equal_nan=True)


def user_function(function: Callable[..., Any], known: list[str]) -> UserFunction:
    """Return the function with those of the `known` variables that it takes."""
    if isinstance(function, ot.Function | ot.FunctionImplementation | ot.OpenTURNSPythonFunction):
        return _of_openturns(ot.Function(function), known)
    if isinstance(function, np.vectorize):  # it hides the names, and evaluates one point twice
        function = function.pyfunc
    parameters = [each for each in inspect.signature(function).parameters.values() if each.kind != each.VAR_POSITIONAL]
    names = [each.name for each in parameters if each.name in known]
    for each in parameters:
        if each.kind == each.VAR_KEYWORD:
            names = list(getattr(function, "names", known))
        elif each.name not in known and each.default is each.empty:
            raise InputError(f"the function takes the variables by name: {unknown('variable', each.name, known)}")
    if not names:
        raise InputError("the function takes none of the variables. Name its arguments after them.")
    return UserFunction(function, names)


def _of_openturns(function: ot.Function, known: list[str]) -> UserFunction:
    """Its inputs go by their names. Only where one side has no names of its own do they go by their order."""
    if function.getOutputDimension() != 1:
        raise InputError(
            f"the function has {function.getOutputDimension()} outputs. Give one margin, with getMarginal."
        )
    inputs = list(function.getInputDescription())
    unnamed = any(all(re.fullmatch(r"[xX]\d+", name) for name in side) for side in (inputs, known))
    in_order = not set(inputs) <= set(known)
    if in_order and not (unnamed and len(inputs) == len(known)):
        raise InputError(
            f"the function's inputs go by name: {unknown('variable', min(set(inputs) - set(known)), known)}"
        )
    names = known if in_order else inputs

    def margins(**values: Any) -> Array:
        try:
            return np.array(function(ot.Sample(np.column_stack([values[name] for name in names]))))[:, 0]
        except (RuntimeError, TypeError) as error:  # as it does where the value is not a number
            raise ValueError(f"OpenTURNS cannot evaluate the function: {error}") from None

    return UserFunction(margins, names, in_order)
