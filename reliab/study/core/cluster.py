"""A Dask cluster: reaching it, and saying plainly when it is lost."""

import asyncio
import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from reliab.errors import InputError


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
def cluster_faults(client: Any) -> Iterator[None]:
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
