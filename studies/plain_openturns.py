"""What one would write with OpenTURNS alone: the baselines of the benchmark, and a check on reliab's answers."""

import math
from itertools import product

import numpy as np
import openturns as ot
from scipy import optimize

# The Eurocode glulam case of JCSS CodeCal 2.0.
GLULAM = "z*X*R - Y*((1 - q)*(a*G + (1 - a)*P) + q*C*Q)".replace(
    "z", "1.25*((1 - q)*1.35*(0.95*a + 1 - a) + 1.5*q*0.820777)/0.773769"
)
GLULAM_VARIABLES = {
    name: {"distribution": family, "mean": mean, "sd": mean * cov}
    for name, family, mean, cov in (
        ("X", "lognormal", 1, 0.10),
        ("Y", "lognormal", 1, 0.10),
        ("R", "lognormal", 1, 0.15),
        ("G", "normal", 1, 0.10),
        ("P", "normal", 1, 0.10),
        ("C", "lognormal", 0.81, 0.26),
        ("Q", "gumbel", 1, 0.20),
    )
}
# Ss and Sr in kPa, and the CoV of the ground snow.
# An occupancy's nominal, and its mean and variance at a point in time.
SITES = {
    "Vancouver": (1.8, 0.2, 0.84),
    "Halifax": (1.9, 0.6, 0.46),
    "Ottawa": (2.4, 0.4, 0.44),
    "Quebec City": (3.6, 0.6, 0.38),
    "Saskatoon": (1.7, 0.1, 0.61),
    "Winnipeg": (1.9, 0.2, 0.47),
    "Saguenay": (2.7, 0.4, 0.38),
    "Toronto": (0.9, 0.4, 0.44),
    "Montreal": (2.6, 0.4, 0.38),
}
OCCUPANCIES = {"none": (0, 0, 0), "office": (2.4, 0.5, 0.09), "residence": (1.9, 0.3, 0.0225)}


def distribution(distribution, mean=None, sd=None, lower=None, upper=None):
    return {
        "normal": lambda: ot.Normal(mean, sd),
        "lognormal": lambda: ot.LogNormalMuSigma(mean, sd).getDistribution(),
        "gumbel": lambda: ot.GumbelMuSigma(mean, sd).getDistribution(),
        "weibull": lambda: ot.WeibullMinMuSigma(mean, sd).getDistribution(),
        "gamma": lambda: ot.GammaMuSigma(mean, sd).getDistribution(),
        "uniform": lambda: ot.Uniform(lower, upper),
        "exponential": lambda: ot.Exponential(1 / mean),
    }[distribution]()


def form(function, marginals, tolerance=1e-5):
    """Return Hasofer's index, searched for from the mean. The default `tolerance` is OpenTURNS's own."""
    joint = ot.JointDistribution(marginals)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    for error in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{error}Error")(tolerance)
    solver.setMaximumIterationNumber(1000)
    solver.setMaximumCallsNumber(10_000)
    algorithm = ot.FORM(
        solver, ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.Less(), 0)
    )
    algorithm.run()
    return algorithm.getResult().getHasoferReliabilityIndex()


def glulam_loop(cases, tolerance=1e-5):
    """Return FORM's β for each (q, a)."""
    function = ot.SymbolicFunction(["q", "a", *GLULAM_VARIABLES], [GLULAM])
    marginals = [distribution(**keys) for keys in GLULAM_VARIABLES.values()]
    return np.array([form(ot.ParametricFunction(function, [0, 1], case), marginals, tolerance) for case in cases])


def longer(gumbel, times):
    scale, location = gumbel.getParameter()
    return ot.Gumbel(scale, location + scale * math.log(times))


def duration(dead, standard):
    return 0.65 if not standard else min(1, max(0.65, 1 - 0.5 * math.log10(dead / standard)))


def parts(dead, leading, other):
    """Return the amounts of two nominal loads to try: both in full and, under a heavy dead load, KD's corners."""
    amounts, low = {(leading, other)}, dead / 10**0.7
    if dead > leading:
        amounts |= {(leading, 0), (other / 2, other), (leading, 2 * leading)}
        amounts |= {(low, 0), (low / 2, low), (leading, 2 * (low - leading)), (low - other / 2, other)}
    return [(a, b) for a, b in amounts if 0 < a <= leading and 0 <= b <= other]


def csa_beta(beam, site, occupancy, ratio, phi, principal):
    """Design a beam (mean, CoV, depth, span; 130 mm wide, fb = 30.6) to CSA O86, and return its lowest β."""
    mean, cov, depth, span = beam
    (ss, sr, scatter), (nominal, mean_load, variance) = SITES[site], OCCUPANCIES[occupancy]
    snow = 0.8 * ss + sr
    dead, reduction = ratio * (snow + nominal), 1.0
    resistance = phi * 30.6 * min(1, (610 / depth * 9100 / span) ** 0.1)
    for _ in range(25):
        live = nominal * reduction
        pairs = [(snow, live), (live, snow), (live, 0), (snow, 0)] if live else [(snow, 0)]
        factored = [(1.25 * dead + principal * a + b) / duration(dead, a + b / 2) for a, b in pairs]
        stress = resistance / max(1.4 * dead / 0.65, *factored)  # MPa for each kPa
        spacing = stress * 130 * depth**2 / (0.75 * span**2)  # m
        reduction = min(1, 0.3 + math.sqrt(9.8 / (spacing * span / 1000)))

    annual = distribution("gumbel", 1, scatter)
    annual = distribution("gumbel", *(ss / annual.computeQuantile(0.98)[0] * x for x in (1, scatter)))
    roof = distribution("lognormal", 0.48, 0.48 * 0.45)
    base = {
        "R": distribution("weibull", mean, mean * cov),
        "X": distribution("lognormal", 1, 0.1),
        "D": ot.Normal(dead, dead / 10),
    }
    # Each load as (nominal, formula, its variables when it leads, and when it does not).
    loads = [(snow, f"S*(r + {sr / ss})", {"S": longer(annual, 50), "r": roof}, {"S": annual, "r": roof})]
    if live:
        peak = longer(distribution("gumbel", 0.925 * live, 0.925 * live * 0.236), 50 / 30)
        point_in_time = distribution("gamma", mean_load * reduction, math.sqrt(variance) * reduction)
        loads.append((live, "L", {"L": peak}, {"L": point_in_time}))
    cases = [("", {}, 0)]
    for (full, text, leads, _), (beside, other, _, follows) in zip(loads, loads[::-1] if live else [(0, "", {}, {})]):
        for a, b in parts(dead, full, beside):
            more = f"+ {b / beside}*{other}" if b else ""
            cases.append((f"+ {a / full}*{text} {more}", leads | (follows if b else {}), max(a + b / 2, b)))
    betas = []
    for text, variables, standard in cases:
        g = ot.SymbolicFunction(
            [*base, *variables], [f"(R*X*{0.87 * duration(dead, standard)} - {stress}*(D {text}))/30"]
        )
        betas.append(form(g, [*base.values(), *variables.values()]))
    return min(betas)


def csa_calibration(beams, sites, occupancies, ratios, bounds):
    """Return phi and the principal load factor that bring β nearest to 3."""
    situations = list(product(beams, sites, occupancies, ratios))

    def penalty(factors):
        return np.mean([(csa_beta(*situation, *factors) - 3) ** 2 for situation in situations])

    options = {"ftol": 1e-9, "finite_diff_rel_step": 1e-3}
    return optimize.minimize(penalty, [0.9, 1.5], method="SLSQP", jac="3-point", bounds=bounds, options=options).x
