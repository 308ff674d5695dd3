"""What a worker process does: check or run the study in one folder, and report through a pipe."""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from reliab.api import run_prepared
from reliab.errors import InputError
from reliab.report import page  # noqa: F401 (loaded once, in the process that the workers are forked from)
from reliab.report.summary import failed_rows, headline, summary
from reliab.report.tables import Tables
from reliab.study.core.inputs import Inputs
from reliab.study.core.parsing import parse_json, parse_toml
from reliab.study.runner import preload, prepare

preload()


def work(folder: Path, run: bool, pipe: Connection) -> None:
    """Send ("progress", stage, share) any number of times, and then ("done" or "refused", details)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server decides what a Ctrl-C means
    threading.Thread(target=_die_with_server, daemon=True).start()
    last = "", 0.0

    def progress(stage: str, share: float) -> None:
        nonlocal last
        if stage != last[0] or time.monotonic() - last[1] > 0.1:
            last = stage, time.monotonic()
            pipe.send(("progress", stage, share))

    try:
        posted = next(folder.glob("study.*"))
        given = (parse_json if posted.suffix == ".json" else parse_toml)(posted.read_bytes(), "the study")
        prepared = prepare(given, inputs=Inputs(folder / "files", confined=True), progress=progress)
        details: dict[str, Any] = {"title": prepared.context.study.title}
        if run:
            results = run_prepared(prepared, folder / "results")
            tables = Tables(results, results.provenance["study"])
            details |= {"tables": list(results), "failed_rows": failed_rows(results)}
            details |= {"summary": summary(tables), "headline": headline(tables)}
        else:
            details["unused_files"] = prepared.context.inputs.unread()
        pipe.send(("done", details))
    except InputError as error:
        pipe.send(("refused", error.faults))
    except Exception as error:
        traceback.print_exc()
        pipe.send(
            ("refused", [("", f"reliab itself failed ({type(error).__name__}). The server's log has the details.")])
        )


def _die_with_server() -> None:
    """An orphan would go on writing into a folder that a restarted server has given to another worker."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
