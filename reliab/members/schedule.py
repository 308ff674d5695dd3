"""The check of many beams at once."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from reliab import arguments as read
from reliab.errors import InputError
from reliab.members.analyses.schedule import run_schedule
from reliab.members.analyses.sizing import SectionLimits
from reliab.members.situation import DesignSituation
from reliab.result import TableResult

_SITUATIONS = read.list_of(read.instance_of(DesignSituation, "DesignSituation objects"), 10_000)


def check_schedule(situations: Iterable[DesignSituation], **limits: Any) -> TableResult:
    """Check many beams, each under its own loads and at its own spacing, and find the smallest section for each.

    Parameters
    ----------
    situations : DesignSituation objects
        Up to 10,000, whose beams have different names. A beam without a depth is only sized.
    **limits
        `widths`, `max_depth` and `max_depth_ratio`, as for `DesignSituation.size`.

    Returns
    -------
    result
        With the tables of a study's ``[schedule]``. The main one has a row for each beam. A beam that cannot be checked
        has the `status` "failed" there, and does not stop the others.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import beam, roof
    >>> wide = roof.replace(beam=beam.replace(name="B2"), spacing="4 m")
    >>> reliab.check_schedule([roof, wide]).to_frame()["meets_code"].tolist()
    [True, False]
    """
    every = read.read_one("situations", _SITUATIONS, situations)
    name, count = Counter(each.beam.name for each in every).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} beams are named {name!r}. Give each beam its own `name`.")
    if len({repr(each._settings()) for each in every}) > 1:
        raise InputError(
            "the situations differ in their period, design equation or deflection limit. Check them apart."
        )
    SectionLimits().replace(**limits)
    return run_schedule(every, limits)
