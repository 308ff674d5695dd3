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


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    for table in (boards, joints, snow):
        write(f"simulated_{table.__name__}.csv", table(generator))
