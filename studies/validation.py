"""Set reliab against tests, independent results and every published figure that can be recomputed.

python studies/validation.py --out DIR
"""

import argparse
import base64
import re
from pathlib import Path

import pandas as pd
from published import bender, calibrations, colling, evidence, marx_moody, moe, mohadevan

import reliab


def recompute():
    modules = (mohadevan, bender, marx_moody, moe, colling, calibrations)
    return [*evidence.figures(), *((module.SOURCE, figures) for module in modules for figures in module.figures())]


def as_table(groups):
    return pd.DataFrame({"source": source, **row} for source, figures in groups for row in figures.rows())


def shown(value):
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}" if value < 10 else f"{value:.1f}"


def evidence_table(groups):
    lines = ["| | tests | published | reliab | range | use |", "|---|---|---|---|---|---|"]
    last = None
    for source, figures in groups:
        if figures.label:
            rows = list(figures.rows())
            cells = (
                f"**{source}.** " * (source != last) + figures.label,
                figures.tests or "",
                ", ".join(shown(row["published"]).join(["" if row["agrees"] else "**"] * 2) for row in rows),
                ", ".join(shown(row["computed"]) for row in rows),
                ", ".join(f"{shown(row['lower'])}–{shown(row['upper'])}" for row in rows) if figures.tests else "±3%",
                figures.standing,
            )
            lines.append(f"| {' | '.join(map(str, cells))} |")
            last = source
    return lines


def evidence_misses(table):
    misses = table[(table["measure"] != "") & ~table["agrees"]]
    groups = misses.groupby(["source", "measure", "reason"], sort=False)["case"]
    return [f"- **{' and '.join(cases)}: {measure}.** {reason}" for (_, measure, reason), cases in groups]


def other_misses(table):
    table = table[table["measure"] == ""]
    counts = (f"{rows['agrees'].sum()} of {len(rows)} {role}" for role, rows in table.groupby("role", sort=False))
    lines = [f"Reproduced: {', '.join(counts)}.", "", "| not reproduced | differs by up to | reason |", "|---|---|---|"]
    for (source, reason), rows in table[~table["agrees"]].groupby(["source", "reason"], sort=False):
        names = "; ".join(rows["quantity"].str.rsplit(": ", n=1).str[0].unique())
        worst = max(rows["computed"] / rows["published"] - 1, key=abs)
        lines.append(f"| {source}: {names} | {worst:+.1%} | {reason} |".replace("| -", "| −"))
    return lines


def rewrite(page, groups, report):
    """Put each generated part between its marks in `page`, and the report's first figure beside it."""
    text, table = page.read_text(encoding="utf-8"), as_table(groups)
    parts = {"evidence": evidence_table(groups), "misses": evidence_misses(table), "others": other_misses(table)}
    for name, lines in parts.items():
        head, rest = text.split(f"<!-- {name} -->")
        text = f"{head}<!-- {name} -->\n\n" + "\n".join(lines) + f"\n\n{rest[rest.index('<!-- end -->') :]}"
    page.write_text(text, encoding="utf-8")
    figure = re.search(r'data:image/svg\+xml;base64,([^"]+)', report.read_text(encoding="utf-8"))[1]
    page.with_suffix(".svg").write_bytes(base64.b64decode(figure))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, required=True, help="the folder for validation.parquet and the report")
    parser.add_argument("--page", type=Path, help="a Markdown page whose tables and figure are to be rewritten")
    arguments = parser.parse_args()
    groups = recompute()
    results = reliab.Results(
        {"validation": as_table(groups)}, {"study": {"title": "reliab compared with the publications"}}
    )
    results.save(arguments.out)
    print(results)
    if arguments.page:
        rewrite(arguments.page, groups, arguments.out / "report.html")


if __name__ == "__main__":
    main()
