"""Two published calibrations: Sørensen (2004), as Pystra reports it, and JCSS CodeCal 2.0."""

import reliab
from published import STUDIES, Figures

SOURCE = "Sørensen (2004); JCSS CodeCal 2.0"


def figures():
    results = reliab.run(STUDIES / "limit_states.toml")
    solutions, factors = (results[name].query("problem == 'sorensen'") for name in ("solutions", "partial_factors"))
    computed = [*solutions["solution"], *factors["factor"]]
    yield Figures(
        "Example 1, at β = 3.8",
        "formula",
        ["z", "γR", "γG", "γQ"],
        [11.256, 1.103, 1.039, 1.278],
        computed,
        within=0.001,
    )
    mean = reliab.run(STUDIES / "eurocode_glulam.toml")["calibration_summary"]["beta_mean"][:1]
    yield Figures("Eurocode glulam under snow", "formula", ["mean FORM β"], [3.08328], mean, within=0.0001)
