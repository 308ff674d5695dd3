"""Sentences on a code's factors."""

from collections.abc import Iterator

import pandas as pd

from reliab.report.findings.assumptions import each_answer, varied
from reliab.report.findings.lines import Block, block, counted
from reliab.report.tables import Tables, flag
from reliab.words import beta_text, factor_symbol, in_words, listed, target_text


def purpose(tables: Tables) -> str:
    keys, factors = tables.study.get("calibration", {}), tables.rows("calibration")
    start = tables.rows("calibration_summary")[0]
    code = in_words("format", keys["format"]) if isinstance(keys.get("format"), str) else "your design equation"
    symbols = listed([factor_symbol(row.factor) for row in factors])
    period = f"{keys['years']:g}-year " if "years" in keys and "problem" not in keys else ""
    target = f"a {period}target β = {target_text(start.target_beta)}"
    asked = f"Calibration of {symbols} in {code} to {target}" if factors else f"Reliability of {code} against {target}"
    return f"{asked}, over {counted(start.situations, 'design situation')}"


def left_out(tables: Tables) -> str:
    beams = "shear, deflection, buckling, wet service, or " * ("problem" not in tables.study.get("calibration", {}))
    return f"The calibration does not cover {beams}design situations other than those listed."


def calibration(tables: Tables) -> Iterator[Block]:
    lines = [*recommendations(tables), *spread(tables), *_normalisation(tables), left_out(tables)]
    yield block(purpose(tables), lines)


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
            )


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
