"""Bad input names its field and its cause."""

import pytest

from tests.frames import samples
from tests.frames.support import ELASTIC, PLATES, bar, faults, oscillator, static, table

PUSH = [{"node": "b", "F_x_kN": 1}]
GOOD = oscillator(loads=PUSH)
SPATIAL = bar((0, 0, 3), {"a": "fixed"}, PUSH, masses=GOOD["masses"])
HANGING = bar((0, -3), {"a": "fixed"}, PUSH, masses=GOOD["masses"])
RECORD = samples.shaking(1, 0.1, 1)
CURVE = table(displacement_mm=[0, 1], base_shear_kN=[0, 1])
CODE = {"a_g_g": 0.2, "ground": "B"}
BOX = {"shape": "rhs", "h_mm": 100, "b_mm": 50, "t_mm": 5}
PLANAR = {"shape": "elastic", "A_mm2": 1e4, "I_y_mm4": 1e8}


def column(section=ELASTIC, end=(0, 3), loads=PUSH, **member):
    return bar(end, {"a": "fixed"}, loads, section, **member)


def rounds(angles, d=(0, 1)):
    return table(angle_deg=sorted([*angles] * 2), displacement_mm=d * len(angles), base_shear_kN=[0, 1] * len(angles))


@pytest.mark.parametrize(
    ("model", "pointer", "words"),
    [
        *(
            (GOOD | {key: [*GOOD[key], GOOD[key][0]]}, f"/{key}/{len(GOOD[key])}/id", "named")
            for key in ("nodes", "sections", "members")
        ),
        (column(id=" "), "/members/0/id", "empty"),
        (column(to="c"), "/members/0/to", "no node 'c'"),
        (GOOD | {"sections": [{"id": "t", **ELASTIC}]}, "/members/0/section", "no section 's'"),
        (bar((0, 3), {"c": "fixed"}, PUSH), "/supports/0/node", "no node 'c'"),
        (GOOD | {"masses": [{"node": 7, "m_t": 1}]}, "/masses/0/node", "no node '7'"),
        (column(loads=[{"node": "c"}]), "/loads/0/node", "no node"),
        (column(loads=[{"member": "c"}]), "/loads/0/member", "no member"),
        (column(loads=[{"node": "b", "F_y_kN": 1}]), "/loads/0/F_y_kN", "out of the frame's plane"),
        (column(loads=[{"node": "a", "F_x_kN": 1}]), "/loads", "needs a load"),
        (column(loads=[PUSH[0] | {"constant": True}]), "/loads", "not constant"),
        (column(loads=[{"node": "b", "M_y_kNm": 1}], pinned="end"), "/loads/0", "nothing takes a moment"),
        (column(end=(0, 0)), "/members/0", "0 m long"),
        (column(roll_deg=45), "/members/0/roll_deg", "0 or 90"),
        (column(bow_y=0.001), "/members/0/bow_y", "out of its plane"),
        (column(BOX, link=True), "/members/0/link", "I section"),
        (column(PLATES, link=True, roll_deg=90), "/members/0/link", "web"),
        (column(PLANAR, roll_deg=90), "/sections/0/I_z_mm4", "rolled"),
        (column(PLANAR | {"I_z_mm4": 1}, (0, 0, 3)), "/sections/0/I_t_mm4", "3D"),
        (column(BOX | {"t_mm": 25}), "/sections/0/t_mm", "under 25"),
        (column(BOX | {"profile": "IPE 300"}), "/sections/0", "one of"),
        (column({"shape": "tee"}), "/sections/0/shape", "rhs"),
        (GOOD | {"sections": ["IPE 300"]}, "/sections/0", "an object"),
        (column(PLATES | {"residual_MPa": 235}), "/sections/0/residual_MPa", "under f_y"),
        (column(PLATES | {"steel": {"R0": 10}}), "/sections/0/steel/a1", "under R0"),
        (column(PLATES) | {"steel": {}}, "/steel/f_y_MPa", "required"),
        (column(pinned="start"), "", "node 'b' can move along x"),
        (bar((0, 0, 3), {"a": "pinned", "b": ["ux", "uy"]}, PUSH), "", "turn about z"),
        (GOOD | {"nodes": [*GOOD["nodes"], {"id": "c", "x_m": 1, "z_m": 1}]}, "", "node 'c' can move"),
    ],
)
def test_a_bad_model(model, pointer, words):
    found = faults("static", model=model)
    assert list(found) == [f"/model{pointer}"]
    assert words in found[f"/model{pointer}"]


@pytest.mark.parametrize(
    ("name", "given", "pointer", "words"),
    [
        ("static", {"model": GOOD, "monitor": {"node": "c", "dof": "ux"}}, "/monitor/node", "no node"),
        ("static", {"model": GOOD, "monitor": {"node": "b", "dof": "uy"}}, "/monitor/dof", "plane"),
        ("modal", {"model": column()}, "/model/masses", "needs masses"),
        ("modal", {"model": GOOD | {"masses": [{"node": "a", "m_t": 1}]}}, "/model/masses", "restrain every mass"),
        ("pushover", {"model": HANGING}, "/model/masses", "not above"),
        ("pushover", {}, "/model", "one of"),
        ("pushover", {"model": GOOD, "curve": CURVE}, "/model", "one of"),
        ("pushover", {"model": GOOD, "angle_deg": 90}, "/angle_deg", "0 or 180"),
        ("pushover", {"model": GOOD, "storeys": [{"m_t": 1, "phi": 1}]}, "/storeys", "its own"),
        ("pushover", {"model": GOOD, "spectrum": CODE | {"T_C_s": 3}}, "/spectrum", "must rise"),
        ("pushover", {"curve": CURVE, "pattern": "modal"}, "/pattern", "for a model"),
        ("pushover", {"curve": CURVE, "spectrum": CODE}, "/storeys", "requires its storeys"),
        ("pushover", {"curve": CURVE, "storeys": [{"m_t": 1, "phi": 0}]}, "/storeys", "must move"),
        ("pushover", {"curve": CURVE, "storeys": [{"m_t": 1, "phi": phi} for phi in (-2, 1)]}, "/storeys", "sign"),
        ("pushover", {"curve": table(displacement_mm=[1, 2], base_shear_kN=[0, 1])}, "/curve", "first at"),
        (
            "pushover",
            {"curve": table(displacement_mm=[0, 2, 1], base_shear_kN=[0, 1, 2])},
            "/curve",
            "2 mm is followed",
        ),
        ("pushover", {"curve": table(displacement_mm=[0, 1], base_shear_kN=[0, -1])}, "/curve", "positive"),
        ("pushover-surface", {"model": GOOD}, "/model", "3D"),
        ("pushover-surface", {"model": SPATIAL, "angles": 10}, "/angles", "multiple of 4"),
        ("pushover-surface", {"curves": rounds(range(0, 361, 45))}, "/curves", "It has 9"),
        ("pushover-surface", {"curves": rounds(range(0, 80, 10))}, "/curves", "evenly"),
        ("pushover-surface", {"curves": rounds(range(0, 360, 45), (0, 0))}, "/curves", "must rise"),
        ("time-history", {"model": GOOD, "record": RECORD, "dt_s": 0.02}, "/dt_s", "no longer"),
        ("time-history", {"model": GOOD, "record": RECORD, "duration_s": 2000}, "/duration_s", "200,000 steps"),
        ("time-history", {"model": GOOD, "record": RECORD, "angle_deg": 30}, "/angle_deg", "0 or 180"),
        ("spectrum", {"record": table(time_s=[0], acceleration_g=[0])}, "/record", "2"),
        ("spectrum", {"record": table(time_s=[0, 0.01, 0.02, 0.05], acceleration_g=[0] * 4)}, "/record", "0.02 s is"),
        ("spectrum", {"record": table(time_s=[0, 1], acceleration_g=[0, 0])}, "/record", "time step must be"),
        ("spectrum", {"record": table(time_s=[0, 0.01], acceleration_g=[0, 300])}, "/record", "another unit"),
    ],
)
def test_a_bad_request(name, given, pointer, words):
    found = faults(name, **given)
    assert list(found) == [pointer]
    assert words in found[pointer]


def test_faults_come_all_at_once():
    model = column(to="c") | {"masses": [{"node": "d", "m_t": 1}], "steel": {"f_y_MPa": 1}}
    expected = {"/model/members/0/to", "/model/masses/0/node", "/model/steel/f_y_MPa", "/sway"}
    assert faults("static", model=model, sway=1).keys() == expected


def test_a_truss_is_no_mechanism():
    model = samples.building(1, bracing="diagonal", spread=False) | {"loads": [{"node": "0,0,1", "F_x_kN": 6}]}
    for member in model["members"]:
        member["pinned"] = "both"
    assert static(model)["tables"]["reactions"]["F_z_kN"] == pytest.approx([-3.5, 3.5], rel=1e-3)
