"""Compare glulam, steel and concrete under two editions of EN 1990, and write the paper.

python studies/compare_editions.py [FOLDER]
"""

import sys

import reliab

loads = [
    reliab.Loads(wind=reliab.Wind(pressure="1 kPa")),
    reliab.Loads(snow=reliab.Snow(sk="1.5 kPa")),
    reliab.Loads(occupancy="office"),
]
situations = [
    situation
    for name in ("glulam", "steel", "concrete")
    for load in loads
    for situation in reliab.Material(name).situations(load, over_range=True, basis="europe")
]
editions = {"6.10": {}, "6.10a and b": {"factors": {"xi": 0.85}}}
results = reliab.calibrate(situations, {}, editions=editions)
results.save(sys.argv[1] if sys.argv[1:] else "results")
print(results)
