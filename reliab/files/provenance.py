"""What a result must carry to be reproduced: the study, its input files and the libraries."""

import hashlib
import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from typing import Any

FORMAT_VERSION = 1
PYTHON_FUNCTION = "Python function"  # what a study records in place of one
_ROWS_HASHED = 1000
_LIBRARIES = ("reliab", "openturns", "numpy", "scipy", "numba", "pandas", "pyarrow")


def provenance(
    study: dict[str, Any], inputs: Mapping[str, str], tables: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The identifier of the run comes from its `tables` too, as a script or a Python function is not in the study."""
    versions = {"python": platform.python_version()} | {name: _version(name) for name in _LIBRARIES}
    record = {
        "format_version": FORMAT_VERSION,
        "study": study,
        "seed": study.get("seed"),
        "inputs": dict(inputs),
        "versions": versions,
    }
    digest = hashlib.sha256(json.dumps(record).encode())
    for name, table in (tables or {}).items():
        digest.update(name.encode() + table.head(_ROWS_HASHED).select_dtypes("floating").to_numpy(float).tobytes())
    return record | {"run": digest.hexdigest()[:16]}


@cache
def _version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:  # importable, but not installed by pip
        return "unknown"


def leaves(keys: Mapping[str, Any], path: str = "") -> dict[str, Any]:
    """Return each value of a study under its dotted key. A list is one value."""
    found: dict[str, Any] = {}
    for key, value in keys.items():
        found |= leaves(value, f"{path}{key}.") if isinstance(value, Mapping) else {f"{path}{key}": value}
    return found


def left_to_defaults(recorded: Mapping[str, Any], written: Mapping[str, Any]) -> list[str]:
    """Return the keys of the `recorded` study that the user did not write, whole or in a shorter form."""
    own = set(leaves(written))
    return [
        key for key in leaves(recorded) if not any(key[:i] in own for i, sign in enumerate(f"{key}.") if sign == ".")
    ]
