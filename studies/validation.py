"""Recompute every published figure that can be recomputed, into the table `validation`.

python studies/validation.py --out DIR
"""

import argparse
from pathlib import Path

import pandas as pd
from published import bender, calibrations, colling, marx_moody, moe, mohadevan

import reliab

MARK = "<!-- The tables below are written by studies/validation.py --page. -->"


def recompute():
    modules = (mohadevan, bender, marx_moody, moe, colling, calibrations)
    return [(module.SOURCE, figures) for module in modules for figures in module.figures()]


def as_table(groups):
    rows = [
        (
            source,
            f"{figures.what}: {case}",
            published,
            computed,
            figures.role,
            agrees,
            tolerance,
            "" if agrees else figures.why,
        )
        for source, figures in groups
        for case, published, computed, tolerance, agrees in figures
    ]
    columns = ["source", "quantity", "published", "computed", "role", "agrees", "tolerance", "reason"]
    return pd.DataFrame(rows, columns=columns).astype({"published": float})


def as_markdown(groups):
    table = as_table(groups)
    lines = ["| role | figures | met |", "|---|---|---|"]
    lines += [f"| {role} | {len(rows)} | {rows['agrees'].sum()} |" for role, rows in table.groupby("role", sort=False)]
    last = None
    for source, figures in groups:
        if source != last:
            lines += [
                "",
                f"## {source}",
                "",
                "| figure | role | within | published → computed | why it misses |",
                "|---|---|---|---|---|",
            ]
        last, cells = source, []
        for case, published, computed, _, agrees in figures:
            shown = f"{computed:.0f}" if computed >= 1000 else f"{computed:.{6 if figures.within == 1e-4 else 4}g}"
            name = case.replace("*", "×")
            cells.append(f"{name}: {published:g} → {shown if agrees else f'**{shown}**'}")
        tolerance = f"{figures.share:.1%}".replace(".0", "") if figures.share else f"{figures.within:g}"
        why = "" if all(row[-1] for row in figures) else figures.why
        lines.append(f"| {figures.what} | {figures.role} | {tolerance} | {'; '.join(cells)} | {why} |")
    return "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, required=True, help="the folder for validation.parquet and the report")
    parser.add_argument("--page", type=Path, help="a Markdown page whose tables are to be rewritten")
    arguments = parser.parse_args()
    groups = recompute()
    results = reliab.Results({"validation": as_table(groups)}, {"study": {"title": "reliab against the publications"}})
    results.save(arguments.out)
    print(results)
    if arguments.page:
        head = arguments.page.read_text(encoding="utf-8").partition(MARK)[0]
        arguments.page.write_text(f"{head}{MARK}\n\n{as_markdown(groups)}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
