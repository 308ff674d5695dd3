"""Compile a kernel once, and keep it on disk."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from reliab import parallel

_SOURCES = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def cached_kernel(function: Callable[..., None]) -> Callable[..., Any]:
    """Compile `function`. It releases the interpreter's lock, so threads spread it over the cores."""
    # Numba notices a change in the kernel's own file only. The name keeps stale callees out of the cache.
    function.__qualname__ += f"_{_SOURCES.hexdigest()[:12]}"
    return parallel.kernel(function)
