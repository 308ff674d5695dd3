"""The one way into OpenTURNS: a scaled limit state on independent standard normals, with its derivatives."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import openturns as ot

from reliab.errors import AnalysisError
from reliab.methods.core.problem import Problem
from reliab.probability.marginal import Array

_LOCK = threading.RLock()  # OpenTURNS's generator and log are global to the process
REFUSALS = (RuntimeError, TypeError, ValueError)  # what OpenTURNS's C++ exceptions become


@contextmanager
def failure_event(
    problem: Problem, *, seed: int | None = None, watch: Callable[[Array, Array], Any] | None = None
) -> Iterator[ot.RandomVector]:
    """Give the event G < 0. `watch` sees each block of points with its margins, and may raise.

    An exception in a callback is raised as it was, and a refusal by OpenTURNS as an AnalysisError.
    """
    raised: list[BaseException] = []
    scale, d = problem.scale, problem.dimension

    def guarded(function: Callable[[Array], Array]) -> Callable[[Any], Array]:
        def call(points: Any) -> Array:
            try:
                return np.ascontiguousarray(function(np.array(points).reshape(-1, d).T) / scale)
            except BaseException as error:
                raised.append(error)
                raise

        return call

    def margins(u: Array) -> Array:
        g = problem(u)
        if watch:
            watch(u, g)
        return g

    function = ot.PythonFunction(
        d,
        1,
        func=guarded(margins),
        # NumPy reads a Sample in one copy, but the raw buffer value by value.
        func_sample=lambda points: guarded(lambda u: margins(u)[:, None])(ot.Sample(points)),
        gradient=guarded(lambda u: problem.gradient(u)[1]),
        hessian=guarded(lambda u: problem.hessian(u)[0][:, :, None]),
    )
    vector = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(d)))
    with _LOCK:
        state, flags = ot.RandomGenerator.GetState() if seed is not None else None, ot.Log.Flags()
        ot.Log.Show(ot.Log.NONE)
        if seed is not None:
            ot.RandomGenerator.SetSeed(seed % 2**32)
        try:
            yield ot.ThresholdEvent(vector, ot.Less(), 0.0)
        except REFUSALS as error:
            if not raised:
                raise AnalysisError(f"OpenTURNS stopped: {str(error).splitlines()[0][:200]}") from None
        finally:
            ot.Log.Show(flags)
            if state is not None:
                ot.RandomGenerator.SetState(state)
    if raised:
        raise raised[0]
