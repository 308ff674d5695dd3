"""The results in sentences and small tables, for the top of the report, the terminal, a notebook and the workbook."""

from itertools import islice

from reliab.report.findings import beams, calibration, claims, data, layups, members, problems, schedule
from reliab.report.findings.lines import MOST_BLOCKS, Block, Line
from reliab.report.tables import Tables

# In the order of the summary, each under the table that it needs.
_FINDINGS = {
    "calibration_summary": calibration.calibration,
    "claim_verdicts": claims.claims,
    "layups": layups.layups,
    "schedule": schedule.schedule,
    "beams": members.each_beam,
    "parameter_study": beams.parameter_studies,
    "problems": problems.problems,
    "snow_fits": data.snow_fits,
    "grade_yield": data.grade_yield,
    "knot_surveys": data.knot_surveys,
    "fits": data.fits,
    "validation": beams.validation,
}


def findings(tables: Tables) -> list[Block]:
    blocks: list[Block] = []
    for name, find in _FINDINGS.items():
        found = list(islice(find(tables), MOST_BLOCKS + 1)) if name in tables else []
        blocks += found[:MOST_BLOCKS]
        if len(found) > MOST_BLOCKS:
            blocks.append([Line(f"Only the first {MOST_BLOCKS} are summarised here. The result tables hold them all.")])
    return blocks
