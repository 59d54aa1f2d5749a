"""Properties that hold for every column, on seeded random sections, options and loads.

`STANCHION_TEST_SEEDS=200 pytest tests/columns/test_properties.py` runs them on more seeds.
"""

import math
import os

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate
from tests.columns import samples
from tests.columns.members import ENDS, KINDS, SHEAR_OF, Member, check, row, table, utilisations

SEEDS = range(int(os.environ.get("STANCHION_TEST_SEEDS", "2")))
MOMENTS = [f"M_{x}_{at}_kNm" for x in "yz" for at in (*ENDS, "span")]


@pytest.fixture(params=KINDS)
def members(request):
    return [Member(request.param, seed) for seed in SEEDS]


@pytest.fixture
def tubes():
    return [Member("round", seed) for seed in range(2 * len(SEEDS))]


def assert_never_lower(member, loads, before, after, exempt=False):
    fallen = (after < before * (1 - 1e-8)) & ~np.asarray(exempt)
    assert not fallen.any(), (member.request, loads[fallen.argmax()], before[fallen][0], after[fallen][0])


def assert_worse(member, loads, changed):
    assert_never_lower(member, loads, utilisations(member.request, loads), utilisations(member.request, changed))


def scaled(load, names, factor):
    return load | {name: load[name] * factor for name in names}


def without_shear(load):
    """The shear forces then follow from the end moments."""
    return {name: value for name, value in load.items() if not name.startswith("V_")}


def turned(load, degrees):
    cos = math.cos(math.radians(degrees))
    sin = math.sin(math.radians(degrees))
    found = dict(load)
    for end in ENDS:
        found[f"M_y_{end}_kNm"] = load[f"M_y_{end}_kNm"] * cos + load[f"M_z_{end}_kNm"] * sin
        found[f"M_z_{end}_kNm"] = load[f"M_z_{end}_kNm"] * cos - load[f"M_y_{end}_kNm"] * sin
    return found


def bow_shrinks(before, after):
    """Our rule for tiny moments measures the moment against N e₀, so a larger N or e₀ can take some of the bow away.

    The load then tends towards one with no moment, for which the standard accepts the buckling curves alone.
    """
    return np.nan_to_num(after["bow_factor"]) < np.nan_to_num(before["bow_factor"])


# The same problem, stated in another way


def test_a_mirrored_inverted_or_renumbered_load_has_the_same_utilisation(members):
    for member in members:
        loads = member.loads()
        expected = utilisations(member.request, loads)
        mirrored = [scaled(load, [*MOMENTS[:3], "V_z_kN"], -1) for load in loads]
        swaps = {
            f"M_{x}_{end}_kNm": f"M_{x}_{other}_kNm" for x in "yz" for end, other in zip(ENDS, ENDS[::-1], strict=True)
        }
        inverted = [{swaps.get(name, name): value for name, value in load.items()} for load in loads]
        assert utilisations(member.request, mirrored) == approx(expected)
        assert utilisations(member.request, inverted[::-1])[::-1] == approx(expected)


def test_a_box_that_is_turned_with_its_loads_has_the_same_utilisation():
    for seed in SEEDS:
        member = Member("filled_rectangular", seed)
        request = member.request
        section = request["section"]
        bars = [bar | {"y_mm": bar["z_mm"], "z_mm": bar["y_mm"]} for bar in section["bars"]]
        other = request | {
            "section": section | {"b_mm": section["h_mm"], "h_mm": section["b_mm"], "bars": bars},
            "L_cr_y_m": request["L_cr_z_m"],
            "L_cr_z_m": request["L_cr_y_m"],
        }
        loads = member.loads()
        swapped = [{name.translate(str.maketrans("yz", "zy")): value for name, value in load.items()} for load in loads]
        assert utilisations(other, swapped) == approx(utilisations(request, loads))


def test_end_moments_on_a_round_tube_may_act_in_any_direction(tubes):
    for tube in tubes:
        loads = [without_shear(load) for load in tube.loads(spans=False)]
        others = [turned(load, tube.rng.uniform(0, 360)) for load in loads]
        assert utilisations(tube.request, others) == approx(utilisations(tube.request, loads))


def test_a_stored_input_with_its_defaults_gives_the_same_result(members):
    for member in members:
        request = member.request | {"loads": [without_shear(load) for load in member.loads(20, spans=False)]}
        assert calculate("columns/check", samples.filled(request, "columns/check")) == check(request)


def test_one_load_on_floats_agrees_with_many_on_arrays(members):
    for member in members:
        loads = member.loads(6)
        together = check(member.request, *loads)
        for index, load in enumerate(loads):
            assert row(check(member.request, load)) == approx(row(together, index))


def test_a_sizing_of_one_candidate_agrees_with_its_check(members):
    for member in members:
        request = dict(member.request)
        section = dict(request.pop("section"))
        candidates = {"type": section.pop("type"), "bar_layouts": [section.pop("bars")]}
        candidates["concretes"] = [request.pop("concrete")]
        candidates |= {"profiles": [section.pop("profile")]} if "profile" in section else {}
        candidates |= {"sizes": [section]} if section else {}
        for count in (1, 1, 3):
            loads = member.loads(count)
            checked = calculate("columns/check", member.request | {"loads": loads})
            sized = calculate("columns/size", request | {"candidates": candidates, "loads": loads})
            expected = [checked["utilisation"]] if checked["verdict"] == "pass" else []
            assert sized["tables"]["ranking"]["utilisation"] == approx(expected)


# More moment


def test_a_moment_never_helps_a_load_that_had_none_about_that_axis(members):
    for member in members:
        for axes, added in (("", MOMENTS), ("y", MOMENTS[3:]), ("z", MOMENTS[:3])):
            loads = member.loads(axes=axes)
            more = member.loads()
            changed = [load | {name: new[name] for name in added} for load, new in zip(loads, more, strict=True)]
            assert_worse(member, loads, changed)


def test_larger_moments_never_help(members):
    for member in members:
        loads = member.loads()
        assert_worse(member, loads, [scaled(load, MOMENTS, member.rng.choice([1.01, 2, 30])) for load in loads])


def test_a_span_moment_never_helps(members):
    for member in members:
        loads = member.loads()
        changed = []
        for load in loads:
            x = member.rng.choice("yz")
            span = load[f"M_{x}_span_kNm"]
            changed.append(load | {f"M_{x}_span_kNm": span * member.rng.uniform(1, 2) if span else member.moment(x)})
        assert_worse(member, loads, changed)


def test_a_larger_end_moment_never_helps(members):
    """Two effects are left out, because they are real.

    A smaller end moment that bends the column the other way helps, as Table 6.4 says. An end moment in single
    curvature lowers the shear, so each load has a shear force that suits its moments before and after.

    On a round tube the moments stay in one plane here. The next test has the others.
    """
    for member in members:
        loads = []
        changed = []
        for _ in range(100):
            x = member.rng.choice("yz")
            load = member.load(axes=x if member.is_round else "yz")
            own, other = member.rng.sample([f"M_{x}_{end}_kNm" for end in ENDS], 2)
            leading = load[own] if abs(load[own]) >= abs(load[other]) or load[own] * load[other] > 0 else load[other]
            if load[own] * leading < 0:
                continue
            moment = load[own] + math.copysign(member.moment(x), leading)
            load[SHEAR_OF[x]] = max(abs(moment - load[other]), abs(load[own] - load[other])) / member.L
            loads.append(load)
            changed.append(load | {own: moment})
        assert_worse(member, loads, changed)


def test_a_round_tube_is_never_better_than_under_the_part_of_its_moments_in_any_one_plane(tubes):
    """This bound rises with every unfavourable moment, and it is all that a round section needs.

    The sum (6.47) lies above it if the end moments act in different planes, because it adds the largest moments of
    both planes although they act at different ends. A moment that brings the planes together reduces that reserve.
    """
    for tube in tubes:
        loads = [without_shear(load) for load in tube.loads(200, spans=False)]
        parts = [scaled(turned(load, tube.rng.uniform(0, 180)), MOMENTS[3:], 0) for load in loads]
        assert_worse(tube, parts, loads)


# More of another load, or a weaker column


@pytest.mark.parametrize("is_permanent", [True, False])
def test_more_axial_force_never_helps(members, is_permanent):
    """With `moment_from_N`, compression does raise the resistance to bending (6.7.3.6(2)), so it is off here."""
    for member in members:
        loads = [load | {"moment_from_N": False} for load in member.loads()]
        changed = []
        for load in loads:
            more = member.N * member.rng.choice([0.001, 0.02, 0.3])
            changed.append(
                load | {"N_Ed_kN": load["N_Ed_kN"] + more, "N_G_Ed_kN": load["N_G_Ed_kN"] + more * is_permanent}
            )
        before = table(member.request, loads)
        after = table(member.request, changed)
        assert_never_lower(member, loads, before["utilisation"], after["utilisation"], bow_shrinks(before, after))


def test_more_shear_never_helps(members):
    """The loads start with the shear of their end moments. A far smaller one says that their signs are wrong."""
    for member in members:
        loads = member.loads()
        for load in loads:
            for x, name in SHEAR_OF.items():
                load[name] = max(load[name], abs(load[f"M_{x}_top_kNm"] - load[f"M_{x}_bottom_kNm"]) / member.L)
        changed = [scaled(load, SHEAR_OF.values(), member.rng.uniform(1, 2)) for load in loads]
        assert_worse(member, loads, changed)


def weaker_columns(member):
    request = member.request
    materials = request["materials"]
    for change in (
        {"gamma_M0": materials["gamma_M0"] + 0.05},
        {"gamma_M1": materials["gamma_M1"] + 0.05},
        {"gamma_C": 1.6},
        {"gamma_S": 1.3},
        {"E_a_MPa": 190_000},
        {"E_s_MPa": 180_000},
        {"E_cm_MPa": 25_000},
    ):
        yield request | {"materials": materials | change}
    yield request | {"creep": {"phi": request["creep"]["phi"] + 0.5}}
    yield request | {"L_cr_y_m": 1.1 * request["L_cr_y_m"], "L_cr_z_m": 1.1 * request["L_cr_z_m"]}
    yield request | {"options": request["options"] | {"curve": "polygon", "k1_floor": True, "confinement": False}}


def test_a_weaker_or_longer_column_is_never_better(members):
    for member in members:
        loads = member.loads(30)
        before = table(member.request, loads)
        for request in weaker_columns(member):
            after = table(request, loads)
            exempt = bow_shrinks(before, after)
            assert_never_lower(member, loads, before["utilisation"], after["utilisation"], exempt)


def test_a_lower_strength_never_helps(members):
    """The standard has two exceptions. α_M rises from 0.8 to 0.9 at f_y = 355 MPa, which these changes do not cross.

    χ N_pl,Rd of a very slender column tends to N_cr N_pl,Rd/N_pl,Rk. That ratio rises if the concrete or the bars are
    weaker, because their partial factors are the largest. The test of those two therefore needs λ ≤ 1.
    """
    for member in members:
        loads = member.loads(30)
        request = member.request | {"concrete": "C35/45"}
        materials = request["materials"]
        before = table(request, loads)
        is_slender = np.maximum(before["lambda_y"], before["lambda_z"]) > 1
        for change, exempt in (
            ({"materials": materials | {"f_y_MPa": 0.95 * member.values["f_y_MPa"]}}, False),
            ({"materials": materials | {"f_sk_MPa": 450}}, is_slender),
            ({"concrete": "C30/37"}, is_slender),
        ):
            assert_never_lower(member, loads, before["utilisation"], utilisations(request | change, loads), exempt)


# A tiny change of the input


def steps_of(found, loads, L):
    """What changes at a step of the utilisation, for each load. Nothing else may make the utilisation jump."""
    marks = [
        # N_cr,eff = 10 N_Ed ends the amplification, 6.7.3.4(3).
        found["k2_y"] > 1,
        found["k2_z"] > 1,
        # High shear ends the section's gain from confinement (our rule).
        (found["rho_y"] > 0) & (found["confinement_gain"] > 1),
        # The standard has two methods, for loads with and without a moment. Our rule joins them, except where a load
        # with the least moment is unstable or has almost no resistance to bending.
        np.isnan(found["bow_factor"]) & (found["utilisation"] > 0.9),
    ]
    for x, shear in SHEAR_OF.items():
        top, bottom, span = (np.array([load[f"M_{x}_{at}_kNm"] for load in loads]) for at in (*ENDS, "span"))
        # Any lateral load makes β at least 1, Table 6.4.
        marks.append(span != 0)
        # The signs of the end moments are read as those of end forces (our rule).
        is_small = np.array([abs(load[shear]) for load in loads]) * L < np.maximum(abs(top), abs(bottom))
        marks.append((top * bottom < 0) & is_small)
    return np.array(marks)


def largest_jump(member, load, name, low, high):
    """Zoom in on the largest change of utilisation between `low` and `high`, leaving out the known steps."""
    for _ in range(4):
        values = np.linspace(low, high, 41)
        loads = [load | {name: float(value)} for value in values]
        found = table(member.request, loads)
        # A failure is a failure, however large its utilisation is.
        changes = abs(np.diff(np.minimum(found["utilisation"], 1)))
        changes[np.diff(steps_of(found, loads, member.L)).any(axis=0)] = 0
        low = values[changes.argmax()]
        high = values[changes.argmax() + 1]
    return changes.max()


def test_the_utilisation_has_no_jump_as_a_load_changes(members):
    for member in members:
        # With L_cr < L, the bending check can be unstable far below the buckling resistance: the last step listed.
        member.request |= {f"L_cr_{x}_m": max(member.L, member.request[f"L_cr_{x}_m"]) for x in "yz"}
        load = member.load() | {"N_G_Ed_kN": 0}
        M = member.M["y"] * member.rng.choice([0.003, 0.5])
        for name, low, high in (
            ("N_Ed_kN", 0, member.N),
            (member.rng.choice(MOMENTS[:3]), -M, M),
            ("V_z_kN", 0, member.V["z"]),
        ):
            assert largest_jump(member, load, name, low, high) < 1e-3, (member.request, load, name)


def test_round_off_in_a_moment_that_is_zero_changes_nothing(members):
    for member in members:
        loads = [without_shear(load) for axes in ("", "y") for load in member.loads(30, axes=axes, spans=False)]
        loads = [load for load in loads if load["N_Ed_kN"] > 0]
        names = [f"M_{x}_{end}_kNm" for x in "yz" for end in ENDS]
        noisy = [load | {name: load[name] + member.rng.uniform(-1e-9, 1e-9) for name in names} for load in loads]
        assert utilisations(member.request, noisy) == approx(utilisations(member.request, loads), rel=1e-5)


def test_more_concrete_round_the_same_profile_changes_the_resistance_smoothly():
    """The bars follow the face, and so leave the concrete that counts. The only step is at 0.3 % of bars (6.7.5.2)."""
    ring = {"count": 8, "d_mm": 20, "edge_mm": 45}
    moments = []
    for size in range(340, 480, 2):
        section = {"type": "encased", "profile": "HEB 200", "b_mm": size, "h_mm": size, "bars": [ring]}
        values = calculate("columns/interaction", {"section": section, "steel": "S355", "concrete": "C30/37"})["values"]
        moments.append([values["M_pl_Rd_y_kNm"], values["M_pl_Rd_z_kNm"], values["N_pl_Rd_kN"]])
    growth = np.diff(np.log(moments), axis=0)
    assert growth.min() > -1e-12
    assert growth.max() < 0.01
