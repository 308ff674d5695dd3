"""From what a mill knows of a grade to the models of its wood and its joints, and the tests behind them."""

import math
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from reliab import units
from reliab.errors import InputError, located
from reliab.glulam.evidence import Boards, Evidence
from reliab.glulam.grades import Grade, Laminating, Wood, wood_from_regression, wood_from_tests
from reliab.glulam.published import RULES
from reliab.glulam.specimens import Specimens
from reliab.glulam.stock.lamination import FEWEST_BOARDS, BoardTests, LaminationGrade
from reliab.notes import Note, Notes
from reliab.probability import fits, regression
from reliab.probability.marginal import Marginal
from reliab.probability.named import by_fifth_percentile, by_name
from reliab.probability.posterior import Tests, tests_like
from reliab.probability.samples import sample_of

if TYPE_CHECKING:
    from reliab.glulam.stock.stock import Stock

_FEW_BOARDS = 30
_OF_WOOD = ("n", "tension_mean_mpa", "tension_sd_mpa", "length_effect", "correlation", "b0", "b1_per_mpa", "k_per_mpa")


@dataclass(frozen=True, kw_only=True, eq=False)
class GradeModel:
    grade: Grade
    evidence: Evidence
    warnings: list[Note]
    row: dict[str, Any]  # of the table `grades`


def _lognormal_moe(mean: float, sd: float, minimum: float) -> Marginal:
    return by_name("lognormal", {"mean": float(mean), "sd": float(sd), "location": float(minimum)})


def _weibull(given: Any) -> Marginal:
    return Marginal(family="weibull", location=float(given.location), scale=float(given.scale), shape=given.shape)


def _tensile(family: str, given: Any, what: str, notes: Notes, topic: str) -> Marginal:
    if not given.characteristic:
        return by_name(family, {key: float(given[key]) for key in ("mean", "sd", "cov") if key in given})
    strength = by_fifth_percentile(family, float(given.characteristic), given.cov)
    text = (
        f"The characteristic tensile strength of its {what}, {given.characteristic:.4g} MPa, is taken as the 5th "
        f"percentile of a {family} distribution. The mean is then {strength.mean:.4g} MPa."
    )
    notes.record_assumption("characteristic-value", topic, text)
    return strength


def _tested(
    tests: BoardTests, given: float | None, default: float, notes: Notes, topic: str
) -> tuple[Boards, dict[str, float]]:
    """The length effect is the `given` one, or that of several gauges, or the `default`."""
    moe, strength, gauges = tests.moe.values, tests.strength.values, tests.gauges
    k, error = given or default, 0.0
    if given is None and np.ptp(gauges) > 0:
        k, error = regression.length_effect(gauges, strength)
        text = (
            "The tests at different gauge lengths show that the strength is proportional to length^(−1/k), with k = "
            f"{k:.3g} (1/k = {1 / k:.3f} ± {error:.3f})."
        )
        notes.note("length-effect", topic, text)
        if error * k > 0.5:
            vague = (
                f"These tests hardly determine the length effect (k = {k:.3g}), so the strength of long beams is "
                "uncertain. Set the key `length_effect` if you know it."
            )
            notes.warn("vague-length-effect", topic, vague)
    if len(moe) < _FEW_BOARDS:
        notes.warn(
            "few-tests",
            topic,
            f"The grade is based on only {len(moe)} boards, so the strength of its beams is uncertain. Test more "
            "boards.",
        )
    gauge = float(gauges[0] if np.ptp(gauges) == 0 else np.exp(np.log(gauges).mean()))
    strength = regression.to_gauge(strength, gauges, gauge, k)
    line = asdict(regression.strength_on_moe(moe, strength))
    boards = Boards(
        count=len(moe),
        mean=float(strength.mean()),
        sd=float(strength.std(ddof=1)),
        gauge=gauge,
        length_effect=k,
        correlation=float(np.corrcoef(moe, strength)[0, 1]),
        correlation_measured=True,
        length_error=error,
    )
    return boards, {"n": len(moe), "b0": line["b0"], "b1_per_mpa": line["b1"], "k_per_mpa": line["k"]}


def _by_regression(given: Any, moe: Marginal, stock: "Stock") -> Wood:
    stretch = given.weibull if stock.length_adjustment else None
    wood = wood_from_regression(
        b0=given.b0,
        b1=given.b1,
        k=given.k if stock.residuals else 0.0,
        unit=units.factor(given.unit, "stress"),
        gauge=float(stock.gauge),
        stretch=(stretch.shape, float(stretch.location)) if stretch else None,
    )
    if not (0 < wood.b0 + wood.b1 * moe.mean < math.log(500) and wood.k * moe.mean < 4):
        raise InputError("the regression gives no plausible strength at the mean E. Check b0, b1, k and unit.")
    return wood


def _wood(
    given: LaminationGrade, stock: "Stock", notes: Notes, topic: str
) -> tuple[Marginal, Wood, Boards | None, dict[str, float]]:
    """Return E, the wood, their tests, and their columns in the table of grades."""
    row: dict[str, float] = {}
    if given.tests:
        notes.extend((*given.tests.strength.warnings, *given.tests.moe.warnings))
        boards, row = _tested(given.tests, given.length_effect, stock.length_effect, notes, topic)
        moe = _lognormal_moe(given.tests.moe.values.mean(), given.tests.moe.values.std(ddof=1), given.tests.minimum_moe)
    elif given.moe.mean:
        with located("moe"):
            moe = _lognormal_moe(given.moe.mean, given.moe.sd or given.moe.cov * given.moe.mean, given.moe.minimum or 0)
    else:
        moe = _weibull(given.moe)
    if given.regression:
        wood = _by_regression(given.regression, moe, stock)
        return moe, wood, None, {"b0": wood.b0, "b1_per_mpa": wood.b1, "k_per_mpa": wood.k}
    if tension := given.tension:
        with located("tension"):
            strength = _tensile("lognormal", tension, "boards", notes, topic)
        boards = Boards(
            count=tension.tests or 0,
            mean=float(tension.mean or strength.mean),
            sd=float(tension.sd or strength.sd),
            gauge=float(tension.gauge or stock.gauge),
            length_effect=given.length_effect or stock.length_effect,
            correlation=stock.correlation,
        )
    if given.correlation is not None:
        boards = replace(boards, correlation=given.correlation, correlation_measured=False)
    figures = {key: getattr(boards, key) for key in ("mean", "sd", "gauge", "length_effect", "correlation")}
    wood, remarks = wood_from_tests(moe, **figures)
    notes.note("correlation-reduced", topic, *remarks)
    reached = math.expm1(wood.shared * moe.shape) / math.sqrt(math.expm1(moe.shape**2)) * boards.mean / boards.sd
    row |= {"tension_mean_mpa": boards.mean, "tension_sd_mpa": boards.sd, "length_effect": wood.shape}
    return moe, wood, boards if boards.count else None, row | {"correlation": reached}


def _joint(given: Any, notes: Notes, topic: str) -> tuple[Marginal | None, Tests | None]:
    if isinstance(given, str):
        return None, None
    if not isinstance(given, Specimens):
        joint = _weibull(given) if given.scale else _tensile("weibull", given, "finger joints", notes, topic)
        return joint, tests_like(replace(joint, location=0.0), given.tests) if given.tests else None
    # A piece that broke in the wood shows only that its joint was stronger.
    sample = sample_of(given.values, given.censored)
    notes.extend(given.warnings)
    if len(sample.failures) < FEWEST_BOARDS:
        notes.warn(
            "few-tests",
            topic,
            f"The finger-joint strength is based on only {len(sample.failures)} broken joints, so it is uncertain. "
            "Test more joints.",
        )
    text = f"The finger-joint strength is fitted to {sample.n} tests, of which {sample.n_censored} are censored."
    notes.note("joint-fit", topic, text)
    return (joint := fits.weibull(sample)), Tests(fitted=joint, sample=sample)


def grade_model(name: str, given: LaminationGrade, stock: "Stock", recorded: Notes) -> GradeModel:
    notes, topic = Notes(), f"grade {name} of {stock.name}"
    moe, wood, boards, row = _wood(given, stock, notes, topic)
    if given.proof_load >= (mean := row.get("tension_mean_mpa") or math.exp(wood.b0 + wood.b1 * moe.mean)):
        raise InputError(f"the proof load would break most boards: their strength is about {mean:.3g} MPa. Lower it.")
    with located("finger_joint"):
        joint, joints = _joint(given.finger_joint, notes, topic)
    if joint and given.joint_proof_load >= joint.mean:
        raise InputError(f"the joint proof load would break most joints: their mean is {joint.mean:.3g} MPa. Lower it.")
    factor = given.laminating_factor or (None if stock._has_law else 1.0)
    laminating = of_joints = Laminating(factor=factor or 1.0)
    if not factor:
        laminating = Laminating(strength=float(stock.laminating_strength), exponent=stock.laminating_exponent)
        strength, exponent = stock._joint_law
        of_joints = Laminating(strength=strength, exponent=exponent)
    if wood.stretch and laminating.exponent:
        notes.warn("law-with-regression", topic, RULES["outer"]["stretch_warning"])
    if not (joint and stock.joints):
        joint = joints = None
        notes.record_assumption("no-joints", topic, "The finger joints are taken never to break.")
    grade = Grade(
        name=name,
        moe=moe,
        wood=wood,
        joint=joint,
        boards=given.board_lengths or stock.board_lengths,
        laminating=laminating,
        joint_laminating=of_joints,
        proof_load=float(given.proof_load),
        joint_proof_load=float(given.joint_proof_load),
    )
    columns = {
        "moe_mean_mpa": float(moe.mean),
        "moe_sd_mpa": float(moe.sd),
        "moe_minimum_mpa": float(moe.location),
        **{column: float(row.get(column, math.nan)) for column in _OF_WOOD},
        "gauge_m": wood.gauge / 1e3,
        "joint_scale_mpa": joint.scale if joint else math.nan,
        "joint_shape": joint.shape if joint else math.nan,
        "joint_location_mpa": joint.location if joint else math.nan,
        "laminating_factor": factor or math.nan,
        "proof_load_mpa": grade.proof_load,
        "joint_proof_load_mpa": grade.joint_proof_load,
        "board_length_m": grade.boards.mean / 1e3,
    }
    recorded.extend(notes)
    warnings = [note for note in notes if note.kind == "warning"]
    return GradeModel(grade=grade, evidence=Evidence(boards=boards, joints=joints), warnings=warnings, row=columns)
