"""What the analyses of one run share: the study, its files, their notes, and the means to spread work."""

from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial, wraps
from itertools import islice
from typing import Any, TypeVar

import pandas as pd

from load_models.bases import Statement
from reliab.errors import located
from reliab.study.core.basis import Basis
from reliab.study.core.cluster import cluster_faults
from reliab.study.core.inputs import Inputs

Tables = dict[str, pd.DataFrame]
Job = Callable[[], Tables]
Prepare = Callable[[Any, "Context"], Job | None]
T = TypeVar("T")
_AHEAD = 512  # tasks in hand at once: enough for a large cluster, and their results fit in memory


@dataclass(frozen=True, kw_only=True, eq=False)
class Context:
    study: Any  # the schema is put together from the registry, so it has no static type
    chosen_basis: Basis
    inputs: Inputs
    progress: Callable[[str, float], None] = lambda stage, share: None
    client: Any = None  # Dask's
    rough: bool = False  # for one of many variants of a study, in which four digits are enough
    notes: dict[tuple[str, str, str, str], str] = field(default_factory=dict)  # (kind, topic, text, source): code
    memory: dict[Any, Any] = field(default_factory=dict)

    def warn(self, code: str, topic: str, *texts: str) -> list[str]:
        """Record, and return, what may make a result wrong. Programs go by the `code`, and people by the text."""
        return self._record("warning", code, topic, texts)

    def unused(self, topic: str, why: str, *keys: str) -> None:
        """Warn that the study sets these keys in vain."""
        self.warn("unused-key", topic, *(f"{key} has no effect: {why}." for key in keys))

    def note(self, code: str, topic: str, *texts: str) -> None:
        """Record something that was decided or left out on the user's behalf."""
        self._record("note", code, topic, texts)

    def caution(self, code: str, topic: str, *texts: str) -> None:
        """Record a condition or a known weakness, which is to stand beside the answer."""
        self._record("caution", code, topic, texts)

    def basis(self, code: str, topic: str, text: str, source: str = "", assumed: bool = False) -> None:
        """Record what the results rest on. Without a source it is an assumption."""
        self._record("assumed" if assumed or not source else "sourced", code, topic, [text], source)

    def rests_on(self, code: str, topic: str, *statements: Statement) -> None:
        for statement in statements:
            self.basis(code, topic, *statement)

    def mixed(self, part: str, value: Any) -> None:
        """Say so if the study takes this `value` of its "format", "duration" or "snow" from another basis."""
        if other := self.chosen_basis.borrowed(part, value):
            what = {"format": "design format", "duration": "load duration", "snow": "snow model"}[part]
            text = (
                f"The {what} is from the basis {other}, and the rest from {self.chosen_basis.name}. A target β means "
                "something only with the models that it was set for."
            )
            self.caution("mixed-bases", "basis", text)

    def _record(self, kind: str, code: str, topic: str, texts: Sequence[str], source: str = "") -> list[str]:
        self.notes.update({(kind, topic, text, source): code for text in texts})
        return list(texts)

    def quiet(self) -> "Context":
        """Return a twin whose notes stay out of the results."""
        return replace(self, notes={})

    def take_notes(self, twin: "Context", *, but: Container[str]) -> None:
        """Take over a twin's notes, `but` for some codes."""
        self.notes.update({note: code for note, code in twin.notes.items() if code not in but})

    def forget(self, thing: Any) -> None:
        """Drop what was shared about this `thing`, to free its memory."""
        for key in [key for key in self.memory if any(each is thing for each in key)]:
            del self.memory[key]

    def steps(self, stage: str, items: Sequence[T]) -> Iterator[T]:
        for done, item in enumerate(items):
            self.progress(stage, done / len(items))
            yield item
        self.progress(stage, 1.0)

    def spread(self, stage: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> Iterator[T]:
        """Yield `function` of each task, in order, from the cores or the cluster. It must be a pure function."""
        import numba

        with ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS) as pool, cluster_faults(self.client):
            submit = partial(self.client.submit, pure=False) if self.client else pool.submit
            waiting, futures = (submit(function, *task) for task in tasks), deque[Any]()
            try:
                for _ in self.steps(stage, tasks):
                    futures.extend(islice(waiting, _AHEAD - len(futures)))
                    yield futures.popleft().result()  # popped, so that its memory is freed
            finally:
                for future in futures:
                    future.cancel()


def shared(function: Callable[..., T]) -> Callable[..., T]:
    """Compute `function(context, *arguments)` once in a run, for whichever analysis asks first."""

    @wraps(function)
    def remembered(context: Context, *arguments: Any) -> T:
        key = (remembered, *arguments)
        if key not in context.memory:
            context.memory[key] = function(context, *arguments)
        return context.memory[key]

    return remembered


def gather(parts: Iterable[Tables]) -> Tables:
    """Join the tables of one name, and leave out empty ones."""
    frames: dict[str, list[pd.DataFrame]] = {}
    for tables in parts:
        for name, frame in tables.items():
            if len(frame):
                frames.setdefault(name, []).append(frame)
    return {name: each[0] if len(each) == 1 else pd.concat(each, ignore_index=True) for name, each in frames.items()}


def each_entry(prepare: Callable[[str, Any, Context], Job]) -> Prepare:
    """Turn the analysis of one named entry into that of a section of them."""

    def prepare_all(entries: Mapping[str, Any], context: Context) -> Job:
        jobs = {}
        for name, keys in entries.items():
            with located(name):
                jobs[name] = prepare(name, keys, context)

        def run(name: str) -> Tables:
            with located(name, bare=False):
                return jobs[name]()

        return lambda: gather(map(run, jobs))

    return prepare_all
