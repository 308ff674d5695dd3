"""The command line. Each command imports what it needs, so that `--help` is quick."""

import atexit
import gc
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from reliab import __version__
from reliab.errors import InputError
from reliab.files.paths import user_path

app = typer.Typer(
    help="Find out how safe a glulam beam is. The exit status is 0 when done, 1 if some case has no result or a rerun "
    "differs, 2 if the input is refused, and 3 if reliab itself fails.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
StudyFile = Annotated[Path, typer.Argument(help="The study, in TOML.")]
ResultsFolder = Annotated[Path, typer.Argument(help="The folder that a run wrote.")]


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows code page has no β
            stream.reconfigure(encoding="utf-8", errors="replace")
    gc.set_threshold(100_000)  # the imports make few cycles, and looking for them would take a tenth of a short run
    atexit.register(gc.freeze)  # likewise at the end
    try:
        app()
    except InputError as error:
        _say(f"error: {error}", err=True)
        sys.exit(2)
    except Exception:  # Python's own status would be 1, which means that results were written
        traceback.print_exc()
        sys.exit(3)


def _say(text: str, *, err: bool = False) -> None:
    """Print text that may be a user's, without the control characters that a terminal would obey."""
    typer.echo("".join(each if each.isprintable() or each == "\n" else " " for each in text), err=err)


def _show_version(wanted: bool) -> None:
    if wanted:
        _say(f"reliab {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None]]:
    if not sys.stderr.isatty():
        yield lambda stage, share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Reading the study", total=1)
        yield lambda stage, share: bar.update(task, description=stage, completed=min(share, 0.999))


@contextmanager
def _needs_extra(extra: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise InputError(f'this needs {error.name}. In the checkout of reliab, run: pip install ".[{extra}]"') from None


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    from reliab.parallel import connected

    with _needs_extra("cluster"):
        import_module("distributed")
    with connected(address) as client:
        yield client


def _run(study: Any, out: Path | None, scheduler: str | None = None) -> None:
    with _progress_bar() as progress, _cluster(scheduler) as client:
        from reliab.api import run_prepared
        from reliab.report.summary import failed_rows
        from reliab.study.runner import prepare

        results = run_prepared(prepare(study, progress=progress, client=client), out)
    _say(str(results))
    if out:
        _say(f"\nThe report is {out / 'report.html'}. That folder also holds {len(results)} Parquet tables.")
        if "schedule" in results:
            _say(f"For the schedule as a workbook, with its verdicts: reliab export {out}")
    if failed_rows(results):
        raise typer.Exit(1)


@app.command()
def run(
    study: StudyFile,
    out: Annotated[Path, typer.Option(help="The folder for the tables and the report.")] = Path("results"),
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler to simulate on.")] = None,
) -> None:
    """Run a study."""
    _run(study, out, scheduler)


@app.command()
def check(study: StudyFile) -> None:
    """Check a study and its data files without running it."""
    from reliab.report.summary import remarks
    from reliab.study.runner import prepare

    prepared = prepare(study)
    _say("\n".join([*remarks(prepared.notes()), f"{study} is valid. It would run: {', '.join(prepared.jobs)}."]))


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="Without one, the examples are listed.")] = None,
    out: Annotated[Path | None, typer.Option(help="A folder for study.toml and its data.")] = None,
) -> None:
    """List the examples, or print one, or write one into a folder."""
    from reliab.study.examples import example_named, example_titles, write_example

    titles = example_titles()
    if out is not None:
        study = write_example(name or next(iter(titles)), user_path(out))
        _say(f"Wrote {study}. Run it with: reliab run {study} --out {study.parent / 'results'}")
    elif name is not None:
        typer.echo(example_named(name), nl=False)
    else:
        lines = [f"{each:<13}{title}" for each, title in titles.items()]
        lines += ["", "To write one with its data: reliab example NAME --out DIR"]
        if not sys.stdout.isatty():  # `reliab example > study.toml` gives a study: the first, under the list
            lines = [*(f"# {line}".rstrip() for line in lines), "", example_named(next(iter(titles))).rstrip()]
        typer.echo("\n".join(lines))


@app.command()
def fit(
    file: Annotated[str, typer.Argument(help="A CSV, TSV, Excel or Parquet file.")],
    column: Annotated[str, typer.Option(help="The column to fit: its name, or its position from 1.")] = "",
    by: Annotated[str | None, typer.Option(help="A column whose labels make groups.")] = None,
    distribution: Annotated[list[str] | None, typer.Option(help="A distribution to fit; may be repeated.")] = None,
    censored: Annotated[str | None, typer.Option(help="COLUMN=VALUE,… marks the censored rows.")] = None,
    tail: Annotated[float | None, typer.Option(help="Fit only this lowest share.")] = None,
    unit: Annotated[str | None, typer.Option(help="The unit, if the header has none.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark, if the file leaves it open.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The code page of a text file, such as cp1250.")] = None,
    counts: Annotated[str | None, typer.Option(help="A column of how many specimens each row stands for.")] = None,
    summary_rows: Annotated[int | None, typer.Option(help="How many rows at the end are not data.")] = None,
    out: Annotated[Path | None, typer.Option(help="A folder for the tables and the report.")] = None,
) -> None:
    """Fit distributions to one column, without a study."""
    keys: dict[str, Any] = {"file": file, "column": column, "by": by, "distributions": distribution or None}
    keys |= {"tail": tail, "unit": unit, "sheet": sheet, "decimal": decimal, "encoding": encoding}
    keys |= {"counts": counts, "summary_rows": summary_rows}
    if censored:
        marker, found, values = censored.partition("=")
        if not found:
            raise InputError('--censored needs a column and its values, as in "failure=lamina,grip".')
        keys["censored"] = {"column": marker, "values": values.split(",")}
    given = {key: value for key, value in keys.items() if value is not None}
    _run({"title": Path(file).name, "fits": {" ".join(column.split())[:100] or "values": given}}, out)


@app.command()
def report(folder: ResultsFolder) -> None:
    """Draw report.html again from the stored tables."""
    from reliab.report.results import redraw

    _say(f"The report is {redraw(folder)}.")


@app.command()
def rerun(
    folder: ResultsFolder,
    data: Annotated[Path | None, typer.Option(help="A folder with any data files that FOLDER has no copy of.")] = None,
    out: Annotated[Path | None, typer.Option(help="A folder for the new results. FOLDER stays as it is.")] = None,
) -> None:
    """Compute stored results again, and say whether the tables agree. The exit status is 1 if they do not."""
    with _progress_bar() as progress:
        from reliab.archive.rerun import rerun

        agree, account = rerun(folder, data=data, out=out, progress=progress)
    _say(account)
    if not agree:
        raise typer.Exit(1)


@app.command()
def diff(first: ResultsFolder, second: ResultsFolder) -> None:
    """Say which inputs, defaults and versions differ between two results, and which answers."""
    from reliab.archive.differences import diff
    from reliab.report.results import load

    _say(diff(load(first), load(second), (str(first), str(second))))


@app.command()
def export(
    folder: ResultsFolder,
    format: Annotated[
        Literal["xlsx", "csv", "svg", "pdf", "png", "docx", "tex"],
        typer.Option(
            help="xlsx for one workbook, csv for the tables, svg, pdf or png for the figures, docx for the paper of a "
            "calibration, or tex for the tables of the report."
        ),
    ] = "xlsx",
    out: Annotated[
        Path | None, typer.Option(help="By default results.xlsx, csv, figures, paper.docx or latex in FOLDER.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that are there.")] = False,
    figure: Annotated[str | None, typer.Option(help="The name of one figure, such as spacing.")] = None,
    simulated: Annotated[bool, typer.Option("--simulated", help="Put the simulated beams in the workbook.")] = False,
    plain: Annotated[bool, typer.Option("--plain", help="A workbook for programs: all tables, as stored.")] = False,
) -> None:
    """Export stored results to Excel, CSV, Word or LaTeX, or their figures to SVG, PDF or PNG."""
    from reliab.report.exports.export import export_results

    if figure is not None and format not in ("svg", "pdf", "png"):
        raise InputError("--figure needs --format svg, pdf or png.")
    if (simulated or plain) and format != "xlsx":
        raise InputError("--simulated and --plain are for a workbook. Leave them out.")
    written = export_results(folder, format, out, force=force, figure=figure, simulated=simulated, plain=plain)
    _say(f"Wrote {written}.")


@app.command()
def schema() -> None:
    """Print the JSON Schema of a study, for editors."""
    import json

    from reliab.study.runner import json_schema

    typer.echo(json.dumps(json_schema(), indent=2))


@app.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    data: Annotated[Path, typer.Option(help="The folder that keeps the studies.")] = Path("reliab-data"),
    host: Annotated[str, typer.Option(help="Any address but loopback needs a token.")] = "127.0.0.1",
    token: Annotated[
        str | None, typer.Option(envvar="RELIAB_TOKEN", help="A secret that every request must carry.")
    ] = None,
    workers: Annotated[int, typer.Option(min=1, max=64, help="Studies that run at once.")] = 2,
    max_queue: Annotated[int, typer.Option(min=1, help="Studies that may wait.")] = 100,
    max_upload_mb: Annotated[int, typer.Option(min=1, help="The limit on the size of a study with its files.")] = 50,
    max_seconds: Annotated[float, typer.Option(min=1, help="The time limit for one study.")] = 1800,
    max_memory_mb: Annotated[int, typer.Option(min=1, help="The memory limit for one study.")] = 4000,
) -> None:
    """Serve studies over HTTP, and a page to write them in."""
    with _needs_extra("service"):
        from reliab.service.server import serve
        from reliab.service.settings import Settings

    data = user_path(data)
    limits = {"max_queue": max_queue, "max_upload_mb": max_upload_mb, "max_memory_mb": max_memory_mb}
    serve(Settings(data=data, host=host, port=port, token=token, workers=workers, max_seconds=max_seconds, **limits))
