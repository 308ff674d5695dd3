"""Measure speed and memory, each against a baseline in the same run. It takes about a quarter of an hour.

python studies/benchmark.py [--quick] [PART ...]
"""

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import assessment_monte_carlo as existing
import numpy as np
import numpy_beams
import pandas as pd
import plain_openturns as plain
import stepped_lifetimes
from benchmark_calibration import beside_release, calibration
from benchmark_tools import command, compiling, importing, peak_memory, seconds
from own_openturns_model import form

import reliab

A5U = "T1 B C C D D D D D D D D C C B Cc"
HERE = Path(__file__).parent


def kernel(scale):
    beam = {"layup": A5U, "width": "130 mm", "span": "10.97 m", "loading": "third-point"}
    reliab.simulate(**beam, count=100)  # compiles, or loads the cache
    many, few, most = int(500_000 * scale), int(20_000 * scale), 10_000_000
    fast, beams = seconds(lambda: reliab.simulate(**beam, count=many), scale)
    slow, (mor, _, _) = seconds(lambda: numpy_beams.simulate(A5U.split(), 10_970, few), scale)
    print(
        f"Kernel: {many / fast:,.0f} A5U beams a second, {slow / few / (fast / many):.1f} times NumPy's "
        f"{few / slow:,.0f}."
    )
    print(f"  Mean MOR: {beams['mor_mpa'].mean():.2f} MPa, and by NumPy {mor.mean():.2f}.")
    if scale < 1:  # so few beams add nothing to the memory of the libraries
        return
    study = {"beams": {"A5U": {"stock": "douglas-fir", "count": most, **beam}}, "specified_strength": {}}
    study |= {"loads": {"snow": {"site": "Vancouver"}}, "spacing": {"values": ["3 m"]}}
    print(
        f"  {most:,} beams, to β and the report: {peak_memory(study)}; 1000 beams: "
        f"{peak_memory(study | {'beams': {'A5U': study['beams']['A5U'] | {'count': 1000}}})}."
    )


def readme(scale):
    text, times = (HERE / "beam_spacing.toml").read_text(encoding="utf-8"), []
    for full, quick in {"count = 17": "count = 2", "100_000": "1000", "years = 50": "years = 2"}.items():
        text = text if scale == 1 else text.replace(full, quick)
    with tempfile.TemporaryDirectory() as folder:
        for more in ("", 'load_duration = "madison"'):  # the file ends in [spacing]
            (study := Path(folder) / "study.toml").write_text(text + more, encoding="utf-8")
            times.append(command(scale, "-m", "reliab", "run", study, "--out", Path(folder) / "results"))
    (whole, damaged), imports = times, importing(scale)
    print(
        f"The README's study: {whole:.1f} s, {whole / imports:.1f} times the {imports:.1f} s of importing its "
        "libraries."
    )
    print(f"  With damage: {damaged:.1f} s, {damaged / whole:.2f} times as long.")
    if scale == 1:
        print(f"  Its first run compiles for {(more := compiling()):.1f} s, {more / imports:.1f} times the imports.")


def check(scale):
    with tempfile.TemporaryDirectory() as folder:
        command(0, "-m", "reliab", "example", "check", "--out", folder)
        whole = command(scale, "-m", "reliab", "run", Path(folder) / "study.toml", "--out", Path(folder) / "results")
    imports = importing(scale)
    print(f"A check of a named grade: {whole:.1f} s, {whole / imports:.1f} times the {imports:.1f} s of the imports.")


def objects(scale):
    """Each run builds its objects anew, on a site of its own, so that none finds a load that was computed before."""
    sites = iter([*plain.SITES, "Calgary"])

    def roof():
        beam = reliab.Beam(reliab.Glulam.grade("24f-E"), width="130 mm", depth="456 mm", span="8 m")
        return reliab.DesignSituation(beam, reliab.Loads(dead="1 kPa", snow=reliab.Snow(next(sites))), spacing="2.4 m")

    def checked(situation):
        return situation.check(), situation.reliability(), situation

    def betas(situation):
        return [situation.replace(spacing=each).reliability().beta for each in spacings]

    spacings = np.linspace(1000, 5000, 200)
    first, (_, _, situation) = seconds(lambda: checked(roof()), 0)
    one, many = (seconds(lambda work=work: work(roof()), scale)[0] for work in (checked, betas))
    curve = seconds(lambda: roof().spacing_curve(spacings), scale)[0]
    events = [situation.replace(spacing=each).event() for each in spacings[:: 1 if scale == 1 else 50]]
    loop = seconds(lambda: [form(event) for event in events], scale)[0] / len(events)
    print(
        f"A check with β on the objects: {one * 1e3:.0f} ms ({first * 1e3:.0f} ms for the first), {one / loop:.1f} "
        f"times the {loop * 1e3:.1f} ms of one OpenTURNS FORM on its finished event."
    )
    print(
        f"  β at 200 spacings: {many:.2f} s, {many / (200 * loop):.2f} times the {200 * loop:.2f} s of 200 of those. "
        f"With all the tables of spacing_curve: {curve:.2f} s."
    )


def continuous(scale):
    """Each run has a site of its own, as above."""
    sites = iter([*plain.SITES, "Calgary", "Regina", "Winnipeg", "Edmonton", "Saskatoon", "Fredericton"] * 2)

    def situation(**supports):
        beam = reliab.Beam(reliab.Glulam.grade("24f-EX"), width="175 mm", depth="532 mm", self_weight=True, **supports)
        loads = reliab.Loads(dead="1 kPa", occupancy="office", snow=reliab.Snow(next(sites)))
        return reliab.DesignSituation(beam, loads, spacing="3 m")

    def checked(**supports):
        return (own := situation(**supports)).check(), own.reliability("system")

    three = {"spans": ["7 m", "9 m", "7 m"], "bearing": "200 mm"}
    one, many = (seconds(lambda each=each: checked(**each), scale)[0] for each in ({"span": "8 m"}, three))
    whole = seconds(lambda: situation(**three).verify(), scale)[0]
    print(
        f"Three spans under patterned occupancy and snow, checked with β: {many * 1e3:.0f} ms, {many / one:.1f} times "
        f"the {one * 1e3:.0f} ms of a simple span. With all the tables of verify: {whole:.2f} s."
    )


def assessment(scale):
    """The beam meets its target only without the added load, so that both inverse answers take a search."""
    case, count = {"spacing": 3500, **existing.EVERYTHING}, int(8e6 * scale)

    def assessed(**more):
        return existing.situation_of(case | more).replace(target_beta=2.4).assess(**existing.evidence_of(case))

    own, found = seconds(assessed, scale)
    slow, (beta, error, _) = seconds(lambda: existing.sampled(case, count), 0)
    print(
        f"An assessment with its inverse answers: {own:.2f} s, {own / slow:.2f} times the {slow:.1f} s of one β by "
        f"plain Monte Carlo. β is {found.beta['system']:.3f}, and {beta:.3f} ± {error:.3f}."
    )
    print(f"  Added load: {found.max_added_dead * 1e3:.2f} kPa. Proof load: {found.required_proof_load * 1e3:.2f} kPa.")
    if scale == 1:
        two, damaged = (seconds(partial(assessed, **each), scale)[0] for each in ({"spans": 2}, {"curve": "madison"}))
        code = "import time, reliab.examples as e; t = time.time(); e.roof.replace(spacing=3500).assess(age_years=50); "
        first = float(subprocess.check_output([sys.executable, "-c", code + "print(time.time() - t)"]))
        print(f"  The first in a process: {first:.2f} s. On two spans: {two:.2f} s. Under damage: {damaged:.2f} s.")


def schedule(scale):
    """Half of the beams are continuous. Each has its own spans, spacing and loads, and is checked and sized."""

    def timed(count):
        rng, roofs = np.random.default_rng(count), np.arange(count) % 4 < 2
        spans = [
            " + ".join(f"{each:.1f}" for each in rng.uniform(5, 9, 1 + i % 2 * rng.integers(1, 3)))
            for i in range(count)
        ]
        table = {"span (m)": spans, "grade": "24f-EX", "width (mm)": rng.choice([130, 175, 215], count)}
        table |= {"depth (mm)": 38 * rng.integers(11, 18, count), "spacing (m)": rng.uniform(2, 4, count).round(1)}
        table |= {"dead (kPa)": rng.uniform(0.5, 2, count).round(2), "bearing (mm)": 250}
        table |= {
            "snow (kPa)": roofs * rng.uniform(1, 3, count).round(2),
            "live (kPa)": ~roofs * rng.uniform(2, 4.8, count).round(1),
        }
        study = {"schedule": {"file": pd.DataFrame(table), "self_weight": True}, "loads": {"snow": {"site": "Ottawa"}}}
        with tempfile.TemporaryDirectory() as folder:
            return seconds(lambda: reliab.run(study, folder), 0)[0]

    counts = (200, 2000) if scale == 1 else (2, 4)
    few, many = map(timed, counts)
    print(
        f"A schedule of {counts[0]} beams, to its report: {few:.1f} s. Of {counts[1]:,}: {many:.0f} s, "
        f"{many / few:.1f} times as long."
    )


def confidence(scale):
    """Each study as a command, and then without the imports, which hide much of the difference."""
    for name in ("moe_tests", "how_sure", "beam_spacing")[: 3 if scale == 1 else 1]:
        text = (HERE / f"{name}.toml").read_text(encoding="utf-8").replace('"data/', f'"{HERE.as_posix()}/data/')
        whole, inside = [], []
        with tempfile.TemporaryDirectory() as folder:
            study, out = Path(folder) / "study.toml", Path(folder) / "results"
            for more in ("", "\n[confidence]"):
                study.write_text(text.partition("[confidence]")[0] + more, encoding="utf-8")
                inside.append(seconds(partial(reliab.run, study, out if scale == 1 else None), scale)[0])
                whole.append(command(scale, "-m", "reliab", "run", study, "--out", out) if scale == 1 else inside[-1])
        print(
            f"Intervals on {name}: {whole[1]:.1f} s, {whole[1] / whole[0]:.2f} times the {whole[0]:.1f} s without; "
            f"imports apart, {inside[1]:.1f} s against {inside[0]:.1f} s."
        )


def damage(scale):
    """A terrace has every kind of load, and so the largest sampling error."""
    strength = {"distribution": "lognormal", "mean": "45 MPa", "cov": 0.15}
    beam = {"width": "130 mm", "depth": "304.8 mm", "span": "6.4 m", "strength": strength}
    snow, years = {"ss": "2.4 kPa", "sr": "0.4 kPa", "cov": 0.44}, 50 if scale == 1 else 2
    loads = {"years": years, "dead": {"nominal": "0.5 kPa"}, "occupancy": {"model": "office"}, "snow": snow}

    def betas(curve, seed=1):
        spacing = {"values": ["1 m", "2.5 m"], "methods": ["integration"], "load_duration": curve}
        return reliab.run({"seed": seed, "beams": {"b": beam}, "loads": loads, "spacing": spacing})["spacing"]

    rows = pd.DataFrame(betas("madison", seed).iloc[0] for seed in range(max(int(20 * scale), 2)))
    print(
        f"Damage to a terrace: over {len(rows)} seeds β is {rows['beta'].min():.3f} to {rows['beta'].max():.3f}, with "
        f"an sd of {rows['beta'].std():.4f}; beta_se averages {rows['beta_se'].mean():.4f}."
    )
    capacity, count = 45e3 * 130 * 304.8**2 / (0.75 * 6400**2 * 2500), int(200_000 * scale)
    for curve in ("madison", "gerhards"):
        fast, table = seconds(partial(betas, curve), scale)
        terrace = {"dead": 0.5, "snow": (2.4, 0.4, 0.44), "office": True}
        slow, (beta, error) = seconds(partial(stepped_lifetimes.beta, curve, capacity, count, years, **terrace), 0)
        print(
            f"  {curve}: β = {table['beta'][1]:.3f} in {fast:.1f} s, {slow / fast:.0f} times as fast as {beta:.3f} ± "
            f"{error:.3f} from {count:,} lifetimes stepped day by day."
        )


def sweep(scale):
    def study(count):
        grid = {
            "q": {"from": 0.2, "to": 0.8, "count": max(int(count * scale / 100), 2)},
            "a": {"from": 0.6, "to": 1.0, "count": 100},
        }
        return {
            "problems": {
                "glulam": {
                    "formula": plain.GLULAM,
                    "variables": plain.GLULAM_VARIABLES,
                    "sweep": grid,
                    "methods": ["form"],
                }
            }
        }

    counts = (25_000, 100_000, 400_000) if scale == 1 else (100_000,)
    runs = {count: seconds(lambda count=count: reliab.run(study(count))["problems"], scale) for count in counts}
    fast, table = runs[100_000]
    sample = table.sample(max(int(300 * scale), 10), random_state=0)
    cases = sample[["q", "a"]].to_numpy()
    slow, _ = seconds(lambda: plain.glulam_loop(cases), scale)
    betas = plain.glulam_loop(cases, tolerance=1e-7)  # at its default, OpenTURNS itself can stop 0.01 short
    each, loop = fast / len(table), slow / len(sample)
    print(
        f"Sweep of {len(table):,} cases: {each * 1e6:.1f} µs a case, {loop / each:.0f} times less than a loop's "
        f"{loop * 1e3:.1f} ms."
    )
    memory = f" Memory: {peak_memory(study(100_000))}." if scale == 1 else ""
    print(f"  On {len(sample)} of them β differs by at most {np.abs(betas - sample['beta']).max():.1e}.{memory}")
    print("  " + "; ".join(f"{len(rows):,} cases: {took:.2f} s" for took, rows in runs.values()) + ".")


def fire(scale):
    beam = {
        "stock": "douglas-fir",
        "layup": "T1 B C 5*D C B Cc",
        "width": "130 mm",
        "span": "27 ft",
        "count": int(100_000 * scale),
    }
    study = {"beams": {"eleven": beam}, "fire": {"load": "572 plf", "rating": "30 min", "unbraced_length": "1.2 m"}}
    hot, cold = seconds(lambda: reliab.run(study), scale)[0], seconds(lambda: reliab.simulate(**beam), scale)[0]
    print(
        f"Fire: {beam['count']:,} beams of 11 laminations take {hot:.2f} s, {hot / cold:.1f} times their cold "
        f"{cold:.2f} s."
    )


def layups(scale):
    """The baseline is timed in ten runs of a million, as more at once would add the cost of their memory."""
    size, count = {"width": "130 mm", "span": "10.97 m"}, max(int(100_000 * scale), 2000)
    keys = {"stock": "douglas-fir", "laminations": 16, "count": count, **size}
    keys["require"] = {"specified_strength": "30.6 MPa", "moe": "12800 MPa"}
    keys["prices"] = {"T1": 1.6, "B": 1.3, "Cc": 1.25, "C": 1.1, "D": 1.0}
    reliab.simulate(A5U, **size, count=100)
    took, table = seconds(lambda: reliab.run({"layups": {"cheapest": keys}})["layups"], scale)
    plainly, _ = seconds(lambda: [len(reliab.simulate(A5U, **size, count=int(1e6 * scale))) for _ in range(10)], 0)
    print(
        f"A search of 16 laminations and five grades: {took:.1f} s, {took / plainly:.2f} times the {plainly:.1f} s of "
        f"simulating {1e7 * scale:,.0f} beams. It simulated {table['simulated'][0]:,}, and found {table['layup'][0]}."
    )


def reading(scale):
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        for rows in (int(count * scale) for count in (250_000, 1_000_000, 4_000_000)):
            path = Path(folder) / "tests.csv"
            table = {
                "board": np.arange(rows),
                "grade": rng.choice(["A", "B"], rows),
                "MOR (MPa)": rng.lognormal(3.7, 0.2, rows).round(2),
            }
            pd.DataFrame(table).to_csv(path, sep=";", decimal=",", index=False)
            study = {"fits": {"mor": {"file": str(path), "column": "MOR", "distributions": ["normal"]}}}
            ours = seconds(lambda study=study: reliab.run(study), scale)[0]
            baseline = seconds(lambda path=path: pd.read_csv(path, sep=";", decimal=","), scale)[0]
            memory = f"; {peak_memory(study)}" if scale == 1 else ""
            print(
                f"Reading and fitting {rows:,} rows: {ours:.2f} s, {ours / baseline:.0f} times pandas's bare "
                f"reading{memory}."
            )


PARTS = {
    part.__name__: part
    for part in (
        objects,
        continuous,
        assessment,
        schedule,
        kernel,
        readme,
        check,
        confidence,
        damage,
        sweep,
        fire,
        layups,
        calibration,
        beside_release,
        reading,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="a hundredth of the size, only to show that it runs")
    arguments = parser.parse_args()
    if strange := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {strange.pop()}")
    for name in arguments.parts or PARTS:
        PARTS[name](0.01 if arguments.quick else 1)
