"""Paths as users type them."""

import os
from pathlib import Path


def user_path(path: str | os.PathLike[str]) -> Path:
    """Return the path with ~ as the home folder, which no shell has expanded in a quoted or a Python string."""
    return Path(os.path.expanduser(path))
