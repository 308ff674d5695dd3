"""Run one task in a process of its own, within limits of time and memory."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from reliab.errors import InputError
from reliab.service import tasks

# A fork server has imported everything already, so a worker starts in milliseconds.
_PROCESSES: Any = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
_PROCESSES.set_forkserver_preload([tasks.__name__])


class Stopped(Exception):
    """The task was told to stop."""


def supervise(
    folder: Path,
    *,
    run: bool,
    seconds: float,
    memory_mb: int,
    stop: Callable[[], bool] = lambda: False,
    progress: Callable[[str, float], None] = lambda stage, share: None,
) -> dict[str, Any]:
    """Return the task's details. Raise InputError if the study is refused, or is past a limit."""
    ours, theirs = _PROCESSES.Pipe(duplex=False)
    process = _PROCESSES.Process(target=tasks.work, args=(folder, run, theirs), daemon=True)
    process.start()
    theirs.close()
    deadline = time.monotonic() + seconds
    try:
        while not stop():
            if time.monotonic() > deadline:
                raise InputError(f"the study is above this server's time limit of {seconds:g} s. Make it smaller.")
            with suppress(psutil.Error):
                if psutil.Process(process.pid).memory_info().rss > memory_mb * 1e6:
                    raise InputError(
                        f"the study is above this server's memory limit of {memory_mb} MB. Make it smaller."
                    )
            if ours.poll(0.05):
                kind, *content = ours.recv()
                if kind == "done":
                    return content[0]
                if kind == "refused":
                    raise InputError(faults=content[0])
                progress(*content)
        raise Stopped
    except (EOFError, ConnectionError):  # on Windows, a dead worker's pipe is broken, not ended
        if stop():
            raise Stopped from None
        raise InputError(
            "the worker process stopped, perhaps because it ran out of memory. Post the study again."
        ) from None
    finally:
        process.kill()
        process.join()
        ours.close()
