"""The results of a study, in memory and on disk."""

import glob
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa

from reliab.declarations import with_clear_columns
from reliab.errors import InputError, unknown
from reliab.files import store
from reliab.files.paths import user_path
from reliab.files.provenance import provenance as new_provenance
from reliab.files.schemas import declared
from reliab.report.spelling import encodable
from reliab.report.summary import summary
from reliab.report.tables import Tables
from reliab.result import gather

if TYPE_CHECKING:
    from matplotlib.figure import Figure


Folder = str | os.PathLike[str]
MOST_RUNS = 10_000


class Results(Mapping[str, pd.DataFrame]):
    """Tables by name: ``results["spacing"]`` is a DataFrame, and ``print(results)`` gives the summary.

    Parameters
    ----------
    tables : dict of str to DataFrame
        Tables of your own, to save them as reliab saves its results.
    provenance : dict, optional
        The attribute holds the format version, the study with its defaults filled in, the seed, the hashes of the
        input files and the library versions.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> results = reliab.Results({"mine": roof.reliability().to_frame()})
    >>> list(results), len(results.run_id)
    (['mine'], 16)
    """

    def __init__(self, tables: Mapping[str, pd.DataFrame], provenance: Mapping[str, Any] | None = None) -> None:
        if odd := [name for name in tables if not re.fullmatch(r"[a-z][a-z0-9_]{0,24}", name)]:
            raise InputError(f'"{odd[0]}" cannot name a table. Use up to 25 small letters, digits and underscores.')
        self._tables = dict(tables)
        self._copies: Callable[[], Mapping[str, bytes]] = dict
        given = dict(provenance or {})
        hashed = None if "run" in given else self._tables
        self.provenance = new_provenance(given.get("study", {}), given.get("inputs", {}), hashed) | given

    @property
    def run_id(self) -> str:
        """Identifies these results. Each of their Parquet files has it in its metadata."""
        return self.provenance["run"]

    def describe(self, name: str) -> pd.DataFrame:
        """Return the unit and the meaning of each column of a table.

        Parameters
        ----------
        name : str
            That of the table.

        Examples
        --------
        >>> import reliab
        >>> from reliab.examples import roof
        >>> reliab.collect(roof.verify()).describe("check").loc["spacing_m", "unit"]
        'm'
        """
        found = {
            field.name: declared(name, field)
            for field in pa.Schema.from_pandas(self[name].head(), preserve_index=False)
        }
        rows = {column: each[1:] if each else ("", "") for column, each in found.items()}
        return pd.DataFrame.from_dict(rows, orient="index", columns=["unit", "meaning"])

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            raise KeyError(unknown("table", str(name), self._tables))
        return self._tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<Results: {', '.join(self)}>"

    def __str__(self) -> str:
        return encodable(summary(self._with_study()), getattr(sys.stdout, "encoding", None) or "utf-8")

    def _with_study(self) -> Tables:
        return Tables(self._tables, self.provenance["study"])

    def _repr_html_(self) -> str:
        from reliab.report.page import answer_html

        return answer_html(self._with_study())

    def figure_names(self) -> list[str]:
        """Return the names of the report's figures. The main one is the first.

        Examples
        --------
        >>> import reliab
        >>> from reliab.examples import roof
        >>> reliab.collect(roof.verify()).figure_names()
        ['check']
        """
        from reliab.report.gallery import figures_of

        return [each.name for each in figures_of(self._with_study())]

    def figure(self, name: str | None = None) -> "Figure":
        """Return a figure of the report, for Matplotlib. Its `savefig` writes SVG, PDF or PNG.

        Parameters
        ----------
        name : str, optional
            One of `figure_names()`. By default the main figure.

        Examples
        --------
        >>> import reliab
        >>> from reliab.examples import roof
        >>> reliab.collect(roof.verify()).figure().savefig("check.svg")
        """
        from reliab.report.gallery import figure_named

        return figure_named(self._with_study(), name).figure

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write each table as Parquet, report.html and the inputs, in place of any earlier results.

        Parameters
        ----------
        folder : path

        Examples
        --------
        >>> import pandas as pd
        >>> import reliab
        >>> from reliab.examples import roof
        >>> reliab.collect(roof.verify()).save("results")
        >>> pd.read_parquet("results/check.parquet")["limit_state"].tolist()
        ['bending', 'shear', 'deflection']
        """
        from reliab.report.page import render  # Matplotlib is slow to import

        report = render(self._with_study(), self.provenance)
        store.write_results(user_path(folder), self, self.provenance, report, self._copies())


def with_copies(results: Results, copies: Callable[[], Mapping[str, bytes]]) -> Results:
    """Let the results take their study and its data along when they are saved."""
    results._copies = copies
    return results


def load(directory: Folder | Iterable[Folder], *more: Folder) -> Results:
    """Return the results that one run wrote, or those of several runs as one set of tables.

    Parameters
    ----------
    directory, *more : path
        A folder of results; or several, as a list, as more arguments, or as a pattern such as "results/*". Each table
        of several runs begins with the columns `run_id` and `folder`, and the table `runs` lists the runs.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> for name, spacing in {"close": "2 m", "wide": "3 m"}.items():
    ...     reliab.collect(roof.replace(spacing=spacing).verify()).save(name)
    >>> reliab.load(["close", "wide"])["check"].groupby("folder")["spacing_m"].first().to_dict()
    {'close': 2.0, 'wide': 3.0}
    """
    if not isinstance(directory, str | os.PathLike):
        return _together([*directory, *more])
    if not (folder := user_path(directory)).exists() and (matches := sorted(glob.glob(f"{folder}{os.sep}"))):
        return _together([*map(Path, matches), *more])
    if more:
        return _together([directory, *more])
    tables, record = store.read_results(folder)
    results = (_Runs if "runs" in record else Results)(tables, record)
    return with_copies(results, partial(store.read_copies, folder.absolute(), results.run_id))


def _together(folders: list[Folder]) -> Results:
    paths = {user_path(each).resolve(): user_path(each) for each in folders}
    if not 0 < len(paths) <= MOST_RUNS:
        raise InputError(f"{len(paths):,} folders were given. Give from 1 to {MOST_RUNS:,}.")
    parts, runs = [], {}
    for path in paths.values():
        tables, record = store.read_results(path)
        if "runs" in record:
            raise InputError(
                f"{path} holds several runs already. Load it alone, or load the folders that it came from."
            )
        label, runs[str(path)] = {"run_id": record["run"], "folder": str(path)}, record
        about = {"title": record["study"].get("title", ""), "version": record["versions"].get("reliab", "")}
        for name, table in with_clear_columns(tables).items():
            if taken := [column for column in label if column in table]:
                raise InputError(f"{path}: the table {name} has a column {taken[0]} of its own. Load it alone.")
            parts.append({name: table.assign(**label)[[*label, *table.columns]]})
        parts.append({"runs": pd.DataFrame([label | about])})
    return _Runs(gather(parts), {"runs": runs, "script": True})


class _Runs(Results):
    """The tables of several runs. Each run has its own answer and figures, so these have none."""

    def __str__(self) -> str:
        return f"{len(self['runs'])} runs, with the tables {', '.join(self)}.\n{self['runs'].to_string(index=False)}"

    def _with_study(self) -> Tables:
        return Tables({"runs": self["runs"]}, {"title": "Several runs"})


def redraw(folder: Path) -> Path:
    from reliab.report.page import render

    folder = user_path(folder)
    results = load(folder)
    store.write_report(folder, render(results._with_study(), results.provenance))
    return folder / store.REPORT
