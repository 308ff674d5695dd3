"""The published figures that `validation.py` recomputes, one module for each publication."""

from dataclasses import dataclass
from pathlib import Path

import reliab

STUDIES = Path(__file__).parent.parent
PSI = 0.006894757293168  # MPa
KGF_PER_CM2 = 0.0980665  # MPa


@dataclass(frozen=True)
class Figures:
    """Like figures from one table. They agree if within `within`, or within the share `share` of the published.

    `role` is "formula" for a closed form, "calibrated" where the figure was used to set a parameter, and
    "predicted" otherwise. `why` is the reason for any miss.

    Figures with a `label` are evidence. `measure` groups them in the figure, and `standing` says whether they were
    used to calibrate the model. Those from `tests` agree if they are in their `ranges`.
    """

    what: str
    role: str
    cases: list
    published: list
    computed: list
    within: float = 0.0
    share: float = 0.0
    why: str = ""
    label: str = ""
    measure: str = ""
    standing: str = ""
    tests: int = 0
    ranges: list | None = None

    def rows(self):
        for i, (case, published, computed) in enumerate(zip(self.cases, self.published, self.computed, strict=True)):
            tolerance = self.within or self.share * abs(published)
            lower, upper = self.ranges[i] if self.ranges else (computed - tolerance, computed + tolerance)
            agrees = bool(lower - 1e-12 <= published <= upper + 1e-12)
            yield {
                "quantity": f"{self.what}: {case}",
                "published": float(published),
                "computed": float(computed),
                "role": self.role,
                "agrees": agrees,
                "tolerance": tolerance or (upper - lower) / 2,
                "reason": "" if agrees else self.why,
                "lower": float(lower),
                "upper": float(upper),
                "tests": self.tests,
                "measure": self.measure,
                "case": case,
                "standing": self.standing,
            }


def given(strength, width="130 mm", depth="304.8 mm", span="6.4 m", **keys):
    """Return the keys of a beam whose strength is a distribution."""
    return {"width": width, "depth": depth, "span": span, "strength": strength, **keys}


def normal(mean, cov, **keys):
    return {"distribution": "normal", "mean": mean, "cov": cov, **keys}


def classical(beams, keys=None, **sections):
    """Run the classical rules, and return a function that picks one quantity for all beams."""
    entries = {name: (keys or {}).get(name, {}) for name in beams}
    table = reliab.run({"beams": beams, "classical": entries, **sections})["classical"]
    return lambda method, quantity: table[(table["method"] == method) & (table["quantity"] == quantity)]["value"]
