"""What the analyses of one run share: the study, its files, their notes, and the objects that were built."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar

from reliab.errors import located
from reliab.members.basis import Basis
from reliab.notes import Notes
from reliab.result import TableResult, Tables, gather
from reliab.study.core.inputs import Inputs

Job = Callable[[], Tables]
Prepare = Callable[[Any, "Context"], Job | None]
T = TypeVar("T")


class Context(Notes):
    def __init__(self, study: Any, basis: Basis, inputs: Inputs) -> None:
        """The `study`'s schema is put together from the registry, so it has no static type."""
        super().__init__()
        self.study, self.basis, self.inputs, self.memory = study, basis, inputs, dict[Any, Any]()

    def take(self, result: TableResult) -> Tables:
        """Record the notes of a result, and return its tables."""
        self.extend(result.notes)
        return dict(result.tables)


def shared(function: Callable[..., T]) -> Callable[..., T]:
    """Compute `function(context, *arguments)` once in a run, for whichever analysis asks first."""

    @wraps(function)
    def remembered(context: Context, *arguments: Any) -> T:
        key = (remembered, *arguments)
        if key not in context.memory:
            context.memory[key] = function(context, *arguments)
        return context.memory[key]

    return remembered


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
