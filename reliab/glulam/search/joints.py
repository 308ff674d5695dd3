"""Two ways in which a mill can better its finger joints. Both figures are assumed."""

import math
from dataclasses import replace

from reliab.glulam.grades import Grade

PROOF_BREAKS = 0.05  # of the joints that pass today
STRONGER = 1.10


def proof_loaded(grade: Grade) -> Grade:
    if not grade.joint:
        return grade
    passing = math.exp(-grade.joint_hazard) * (1 - PROOF_BREAKS)
    return replace(grade, joint_proof_load=float(grade.joint.quantile(1 - passing)))


def stronger(grade: Grade) -> Grade:
    return replace(grade, joint=grade.joint.times(STRONGER)) if grade.joint else grade
