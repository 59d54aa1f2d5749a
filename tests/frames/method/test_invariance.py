"""Seeded properties of the frame calculations. FRAMES_SEEDS=N runs N seeds of each instead of the usual few.

The results have these steps, which a tiny change of input may cross. `test_thresholds.py` tests each side of them.

- The section classes of EN 1993-1-1 Table 5.2, which also bring in the checks of first yield and of plastic rotation.
- The slenderness λ_LT = 0.4 of 6.3.2.2(4), and the choice of a buckling curve by h/b and t_f.
- The axial force of 0.15 N_pl in a link, by EN 1998-1 6.8.2(4).
- A first peak that appears on a load path, and a pushover curve that falls to 0.8 V_max.
- Stanchion's rules for what is in line, what holds a node, and what is a brace.
"""

import os
import random

import pytest

from stanchion import registry, running
from tests.frames import samples, transforms
from tests.frames.support import check, run, table

SPECTRUM = {"a_g_g": 0.15, "ground": "C"}

STEP = 3e-3
"""The path finds a peak to about a thousandth, and runs within a thousandth of each other count as equal."""


def seeds(count):
    return pytest.mark.parametrize("seed", range(int(os.environ.get("FRAMES_SEEDS", count))))


def summary(result, *values):
    found = {own["id"]: own["utilisation"] for own in result["checks"] if own["utilisation"] is not None}
    return found | {name: result["values"][name] for name in values}


def assert_same(result, other, *values, rel=STEP, small=0.01):
    """Utilisations also agree if they are within `small` of each other."""
    assert other["verdict"] == result["verdict"]
    assert [other["values"][name] for name in values] == pytest.approx([result["values"][name] for name in values], rel)
    assert summary(other) == pytest.approx(summary(result), rel=rel, abs=small)


def static(model, **request):
    return run("static", model=model, **request)


def pushover(model, **request):
    return run("pushover", model=model, **{"spectrum": SPECTRUM, "pattern": "modal", "angle_deg": 0} | request)


def history(model, seed, **request):
    return run("time-history", model=model, record=samples.shaking(seed, 0.2, 0.8), drift_limit=0.02, **request)


def light(rng, is_spatial=False):
    """A slender frame that can carry its loads."""
    return transforms.with_loads_times(samples.slender_frame(rng, is_spatial), 0.3)


@seeds(3)
def test_a_plane_frame_collapses_alike_when_mirrored_or_renumbered(seed):
    rng = random.Random(seed)
    model = samples.slender_frame(rng)
    result = static(model)
    assert_same(result, static(transforms.mirrored(model)), "lambda_u")
    assert_same(result, static(transforms.renumbered(model, rng)), "lambda_u")


@seeds(1)
def test_a_space_frame_collapses_alike_when_mirrored_renumbered_or_turned(seed):
    rng = random.Random(seed)
    model = samples.slender_frame(rng, is_spatial=True)
    result = static(model, u_max_mm=120)
    reflected = transforms.renumbered(transforms.mirrored(model, rng.choice("xy")), rng)
    assert_same(result, static(reflected, u_max_mm=120), "lambda_u")
    assert_same(result, static(transforms.turned(model, rng.uniform(-180, 180)), u_max_mm=120), "lambda_u")


@seeds(2)
def test_a_member_cut_in_two_changes_nothing(seed):
    """The pieces have a finer mesh, which is allowed the 0.6 % of docs/frames.md twice over."""
    rng = random.Random(seed)
    model = samples.slender_frame(rng, is_spatial=seed % 4 == 1)
    pieces = model
    for member in rng.sample(model["members"], 2):
        pieces = transforms.cut(pieces, member["id"], rng.choice([0.3, 0.5]))
    assert_same(static(model), static(transforms.renumbered(pieces, rng)), "lambda_u", rel=0.012)


@seeds(2)
def test_more_load_or_weaker_steel_never_lowers_the_utilisation(seed):
    rng = random.Random(seed)
    model = samples.slender_frame(rng)
    usual = static(model)["utilisation"]
    assert static(transforms.with_loads_times(model, 1.1))["utilisation"] > usual
    assert static(model | {"steel": {"f_y_MPa": 235}})["utilisation"] > usual * (1 - STEP)


@seeds(2)
def test_a_small_variable_load_helps_no_more_than_its_size(seed):
    """A request is one load combination, so a real load against the others does relieve the frame.

    But no load may help by turning the imperfections the favourable way, however small it is.
    """
    rng = random.Random(seed)
    model = samples.slender_frame(rng)
    tiny = {"node": rng.choice(model["masses"])["node"], rng.choice(["F_x_kN", "M_y_kNm"]): rng.choice([-1e-4, 1e-4])}
    assert_same(static(model), static(model | {"loads": [*model["loads"], tiny]}), "lambda_u")


@seeds(2)
def test_a_tiny_change_of_geometry_makes_a_tiny_change(seed):
    rng = random.Random(seed)
    model = samples.slender_frame(rng)
    moved = [node | {"x_m": node["x_m"] + rng.uniform(-1e-5, 1e-5)} for node in model["nodes"]]
    assert_same(static(model), static(model | {"nodes": moved}), "lambda_u")


@seeds(1)
def test_a_stored_input_gives_the_same_result_again(seed):
    calculation = registry.find("frames/static")
    model = samples.slender_frame(random.Random(seed))
    assert run("static", **running.prepare(calculation, {"model": model}).input) == static(model)


@seeds(1)
def test_a_pushover_is_alike_when_mirrored_renumbered_or_cut(seed):
    """The members are checked at the first step past the target, so their utilisations agree only to a step."""
    rng = random.Random(seed)
    model = light(rng)
    result = pushover(model)
    values = "V_max_kN", "K_e_kN_mm"
    assert_same(result, pushover(transforms.renumbered(transforms.mirrored(model), rng), angle_deg=180), *values)
    column = transforms.cut(model, model["members"][0]["id"])
    assert_same(result, pushover(column), *values, rel=0.012)


@seeds(1)
def test_a_stronger_earthquake_never_lowers_a_pushovers_utilisation(seed):
    """Weaker steel may: a weaker frame can be more ductile, and its members carry less shear."""
    model = light(random.Random(seed))
    usual, nudged, stronger = (
        pushover(model, spectrum=SPECTRUM | {"a_g_g": a_g}, max_drift=0.02) for a_g in (0.15, 0.150001, 0.2)
    )
    assert stronger["utilisation"] >= usual["utilisation"]
    assert stronger["values"]["d_t_mm"] > usual["values"]["d_t_mm"]
    assert_same(usual, nudged, "d_t_mm")


def test_with_all_pushes_a_frame_and_its_mirror_image_have_one_verdict():
    """The diagonal is strong in tension, and buckles under the opposite push."""
    model = samples.building(1, bracing="diagonal", mass=30, spread=False)
    for member in model["members"]:
        member["pinned"] = "both"
    spectrum = {"a_g_g": 0.3, "ground": "B"}
    result, image = (run("pushover", model=own, spectrum=spectrum) for own in (model, transforms.mirrored(model)))
    assert [check(result, name)["verdict"] for name in ("displacement", "other_pushes")] == ["pass", "fail"]
    assert (image["verdict"], image["utilisation"]) == ("fail", pytest.approx(result["utilisation"]))


@seeds(1)
def test_a_history_is_alike_when_mirrored_or_renumbered(seed):
    rng = random.Random(seed)
    model = light(rng)
    result = history(model, seed)
    image = transforms.renumbered(transforms.mirrored(model), rng)
    assert_same(
        result, history(image, seed, **rng.choice([{"scale": -1}, {"angle_deg": 180}])), "drift_max", "V_max_kN"
    )
    assert_same(result, history(model, seed, scale=1.00001), "drift_max")


@seeds(1)
def test_a_stronger_record_drifts_an_elastic_frame_more(seed):
    """Once a frame yields or a brace buckles, a stronger record can give a smaller drift."""
    model = light(random.Random(seed))
    weaker, stronger = (history(model, seed, scale=scale)["values"]["drift_max"] for scale in (0.1, 0.12))
    assert stronger > weaker


@seeds(2)
def test_periods_are_alike_when_mirrored_renumbered_or_cut(seed):
    rng = random.Random(seed)
    model = light(rng, is_spatial=seed % 2)
    other = transforms.renumbered(transforms.mirrored(transforms.cut(model, rng.choice(model["members"])["id"])), rng)
    periods, others = (run("modal", model=own, modes=2)["tables"]["modes"]["T_s"] for own in (model, other))
    assert others == pytest.approx(periods, rel=STEP)


def test_a_surface_turns_with_its_frame():
    column = {"id": "m", "from": "a", "to": "b", "section": "s"}
    model = {
        "steel": {"f_y_MPa": 235},
        "nodes": [{"id": name, "x_m": 0, "y_m": 0, "z_m": z} for name, z in (("a", 0), ("b", 3))],
        "supports": [{"node": "a", "fix": "fixed"}],
        "sections": [{"id": "s", "profile": "HEB 200"}],
        "members": [column],
        "loads": [{"node": "b", "F_z_kN": -50}],
        "masses": [{"node": "b", "m_t": 5}],
    }
    request = {"angles": 8, "max_drift": 0.001}
    result, other = (run("pushover-surface", model=own, **request) for own in (model, transforms.turned(model, 45)))
    shears = result["tables"]["directions"]["V_max_kN"]
    assert other["tables"]["directions"]["V_max_kN"] == pytest.approx([shears[-1], *shears[:-1]], rel=STEP)
    assert_same(result, other)


@seeds(1)
def test_a_spectrum_ignores_the_records_sign_and_grows_with_its_scale(seed):
    record = samples.shaking(seed, 0.2, 2)
    usual, doubled = (
        run("spectrum", record=record, periods_s=[0.1, 1], scale=scale)["tables"]["spectrum"]["S_a_g"]
        for scale in (1, -2)
    )
    assert doubled == pytest.approx([2 * value for value in usual])


def test_a_point_added_on_an_imported_curve_changes_nothing():
    request = {"storeys": [{"m_t": 100, "phi": 1}], "spectrum": SPECTRUM}
    usual = run("pushover", curve=table(displacement_mm=[0, 50, 300], base_shear_kN=[0, 500, 550]), **request)
    finer = run("pushover", curve=table(displacement_mm=[0, 25, 50, 300], base_shear_kN=[0, 250, 500, 550]), **request)
    assert_same(usual, finer, "d_t_mm", "mu", rel=1e-9, small=0)
