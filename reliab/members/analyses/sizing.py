"""The smallest standard section that meets each verdict. Of two with one area, the shallower is the smaller.

A deeper section of one width is never the weaker. So each width is walked up from where the code is first met, or down.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from reliab import arguments as read
from reliab import parallel
from reliab.arguments import Amount
from reliab.codes.glulam.rules import RULES, title_of
from reliab.errors import InputError
from reliab.immutable import Immutable, argument
from reliab.members.analyses.confidence import allowing_for_tests
from reliab.members.analyses.verification import strength_columns
from reliab.members.design.as_built import too_slender
from reliab.members.design.code_notes import code_notes
from reliab.members.design.criteria import LIMIT_STATES
from reliab.members.design.largest_spacing import BETA_PER_LOG
from reliab.members.design.member import OF_ONE_SIZE
from reliab.members.design.model import SituationModel, Verdict
from reliab.members.strength.evidence import behind
from reliab.notes import Note, Notes, failure, status_columns
from reliab.result import TableResult, gather
from reliab.units import tidy

if TYPE_CHECKING:
    from reliab.members.beam import Beam
    from reliab.members.situation import DesignSituation

CrossSection = tuple[float, float]  # width and depth
Verdicts = dict[str, Verdict]  # by criterion
CRITERIA = {"code": SituationModel.by_code, "target": SituationModel.by_target}
_FEWEST_LAMINATIONS = 3
_SHEAR_JUMP = 1.25  # of CSA O86's simpler rule for shear over its rule on the total load, at most
_CLEARLY = 1.1
_AROUND = 2  # depths beyond each answer that are tried too, to show the trend
_FIGURES = ("width_mm", "depth_mm", "utilisation", "beta", "target_beta", "beta_deflection")


@dataclass(frozen=True, kw_only=True, eq=False)
class SectionChoice(TableResult):
    """The beam at the smallest section that meets each criterion, or None where no section does."""

    by_code: "Beam | None"
    by_target: "Beam | None"


def require_sizable(*beams: "Beam") -> None:
    """Refuse these beams if none of them can be sized."""
    if all(beam.glulam.layup for beam in beams):
        raise InputError("a lay-up fixes its own depth, so it cannot be sized. Give a beam a `grade`, such as 24f-E.")


def depths_of(width: float, step: float, deepest: float) -> list[float]:
    """Return the standard depths from a square section up."""
    depths = (tidy(count * step) for count in range(_FEWEST_LAMINATIONS, int(deepest / step + 1e-9) + 1))
    return [depth for depth in depths if depth >= width]


def _least(meets: Callable[[int], bool | None], start: int, count: int) -> int:
    """Return the first of `count` places that meets, searched from `start`; `count` if none does."""
    place = min(start, count - 1)
    while place < count and not meets(place):
        place += 1
    while 0 < place < count and meets(place - 1):
        place -= 1
    return place


def _try_width(
    model_at: Callable[[float], SituationModel], depths: Sequence[float], spacing: float
) -> dict[float, Verdicts]:
    """Return both verdicts at the `depths` around the least that meets each."""

    @cache
    def verdict(criterion: str, place: int) -> Verdict:
        return CRITERIA[criterion](model_at(depths[place]), spacing)

    code = _least(lambda place: verdict("code", place).meets, 0, len(depths))
    target = _least(lambda place: verdict("target", place).meets, code, len(depths))
    first, last = max(min(code, target) - _AROUND, 0), min(max(code, target) + _AROUND, len(depths))
    return {depths[place]: {each: verdict(each, place) for each in CRITERIA} for place in range(first, last)}


def _by_size(section: CrossSection) -> tuple[float, float]:
    return round(section[0] * section[1], 3), section[1]


def _smallest(
    candidates: dict[float, list[float]],
    used: Callable[[CrossSection], float],
    meets: Callable[[CrossSection], bool | None],
    near: CrossSection | None,
    jump: float,
) -> CrossSection | None:
    """Return the smallest section that `meets`, starting `near` one if that is known.

    `used` is like a utilisation that a deeper section lowers, or raises at most by the factor `jump`.
    """

    def at_width(width: float, depths: list[float]) -> CrossSection | None:
        first = near[1] if near and near[0] == width else depths[-1]
        guess = bisect_left(depths, first * math.sqrt(min(used((width, first)), 100.0)))
        start = _least(lambda place: used((width, depths[place])) <= jump + 1e-9, guess, len(depths))
        strong = ((width, depth) for depth in depths[start:] if used((width, depth)) <= 1 + 1e-9)
        return found if (found := next(strong, None)) and meets(found) else None

    best, hopeless = None, math.inf
    for width in sorted(candidates, key=lambda each: (not near or each != near[0], each)):
        depths = [each for each in candidates[width] if not best or _by_size((width, each)) < _by_size(best)]
        if not depths or width > hopeless:
            continue
        best = at_width(width, depths) or best
        # At one area, a wider section gains only against buckling. Once it loses more than that, all wider ones do.
        if (
            best
            and width > best[0]
            and used((width, depths[-1])) * width * depths[-1] > _CLEARLY * jump * math.prod(best)
        ):
            hopeless = width
    return best


def _ranked(tried: dict[CrossSection, Verdicts], criterion: str) -> list[CrossSection]:
    """Return the least section of each width that meets the `criterion`, the smallest first."""
    passing = sorted((each for each in tried if tried[each][criterion].meets), key=lambda each: -each[1])
    return sorted(dict(passing).items(), key=_by_size)


def _warnings(model: SituationModel, spacing: float, governs: str) -> list[Note]:
    """Return what a check of this section would warn of. Its deflection counts whichever limit state governs."""
    states, stiffness = ["system", *["deflection"] * (governs == "deflection")], model.member.stiffness
    of_beta = (note for state in states for note in model.beta(state, spacing)[0].notes)
    of_stiffness = stiffness.warnings if stiffness and "deflection" in model.limits else ()
    size = model.member.geometry
    uplift = model.uplift(spacing, f" with a width of {size.width:g} mm and a depth of {size.depth:g} mm")
    return list(Notes(*of_beta, *of_stiffness, *uplift))


@dataclass(frozen=True, kw_only=True, eq=False)
class SectionLimits(Immutable):
    widths: Any = argument(read.list_of(read.WIDTH, 20, distinct=True))
    max_depth: Amount = argument(read.DEPTH)
    max_depth_ratio: float = argument(read.number(1, 20), 7.5)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sizing(SectionLimits):
    situation: "DesignSituation"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_sizable(self.situation.beam)
        self.situation._require_buildable(for_design=True, at_its_size=False)

    def notes(self) -> Notes:
        """Return what is known before any section is tried."""
        situation, beam = self.situation, self.situation.beam
        notes = Notes(*situation._notes, *code_notes(situation, situation._at))
        if self.widths and not beam.depth:
            notes.unused(f"beam {beam.name}", "[sizing] has `widths`", *beam._present("width"))
        text = (
            f"The depth of a section is from 1 to {self.max_depth_ratio:g} times its width. The smallest section is "
            "the one with the least area."
        )
        notes.record_assumption("sections", "sizing", text)
        return notes

    def _candidates(self) -> dict[float, list[float]]:
        beam, loads, code, found = self.situation.beam, self.situation._loads, self.situation._criteria.code, {}
        standard, step = RULES[code.rules].sections()

        def is_too_slender(width: float, depth: float) -> bool:
            return bool(too_slender(beam, loads, code, width=width, depth=depth))

        for width in sorted(map(float, self.widths or ([beam.width] if beam.width and not beam.depth else standard))):
            depths = depths_of(
                width, step, min(self.max_depth or math.inf, self.max_depth_ratio * width, beam._geometry.span / 2)
            )
            stable = depths[: bisect_left(depths, True, key=partial(is_too_slender, width))]
            if stable and width <= self.situation._at:
                found[width] = stable
        return found

    def _models(self, notes: Notes) -> Callable[[float, float], SituationModel]:
        situation = self.situation

        @cache
        def model_at(width: float, depth: float) -> SituationModel:
            other = situation.beam._with_section(width, depth)
            model = SituationModel(other, situation._loads, situation._criteria, LIMIT_STATES, for_code=True)
            notes.extend(model.notes, without=OF_ONE_SIZE)
            return model

        return model_at

    def smallest(self, notes: Notes, of_sections: Notes) -> list[dict[str, Any]]:
        """Return a row for each criterion, as `run` finds it, but without trying any section that cannot be smaller.

        The warnings on the sections that are found go to `of_sections`.
        """
        situation, model_at, candidates, rows = self.situation, self._models(notes), self._candidates(), []
        spacing, best = situation._at, None

        @cache
        def verdict(criterion: str, section: CrossSection) -> Verdict:
            return CRITERIA[criterion](model_at(*section), spacing)

        def meets(criterion: str, section: CrossSection) -> bool | None:
            return verdict(criterion, section).meets

        # Bearing is left out of the search, as depth does not help it.
        by_volume = RULES[situation._criteria.code.rules].figures.get("shear_by_volume")
        jump = _SHEAR_JUMP if by_volume and not situation.beam._layout.is_plain else 1.0

        @cache
        def by_code(section: CrossSection) -> float:
            model, used = model_at(*section), 0.0
            for state in (state for state in model.states if used <= jump):
                own = model.utilisation(state, spacing)
                used = max(used, own if state == "shear" or own <= 1 + 1e-9 else max(own, jump + 1e-6))
            return used

        def by_beta(section: CrossSection) -> float:
            found = verdict("target", section)
            miss = model_at(*section).target(found.governs) - found.figure
            return min(math.exp(miss / BETA_PER_LOG), 1.0) if found.meets else max(math.exp(miss / BETA_PER_LOG), 1.001)

        for criterion, used, most in (("code", by_code, jump), ("target", by_beta, 1.0)):
            best = _smallest(candidates, used, partial(meets, criterion), best, most)
            row = {"beam": situation.beam.name, "criterion": criterion} | _no_section(None, criterion)
            if best:
                code, target, model = verdict("code", best), verdict("target", best), model_at(*best)
                governs, beta = verdict(criterion, best).governs, model.beta("system", spacing)[0].beta
                row |= dict(zip(_FIGURES, (*best, code.figure, beta, situation.target_beta)))
                row |= {"meets_code": bool(code.meets), "meets_target": target.meets}
                row |= status_columns(warnings := _warnings(model, spacing, ""))
                of_sections.extend(warnings)
                row["governs"] = model.weakest_mode(spacing) if governs == "system" else governs
            rows.append(row | {"spacing_m": spacing / 1e3, "code": title_of(situation._criteria.code)})
        return rows

    def run(self) -> SectionChoice:
        situation, notes, tried = self.situation, self.notes(), dict[CrossSection, Verdicts]()
        beam, spacing, criteria, model_at = situation.beam, situation._at, situation._criteria, self._models(notes)
        for width, depths in parallel.steps(f"Sizing {beam.name}", list(self._candidates().items())):
            found = _try_width(partial(model_at, width), depths, spacing)
            tried |= {(width, depth): each for depth, each in found.items()}

        def figures(section: CrossSection) -> dict[str, Any]:
            model = model_at(*section)
            deflection = model.beta("deflection", spacing)[0].beta if "deflection" in model.limits else math.nan
            values = *section, tried[section]["code"].figure, model.beta("system", spacing)[0].beta, criteria.target
            meets = {f"meets_{criterion}": bool(verdict.meets) for criterion, verdict in tried[section].items()}
            return dict(zip(_FIGURES, (*values, deflection))) | meets

        def choice(criterion: str, section: CrossSection) -> dict[str, Any]:
            model, governs = model_at(*section), tried[section][criterion].governs
            checked = model.check(governs, spacing) if criterion == "code" else None
            row = figures(section) | {"governs": model.weaker(spacing) if governs == "system" else governs}
            row["least_load"] = checked.least_load if checked else ""
            return row | status_columns(_warnings(model, spacing, governs))

        best, others, chosen, first = [], [], dict[str, Any](), next((model_at(*section) for section in tried), None)
        for criterion in CRITERIA:
            sections, label = _ranked(tried, criterion), {"beam": beam.name, "criterion": criterion}
            chosen[f"by_{criterion}"] = beam._with_section(*sections[0]) if sections else None
            best.append(label | (choice(criterion, sections[0]) if sections else _no_section(first, criterion)))
            if sections and criterion == "target" and (tests := behind(beam._strength)):
                allowed = allowing_for_tests(model_at(*sections[0]))
                best[-1] |= {"rests_on": next(iter(tests.values())), "spacing_predictive_m": allowed}
            others += [label | choice(criterion, each) | {"rank": rank} for rank, each in enumerate(sections[1:], 2)]
        shared = {"spacing_m": spacing / 1e3, "code": title_of(criteria.code)} | strength_columns(first)
        tables = {
            "sizing": pd.DataFrame(best).assign(**shared),
            "runners_up": pd.DataFrame(others),
            "sections": pd.DataFrame({"beam": beam.name} | figures(section) for section in tried),
        }
        return SectionChoice(**chosen, tables=gather([tables]), **situation._described(notes))


def _no_section(model: SituationModel | None, criterion: str) -> dict[str, Any]:
    why = failure(
        "None of the sections tried is large enough. Use a closer spacing or a stronger grade, or allow wider or "
        "deeper sections.",
        "no-section",
    )
    if model and criterion == "code":
        why = [replace(note, kind="failure") for note in model.without_code()] or why
    verdicts = {"meets_code": False, "meets_target": False, "governs": "", "least_load": ""}
    return dict.fromkeys(_FIGURES, math.nan) | verdicts | status_columns(why)
