"""Beams, loads and distributions that the tests of the public objects share. Bare numbers are in N, mm and MPa."""

from itertools import product

import openturns as ot

import load_models
from reliab import Beam, DesignSituation, Glulam, Loads, Snow

SIZE = {"width": 130, "depth": 304.8, "span": 6400}
VANCOUVER = Loads(dead="0.5 kPa", snow=Snow("Vancouver"))


def normal(mean, cov):
    return ot.Normal(mean, cov * mean)


def lognormal(mean, cov):
    return ot.LogNormalMuSigma(mean, cov * mean).getDistribution()


def weibull(mean, cov):
    return ot.WeibullMinMuSigma(mean, cov * mean).getDistribution()


def weibull_with_fifth(percentile, cov):
    return weibull(percentile / weibull(1, cov).computeQuantile(0.05)[0], cov)


def gumbel(mean, cov):
    return ot.GumbelMuSigma(mean, cov * mean).getDistribution()


def gamma(mean, cov):
    return ot.GammaMuSigma(mean, cov * mean).getDistribution()


def given_beam(strength=None, size=None, **options):
    """Return a beam of the size of A8U, by default with a normal strength of 49 MPa and a CoV of 0.14."""
    glulam = Glulam.from_distribution(normal(49, 0.14) if strength is None else strength, **options)
    return Beam(glulam, **SIZE | (size or {}))


def graded(grade, width, depth, span, **more):
    return Beam(Glulam.grade(grade), width=width, depth=depth, span=span, **more)


def simulated(count, layup="T1 C 4*D C Cc", size=None, **options):
    """Return the thesis's beam A8U, or another lay-up."""
    return Beam(Glulam.simulated(layup, count=count, **options), **{"width": 130, "span": 6400} | (size or {}))


def situation(beam=None, loads=VANCOUVER, spacing="3 m", **criteria):
    return DesignSituation(beam or given_beam(), loads, spacing=spacing, **criteria)


def step(check, symbol):
    """Return the value of a symbol in the calculation of a code check."""
    lines = (line for each in check.steps.values() for line in each.to_frame().itertuples())
    return next(line.value for line in lines if line.symbol == symbol)


def at_code_limit(design):
    """Return the design situation at the spacing at which its utilisation in bending is 1."""
    return design.replace(spacing=design.max_spacing(by="code", limit_state="bending"))


def varied(table, answer):
    """Return one answer of a table `assumptions`, under each alternative."""
    rows = table[table["answer"] == answer]
    return dict(zip((rows["assumption"] + " " + rows["alternative"]).str.strip(), rows["value"]))


def roofs(beam, sites, dead_ratios, occupancies=(None,), loads=None, **criteria):
    """Return a design situation for each site, occupancy and ratio of the dead load to the nominal variable loads."""
    found = []
    for site, use, ratio in product(sites, occupancies, dead_ratios):
        snow = Snow(site) if isinstance(site, str) else site
        nominal = (0.8 * snow.ss + snow.sr if snow.ss else load_models.snow(snow.site).nominal) + 2.4e-3 * bool(use)
        found.append(
            situation(beam, Loads(dead=ratio * nominal, occupancy=use, snow=snow, **loads or {}), None, **criteria)
        )
    return found
