"""A calibration's equations and their symbols, as tables for its paper.

In `text` and in a symbol, _{…} is a subscript. What a user typed stands apart from that, and is shown as it is.
"""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from itertools import starmap
from typing import Any

import pandas as pd

from reliab.calibration.designs import Designs
from reliab.calibration.materials.design import factor_names
from reliab.codes.figures import NOTATION
from reliab.codes.formats import DesignEquation
from reliab.codes.loads import KINDS
from reliab.members.basis import duration_name
from reliab.members.loads.duration import Stepped
from reliab.result import Tables

Line = tuple[str, str, str]  # its part of the paper, our text, and any formula of the user's
_DESIGN, _LIMIT = "design equation", "limit state"
_SYMBOL = re.compile(r"(?<![a-zA-Z])[a-zA-Zα-ωΦℓ](?:_\{[^}]*\})?(?![a-zA-Z])")
_OWN = {
    "W": "section modulus",
    "a": "spacing of the beams",
    "ℓ": "span",
    "g": "safety margin, which is negative in failure",
    "R": "short-term bending strength, at the beam's size",
    "θ_{R}": "model uncertainty of the resistance",
    "θ_{E}": "model uncertainty of the load effect",
    "z": "design parameter, such as the section modulus divided by the moment under a unit load",
    "G": "dead load",
    "G_{0}": "own weight of the material",
    "Q_{W}": "wind pressure, before its time-invariant factor",
    "c_{W}": "time-invariant factor on the wind, for exposure, gusts and shape",
    "Q_{L}": "occupancy load",
    "c": "time-invariant factor on the occupancy load",
    "Q_{S}": "snow load, before the roof factor",
    "r": "roof factor on snow, which is constant over a roof's life",
    "ρ": "ratio of the site's rain load to its ground snow load",
    "β": "reliability index of a situation",
    "Φ": "the standard normal distribution function",
    "w": "weight of a situation; the weights add up to 1",
    "β_{T}": "target reliability index",
}
_NOMINALS = {"dead": "D", "occupancy": "L", "storage": "L", "snow": "S", "wind": "W_{n}"}
_WITHOUT_DURATION = ". It is 1 for a material without a duration effect"
_OF_DURATION = re.compile(r",  with  .*|k_\{d\}·|K_\{D\}·")
_OF_BEAMS = (("f_{b}", "specified"), ("f_{k}", "characteristic"), ("F_{b}", "reference"))
_STRENGTHS = {"specified": "f_{b}", "characteristic": "f_{k}", "reference": "F_{b}"}


def _duration(designs: Designs) -> str:
    model_factors = designs.loadings.model_factors
    rule = model_factors.duration
    if isinstance(rule, Stepped):
        others = f"storage: {rule.long_term:g}" + f"; snow: {rule.snow:g}" * (rule.snow != rule.variable)
        others += f"; wind: {rule.wind:g}" * designs.has_wind
        return f"{rule.permanent:g} under dead load alone, and {rule.variable:g} with a variable load ({others})"
    if isinstance(rule, str):
        part = (", for the most severe share of the variable loads") * model_factors.in_part
        return f"0.87 times the duration factor of CSA O86{part}"
    return "" if model_factors.curve else f"{rule:g}"


def _limit_state(designs: Designs, random: set[str]) -> tuple[list[str], dict[str, str]]:
    """Return the limit state, and the symbols whose meaning is this study's."""
    situation, lasting = designs.loadings.situations[0], designs.loadings.has_duration
    model_factors, loads = situation._criteria.model_factors, situation._loads
    on_load, on_strength = ("θ_{E}·" * ("θ_{E}" in random), "θ_{R}·" * ("θ_{R}" in random))
    roof = "(r + ρ)·" if "ρ" in random else "r·" * ("r" in random)
    terms = {"G_{0}": "G_{0}", "G": "G", "Q_{L}": f"{'c·' * ('c' in random)}Q_{{L}}", "Q_{S}": f"{roof}Q_{{S}}"}
    terms["Q_{W}"] = "c_{W}·" * ("c_{W}" in random) + "Q_{W}"
    load, period = f"q = {' + '.join(term for name, term in terms.items() if name in random)}", f"{loads.years:g} years"
    size, effect = ("z", "") if designs.has_materials else ("W", "·a·ℓ²/8")
    own = {"R": "short-term strength", "G": "permanent load, other than G₀"} if "G_{0}" in random else {}
    if model_factors.curve and lasting.any():
        own["q_{e}"] = (
            f"equivalent short-term load, which causes the same damage as the load history over {period}, by Miner's "
            f'rule with the curve "{duration_name(situation.load_duration)}"'
        ) + ". For a material without a duration effect, it is the greatest load" * (not lasting.all())
        margin = f"g = {on_strength}R·{size} − {on_load}q_{{e}}{effect}"
        return [margin, load], own | {"q": "load per area, at any time"}
    own["q"] = f"load per area: the greatest in {period}, with the loads added in time"
    if not any(each._loads.variable[1:] for each in designs.loadings.situations):
        own["q"] = f"load per area. Each situation has one variable load, at its maximum over {period}"
    elif loads.combination == "turkstra":
        own["q"] = (
            f"load per area, by Turkstra's rule: each variable load in turn at its maximum over {period}, and any "
            "other at a point in time. The case with the lowest β governs"
        )
    own["k_{t}"] = f"share of the short-term strength that remains under sustained load: {_duration(designs)}"
    own["k_{t}"] += _WITHOUT_DURATION * (not lasting.all())
    return [f"g = {on_strength}{'k_{t}·' * bool(lasting.any())}R·{size} − {on_load}q{effect}", load], own


def _names_in(problem: dict[str, Any]) -> dict[str, str]:
    """Return the meaning of each name in a typed limit state, as far as the study tells it."""
    variables, swept = problem["variables"], [name for name in problem["sweep"] if "." not in name]
    used = re.findall(r"\w+", " ".join(map(str, [problem["formula"], *problem["design"].values()])))
    variables = {name: each for name, each in variables.items() if name in used}
    random = [name for name, each in variables.items() if isinstance(each, dict)]
    names = {", ".join(random): "the random variables"} | (
        {", ".join(swept): "the parameters of the design situations"} if swept else {}
    )
    names |= {name: f"a constant: {each}" for name, each in variables.items() if name not in (*random, *swept)}
    return names | {problem["design"]["parameter"]: "the design variable"}


def _symbol(name: str, code: DesignEquation) -> str:
    """Return the symbol of a factor, or of the one that it follows. One that is left at 1 is not written."""
    default = None if name in code.factors else code.optional.get(name)
    if isinstance(default, str):
        return _symbol(default, code)
    if name == "1" or (default == 1 and name not in code.duration_factors.values()):
        return ""
    return NOTATION["formats"][code.name]["factors"].get(name, [name])[0]


def _combination(row: Mapping[str, Any], code: DesignEquation) -> str:
    def term(kind: str, factor: str) -> str:
        whole = f"({factor})" if " + " in factor else factor
        written = re.sub(r"[a-z_0-9.]+", lambda match: _symbol(match[0], code), whole).split(" * ")
        return "·".join(filter(None, [*written, _NOMINALS[kind]]))

    acting = {"dead": row["dead"], **row["leading"], **row["companions"]}
    text = f"q_{{f}} = {' + '.join(starmap(term, acting.items()))}"
    if not code.duration_factors:
        return text
    kinds = [kind for kind in (acting if code.duration_rule == "shortest" else row["leading"]) if kind != "dead"]
    names = (code.duration_factors[KINDS[kind]["duration"]] for kind in kinds or ["dead"])
    symbols = list(dict.fromkeys(_symbol(name, code) for name in names))
    listed = ", ".join(symbols)
    return f"{text},  with  k_{{d}} = {f'max({listed})' if symbols[1:] else listed}"


def _format(chosen: Any, code: DesignEquation, kinds: Iterable[Collection[str]]) -> tuple[list[Line], dict[str, str]]:
    """Return the two sides of the design equation, and the meaning of each name that the user typed in them.

    `kinds` are the sets of loads that act together.
    """
    if isinstance(chosen, str):
        # A calibrated ξ may end below 1, wherever it starts.
        factors = {**code.factors, "xi": 0.5} if "xi" in code.factors else code.factors
        loads = dict.fromkeys(_combination(row, code) for each in kinds for row in code.rows_for(factors, each))
        strength = f"r_{{f}} = {NOTATION['formats'][chosen]['strength']}"
        return [(_DESIGN, each, "") for each in (strength, *loads)], {}
    used = {name for side in code.sides for name in side.names}
    typed = {name: meaning for name, meaning in NOTATION["typed"].items() if name in used}
    rows = [(_DESIGN, "r_{f} = ", chosen["resistance"]), (_DESIGN, "q_{f} = ", chosen["load"])]
    return rows, typed | dict.fromkeys(code.factors, "a factor of the design equation")


def of_designs(designs: Designs, chosen: Any, random: set[str], *, calibrated: bool) -> Tables:
    """`chosen` is the design format as it was given, and `random` has the symbols of the variables."""
    code, loadings, lasting = designs.code, designs.loadings, designs.loadings.has_duration
    kinds = dict.fromkeys(tuple(each._loads.nominals.loads) for each in loadings.situations if each._loads.nominals)
    (sides, typed), (margins, own) = _format(chosen, code, kinds), _limit_state(designs, random)
    if code.reduces_occupancy and any(each.is_beam for each in designs.members):
        own["L"] = (
            NOTATION["typed"]["L"]
            + ", reduced for the tributary area as in NBC 2020. The random load is reduced in the same ratio"
        )
    if not lasting.any():
        sides = list(dict.fromkeys((part, _OF_DURATION.sub("", text), formula) for part, text, formula in sides))
    elif not lasting.all():
        own |= {key: NOTATION["symbols"][key] + _WITHOUT_DURATION for key in ("k_{d}", "K_{D}")}
    if designs.has_materials:
        own |= {key: f"{name} strength of a glulam beam, or nominal strength of a material" for key, name in _OF_BEAMS}
        own |= {key: NOTATION["symbols"][key] + ". It applies only to beams of timber" for key in ("K_{Z}", "C_{V}")}
    for name, material in factor_names(
        code.factors, [each.material for each in designs.members if each.material]
    ).items():
        typed[name] = f"resistance factor of {material.name}, which takes the place of that of glulam"
    design = "r_{f}·z = q_{f}" if designs.has_materials else "r_{f}·W = q_{f}·a·ℓ²/8"
    rows = [(_DESIGN, design, ""), *sides, *((_LIMIT, each, "") for each in margins)]
    return _tables(code, rows, own, typed, calibrated=calibrated)


def of_problem(problem: dict[str, Any], chosen: Any, code: DesignEquation, *, calibrated: bool) -> Tables:
    kinds = [kind for kind in _NOMINALS if kind in problem["design"]]
    sides, typed = _format(chosen, code, [[kind for kind in kinds if problem["design"][kind]]])
    nominals = {"strength": _STRENGTHS[code.strength] if code.rules else "f"} | {key: _NOMINALS[key] for key in kinds}
    given = [(_DESIGN, f"{name} = ", str(problem["design"][key])) for key, name in nominals.items()]
    typed = {name: meaning for name, meaning in typed.items() if name not in nominals.values()} | _names_in(problem)
    design = (_DESIGN, "q_{f} / r_{f} = ", problem["design"]["parameter"])
    return _tables(
        code, [design, *sides, *given, (_LIMIT, "g = ", problem["formula"])], {}, typed, calibrated=calibrated
    )


def _tables(
    code: DesignEquation, rows: list[Line], own: dict[str, str], typed: dict[str, str], *, calibrated: bool
) -> Tables:
    rows = [
        *rows,
        (_LIMIT, "β = −Φ⁻¹(Prob(g < 0))", ""),
        *[("objective", "minimise  ∑ w·(β − β_{T})²", "")] * calibrated,
    ]
    factors = NOTATION["formats"][code.name]["factors"] if code.rules else {}
    meanings = (
        NOTATION["typed"]
        | NOTATION["symbols"]
        | _OWN
        | own
        | ({} if code.rules else {"q_{f}": "factored load per area"})
    )
    keyed = {symbol: name for name, (symbol, _) in factors.items()}
    meanings |= dict(factors.values())
    found = dict.fromkeys(each for _, text, _ in rows for each in _SYMBOL.findall(text))
    symbols = [(each, False, meanings[each], keyed.get(each, "")) for each in found]
    symbols += [(name, True, meaning, name * (name in code.factors)) for name, meaning in typed.items()]
    table = pd.DataFrame(symbols, columns=["symbol", "typed", "meaning", "factor"])
    return {
        "equations": pd.DataFrame(rows, columns=["part", "text", "formula"]),
        "symbols": table.assign(
            start=[code.with_optional(code.factors).get(name, math.nan) for name in table["factor"]]
        ),
    }
