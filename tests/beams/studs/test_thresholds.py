"""Every threshold of the studs, just inside and just outside. The limits are those of docs/beams.md."""

import pytest

from tests.beams.studs.test_studs import ACROSS, ALONG, CLOSE, PAIR, SHANK, studs
from tests.beams.support import ABOVE, BELOW, pointers, run, verdicts, warned


@pytest.mark.parametrize(
    ("check", "changes", "limit", "outside"),
    [
        ("diameter", lambda x: {"d_mm": x}, 16, BELOW),
        ("diameter", lambda x: {"d_mm": x}, 25, ABOVE),
        ("height", lambda x: {"h_sc_mm": x}, 3 * 19, BELOW),
        ("concrete", lambda x: {"f_ck_MPa": x}, 20, BELOW),
        ("concrete", lambda x: {"f_ck_MPa": x}, 60, ABOVE),
        ("concrete", lambda x: {"f_ck_MPa": x, "group": CLOSE | {"d_G_mm": 25}}, 30, BELOW),
        ("spacing_trans", lambda x: {"group": PAIR | {"e_t_mm": x}}, 2.5 * 19, BELOW),
        ("spacing_trans", lambda x: {"group": PAIR | {"e_t_mm": x}, "sheeting": ACROSS}, 4 * 19, BELOW),
        ("spacing_long", lambda x: {"group": CLOSE | {"e_l_mm": x}}, 5 * 19, BELOW),
        ("close_in_sheeting", lambda x: {"group": CLOSE | {"e_l_mm": x}, "sheeting": ALONG}, 5 * 19, BELOW),
        ("projection", lambda x: {"h_sc_mm": x, "sheeting": ACROSS}, 50 + 2 * 19, BELOW),
        ("trough_width", lambda x: {"sheeting": ALONG | {"b_0_mm": x}}, 50, BELOW),
        ("row_width", lambda x: {"group": PAIR | {"e_t_mm": x}, "sheeting": ALONG}, 120 - 19, ABOVE),
        ("rib_height", lambda x: {"h_sc_mm": 150, "sheeting": ACROSS | {"h_p_mm": x}}, 85, ABOVE),
        ("rib_width", lambda x: {"sheeting": ACROSS | {"h_p_mm": 60, "b_0_mm": x}}, 60, BELOW),
        ("welding", lambda x: {"d_mm": x, "sheeting": ACROSS}, 20, ABOVE),
        ("welding", lambda x: {"d_mm": x, "sheeting": ACROSS | {"welding": "holes"}}, 22, ABOVE),
        ("welding", lambda x: {"d_mm": x, "sheeting": ACROSS | {"welding": "holes"}}, 19, BELOW),
        ("rows_per_rib", lambda x: {"group": {"n_r": 2, "e_l_mm": x}, "sheeting": ACROSS}, 150.0001, BELOW),
        ("group_height", lambda x: {"V_Ed_kN": 100, "group": CLOSE | {"d_G_mm": x}}, 100 / 3, ABOVE),
        ("group_height", lambda x: {"V_Ed_kN": x, "group": CLOSE | PAIR | {"d_G_mm": 40}}, 2 * SHANK, ABOVE),
    ],
)
def test_the_limits_of_scope_for_studs(check, changes, limit, outside):
    assert verdicts(studs(**changes(limit))) == {"shear": "pass"}
    assert verdicts(studs(**changes(limit * outside)))[check] == "out_of_scope"


def test_a_broken_limit_shows_its_value():
    short = studs(V_Ed_kN=100, group=CLOSE | {"d_G_mm": 40})["checks"][-1]
    assert (short["id"], short["capacity"]) == ("group_height", 120)
    assert [(check["id"], check["capacity"]) for check in studs(group=CLOSE)["checks"]] == [("spacing_long", 95)]


def test_an_extrapolated_group_that_is_too_weak_fails():
    assert verdicts(studs(V_Ed_kN=2 * SHANK, group=CLOSE | {"d_G_mm": 40})) == {"shear": "fail"}


def test_the_shear_on_a_stud():
    assert [studs(V_Ed_kN=SHANK * factor)["verdict"] for factor in (1, ABOVE)] == ["pass", "fail"]


@pytest.mark.parametrize(("slab", "limit"), [({}, 500), ({"sheeting": ACROSS}, 450)])
def test_the_strength_that_counts(slab, limit):
    assert [warned(studs(f_u_MPa=limit * factor, **slab)) for factor in (1, ABOVE)] == [set(), {"f_u_capped"}]


def test_the_steps_in_the_values_of_studs():
    assert [studs(h_sc_mm=76 * factor)["values"]["ductile"] for factor in (1, BELOW)] == [True, False]
    assert [studs(sheeting=ACROSS | {"t_mm": t})["values"]["k_t_max"] for t in (1, ABOVE)] == [0.85, 1]
    groups = [CLOSE | {"d_G_mm": 100 / 3 * factor} for factor in (1, ABOVE)]
    assert ["extrapolated" in warned(studs(group=group)) for group in groups] == [False, True]


def test_the_least_room_for_studs():
    request = {"d_mm": 20, "h_sc_mm": 100, "f_ck_MPa": 30}
    assert run("studs", request | {"group": {"n_r": 2, "e_l_mm": 30, "d_G_mm": 20}})["verdict"] is None
    group = {"n_r": 2, "e_l_mm": 30 * BELOW, "d_G_mm": 20 * BELOW}
    assert pointers("studs", request | {"group": group}) == {"/group/e_l_mm", "/group/d_G_mm"}


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"group": {"e_l_mm": 50}}, "group.e_l_mm"),
        ({"group": {"e_t_mm": 50}}, "group.e_t_mm"),
        ({"group": {"d_G_mm": 50}}, "group.d_G_mm"),
        ({"sheeting": ALONG | {"t_mm": 1}}, "sheeting.t_mm"),
        ({"sheeting": ALONG | {"welding": "holes"}}, "sheeting.welding"),
    ],
)
def test_a_field_of_the_studs_that_cannot_apply_is_named(changes, name):
    [warning] = studs(**changes)["warnings"]
    assert (warning["id"], warning["message"].split()[0]) == ("unused_fields", name)
