"""Run published limit states, and print `auto` beside the true β and beside plain FORM from the mean."""

import json
import time
from pathlib import Path

import openturns as ot
from plain_openturns import distribution, form

import reliab

PROBLEMS = json.loads((Path(__file__).parent / "data" / "reliability_problems.json").read_text(encoding="utf-8"))


def analyse(problem, methods=("form", "sorm", "auto"), **keys):
    correlation = problem.get("correlation", [])
    return reliab.analyse(problem["formula"], problem["variables"], methods=methods, correlation=correlation, **keys)


def plain_form(problem):
    # OpenTURNS's parser has other words for these two.
    text = problem["formula"].replace("where(", "if(").replace("pi", "pi_")
    try:
        function = ot.SymbolicFunction(list(problem["variables"]), [text])
        return f"{form(function, [distribution(**keys) for keys in problem['variables'].values()]):.3f}"
    except (RuntimeError, TypeError):
        return "fails"


def main():
    ot.Log.Show(ot.Log.NONE)
    print("| problem | true β | plain FORM | `form` | `auto` | it used |\n|---|---|---|---|---|---|")
    seconds = 0.0
    for problem in PROBLEMS:
        start = time.perf_counter()
        rows = analyse(problem)["problems"].set_index("method")
        seconds += time.perf_counter() - start
        if "beta" in problem["reference"]:
            shown = {
                name: f"{row.beta:.3f}{'' if row.status == 'ok' else f' ({row.status})'}"
                for name, row in rows.iterrows()
            }
            cells = (
                problem["name"],
                f"{problem['reference']['beta']:.3f}",
                plain_form(problem),
                shown["form"],
                shown["auto"],
            )
            print(f"| {' | '.join(cells)} | {rows.loc['auto', 'method_used']} |")
    print(f"\nAll {len(PROBLEMS)} problems took {seconds:.0f} s.")


if __name__ == "__main__":
    main()
