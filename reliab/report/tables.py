"""What sentences and figures alike read from the stored tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

Tables = Mapping[str, pd.DataFrame]


def headline_method(table: pd.DataFrame) -> str:
    methods = list(table["method"].unique())
    return next((method for method in ("integration", "auto") if method in methods), methods[0])


def flag(row: Any) -> str:
    return " See the warning." if row.status == "warning" else ""
