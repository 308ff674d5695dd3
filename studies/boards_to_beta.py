"""From a mill's tests of boards and finger joints to β against spacing, the specified strength and Parquet tables.

python studies/boards_to_beta.py [FOLDER]

The data are simulated: data/make_simulated.py drew them. Bare numbers are in N, mm and MPa.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import reliab
from reliab import Beam, DesignSituation, Glulam, LaminationGrade, Loads, Snow, Stock
from reliab.units import kPa, m, mm

DATA = Path(__file__).parent / "data"
boards = pd.read_csv(DATA / "simulated_boards.csv", skiprows=1)
joints = pd.read_csv(DATA / "simulated_joints.csv", skiprows=1)

grade = LaminationGrade.from_tests(
    moe=boards["MOE (MPa)"],
    strength=boards["tension (MPa)"],
    gauge=boards["gauge (m)"] * m,
    finger_joint=joints["strength (MPa)"],
    joint_censored=joints["failure"] == "lamina",  # these broke in the wood, so the joint was stronger
)
glulam = Glulam.simulated("10*M", stock=Stock({"M": grade}, name="mill"))
beam = Beam(glulam, width=130 * mm, span=7.5 * m)
roof = DesignSituation(beam, Loads(dead=0.6 * kPa, snow=Snow(site="Ottawa")), basis="canada")

specified = beam.specified_strength()
curve = roof.spacing_curve(np.linspace(1 * m, 4 * m, 13))
print(curve.to_frame()[["spacing_m", "beta", "pf"]].to_string(index=False), end="\n\n")

results = reliab.collect(specified, curve, title="A mill's own grade on a roof in Ottawa (simulated data)")
results.save(folder := sys.argv[1] if sys.argv[1:] else "results/boards_to_beta")
print(f"{results}\n\nThe Parquet tables and report.html are in {folder}.")
