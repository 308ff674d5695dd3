"""`[knot_surveys.NAME]`: the mean and the 99.5th percentile of knot sizes, as Ik/Ig needs them."""

from typing import Any

import numpy as np
import pandas as pd

from reliab import units
from reliab.errors import InputError
from reliab.notes import status_columns, warning
from reliab.study.core.columns import ColumnKeys, read_column
from reliab.study.core.context import Context, Job, each_entry
from reliab.study.core.fields import Width
from reliab.study.data.fits import groups_of

_ENOUGH = 199  # the first size at which the rank 0.995(n + 1) is within the sample


class SurveyKeys(ColumnKeys):
    """The mean and the 99.5th percentile of knot size. Each row is one section with the sum of its knots, and a clear
    section is zero.
    """

    by: str | None = None
    """A column of groups."""
    width: Width | None = None
    """The width of the lamination, if the column holds lengths instead of shares."""


@each_entry
def prepare(name: str, keys: SurveyKeys, context: Context) -> Job:
    keys.forbid("censored", why="a knot size cannot be censored.")
    topic = f"knot survey {name}"
    column = read_column(keys, context, topic, [keys.by] if keys.by else [])
    table, unit = column.table, column.table.unit(keys.column, keys.unit) or ""
    if keys.width or units.is_unit(unit):
        keys.require("width", why="Knot sizes are turned into shares of the lamination's width.")
        shares = column.values * table.factor(keys.column, keys.unit, "length") / (keys.width or 1)
    else:
        shares = column.values / (100 if unit == "%" else 1)
    table.refuse(
        (shares < 0) | (shares > 1), keys.column, "is not between zero and the full width. Check `width` and `unit`."
    )
    if len(shares) < 3:
        raise InputError(f"the sample is too small: {len(shares)} sections. Give at least 3, and preferably {_ENOUGH}.")

    def row(group: str, values: np.ndarray) -> dict[str, Any]:
        few = (
            f"With fewer than {_ENOUGH} sections, the 99.5th percentile cannot be estimated. The largest knot is used "
            "instead, which is too low. Survey more sections."
        )
        standing = status_columns(column.warnings, warning("few-tests", few if len(values) < _ENOUGH else ""))
        high = float(np.quantile(values, 0.995, method="weibull"))
        figures = {"mean": values.mean(), "p995": high, "spread": high - values.mean(), "largest": values.max()}
        return {"survey": name, "group": group, "n": len(values), **figures, **standing}

    rows = [row(group, shares[positions]) for group, positions in groups_of(column, keys.by, context, topic).items()]
    return lambda: {"knot_surveys": pd.DataFrame(rows)}
