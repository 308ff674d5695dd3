"""Write the simulated_*.csv files beside this script. They are drawn at random: none of it was measured."""

from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent


def write(name, frame):
    with (HERE / name).open("w", encoding="utf-8", newline="") as file:
        file.write("Simulated data: not measurements\n")
        frame.to_csv(file, index=False, lineterminator="\n")


def boards(rng, count=240):
    z, other = rng.standard_normal((2, count))
    moe = 12_500 * np.exp(0.15 * z)
    gauge = np.where(np.arange(count) % 2, 3.66, 1.22)
    level = 40 * np.exp(0.11 * z + 0.11 * other)
    strength = level * rng.weibull(5.4, count) * (2.44 / gauge) ** (1 / 5.4)
    knot = np.clip(28 - 8 * z + 11 * rng.standard_normal(count), 0, 90)
    return pd.DataFrame(
        {
            "board": [f"{i + 1:04d}" for i in range(count)],
            "MOE (MPa)": moe.round(-1).astype(int),
            "gauge (m)": gauge,
            "tension (MPa)": strength.round(1),
            "knot (mm)": knot.round().astype(int),
            "edge knot (mm)": (knot * rng.random(count)).round().astype(int),
            "slope of grain": [f"1:{run}" for run in rng.choice([8, 12, 16, 20], count, p=[0.1, 0.2, 0.3, 0.4])],
        }
    )


def joints(rng, count=80):
    joint, wood = 41 * rng.weibull(5.6, count), 43 * rng.weibull(4.5, count)
    failure = np.where(joint < wood, "joint", "lamina")
    return pd.DataFrame({"strength (MPa)": np.minimum(joint, wood).round(1), "failure": failure})


def snow(rng):
    winters = np.arange(1976, 2026)
    return pd.DataFrame({"winter": winters, "depth (cm)": rng.gumbel(42, 16, len(winters)).round().astype(int)})


def daily(rng):
    """Water equivalent from November to April. One winter lacks its November, and another its February."""
    days = pd.date_range("2000-08-01", "2026-07-31")
    water = [0.0]
    for day in days[1:]:
        cold = np.cos(2 * np.pi * (day.day_of_year - 20) / 365) - 0.45 + 0.25 * rng.standard_normal()
        water.append(max(water[-1] + (rng.gamma(0.15, 12) if cold > 0 else 14 * cold), 0))
    record = pd.Series(np.round(water), days).astype("Int64")
    record["2006-11-01":"2006-12-05"] = record["2013-02-01":"2013-03-25"] = pd.NA
    record = record[days.month.isin([11, 12, 1, 2, 3, 4])]
    return pd.DataFrame({"date": record.index.strftime("%d.%m.%Y"), "SWE (mm)": record.array})


def sheet(rng, count=30):
    """As a laboratory writes it, with its statistics under the specimens."""
    mor = rng.normal(46, 6.5, count).round(1)
    below = {"Mittelwert": mor.mean(), "s": mor.std(ddof=1), "V (%)": 100 * mor.std(ddof=1) / mor.mean()}
    names = [f"B{i + 1}" for i in range(count)]
    return pd.DataFrame({"specimen": [*names, *below], "MOR (MPa)": np.round([*mor, *below.values()], 1)})


def classes(rng, count=200):
    """Boards that broke between the steps of a proof load."""
    counts, _ = np.histogram(38 * rng.weibull(5, count), [0, 20, 25, 30, 35, 40, np.inf])
    return pd.DataFrame({"tension (MPa)": ["<20", "20-25", "25-30", "30-35", "35-40", ">40"], "boards": counts})


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    for table in (boards, joints, snow, daily, sheet, classes):
        write(f"simulated_{table.__name__}.csv", table(generator))
