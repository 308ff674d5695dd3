"""Set the search for a lay-up against one that tries all, on 8 laminations of Douglas-fir. It takes some minutes.

python studies/exhaustive_layups.py [CASES]

Each lay-up that would beat the search's is too limp by closed form, or is simulated on other random numbers until it
clearly falls short.
"""

import sys
from itertools import product

import numpy as np
from numpy_beams import GRADES

import reliab

NAMES = list(GRADES)
SIZE = {"stock": "douglas-fir", "width": "130 mm", "span": "6.4 m"}
# Beside an MOE: the grades that can run out together, as no other may stand in for them.
SETS = np.array(
    [
        [each in names.split() for each in NAMES]
        for names in ("T1", "T1 B", "T1 Cc", "T1 B Cc", "T1 B Cc C", "T1 B Cc C D")
    ]
)


def allowed():
    """Return the lay-ups with Cc or better on top of C or better, and no better grade in tension than the outer."""
    every = np.array(list(product(*[range(5)] * 6, range(4), range(3))))
    better = (every[:, 1:4] < every[:, :1]) & ((every[:, 1:4] != 1) | (every[:, :1] != 2))  # B is limper than Cc
    return every[~better.any(axis=1)]


def rivals(best, strength, moe, *, prices=None, supply=None, counts=(500, 4000, 30_000, 400_000)):
    """Return how many lay-ups would beat the `best`, and a table of those that meet the requirement."""
    every = allowed()
    if supply is None:
        every = every[np.array(prices)[every].sum(axis=1) < best["cost"] - 1e-9]
    else:
        needed = np.maximum(SETS[:, every].mean(axis=2), 1e-9)
        every = every[((SETS @ supply)[:, None] / needed).min(axis=0) > best["used_share"] + 1e-6]
    mean, height = np.array([each[0] for each in GRADES.values()])[every], np.arange(8) + 0.5
    lever = (mean @ height / mean.sum(axis=1))[:, None] - height
    stiff = every[(mean * (lever**2 + 1 / 12)).sum(axis=1) * 12 / 8**3 > moe]  # scatter only lowers it
    left = [{"layup": " ".join(NAMES[each] for each in layup)} for layup in stiff]
    for count in counts:
        errors = 0 if count == counts[-1] else 4 / count**0.5  # four standard errors, in standard deviations
        layups, left = [each["layup"] for each in left], []
        for first in range(0, len(layups), 2000):
            grid = {"beam": "b", "layup": layups[first : first + 2000], "count": count}
            study = {
                "seed": 777,
                "beams": {"b": SIZE | {"layup": "8*D", "count": 20}},
                "parameter_studies": {"p": grid},
            }
            enough = f"specified_mpa > {strength - 18 * errors} and moe_mpa > {moe - 500 * errors}"
            left += reliab.run(study)["parameter_study"].query(enough).to_dict("records")
    return len(every), left


if __name__ == "__main__":
    random = np.random.default_rng(1)
    for case in range(int(sys.argv[1]) if sys.argv[1:] else 24):
        strength, moe = round(random.uniform(31, 35), 1), round(random.uniform(12_500, 14_000), -1)
        prices = np.round([1.6, 1.3, 1.25, 1.1, 1.0] * random.lognormal(0, 0.06, 5), 3)
        goal = {"supply": random.dirichlet([3, 3, 2, 7, 9])} if case % 3 == 2 else {"prices": prices}
        keys = {key: dict(zip(NAMES, values.tolist())) for key, values in goal.items()} | SIZE
        keys |= {"require": {"specified_strength": f"{strength} MPa", "moe": f"{moe} MPa"}, "better_joints": False}
        best = reliab.run({"seed": case, "layups": {"s": {"laminations": 8, **keys}}})["layups"].iloc[0]
        tried, passing = rivals(best, strength, moe, **goal)
        needs = {"specified": strength, "moe": moe}
        margins = ([(each[f"{key}_mpa"] - needs[key]) / best[f"{key}_se_mpa"] for key in needs] for each in passing)
        most = max(map(min, margins), default=0)
        verdict = f"{len(passing)} pass, by at most {most:.1f} standard errors" if passing else "none passes"
        print(
            f"{next(iter(goal))}, {strength} and {moe:.0f} MPa: {best['layup']}. Of {tried:,} better ones, {verdict}.",
            flush=True,
        )
