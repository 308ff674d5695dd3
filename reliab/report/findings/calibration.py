"""Sentences on a code's factors."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import pandas as pd

from reliab.report import comparison
from reliab.report.comparison import CASE
from reliab.report.findings.assumptions import each_answer, varied
from reliab.report.findings.lines import Block, SummaryTable, block, counted
from reliab.report.tables import Tables, flag
from reliab.words import beta_text, factor_symbol, in_words, listed, target_text

_MOST_ROWS = 40


def _code(tables: Tables) -> str:
    chosen = tables.study.get("calibration", {}).get("format")
    return in_words("format", chosen) if isinstance(chosen, str) else "your design equation"


def purpose(tables: Tables) -> str:
    keys, editions = tables.study.get("calibration", {}), tables.editions()
    start, (first, *others) = tables.rows("calibration_summary")[0], editions.values()
    symbols = listed([factor_symbol(row.factor) for row in first.rows("calibration")])
    period = f"{keys['years']:g}-year " if "years" in keys and "problem" not in keys else ""
    target, code = f"a {period}target β = {target_text(start.target_beta)}", _code(first)
    asked = f"Calibration of {symbols} in {code} to {target}" if symbols else f"Reliability of {code} against {target}"
    if others:
        codes = listed(list(dict.fromkeys(map(_code, editions.values()))))
        asked = f"Comparison of {len(editions)} editions of {codes} against {target}"
    return f"{asked}, over {counted(start.situations, 'design situation')}"


def left_out(tables: Tables) -> str:
    beams = "shear, deflection, buckling, wet service, or " * ("problem" not in tables.study.get("calibration", {}))
    return f"The calibration does not cover {beams}design situations other than those listed."


def calibration(tables: Tables) -> Iterator[Block]:
    editions = tables.editions()
    own = {name: [*recommendations(each), *spread(each)] for name, each in editions.items()}
    alone = [*own.popitem()[1]] if len(editions) == 1 else []
    yield block(
        purpose(tables), [*alone, *_compared(tables), *_by_method(tables), *_normalisation(tables), left_out(tables)]
    )
    for name, lines in own.items():
        yield block(f"Edition “{name}”", lines)


def _compared(tables: Tables) -> Iterator[SummaryTable | str]:
    if "comparison" not in tables:
        return
    rows = comparison.by_member(tables["comparison"])
    loads, several = [each for each in comparison.LOADS if f"beta_{each}" in rows], rows[CASE].nunique() > 1
    columns = {"material": rows["member"]} | ({CASE: rows[CASE]} if several else {})
    betas = {load: rows[f"beta_{load}"] for load in loads} | {"all" if loads else "mean": rows["beta_mean"]}
    betas |= {"lowest": rows["beta_min"], "highest": rows["beta_max"]}
    align = "<" * len(columns) + ">" * (len(betas) + several)
    columns |= {name: ["" if pd.isna(each) else beta_text(each) for each in values] for name, values in betas.items()}
    columns |= {"resistance": comparison.changes(rows)} if several else {}
    change = ", and the change in the required resistance" * several
    yield f"Mean β by material{' and leading load' * bool(loads)}, with its range{change}:"
    yield SummaryTable(list(columns), align, [(list(each), "") for each in islice(zip(*columns.values()), _MOST_ROWS)])
    if rows["highest_dead_ratio"].round(6).nunique() > 1:
        yield "The materials cover different ratios of dead to variable load, which affects their mean β."
    yield f"The result tables have the other {len(rows) - _MOST_ROWS:,} rows." * (len(rows) > _MOST_ROWS)


def _by_method(tables: Tables) -> Iterator[str]:
    """Where an approximation is the method, say what integration gives instead."""
    name, first = next(iter(tables.editions().items()))
    rows = first["situations"].query("stage == 'start'") if "situations" in first else pd.DataFrame()
    if (
        "beta_integration" not in rows
        or rows["beta"].isna().any()
        or (method := rows["method"].iloc[0]) == "integration"
    ):
        return
    gaps, method = rows["beta"] - rows["beta_integration"], in_words("method", method)
    low, high, mean = (f"{each:+z.2f}".replace("-", "−") for each in (gaps.min(), gaps.max(), rows["weight"] @ gaps))
    yield (
        f"These values are by {method}. Integration, which is more accurate, gives an initial mean β of "
        f"{beta_text(rows['weight'] @ rows['beta_integration'])}{f' for “{name}”' * bool(name)}. {method} differs from "
        f"it by {mean} on average, and by {low} to {high} in single situations."
    )


def recommendations(tables: Tables) -> Iterator[str]:
    """Give each factor with its sensitivity to the assumptions; or, if none is calibrated, that of the mean β."""
    ranges, factors = each_answer(tables, ""), tables.rows("calibration")
    for row in factors:
        symbol = factor_symbol(row.factor)
        if row.status == "failed":
            yield f"{symbol} could not be calibrated. {tables.units.text(row.message)}"
            continue
        yield (
            f"Recommended value: {symbol} = {row.rounded:g}. Before rounding it is {row.calibrated:.3f}, and its "
            f"initial value was {row.start:g}.{flag(row)}"
        )
        if row.factor in ranges:
            yield varied(ranges[row.factor], symbol)
    if not factors:
        yield from (varied(rows, f"the {answer}") for answer, rows in ranges.items() if len(rows) > 1)


def spread(tables: Tables) -> Iterator[str]:
    wording = {"start": "With the initial factors", "rounded": "With the recommended factors"}
    for row in tables.rows("calibration_summary"):
        if row.stage in wording and row.status != "failed":
            below = ", which is below the target," * (
                row.stage == "start" and round(row.beta_mean, 2) < row.target_beta
            )
            yield (
                f"{wording[row.stage]}, β has a mean of {beta_text(row.beta_mean)}{below} and ranges from "
                f"{beta_text(row.beta_min)} to {beta_text(row.beta_max)}. It is lowest for {row.weakest}."
                f"{_cost(tables, row)}"
            )


def _cost(tables: Tables, row: Any) -> str:
    if not abs((ratio := getattr(row, "resistance_ratio", 1.0)) - 1) >= 5e-4:
        return ""
    first = next(iter(tables.study.get("calibration", {}).get("editions", ())), "")
    than = f"{'higher' if ratio > 1 else 'lower'} than with the initial factors{f' of “{first}”' * bool(first)}"
    return f" On average, the required resistance is {abs(ratio - 1):.1%} {than}."


def _normalisation(tables: Tables) -> Iterator[str]:
    if "normalisation" not in tables:
        return
    found = []
    for family, rows in tables["normalisation"].dropna(subset="derived_factor").groupby("distribution", sort=False):
        covs = [f"{cov:.0%}" for cov in rows.loc[~rows["capped_safe"], "cov"]]
        where = "at every CoV tried" if len(covs) in (0, len(rows)) else f"at a CoV of {listed(covs)}"
        found.append(
            f"For a {in_words('distribution', family)} strength it is {'too high' if covs else 'safe'} {where}."
        )
    if found:
        lead = "The Canadian method multiplies the 5th-percentile strength by a normalisation factor, 1.58 − 2.18·CoV."
        yield " ".join([lead, *found])


def derived_strength(tables: Tables, beam: str) -> Iterator[str]:
    for row in (row for row in tables.rows("derived_strength", beam=beam) if row.status != "failed"):
        derived, used = (tables.units.say(each, "MPa", ".1f") for each in (row.derived_mpa, row.design_strength_mpa))
        yield (
            f"With the initial factors, a specified strength of {derived} would meet the target β on average. The "
            f"designs used {used}."
        )


def duration_factors(tables: Tables, beam: str) -> Iterator[str]:
    if "duration_factors" not in tables:
        return
    for load, rows in tables["duration_factors"].query("beam == @beam").groupby("load", sort=False):
        symbol, under = rows["factor"].iloc[0], in_words("load_case", load)
        if (rows["status"] == "failed").any():
            yield f"The load-duration factor {symbol} could not be derived under {under}. {rows['message'].max()}"
            continue
        high = rows["code_factor"].round(2) > rows["derived_factor"].round(2)
        verdict = "too high" if high.any() else "on the safe side"
        if high.any() and not high.all():
            ratios = _range(rows.loc[high, "dead_ratio"], ".3g")
            verdict += (
                f" in {high.sum()} of {len(rows)} situations, where the dead load is {ratios} times the variable load"
            )
        yield (
            f"Under {under}, the damage model gives a load-duration factor {symbol} of "
            f"{_range(rows['derived_factor'])}. The code's value of {_range(rows['code_factor'])} is "
            f"{verdict}.{flag(*rows.itertuples())}"
        )


def _range(values: pd.Series, form: str = ".2f") -> str:
    return " to ".join(dict.fromkeys(format(each, form) for each in (values.min(), values.max())))
