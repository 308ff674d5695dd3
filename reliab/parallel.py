"""Work that the cores or a Dask cluster share, and its progress. `working` sets both for all the code within it."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from reliab.errors import InputError

T = TypeVar("T")
Progress = Callable[[str, float], None]  # of a stage, and the share of it that is done
_AHEAD = 512  # tasks in hand at once: enough for a large cluster, and their results fit in memory
_CURRENT: ContextVar[tuple[Progress | None, Any]] = ContextVar("working", default=(None, None))


@contextmanager
def working(progress: Progress | None = None, client: Any = None) -> Iterator[None]:
    token = _CURRENT.set((progress, client))
    try:
        yield
    finally:
        _CURRENT.reset(token)


def report(stage: str, share: float) -> None:
    if progress := _CURRENT.get()[0]:
        progress(stage, share)


def steps(stage: str, items: Sequence[T], progress: Progress = report) -> Iterator[T]:
    for done, item in enumerate(items):
        progress(stage, done / len(items))
        yield item
    progress(stage, 1.0)


def spread(
    stage: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], progress: Progress = report
) -> Iterator[T]:
    """Yield `function` of each task, in order, from the cores or the cluster. It must be a pure function."""
    import numba

    client = _CURRENT.get()[1]
    with ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS) as pool, _cluster_faults(client):
        submit = partial(client.submit, pure=False) if client else pool.submit
        waiting, futures = (submit(function, *task) for task in tasks), deque[Any]()
        try:
            for _ in steps(stage, tasks, progress):
                futures.extend(islice(waiting, _AHEAD - len(futures)))
                yield futures.popleft().result()  # popped, so that its memory is freed
        finally:
            for future in futures:
                future.cancel()


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` on first use, so that threads can share its work, and keep its machine code on disk."""
    import numba

    compiler = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    try:
        return compiler(cache=True)(function)
    except RuntimeError:  # there is no folder that it may write to
        return compiler()(function)


def in_threads(work: Callable[[slice], T], count: int, least: int) -> list[T]:
    """Return the `work` of each core's slice of `count` items. A slice has at `least` so many, to repay its thread."""
    import numba

    if (parts := min(numba.config.NUMBA_NUM_THREADS, count // least)) < 2:
        return [work(slice(count))]
    with ThreadPoolExecutor(parts) as pool:
        return list(pool.map(work, (slice(count * i // parts, count * (i + 1) // parts) for i in range(parts))))


def _is_lost(client: Any, error: BaseException) -> bool:
    """Tell the loss of a cluster, which Dask reports in many ways, from a fault in the work."""
    if client is None or isinstance(error, InputError):
        return False
    from distributed import KilledWorker

    broken = isinstance(error, CancelledError | asyncio.CancelledError | OSError | KilledWorker)
    return broken or client.status != "running"


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """Yield a client of the scheduler at `address`, once it has a worker."""
    from distributed import Client

    # Dask logs tracebacks when it loses a scheduler, which would bury the error. The client has a level of its own.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}). Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers. Start one.") from None
        except (Exception, asyncio.CancelledError) as error:
            if not _is_lost(client, error):
                raise
            raise InputError(
                f"the Dask scheduler at {address} was lost before a worker came. Start it again."
            ) from None
        yield client


@contextmanager
def _cluster_faults(client: Any) -> Iterator[None]:
    """Turn the loss of the cluster during the work into one plain error."""
    try:
        yield
    except (Exception, asyncio.CancelledError) as error:
        if not _is_lost(client, error):
            raise
        raise InputError(
            f"the Dask cluster was lost before the work was done ({type(error).__name__}), and nothing was written. "
            "Start it again, or run without it."
        ) from None
