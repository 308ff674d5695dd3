"""β of continuous beams by plain Monte Carlo, beside reliab's own. The sampling shares no code with reliab.

Run it with `python studies/continuous_monte_carlo.py`. Its statics is a stiffness method on short elements, its load
models are written out from their sources, and it counts the beams that break at any section of any zone.
"""

import argparse
import itertools
import math

import numpy as np
from scipy import special

STEP = 100.0  # mm, the length of an element; every support and load lies on a node
DEAD, SNOW, OFFICE, WIND = "dead", "snow", "occupancy", "wind"
# Braced at both edges, on the European basis. Lengths are in mm, loads per area in kPa, and point loads in kN.
BEAMS = {
    "two spans under snow": {"spans": [7000, 7000], "spacing": 6000, DEAD: 1.0, SNOW: 2.0},
    "three office spans": {"spans": [6000, 7000, 6000], "spacing": 6000, DEAD: 1.5, OFFICE: 3.0},
    "five spans, with four zones alike": {"spans": [6000] * 5, "spacing": 7000, DEAD: 1.0, SNOW: 2.0},
    "overhang, point load and drift": {"spans": [7000, 9000], "overhang": 2500, "spacing": 3000, DEAD: 1.0, SNOW: 2.0}
    | {"points": [(DEAD, 20.0, 3000)], "drift": (12000, 18500, 6.0)},
    "two loads that govern in different spans": {"spans": [7000, 7000], "spacing": 3000, DEAD: 0.5, OFFICE: 3.0}
    | {SNOW: 0.5, "points": [(SNOW, 30.0, 3000), (DEAD, 25.0, 11000)]},
    "uplift": {"spans": [7000, 9000], "spacing": 6000, DEAD: 0.5, WIND: -2.5},
}
WIDTH, DEPTH, STRENGTH, HOGGING = 140.0, 540.0, 42.0, 0.75  # the mean strength is at a span of 9 m


def moments(length, supports, line, points):
    """Return the moment at each node under `line` loads on the elements and `points` on the nodes."""
    n, h = round(length / STEP), STEP
    element = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]], dtype=float)
    stiffness, force = np.zeros((2 * n + 2, 2 * n + 2)), np.zeros(2 * n + 2)
    for i in range(n):
        stiffness[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += element
        force[2 * i : 2 * i + 4] += line[i] * h * np.array([1 / 2, 1 / 12, 1 / 2, -1 / 12])
    force[::2] += points
    held = [2 * round(each / h) for each in supports]
    free = np.setdiff1d(np.arange(2 * n + 2), held)
    moved = np.linalg.solve(stiffness[np.ix_(free, free)], force[free])
    upwards = -np.array(points, dtype=float)
    upwards[np.array(held) // 2] += force[held] - stiffness[np.ix_(held, free)] @ moved
    x = h * np.arange(n + 1)
    return np.maximum(x[:, None] - x, 0) @ upwards - np.maximum(x[:, None] - x[:-1] - h / 2, 0) @ (line * h)


def lognormal(rng, mean, cov, count):
    sigma = math.sqrt(math.log(1 + cov**2))
    return rng.lognormal(math.log(mean) - sigma**2 / 2, sigma, count)


def gumbel(rng, mean, cov, count, years=50.0):
    scale = mean * cov * math.sqrt(6) / math.pi
    return np.maximum(rng.gumbel(mean - np.euler_gamma * scale + scale * math.log(years / 50), scale, count), 0)


def over_nominal(rng, kind, leads, count):
    """Return a load over its nominal value, by JCSS CodeCal 2.0; and at a point in time as the manual describes."""
    if kind == DEAD:
        return rng.normal(1, 0.1, count)
    if kind == SNOW:
        return gumbel(rng, 1 / 0.820777, 0.2, count, 50 if leads else 1) * lognormal(rng, 0.81, 0.26, count)
    if kind == WIND:
        return gumbel(rng, 1 / 1.0834081, 0.14, count) * lognormal(rng, 0.97, 0.26, count)
    level = gumbel(rng, 1 / 1.35, 0.26, count) if leads else rng.gamma((0.5 / 0.3) ** 2, 0.3**2 / 0.5, count) / 3.0
    return level * lognormal(rng, 1, 0.1, count)


def by_pattern(beam):
    """Yield each pattern's moments under each nominal load."""
    supports = np.cumsum([0, *beam["spans"]])
    length = supports[-1] + beam.get("overhang", 0)
    nodes = np.arange(0, length + 1, STEP)
    middles, edges = nodes[:-1] + STEP / 2, np.unique([*supports, length])
    for pattern in itertools.product((1, 0), repeat=len(edges) - 1):
        found = {}
        for kind in (each for each in (DEAD, SNOW, OFFICE, WIND) if each in beam):
            share = np.maximum(pattern, {SNOW: 0.5, OFFICE: 0.0}.get(kind, 1.0))
            line, points = np.full(len(middles), beam[kind] * 1e-3 * beam["spacing"]), np.zeros(len(nodes))
            if kind == SNOW and "drift" in beam:
                start, end, peak = beam["drift"]
                line += np.interp(middles, [start, end], [0, peak], left=0, right=0)
            for _, force, at in (each for each in beam.get("points", ()) if each[0] == kind):
                points[round(at / STEP)] = 1e3 * force * share[np.searchsorted(edges, at) - 1]
            found[kind] = moments(length, supports, line * share[np.searchsorted(edges, middles) - 1], points)
        yield found
        if not {SNOW, OFFICE} & set(beam):
            return


def sampled(beam, count, seed=1):
    """Return the lowest β of any leading load and pattern, and its standard error."""
    worst = 0.0
    for leading in (each for each in (SNOW, OFFICE, WIND) if each in beam):
        for effects in by_pattern(beam):
            rng = np.random.default_rng(seed)
            loads = np.array([over_nominal(rng, kind, kind == leading, count) for kind in effects]).T
            diagrams = np.array(list(effects.values()))
            stress = lognormal(rng, 1, 0.1, count) / lognormal(rng, 1, 0.1, count) / (WIDTH * DEPTH**2 / 6)
            heavy = np.where(np.array(list(effects)) == leading, np.quantile(loads, 0.99, axis=0), loads.mean(axis=0))
            signs, failed = np.sign((heavy @ diagrams).round(-1)), np.zeros(count, dtype=bool)
            for sign, run in itertools.groupby(range(len(signs)), signs.__getitem__):
                if not sign:
                    continue
                zone = list(run)
                size = min((9000 / (STEP * (len(zone) + 0.5))) ** 0.1, 1.3 / 1.0059)  # KZbg is 1.0059 at 9 m
                kept = (0.9 if leading == WIND else 0.8) * size * (HOGGING if sign < 0 else 1)
                strength = kept * lognormal(rng, STRENGTH, 0.15, count) / stress
                bound = np.abs(loads) @ np.maximum(sign * diagrams[:, zone], 0).max(axis=1)
                near = np.flatnonzero(bound > strength)  # no other beam can break here
                failed[near] |= (sign * loads[near] @ diagrams[:, zone]).max(axis=1, initial=0) > strength[near]
            worst = max(worst, failed.mean())
    beta = -special.ndtri(worst)
    return beta, math.sqrt(worst / count * 2 * math.pi) * math.exp(beta**2 / 2)


def integrated(beam):
    import openturns as ot

    import reliab

    strength = ot.LogNormalMuSigma(STRENGTH, 0.15 * STRENGTH).getDistribution()
    size = {"width": WIDTH, "depth": DEPTH}
    glulam = reliab.Glulam.from_distribution(strength, hogging_ratio=HOGGING, tested_at=size | {"span": 9000})
    own = [reliab.PointLoad(kind, 1e3 * force, at=at) for kind, force, at in beam.get("points", ())]
    if drift := beam.get("drift"):
        own.append(reliab.LineLoad(SNOW, [0, drift[2]], start=drift[0], end=drift[1]))
    layout = {"spans": beam["spans"], "overhangs": [0, beam.get("overhang", 0)], "unbraced_length_bottom": 0}
    loads = reliab.Loads(
        dead=beam[DEAD] * 1e-3,
        snow=reliab.Snow(nominal=beam[SNOW] * 1e-3) if SNOW in beam else None,
        occupancy="office" if OFFICE in beam else None,
        wind=reliab.Wind(uplift=-beam[WIND] * 1e-3) if WIND in beam else None,
    )
    built = reliab.Beam(glulam, **size, **layout, loads=own)
    return reliab.DesignSituation(built, loads, spacing=beam["spacing"], basis="europe").reliability().beta


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=4_000_000, help="the number of beams for each load case")
    count = parser.parse_args().count
    print(f"{'beam':44}{'reliab':>8}{'Monte Carlo':>18}")
    for name, beam in BEAMS.items():
        print(f"{name:44}{integrated(beam):8.3f}{'{:.3f} ± {:.3f}'.format(*sampled(beam, count)):>18}", flush=True)
