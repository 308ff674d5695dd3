"""What `[spacing]`, `[check]` and `[sizing]` ask of a beam alike: the code, the target and the allowances."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from reliab.codes.glulam.rules import RULES, SagLimit
from reliab.errors import InputError
from reliab.glulam.beam import Geometry
from reliab.members.cases import Allowances
from reliab.members.verdicts import Demands, Trial, trial_of
from reliab.study.beams.beams import Beam, graded_at
from reliab.study.beams.unused_keys import UNDER_LOADS
from reliab.study.core.context import Context
from reliab.study.safety.allowances import AllowanceKeys, allowances_of
from reliab.study.safety.as_built import built, require_buildable
from reliab.study.safety.deflection import DeflectionKeys, moe_of, sag_loads
from reliab.study.safety.design_format import FormatKeys, format_of, record_basis, record_format
from reliab.study.safety.loads import loads_of, loads_with
from reliab.study.safety.members import as_member
from reliab.study.safety.shear import shear_of


class DemandKeys(FormatKeys, AllowanceKeys):
    def shared_in(self, study: Any) -> Self:
        """Take each key that is not set here from the first of the three sections that sets it."""
        keys = self
        for other in (getattr(study, name) for name in study.present(*UNDER_LOADS)):
            if not keys.factors and (keys.format is None or keys.format == other.format):
                keys = keys.model_copy(update={"factors": other.factors})
            keys = keys.with_defaults(**{key: getattr(other, key) for key in DemandKeys.model_fields})
        return keys

    def completed(self, study: Any, basis: Any) -> Self:
        return self.shared_in(study).with_allowances(basis).with_design(basis)


@dataclass(frozen=True, kw_only=True)
class Bench:
    """Puts beams under the study's demands."""

    demands: Demands
    allowances: Allowances

    def trial(self, context: Context, beam: Beam, section: Geometry | None = None) -> Trial:
        beam, code = graded_at(beam, section) if section and beam.grade else beam, self.demands.code
        more: dict[str, Any] = {"section": section, "shear": shear_of(context, beam), "moe": moe_of(context, beam)}
        member = built(context, beam, as_member(context, beam, self.allowances, **more), code, for_rules=True)
        assert member.values
        if (origin := member.values.origins[1]).startswith("assumed"):
            text = f"The code's side takes a shear strength of {member.values.shear:.3g} MPa, {origin}."
            context.caution("assumed-shear", f"beam {beam.name}", f"{text} Give `specified_shear` if you know it.")
        return trial_of(member, self.demands, _sags(context, code.rules, wet=member.span.wet))


def _sags(context: Context, code: str, *, wet: bool) -> list[SagLimit]:
    if own := context.study.deflection:
        loads = {"dead": own.on_dead, "occupancy": 1.0, "snow": 1.0}
        return [SagLimit(name=f"study's {own.loads}", ratio=own.span_ratio, loads=(loads,), by_area=False)]
    limits = RULES[code].sag_limits(floor=bool(loads_of(context).acting["occupancy"]), wet=wet)
    text = ", ".join(f"the {each.name} sag to span/{each.ratio:g}" for each in limits)
    context.basis("sag-limits", "deflection", f"The code holds {text}.", RULES[code].figures["sag"]["source"], True)
    target = DeflectionKeys().target_beta
    text = f"The sag's β is that of those limits under the true loads of the whole period, with a target of {target:g}."
    context.basis("sag-target", "deflection", text)
    return limits


def bench_of(keys: DemandKeys, context: Context, beams: list[Beam], *, at_their_size: bool) -> Callable[[], Bench]:
    """Check the keys now, and return what makes the bench: lifetimes take a while."""
    code, _ = format_of(keys, context), loads_of(context)
    if context.study.loads.product_form:
        raise InputError('the product form is not for design. Leave `combination = "product"` out of [loads].')
    if not code.rules:
        raise InputError(faults=[("format", "a typed format has no rule for shear or sag. Use a built-in one.")])
    for beam in beams:
        require_buildable(context, beam, code, at_its_size=at_their_size)
    allowances, sag = allowances_of(keys, context), context.study.deflection or DeflectionKeys()
    record_basis(context, keys, context.study.loads.years)
    record_format(context, code)
    context.mixed("format", keys.format)
    text = "Shear is that at the support, with no load left out near it. The sag is from bending alone, uncambered."
    context.basis("check-rules", "design format", text, RULES[code.rules].figures["source"])

    def bench() -> Bench:
        demands = Demands(
            code=code,
            loads=loads_with(context, allowances),
            target=keys.target,
            sag_loads=sag_loads(context),
            sag_target=sag.target_beta,
            sag_error=sag.model_error,
        )
        return Bench(demands=demands, allowances=allowances)

    return bench
