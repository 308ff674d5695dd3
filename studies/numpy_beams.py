"""The beam model once more, in plain vectorised NumPy: the check on the compiled kernel, and its baseline.

It shares no code and no random numbers with reliab. It knows the Douglas-fir grades only, under the rules "outer",
"outer-elastic" and "progressive", and in one production run. Units are mm and MPa.
"""

import numpy as np
from scipy.special import gamma

# Mohadevan (2007): E mean, sd and minimum; tension mean and sd; joint scale and shape; laminating factor.
GRADES = {
    "T1": (15226, 1753, 13100, 49.8, 12.2, 45.1, 5.4, 1.1),
    "B": (13683, 1224, 12400, 34.8, 8.0, 43.8, 5.6, 1.2),
    "Cc": (14155, 941, 12400, 29.4, 9.4, 35.5, 6.1, 1.3),
    "C": (11774, 664, 11000, 29.4, 9.4, 35.5, 6.1, 1.3),
    "D": (9992, 1684, 0, 24.0, 6.5, 30.7, 5.3, 1.4),
}
THICKNESS, GAUGE, SHAPE, CORRELATION = 38.1, 2440.0, 5.4, 0.4
SHORT, LONG = 2440.0, 4880.0
ZONES = {"outer": 300.0, "outer-elastic": 300.0, "progressive": 600.0}
LAWS = {"outer": [(85, 0.35), (135, 0.25)], "outer-elastic": [(82, 0.35), (82, 0.35)]}  # of wood, and of joints
YIELD_STRAIN, YIELD_COV = 0.003, 0.11
SIMPLE_SPAN = {  # the moment over the greatest, along a length of 1
    "third-point": lambda x: np.minimum(3 * np.minimum(x, 1 - x), 1),
    "uniform": lambda x: 4 * x * (1 - x),
}


def two_spans(x):
    """Return that share on two equal spans under a uniform load."""
    near = 2 * np.minimum(x, 1 - x)
    return 3 * near - 4 * near**2


def lamination(rng, grade, edges, span, failure):
    """Return E and the strength in the beam, as (beams, zones)."""
    e_mean, e_sd, e_least, mean, sd, joint_scale, joint_shape, factor = GRADES[grade]
    beams, boards = len(edges), int(span / SHORT) + 2
    lengths = rng.choice([SHORT, LONG], (beams, boards))
    first = rng.choice([SHORT, LONG], beams, p=np.array([SHORT, LONG]) / (SHORT + LONG))
    lengths[:, 0] = first * rng.random(beams)
    joints = lengths.cumsum(axis=1)

    e_cov = e_sd / (e_mean - e_least)
    e_sigma = np.sqrt(np.log1p(e_cov**2))
    along = gamma(1 + 1 / SHAPE)
    sigma = np.sqrt(np.log((1 + (sd / mean) ** 2) * along**2 / gamma(1 + 2 / SHAPE)))
    link = min(np.log1p(CORRELATION * e_cov * sd / mean) / (sigma * e_sigma), 1)
    z, other = rng.standard_normal((2, beams, boards))
    moe = e_least + (e_mean - e_least) * np.exp(e_sigma * z - e_sigma**2 / 2)
    level = mean / along * np.exp(sigma * (link * z + np.sqrt(1 - link**2) * other) - sigma**2 / 2)

    middles = (edges[:, 1:] + edges[:, :-1]) / 2
    board = (joints[:, None, :] < middles[:, :, None]).sum(axis=2)
    strength = np.take_along_axis(level, board, 1) * rng.weibull(SHAPE, board.shape)
    strength *= (GAUGE / ZONES[failure]) ** (1 / SHAPE)
    has_joint = np.diff((joints[:, None, :] < edges[:, :, None]).sum(axis=2), axis=1) > 0
    joint = joint_scale * rng.weibull(joint_shape, has_joint.sum())
    strength, joint = (
        free * (np.maximum(1, (law[0] / free) ** law[1]) if law else factor)
        for free, law in zip((strength, joint), LAWS.get(failure, [None, None]))
    )
    strength[has_joint] = np.minimum(strength[has_joint], joint)
    return np.take_along_axis(moe, board, 1), strength


def break_sections(moe, strength, failure, yield_strain=np.inf):
    """Return the first and the highest breaking moment, and EI, per unit width.

    Inputs are (section, lamination), from the tension face.
    """
    height = (np.arange(moe.shape[1]) + 0.5) * THICKNESS
    edge = 0.6 * THICKNESS / 2 if failure in LAWS else 0
    moe, standing, highest = moe.copy(), np.arange(len(moe)), np.zeros(len(moe))
    for step in range(len(height) - (failure == "progressive")):
        lever = ((moe @ height) / moe.sum(axis=1))[:, None] - height
        rigidity = (moe * THICKNESS * (lever**2 + THICKNESS**2 / 12)).sum(axis=1)
        usage = moe * (lever + edge) / strength
        weakest = np.arange(len(moe)), usage.argmax(axis=1)
        moment = rigidity / usage[weakest]
        if step == 0:
            first, whole, to_top = moment, rigidity, THICKNESS / 2 - lever[:, -1]
        highest[standing] = np.maximum(highest[standing], moment)
        moe[weakest] = 0
        if failure in LAWS:
            left = moe[:, 0] > 0
            moe, strength, standing = moe[left], strength[left], standing[left]
    moments = np.array([first, highest])
    n = np.maximum(moments / whole * to_top / yield_strain, 1)
    return *(moments * (3 * n - 1) / (n * (n + 1))), whole


def simulate(layup, span, count, *, diagram=SIMPLE_SPAN["third-point"], failure="outer", seed=0, offset=None):
    """Return MOR, first failure and MOE of `count` beams, as three rows. The MOE is that of a simple span.

    The zones start at a random place, or at the share `offset` of a zone before the left end.
    """
    rng, depth, zone, parts = np.random.default_rng(seed), len(layup) * THICKNESS, ZONES[failure], []
    for done in range(0, count, 250):
        start = rng.random((min(250, count - done), 1))
        edges = np.arange(int(span / zone) + 3) - (start if offset is None else np.full_like(start, offset))
        edges = np.clip(edges * zone, 0, span)
        cells = np.stack([lamination(rng, grade, edges, span, failure) for grade in layup], axis=-1)
        x = (edges[:, 1:] + edges[:, :-1]) / 2 / span
        signed = diagram(x)
        cells[:, signed < 0] = cells[:, signed < 0, ::-1]
        sigma = np.sqrt(np.log1p(YIELD_COV**2))
        strain = rng.lognormal(np.log(YIELD_STRAIN) - sigma**2 / 2, sigma, len(x)).repeat(x.shape[1])
        sections = break_sections(*cells.reshape(2, -1, len(layup)), failure, strain if failure == "outer" else np.inf)
        first, highest, rigidity = np.reshape(sections, (3, len(edges), -1))
        share = np.maximum(np.abs(signed), 1e-12)
        weight = np.diff(edges) * share * np.minimum(x, 1 - x)
        stiffness = weight.sum(axis=1) / (weight / rigidity).sum(axis=1)
        mor, onset = ((moment / share).min(axis=1) * 6 / depth**2 for moment in (highest, first))
        parts.append([mor, onset, stiffness * 12 / depth**3])
    return np.hstack(parts)
