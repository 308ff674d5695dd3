"""The service's studies: a folder for each, a bounded queue, and threads that mind the workers.

A folder appears by one rename, once its study has been checked, and its state.json is replaced whole. So a
crash at any moment leaves each study in a state that it really had.
"""

import itertools
import json
import os
import queue
import re
import secrets
import shutil
import threading
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field

from reliab.errors import InputError
from reliab.service.processes import Stopped, supervise
from reliab.service.settings import Settings

_CHECK_SECONDS = 120
_MOST_ATTEMPTS = 2  # a study that brings the server down must not do so for ever
_ID = re.compile(r"[0-9a-f]{24}")


class Fault(BaseModel):
    key: str
    message: str


def faults_of(error: InputError) -> list[Fault]:
    return [Fault(key=key, message=text) for key, text in error.faults]


class State(BaseModel):
    id: str
    number: int = Field(default=0, description="It counts the studies of this server, from 1.")
    title: str
    created: str
    status: Literal["queued", "running", "done", "failed"] = "queued"
    stage: str = ""
    progress: float = Field(
        default=0.0, description="The share of the present stage that is done; 1 once the study is."
    )
    error: str | None = Field(default=None, description='Why it failed; "cancelled" if it was.')
    faults: list[Fault] = Field(default=[], description="The same by key, if it was refused while it ran.")
    unused_files: list[str] = Field(default=[], description="The data files that came with it, but that it never read.")
    tables: list[str] = []
    summary: str = ""
    headline: str = Field(default="", description="The subject and the verdicts of the summary, in a few lines.")
    failed_rows: int = Field(default=0, description="Rows of a finished study that have no answer.")
    attempts: int = 0

    @property
    def active(self) -> bool:
        return self.status in ("queued", "running")


class QueueFull(Exception):
    pass


class Studies:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._scratch = settings.data / ".scratch"
        self._lock = threading.RLock()
        self._checks = threading.Semaphore(settings.workers)
        self._closing = threading.Event()
        self._queue: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._states: dict[str, State] = {}
        self._busy: dict[str, threading.Lock] = {}  # held while a worker has the study's folder
        self._checking = 0
        self._numbers = itertools.count(1)
        self._threads = [threading.Thread(target=self._mind, daemon=True) for _ in range(settings.workers)]

    def open(self) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)
        self._scratch.mkdir()
        for path in self.settings.data.glob("*/state.json"):
            if _ID.fullmatch(name := path.parent.name):
                try:
                    self._states[name] = State.model_validate(json.loads(path.read_bytes()) | {"id": name})
                except (ValueError, TypeError):
                    self._states[name] = State(
                        id=name, title="", created="", status="failed", error="its record is damaged"
                    )
        self._numbers = itertools.count(1 + max((state.number for state in self.all()), default=0))
        for state in reversed(self.all()):
            if state.created and not state.number:  # an earlier release stored it
                state.number = next(self._numbers)
                _save(self.settings.data / state.id, state)
            if state.active and state.attempts >= _MOST_ATTEMPTS:
                self._set(state.id, status="failed", error="the server stopped twice while running it")
            elif state.active:
                self._set(state.id, status="queued")
                self._queue.put(state.id)
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        self._closing.set()
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            thread.join()

    def all(self) -> list[State]:
        with self._lock:
            return sorted(self._states.values(), key=lambda state: state.created, reverse=True)

    def get(self, name: str) -> State | None:
        return self._states.get(name)

    def results(self, name: str) -> Path:
        return self.settings.data / name / "results"

    def inputs(self, name: str) -> dict[str, Path]:
        """Return what was posted: the study first, and then its data files, under files/."""
        folder = self.settings.data / name
        paths = [*folder.glob("study.*"), *sorted(path for path in (folder / "files").rglob("*") if path.is_file())]
        return {path.relative_to(folder).as_posix(): path for path in paths}

    def add(self, files: Mapping[str, bytes], *, keep_unused: bool) -> State:
        """Check the study that `files` make up, and queue it."""
        with self._lock:
            if (
                self._checking + sum(state.status == "queued" for state in self._states.values())
                >= self.settings.max_queue
            ):
                raise QueueFull
            self._checking += 1
        name = secrets.token_hex(12)
        folder = self._scratch / name
        try:
            _write_files(folder, files)
            with self._checks:
                details = supervise(folder, run=False, seconds=_CHECK_SECONDS, memory_mb=self.settings.max_memory_mb)
            created = datetime.now(UTC).isoformat(timespec="microseconds")
            state = State(id=name, number=next(self._numbers), created=created, **details)
            for unused in () if keep_unused else state.unused_files:
                (folder / "files" / unused).unlink()
            _save(folder, state)
            folder.rename(self.settings.data / name)
            with self._lock:
                self._states[name] = state
            self._queue.put(name)
            return state
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            with self._lock:
                self._checking -= 1

    def cancel(self, name: str) -> None:
        """Mark the study, if it is not finished, and wait until its worker has stopped."""
        with self._lock:
            self._set(name, status="failed", error="cancelled", stage="")
            busy = self._busy.get(name) or threading.Lock()
        with busy:
            pass

    def delete(self, name: str) -> None:
        self.cancel(name)
        with self._lock:
            if self._states.pop(name, None):
                (self.settings.data / name).rename(self._scratch / name)
        shutil.rmtree(self._scratch / name, ignore_errors=True)

    def _set(self, name: str, /, **changes: object) -> bool:
        """Change a study that is still active: the first word on how it ended is the last."""
        with self._lock:
            state = self._states.get(name)
            if state is None or not state.active:
                return False
            self._states[name] = state.model_copy(update=changes)
            if "status" in changes:
                _save(self.settings.data / name, self._states[name])
            return True

    def _mind(self) -> None:
        while (name := self._queue.get()) and not self._closing.is_set():
            self._busy[name] = threading.Lock()
            with self._busy[name]:
                try:
                    self._run(name)
                except OSError as error:  # such as a full disk; the queue must go on
                    self._set(name, error=f"the server could not run it: {error.strerror}")
                    with self._lock:
                        if state := self._states.get(name):
                            self._states[name] = state.model_copy(update={"status": "failed"})
            del self._busy[name]

    def _run(self, name: str) -> None:
        state = self.get(name)
        if not state or not self._set(name, status="running", attempts=state.attempts + 1):
            return

        def progress(stage: str, share: float) -> None:
            self._set(name, stage=stage, progress=share)

        try:
            details = supervise(
                self.settings.data / name,
                run=True,
                seconds=self.settings.max_seconds,
                memory_mb=self.settings.max_memory_mb,
                stop=lambda: self._closing.is_set() or not self._states[name].active,
                progress=progress,
            )
            self._set(name, status="done", stage="", progress=1.0, **details)
        except InputError as error:
            self._set(name, status="failed", stage="", error=str(error), faults=faults_of(error))
        except Stopped:
            self._set(name, status="queued", stage="", progress=0.0, attempts=state.attempts)


def _write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    (folder / "files").mkdir(parents=True)
    for name, content in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        except OSError as error:
            raise InputError(
                f'cannot keep "{name.removeprefix("files/")[:100]}": {error.strerror}. Rename it.'
            ) from None


def _save(folder: Path, state: State) -> None:
    with (folder / "state.partial").open("w", encoding="ascii") as file:
        json.dump(state.model_dump(), file)
        file.flush()
        os.fsync(file.fileno())
    (folder / "state.partial").replace(folder / "state.json")
