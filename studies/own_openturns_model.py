"""A reliab beam inside your own OpenTURNS model: a roof beam that also carries a hoist at midspan.

python studies/own_openturns_model.py

The hoist's load is made up, and is taken to act together with the greatest snow. All values are in N, mm and MPa.
"""

import openturns as ot

from reliab import Beam, DesignSituation, Glulam, Loads, Snow

beam = Beam(Glulam.grade("24f-E"), width="130 mm", depth="456 mm", span="8 m")
roof = DesignSituation(beam, Loads(dead="1 kPa", snow=Snow(site="Ottawa")), spacing="2.4 m")


def form(event):
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    analysis = ot.FORM(solver, event)
    analysis.run()
    return analysis.getResult()


def with_hoist(hoist):
    """Return failure in bending as an event, with this distribution of the point load."""
    strength = roof.strength(effective=True)  # it includes the load-duration factor and the model error
    ours = roof.event().getAntecedent().getDistribution()
    by_name = {name: ours.getMarginal(i) for i, name in enumerate(ours.getDescription())}
    names = ["dead", "ground_snow", "roof_factor"]
    variables = ot.JointDistribution([strength, hoist, *(by_name[name] for name in names)])
    variables.setDescription(["strength", "hoist", *names])

    moment = f"(dead + ground_snow * roof_factor) * {roof.spacing} * {beam.span}^2 / 8 + hoist * {beam.span} / 4"
    section_modulus = beam.width * beam.depth**2 / 6
    margin = ot.SymbolicFunction(variables.getDescription(), [f"strength - ({moment}) / {section_modulus}"])
    return ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(variables)), ot.Less(), 0)


if __name__ == "__main__":
    print(f"reliab's FORM:                  beta = {roof.reliability(method='form').beta:.3f}")
    print(f"OpenTURNS's FORM on event():    beta = {form(roof.event()).getHasoferReliabilityIndex():.3f}")
    result = form(with_hoist(ot.GumbelMuSigma(10_000, 2000).getDistribution()))
    print(f"Your model, with a 10 kN hoist: beta = {result.getHasoferReliabilityIndex():.3f}")
    for name, share in zip(result.getImportanceFactors().getDescription(), result.getImportanceFactors()):
        print(f"  {name:12} accounts for {share:4.0%} of the variance")
