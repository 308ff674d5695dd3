"""A material: its strength, model uncertainty, own weight and resistance factor."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reliab import arguments as read
from reliab.arguments import Quantity
from reliab.calibration.materials.situation import MaterialSituation, variable_loads
from reliab.errors import InputError, unknown
from reliab.immutable import Immutable, argument, required
from reliab.members.basis import built_in
from reliab.members.beam import Beam
from reliab.members.glulam import Glulam
from reliab.members.loads.dead import Dead
from reliab.members.loads.loads import Loads
from reliab.members.situation import DesignSituation
from reliab.packaged import packaged_toml
from reliab.probability.marginal import Marginal
from reliab.probability.named import by_name

DATA = packaged_toml("calibration/materials/materials.toml")
BUILT_IN = DATA["materials"]
_OF_OWN = {"model_bias": 1.0, "own_weight_bias": 1.0, "variable_shares": BUILT_IN["glulam"]["variable_shares"]}
_SIZE: dict[str, Any] = {"width": 130.0, "depth": 610.0, "span": 9100.0}
_MEAN = 40.0  # any size and any mean strength would do, because they cancel out of β
_BIAS = read.number(0.1, 10)


def _range(given: Any) -> tuple[float, ...]:
    if len(ends := read.list_of(read.number(0.02, 1), 2)(given)) < 2 or ends[0] >= ends[1]:
        raise InputError("needs its range as [least, greatest]. Correct it.")
    return ends


@dataclass(frozen=True, eq=False, repr=False)
class Material(Immutable):
    """A material for `calibrate`. A built-in one needs only its name, and any of its figures can be changed.

    Parameters
    ----------
    name : str
        Your own, or one from JCSS CodeCal 2.0: "glulam", "sawn", "steel", "concrete" (in bending),
        "concrete-compression", "masonry", "aluminium", "pile" or "shallow-foundation".
    base : str, optional
        The built-in material that gives the defaults. Without one, give at least `cov` or `beam`, `model_error`,
        `duration_effect`, and `gamma_m` or `phi`.
    cov, distribution : float and str, optional
        Of the strength, which is "lognormal" by default, "normal" or "weibull".
    beam : Beam, optional
        A beam whose strength is used instead, with its specified strength if it has one.
    nominal : float, optional
        The strength that a designer uses, divided by the mean. By default the designer uses the 5th percentile.
    model_bias, model_error : float, optional
        The mean and the CoV of the lognormal model uncertainty of the resistance.
    gamma_m, phi : float, optional
        The resistance factor in the Eurocode format, and in the North American ones. Glulam takes the format's own.
    duration_effect : bool, optional
        Whether the material loses strength under sustained load, and is designed with the code's duration factor.
    size_effect : bool, optional
        Whether the strength of its `beam` depends on the size, as that of glulam does.
    own_weight_bias, own_weight_cov : float, optional
        The mean of its own weight divided by the nominal value, and its CoV. It is normally distributed.
    own_weight_shares : list of float, optional
        The shares of its own weight in the permanent load. By default 0.6, 0.8 and 1, or 0 without `own_weight_cov`.
    variable_shares : pair of float, optional
        The least and the greatest share of the variable load in the total load of its usual members.

    Examples
    --------
    >>> import reliab
    >>> steel = reliab.Material("steel")
    >>> steel.cov, steel.gamma_m, steel.duration_effect
    (0.05, 1.0, False)
    """

    name: str = required(read.plain_name)
    _: KW_ONLY
    base: Any = argument(read.one_of(*BUILT_IN))
    cov: Any = argument(read.number(0.02, 0.5))
    distribution: Any = argument(read.one_of("lognormal", "normal", "weibull"))
    beam: Any = argument(read.instance_of(Beam, "a Beam"))
    nominal: Any = argument(read.number(0.05, 2))
    model_bias: Any = argument(_BIAS)
    model_error: Any = argument(read.MODEL_ERROR)
    gamma_m: Any = argument(read.number(0.5, 10))
    phi: Any = argument(read.number(0.1, 2))
    duration_effect: Any = argument(read.SWITCH)
    size_effect: Any = argument(read.SWITCH)
    own_weight_bias: Any = argument(_BIAS)
    own_weight_cov: Any = argument(read.number(0, 0.5))
    own_weight_shares: Any = argument(read.list_of(read.number(0, 1), 20, distinct=True))
    variable_shares: Any = argument(_range)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._fill(base=self.name.casefold() if self.name.casefold() in BUILT_IN else None)
        if not (self.base or self._present(*(key for key in self._arguments if key != "name"))):
            raise InputError(f"{unknown('material', self.name, BUILT_IN)} For one of your own, give its figures.")
        listed = dict(BUILT_IN.get(self.base, _OF_OWN))
        if self.beam:
            self._forbid("cov", "distribution", why="the beam gives the strength.")
            listed.pop("cov", None)
        self._fill(**{"distribution": None if self.beam else "lognormal", "size_effect": False} | listed)
        self._fill(own_weight_shares=0.0 if self.own_weight_cov is None else DATA["own_weight_shares"])
        why = "Give it, or name a built-in material as the `base`."
        self._require(*["cov"] * (not self.beam), "model_error", "duration_effect", why=why)
        if any(self.own_weight_shares):
            self._require("own_weight_cov", why="The shares of its own weight need it.")

    def situations(self, loads: Loads, *, over_range: bool = False, **criteria: Any) -> list[MaterialSituation]:
        """Return design situations of this material for `calibrate`: one for each share of its own weight.

        Parameters
        ----------
        loads : Loads
            The dead load includes the material's own weight.
        over_range : bool
            Whether to replace the nominal dead load, so that it covers the material's `variable_shares` in ten steps.
        **criteria
            The arguments of `DesignSituation`, such as `basis`, `factors` and `load_duration`.

        Examples
        --------
        >>> import reliab
        >>> snow = reliab.Loads(snow=reliab.Snow(sk="1.5 kPa"))
        >>> situations = reliab.Material("steel").situations(snow, over_range=True, basis="europe")
        >>> table = reliab.calibrate(situations, {}, method="form", vary="situations")["situations"]
        >>> len(table), round(float(table["beta"].mean()), 3)
        (30, 3.167)
        """
        given = DesignSituation(self._beam, loads, **criteria)
        if not over_range:
            return [self._situation(given, share) for share in self.own_weight_shares]
        return [
            self._situation(each, share) for share in self.own_weight_shares for each in self._over_range(given, share)
        ]

    def _situation(self, situation: DesignSituation, share: float) -> MaterialSituation:
        return MaterialSituation(situation, self, share, 1 / len(self.own_weight_shares))

    def _over_range(self, situation: DesignSituation, share: float = 0.0) -> list[DesignSituation]:
        """Return the situation with each of the dead loads that are usual, with this `share` of own weight.

        CodeCal's shares are those of the mean loads in Europe. The nominal ratios that follow serve on any basis.
        """
        leading, total = variable_loads(situation)
        europe = built_in("europe").tables
        bias = (europe["occupancy"]["office"] if leading == "occupancy" else europe[leading])["maximum"]["bias"]
        variable = np.linspace(self.variable_shares[0], self.variable_shares[1], DATA["steps"])
        deads = (1 - variable) * (share / self.own_weight_bias + 1 - share) / variable * bias * total
        model, loads = situation.loads.dead or Dead(0), situation.loads
        if model.distribution is not None:
            raise InputError(
                "a dead load with its own distribution cannot cover a range. Give its bias and CoV instead."
            )
        return [situation.replace(loads=loads.replace(dead=model.replace(nominal=Quantity(each)))) for each in deads]

    @cached_property
    def _strength(self) -> Marginal:
        """The strength divided by its mean, where no beam gives it."""
        return by_name(self.distribution, {"mean": 1.0, "cov": self.cov})

    @cached_property
    def _beam(self) -> Beam:
        return self.beam or Beam(Glulam.from_distribution(self._strength.times(_MEAN)), name=self.name, **_SIZE)

    def _source(self, *keys: str) -> str:
        """Return where these figures come from."""
        listed = BUILT_IN.get(self.base, {})
        same = all(
            getattr(self, key) == listed.get(key, "lognormal" if key == "distribution" else None) for key in keys
        )
        return DATA["source"] if self.base and same else "given"
