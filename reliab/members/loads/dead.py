"""The dead load that a user describes."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import load_models
from load_models.loads import Load
from reliab import arguments as read
from reliab.arguments import Amount
from reliab.immutable import argument
from reliab.members.basis import Basis
from reliab.members.loads.given import GivenLoad, load_distribution
from reliab.notes import Notes


@dataclass(frozen=True, repr=False)
class Dead(GivenLoad):
    """A dead load per area. `Loads` also takes its nominal value, or a distribution, in place of this.

    Parameters
    ----------
    nominal : pressure
        Text with its unit, or a number in MPa.
    bias, cov : float, optional
        The mean divided by the nominal value, and the coefficient of variation. By default those of the basis.
    distribution : distribution, optional
        Your own, of OpenTURNS or SciPy, in MPa. The code check needs a `nominal` beside it.

    Examples
    --------
    >>> import reliab
    >>> from reliab.examples import roof
    >>> from reliab.units import kPa
    >>> loads = reliab.Loads(dead=reliab.Dead(1 * kPa, cov=0.2), snow=reliab.Snow("Ottawa"))
    >>> roof.replace(loads=loads).reliability().beta < roof.reliability().beta
    True
    """

    _NAME = "dead"
    nominal: Amount = argument(read.PRESSURE)
    _: KW_ONLY
    bias: float | None = argument(read.POSITIVE)
    cov: float | None = argument(read.COV)
    distribution: Any = argument(load_distribution)

    def __post_init__(self) -> None:
        self._check("bias", "cov")
        if self.distribution is None:
            self._require("nominal", why='Give the dead load, such as "0.5 kPa".')

    def _built_in(self, basis: Basis, years: float, notes: Notes) -> Load | None:
        return load_models.dead(float(self.nominal), bias=self.bias, cov=self.cov, basis=basis.tables)
