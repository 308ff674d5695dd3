"""The public functions. Those that take keys run a study of that one section."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reliab.calibration.calibration import Calibration
from reliab.errors import InputError
from reliab.files.paths import user_path
from reliab.files.store import require_free
from reliab.members.basis import Basis
from reliab.report.collection import collect
from reliab.report.results import Results, load, with_copies
from reliab.study.beams.beams import beam_named
from reliab.study.core import basis as basis_file
from reliab.study.core.inputs import Inputs
from reliab.study.runner import Prepared, prepare

__all__ = [
    "Results",
    "analyse",
    "calibrate",
    "collect",
    "fit",
    "load",
    "read_basis",
    "run",
    "simulate",
    "specified_strength",
]


def run(
    study: str | os.PathLike[str] | Mapping[str, Any], out: str | os.PathLike[str] | None = None, *, client: Any = None
) -> Results:
    """Run a study, and return its tables.

    Parameters
    ----------
    study
        The path of a study file, or the same keys as a dictionary. There, a `file` may be a DataFrame, a
        `formula` a function on arrays, and a `distribution` an OpenTURNS object.
    out
        A folder for the Parquet tables, the report and copies of the inputs. Without it nothing is written.
    client
        A Dask client, whose workers then share the simulations. The tables are the same.

    Raises
    ------
    InputError
        If the study is refused. An analysis that finds no result gives a `failed` row instead.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> roof_beam = {"grade": "24f-E", "width": "130 mm", "depth": "456 mm", "span": "8 m"}
    >>> loads = {"dead": {"nominal": "1 kPa"}, "snow": {"site": "Ottawa"}}
    >>> results = reliab.run({"beams": {"B1": roof_beam}, "loads": loads, "check": {"spacing": "2.4 m"}})
    >>> bool(results["check"]["beta"][0] == roof.reliability().beta)
    True
    """
    return run_prepared(prepare(study, client=client), out)


def run_prepared(prepared: Prepared, out: str | os.PathLike[str] | None) -> Results:
    """Run a checked study and save it. A folder that cannot take the results is refused before the work."""
    copies = prepared.copies()
    if out is not None:
        require_free(user_path(out), kept=copies)
    results = with_copies(Results(*prepared.run()), partial(dict, copies))
    if out is not None:
        if prepared.progress:
            prepared.progress("Writing the report", 0.0)
        results.save(out)
    return results


def simulate(
    layup: str, *, width: str, span: str, stock: str | Mapping[str, Any] = "douglas-fir", seed: int = 1, **keys: Any
) -> pd.DataFrame:
    """Simulate beams of one lay-up, and return the table `simulated_beams`.

    Parameters
    ----------
    layup : str
        The grades from the bottom.
    width, span : str
        With their unit, as in "130 mm".
    stock : str or dict
        A built-in name, or the keys of ``[stocks.NAME]``.
    seed : int
    **keys
        Any others of ``[beams.NAME]``, such as `count` and `loading`.

    Examples
    --------
    >>> import reliab
    >>> len(reliab.simulate("T1 C 4*D C Cc", width="130 mm", span="6.4 m", count=1000, loading="third-point"))
    1000
    """
    own = {} if isinstance(stock, str) else {"stocks": {"stock": stock}}
    beam = {"layup": layup, "width": width, "span": span, "stock": "stock" if own else stock, **keys}
    prepared = prepare({"seed": seed, "beams": {"beam": beam}, **own})
    for text in prepared.notes().query("kind == 'warning'")["text"]:  # this table has no column for them
        warnings.warn(text, stacklevel=2)
    return beam_named(prepared.context, "beam").virtual_beams()


def specified_strength(
    strengths: Sequence[float] | np.ndarray | pd.Series, *, unit: str, width: str, depth: str, span: str, **keys: Any
) -> pd.DataFrame:
    """Return the table `specified_strength` for the `strengths` of tested beams of one size.

    Parameters
    ----------
    strengths : array_like
        In `unit`. Each value counts as a test, so for simulated beams use `Beam.specified_strength`.
    unit : str
    width, depth, span : str
        With their unit, as in "130 mm".
    **keys
        Those of ``[specified_strength]``.

    Examples
    --------
    >>> import numpy as np
    >>> import reliab
    >>> tests = np.random.default_rng(1).normal(49, 7, 40)
    >>> int(reliab.specified_strength(tests, unit="MPa", width="130 mm", depth="304 mm", span="6.4 m")["n"][0])
    40
    """
    tests = {
        "file": pd.DataFrame({"strength": np.asarray(strengths)}),
        "column": "strength",
        "unit": unit,
        "summary_rows": 0,
    }
    beam = {"width": width, "depth": depth, "span": span, "strength": tests}
    return run({"beams": {"beam": beam}, "specified_strength": keys})["specified_strength"]


def analyse(formula: str | Callable[..., Any] | None, variables: Any, *, seed: int = 1, **keys: Any) -> Results:
    """Find β of any limit state. The result is in the table `problems`. Use any consistent units.

    Parameters
    ----------
    formula : str, callable, ot.Function or None
        The margin, which is negative in failure. A Python function takes the variables by name, as arrays or numbers.
        An `ot.Function` takes them by the names of its inputs, or else in their order. For a system it is None.
    variables : dict, or a joint distribution of OpenTURNS
        Each is a number, a distribution of OpenTURNS or SciPy, or its keys. FORM, SORM and importance sampling refuse a
        discrete one. A joint distribution names its variables in its description.
    seed : int
    **keys
        Those of ``[problems.NAME]``, such as `methods`, `correlation` and `copula`.

    Examples
    --------
    >>> import openturns as ot
    >>> import reliab
    >>> variables = {"R": ot.Normal(4, 1), "S": ot.Normal(2, 1)}
    >>> round(float(reliab.analyse("R - S", variables, methods=["form"])["problems"]["beta"][0]), 4)
    1.4142
    """
    return run({"seed": seed, "problems": {"problem": {"formula": formula, "variables": variables, **keys}}})


def fit(table: str | os.PathLike[str] | pd.DataFrame, column: str | int = "", **keys: Any) -> Results:
    """Fit distributions to a column of a table, in the column's own unit. The result is in the table `fits`.

    Parameters
    ----------
    table : path or DataFrame
    column : str or int
        Its name, or its position from 1. A table with one column of numbers needs none.
    **keys
        Those of ``[fits.NAME]``.

    Examples
    --------
    >>> import pandas as pd
    >>> import reliab
    >>> tests = pd.DataFrame({"MOR (MPa)": [41.0, 44.0, 47.0, 52.0, 56.0]})
    >>> round(float(reliab.fit(tests, "MOR", distributions=["normal"])["fits"]["mean"][0]), 3)
    48.0
    """
    return run({"fits": {"fit": {"file": table, "column": column, **keys}}})


def calibrate(
    beams: Any,
    bounds: Mapping[str, Sequence[float]],
    *,
    seed: int = 1,
    basis: str | os.PathLike[str] | None = None,
    **keys: Any,
) -> Results:
    """Find the factors of a code that bring the β of all design situations near the target.

    Each situation is designed exactly to the code by choosing its spacing, as a braced, dry beam in bending. Where
    the code reduces an occupancy load by area, the true load is reduced with it, which `reliability` does not.

    Parameters
    ----------
    beams : list of design situations, dict or None
        `DesignSituation` objects, and those that `Material.situations` returns. They must share their basis, criteria
        and period. A dictionary has the keys of ``[beams]`` instead, and None is for `materials` alone.
    bounds : dict
        The factors to calibrate, each with its lower and upper bound. If it is empty, the code is only assessed.
    seed, basis
        For a dictionary of beams. `basis` is "canada" (the default), "europe", "us" or the path of a basis file.
    **keys
        For situations: their `weights`, among which a material's shares of own weight count as one by default;
        `editions` to compare, by name, each a dictionary with any of `format`, `factors` and `calibrate`; `method`
        ("integration", "sorm" or "form"); `min_beta`, a minimum for every β; `rounding`, the step of the rounded
        factors; `derive=True`, for the specified strength that meets the target; and `vary`, as for
        `DesignSituation.vary_assumptions`. Otherwise the keys of ``[calibration]``.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> sites = [reliab.Loads(dead="1 kPa", snow=reliab.Snow(site)) for site in ("Ottawa", "Halifax")]
    >>> results = reliab.calibrate([roof.replace(loads=each) for each in sites], {"phi": (0.4, 1.1)}, vary="scatter")
    >>> round(float(results["calibration_summary"].set_index("stage").loc["calibrated", "beta_mean"]), 2)
    3.0
    """
    if not (beams is None or isinstance(beams, Mapping) or "problem" in keys):
        if basis is not None or seed != 1:
            raise InputError("the design situations have their own basis and seed. Give those to DesignSituation.")
        return collect(Calibration(situations=beams, bounds=bounds, **keys).run())
    study = {"seed": seed, "beams": beams or None, "calibration": {"calibrate": bounds, **keys}}
    return run(study if basis is None else study | {"basis": basis})


def read_basis(path: str | os.PathLike[str]) -> Basis:
    """Read a basis of your own, for `DesignSituation`.

    Parameters
    ----------
    path : path
        A TOML file in the form that the manual's page "Design basis files" describes. Its loads are in kPa.

    Examples
    --------
    >>> from pathlib import Path
    >>> import reliab
    >>> from reliab.examples import roof
    >>> _ = Path("ours.toml").write_text('base = "canada"\\ntarget = { beta = 3.5 }')
    >>> roof.replace(basis=reliab.read_basis("ours.toml")).target_beta
    3.5
    """
    file = user_path(path)
    found = basis_file.read_basis(file.name, Inputs(file.parent))
    if found.warning:
        warnings.warn(found.warning, stacklevel=2)
    return found
