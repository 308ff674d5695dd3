"""Small studies and helpers that many tests share."""

import re
import subprocess
import sys
import time
from pathlib import Path

import openturns as ot
import pytest

import reliab

ROOT = Path(__file__).parent.parent
STUDIES = ROOT / "studies"
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
}
RELIAB = [sys.executable, "-m", "reliab"]
A8U = {"stock": "douglas-fir", "layup": "T1 C 4*D C Cc", "width": "130 mm", "span": "6.4 m"}
A5U = A8U | {"layup": "T1 B 2*C 8*D 2*C B Cc", "span": "10.97 m"}
ELASTIC = {"base": "douglas-fir", "failure": "outer-elastic"}
GIVEN = {
    "width": "130 mm",
    "depth": "304.8 mm",
    "span": "6.4 m",
    "strength": {"distribution": "normal", "mean": "49 MPa", "cov": 0.14},
}
GRADED = {"grade": "24f-E", "width": "130 mm", "depth": "456 mm", "span": "8 m"}
ROOF = {"dead": {"nominal": "0.5 kPa"}, "snow": {"site": "Vancouver"}}
PER_KPA = 0.75 * 6.4**2 / (0.13 * 0.3048**2) / 1000  # MPa of bending stress in A8U, at a spacing of 1 m
PLAIN = {"load_duration": 1.0, "model_error": 0.0}


def blocks(page, language):
    return re.findall(f"^```{language}\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)


def normal(mean=0.0, sd=1.0):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def margin(resistance=4.0, **more):
    """A study whose β is (resistance − 2)/√2."""
    problem = {"formula": "R - S", "variables": {"R": normal(resistance), "S": normal(2)}, "methods": ["form"]}
    return {"problems": {"margin": problem}, **more}


def spacing_study(beam=GIVEN, loads=ROOF, **keys):
    return {"beams": {"b": beam}, "loads": loads, "spacing": {"values": ["3 m"], "methods": ["integration"], **keys}}


def check_study(beam=GRADED, loads=ROOF, spacing="2.4 m", basis="canada", **keys):
    return {"basis": basis, "beams": {"b": beam}, "loads": loads, "check": {"spacing": spacing, **keys}}


def refusal(study):
    with pytest.raises(reliab.InputError) as caught:
        reliab.run(study)
    return str(caught.value)


def refused_key(call, *arguments, **keys):
    """Return the argument or the study key that a refusal names."""
    with pytest.raises(reliab.InputError) as caught:
        call(*arguments, **keys)
    return caught.value.faults[0][0]


def plain_form(event, solver=ot.AbdoRackwitz):
    """Return β by OpenTURNS's own FORM, started from the mean."""
    search = solver()
    search.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    search.setMaximumCallsNumber(10_000)
    form = ot.FORM(search, event)
    form.run()
    return form.getResult().getGeneralisedReliabilityIndex()


def codes(result):
    """Return the codes of a result's warnings: of an object's result, or of all the tables of a study."""
    if not isinstance(result, reliab.Results):
        return {note.code for note in result.warnings}
    in_rows = (each for table in result.values() for each in table.get("warning_codes", ()))
    return {*noted(result, "warning"), *" ".join(in_rows).split()}


def noted(result, *kinds):
    """Return the codes of a result's notes, or of those of some kinds."""
    notes = (
        result["notes"].itertuples()
        if isinstance(result, reliab.Results) and "notes" in result
        else getattr(result, "notes", ())
    )
    return {note.code for note in notes if note.kind in kinds or not kinds}


def command(*words, **options):
    return subprocess.run([*RELIAB, *map(str, words)], capture_output=True, encoding="utf-8", timeout=300, **options)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return value
