"""Dead, occupancy, snow and wind loads and their combinations, as OpenTURNS distributions or histories, in MPa."""

from load_models.combinations import turkstra
from load_models.extremes import over_period
from load_models.histories import lifetimes
from load_models.loads import dead, occupancy
from load_models.roof_snow import snow
from load_models.winds import wind

__all__ = ["dead", "lifetimes", "occupancy", "over_period", "snow", "turkstra", "wind"]
