"""Bender et al. (1985): first failure and fire endurance. "K = 0" drops the residual, as their program does."""

import reliab
from published import PSI, STUDIES, Figures

SOURCE = "Bender et al. (1985)"
PAIR = ["302-24", "L1"]
TEN = "The published figure comes from only ten simulated beams."


def four_laminations(**switches):
    size = {"stock": "own", "width": "5.125 in", "span": "114 in", "loading": "two-point", "load_gap": "24 in"}
    beams = {grade: {"layup": f"{grade} L2 L3 L2D", "count": 30_000, **size} for grade in PAIR}
    return reliab.run({"stocks": {"own": {"base": "bender-1985", **switches}}, "beams": beams})


def figures():
    results = reliab.run(STUDIES / "bender_fire.toml")
    beam, fire, case = results["beams"], results["fire_endurance"], ["K = 0"]
    yield Figures("Appendix B, mean MOR (psi)", "predicted", case, [7171], beam["mean_mpa"] / PSI, share=0.08)
    yield Figures("Appendix B, CoV (%)", "predicted", case, [15], 100 * beam["cov"], share=0.2, why=TEN)
    yield Figures("Appendix B, MOE (10⁶ psi)", "predicted", case, [2.04], beam["moe_mpa"] / PSI / 1e6, share=0.08)
    yield Figures("Appendix A, mean time to failure (min)", "predicted", case, [32.3], fire["mean_min"], share=0.08)

    results = four_laminations(residuals=False, length_adjustment=False)
    beams, lengths = results["beams"], results["grades"]["board_length_m"].iloc[[0, 3]] / 0.3048
    yield Figures("Table 2, mean board length (ft)", "formula", ["tension", "other"], [10, 12], lengths, within=0.05)
    yield Figures(
        "Table 5, four laminations, K = 0, mean MOR (psi)",
        "predicted",
        PAIR,
        [5896, 4218],
        beams["mean_mpa"] / PSI,
        share=0.08,
    )
    why = "The lay-up is taken from Appendix B, as the figure that shows it is not legible."
    yield Figures(
        "Table 5, four laminations, K = 0, CoV (%)",
        "predicted",
        PAIR,
        [6.7, 14.2],
        100 * beams["cov"],
        share=0.2,
        why=why,
    )
    beams = four_laminations(length_adjustment=False)["beams"]
    why = "An error in their program: it adds the residual outside the exponential, where eq. 11 has it inside."
    yield Figures(
        "Table 5, four laminations, by eq. 11, CoV (%)",
        "predicted",
        PAIR,
        [6.7, 14.2],
        100 * beams["cov"],
        share=0.2,
        why=why,
    )
    why = "The result for the 302-24 beam is reproduced only without finger joints."
    for label, joints in (("K = 0", True), ("K = 0, no joints", False)):
        mean = four_laminations(residuals=False, joints=joints)["beams"]["mean_mpa"] / PSI
        yield Figures(
            f"Table 6, four laminations, {label}, mean MOR (psi)",
            "predicted",
            PAIR,
            [10755, 8022],
            mean,
            share=0.08,
            why=why,
        )
    mean = four_laminations()["beams"]["mean_mpa"] / PSI
    why = "The model has no laminating effect, and each regression is based on about 20 boards."
    yield Figures(
        "Table 6, four laminations as tested, by eq. 11, mean MOR (psi)",
        "predicted",
        PAIR,
        [8163, 6291],
        mean,
        share=0.08,
        why=why,
    )
    yield from eleven_laminations()


def eleven_laminations():
    beam = {
        "stock": "own",
        "layup": "302-24 L1 L2 5*L3 L2 2*L2D",
        "width": "5.125 in",
        "span": "27 ft",
        "count": 10_000,
    }
    study = {"stocks": {"own": {"base": "bender-1985", "residuals": False}}, "beams": {"deep": beam}}

    def burn(**keys):
        fire = {"rating": "30 min", "unbraced_length": "0 m", **keys}
        return reliab.run({**study, "fire": fire})["fire_endurance"].iloc[0]

    cases = ["k = 0.476", "k = 0.333"]
    times = [burn(load=f"{load} plf")["mean_min"] for load in (572, 400)]
    why = "The lay-up is not printed, and is guessed here; the beam is taken as braced."
    yield Figures(
        "Eleven laminations, K = 0, mean time to failure (min)",
        "predicted",
        cases,
        [40.3, 53.1],
        times,
        share=0.08,
        why=why,
    )
    closed = [burn(load_ratio=2.1 * k)["imaizumi_min"] for k in (0.476, 0.333)]
    why = "The paper gives these as approximate, without their α; the three-sided equation with α = 0.8 gives less."
    yield Figures("Eleven laminations, Lie's method (min)", "formula", cases, [39, 54], closed, within=0.5, why=why)
