from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from reliab.structure.diagrams import Zones, fifth_power_sum, patterns
from reliab.structure.statics import Concentrated, Distributed, Statics


def solved(length, supports, *loads):
    beam = Statics(length, supports, loads)
    return beam, {name: each.sum(axis=0) for name, each in beam.effects(loads).items()}


def random_beam(seed):
    """Positions are whole decimetres, so that loads often lie on supports and on each other."""
    rng = np.random.default_rng(seed)
    left, right = rng.integers(0, 30, 2) * rng.integers(0, 2, 2)
    supports = 100.0 * (left + np.cumsum([0, *rng.integers(10, 100, rng.integers(1, 7))]))
    length = supports[-1] + 100.0 * right
    places = np.concatenate([np.arange(0, length + 1, 100), *[supports] * 10])
    loads = [Concentrated(rng.choice(places), rng.uniform(-2e4, 5e4)) for _ in range(rng.integers(0, 4))]
    for _ in range(rng.integers(1, 4)):
        loads.append(Distributed(*np.sort(rng.choice(np.unique(places), 2, replace=False)), *rng.uniform(-5, 20, 2)))
    return length, tuple(supports), *loads


def test_a_simple_span_has_the_textbook_values():
    _, uniform = solved(6.0, (0.0, 6.0), Distributed(0, 6, 2, 2))
    assert [uniform[each].max() for each in ("moment", "shear", "deflection")] == approx([9, 6, 5 * 2 * 6**4 / 384])
    _, central = solved(6.0, (0.0, 6.0), Concentrated(3, 4))
    assert [central[each].max() for each in ("moment", "shear", "deflection")] == approx([6, 2, 4 * 6**3 / 48])
    _, triangle = solved(6.0, (0.0, 6.0), Distributed(0, 6, 0, 3))
    assert triangle["reaction"] == approx([3, 6])
    assert triangle["moment"].max() == approx(3 * 36 / (9 * 3**0.5), rel=3e-4)


def test_two_equal_spans_with_both_or_one_loaded():
    effects = Statics(2.0, (0.0, 1.0, 2.0)).effects([Distributed(0, 2, 1, 1)])
    both, one = effects["moment"].sum(axis=0), effects["moment"][0]
    assert [both.max(), both.min(), one.max(), one.min()] == approx([9 / 128, -1 / 8, 49 / 512, -1 / 16])
    assert effects["reaction"].sum(axis=0) == approx([0.375, 1.25, 0.375])
    assert effects["reaction"][0] == approx([0.4375, 0.625, -0.0625])


def test_the_tip_of_an_overhang_deflects_by_its_closed_form():
    beam, found = solved(7.0, (0.0, 5.0), Concentrated(7, 3))
    assert (found["deflection"][-1], found["moment"].min()) == approx((3 * 2**2 * (5 + 2) / 3, -6))
    assert found["reaction"] == approx([-1.2, 4.2])
    assert found["shear"][beam.x == 5] == approx([-1.2, 3])


def test_a_beam_with_every_kind_of_load():
    beam, found = solved(
        18.5, (0.0, 7.0, 16.0), Distributed(0, 18.5, 10, 10), Concentrated(3, 20), Distributed(12, 18.5, 0, 6)
    )
    moment = found["moment"]
    hogging = 34.47 * 7 - 10 * 7**2 / 2 - 20 * 4  # from the left reaction
    assert [moment.max(), moment.min(), np.abs(found["shear"]).max()] == approx([58.4, hogging, 55.5], abs=0.05)
    assert (beam.x[moment.argmax()], beam.x[moment.argmin()]) == (3, 7)
    assert found["reaction"] == approx([34.47, 105.63, 84.40], abs=0.005)


def test_thirty_spans_keep_their_digits():
    """Far from the ends of a long beam, each span is as if it were fixed."""
    beam, found = solved(180e3, tuple(6e3 * np.arange(31)), Distributed(0, 180e3, 1, 1))
    assert found["moment"][beam.x == 90e3] == approx(-(6e3**2) / 12, rel=1e-6)
    assert found["deflection"][beam.x == 93e3] == approx(6e3**4 / 384, rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_random_beams_agree_with_pynite(seed):
    pynite = pytest.importorskip("Pynite")
    length, supports, *loads = random_beam(seed)
    beam, found = solved(length, supports, *loads)
    model = pynite.FEModel3D()
    model.add_material("wood", 1e4, 600.0, 0.3, 0.0)
    model.add_section("section", 1e5, 1e9, 1e9, 1e9)
    for i, x in enumerate(beam.edges):
        model.add_node(f"N{i}", x, 0, 0)
        model.def_support(f"N{i}", True, x in supports, True, True, True, False)
    for i, (start, end) in enumerate(pairwise(beam.edges)):
        # PyNite 3.2 misplaces a varying load that runs over a node, so each segment is a member with its own part.
        model.add_member(f"M{i}", f"N{i}", f"N{i + 1}", "wood", "section")
        for each in loads:
            if isinstance(each, Concentrated) and start < each.at < end:
                model.add_member_pt_load(f"M{i}", "FY", -each.force, each.at - start)
            elif isinstance(each, Distributed) and np.ptp(ends := np.clip(each.ends, start, end)):
                sizes = np.interp(ends, each.ends, [each.first, each.last])
                model.add_member_dist_load(f"M{i}", "FY", *-sizes, *(ends - start))
    for each in (each for each in loads if isinstance(each, Concentrated) and each.at in beam.edges):
        model.add_node_load(f"N{list(beam.edges).index(each.at)}", "FY", -each.force)
    model.analyze_linear(sparse=False)
    reactions = [model.nodes[f"N{i}"].RxnFY["Combo 1"] for i, x in enumerate(beam.edges) if x in supports]
    inside = np.flatnonzero(beam.x % 100)[::9]
    places = [(model.members[f"M{i}"], x - beam.edges[i]) for i, x in zip(beam.segment[inside], beam.x[inside])]
    expected = {
        "moment": [-member.moment("Mz", x) for member, x in places],
        "shear": [member.shear("Fy", x) for member, x in places],
        "deflection": [-member.deflection("dy", x) * 1e13 for member, x in places],
    }
    assert found["reaction"] == approx(reactions, abs=1e-3)
    for name, values in expected.items():
        assert found[name][inside] == approx(values, abs=1e-6 * np.abs(values).max())


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_the_reactions_balance_the_loads(seed):
    length, supports, *loads = random_beam(seed)
    force = moment = 0.0
    for each in loads:
        if isinstance(each, Concentrated):
            force, moment = force + each.force, moment + each.force * each.at
        else:
            a, b = each.start, each.end
            force += (b - a) * (each.first + each.last) / 2
            moment += (b - a) * (each.first * (2 * a + b) + each.last * (a + 2 * b)) / 6
    reactions = solved(length, supports, *loads)[1]["reaction"]
    assert (reactions.sum(), reactions @ supports / length) == approx((force, moment / length), abs=1e-3)


@pytest.mark.parametrize(("supports", "loads"), [((0.0,), ()), ((0.0, 5.0), (Concentrated(6, 1),))])
def test_an_unstable_beam_and_a_load_outside_it_are_refused(supports, loads):
    with pytest.raises(ValueError, match=r"unstable|outside"):
        Statics(5.0, supports, loads)


def test_zones_end_at_the_points_of_zero_moment():
    beam, found = solved(2.0, (0.0, 1.0, 2.0), Distributed(0, 2, 1, 1))
    moment = found["moment"][None]
    zones = Zones.of(np.sign(moment))
    real = moment.ravel()[zones.first] != 0
    assert np.array(zones.ends(moment, beam.x))[:, real] == approx(np.array([[0, 0.75, 1.25], [0.75, 1.25, 2]]))
    assert beam.x[zones.peaks(np.abs(moment))[real]] == approx([0.375, 1, 1.625])


def test_the_patterns_of_a_long_beam_give_the_envelope_of_all():
    moments = Statics(30.0, (2.0, 6.0, 13.0, 16.0, 24.0, 29.0)).effects([Distributed(0, 30, 1, 1)])["moment"]
    tried = patterns(7, [moments])
    assert len(tried) < 2**7 / 4
    assert (tried @ moments).max(axis=0) == approx(np.maximum(moments, 0).sum(axis=0))
    assert (tried @ moments).min(axis=0) == approx(np.minimum(moments, 0).sum(axis=0))


def test_the_sum_of_fifth_powers_by_hand():
    beam, found = solved(6.0, (0.0, 6.0), Distributed(0, 6, 2, 2))
    assert fifth_power_sum(found["shear"][None], beam.x) == approx([2 * 3 * (6**5 + 4 * 3**5)])
    beam, found = solved(
        6.0, (0.0, 6.0), Concentrated(2, 3), Distributed(0, 6, 1, 1)
    )  # the shear runs 5 → 3, and 0 → −4
    expected = 2 * (5**5 + 3**5 + 4 * 4**5) + 4 * (4**5 + 4 * 2**5)
    assert fifth_power_sum(found["shear"][None], beam.x) == approx([expected])
