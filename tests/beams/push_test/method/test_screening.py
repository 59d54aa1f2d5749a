"""The faults of the channels of a push test."""

import numpy as np
import pytest
from pytest import approx

from tests.beams import push_rig
from tests.beams.push_test.test_push_test import in_a_file, plain, series, specimen
from tests.support import spoiling
from tests.support.spoiling import open_findings

SLIP = np.linspace(0, 12, 121)
FORCE = np.interp(SLIP, [0, 1, 5, 8, 12], [0, 600, 800, 720, 300])
"""Beside stronger specimens, the characteristic load is 720 kN, and this one carries it up to 8 mm."""

P_RK = 720 / 8


def with_first(changes=None, **more):
    columns = {"force_kN": FORCE, "slip_mm": SLIP} | (changes or {})
    record = {"columns": {name: values for name, values in columns.items() if values is not None}}
    return series({"record": record}, plain(860), plain(870), **more)


def replaced(values, rows, value):
    changed = values.copy()
    changed[rows] = value
    return changed


@pytest.mark.parametrize("rows", [slice(40, 41), slice(100, 102)])
@pytest.mark.parametrize(
    ("channel", "false", "fault"),
    [
        ("force_kN", 860, "spike"),
        ("force_kN", -5000, "spike"),
        ("force_kN", -1e6, "overflow"),
        ("slip_mm", 25, "spike"),
        ("slip_mm", 1e6, "overflow"),
    ],
)
def test_a_false_reading_raises_neither_the_resistance_nor_the_slip(rows, channel, false, fault):
    changes = {channel: replaced(FORCE if channel == "force_kN" else SLIP, rows, false)}
    id = f"{fault}:specimen_1:{channel}"
    result = with_first(changes)
    assert (result["values"]["P_Rk_kN"], result["tables"]["specimens"]["delta_u_mm"][0]) == approx((P_RK, 8))
    assert (result["verdict"], open_findings(result)) == ("incomplete", {id})
    result = with_first(changes, accepted=[{"check": id, "reason": "The cable was knocked."}])
    assert (result["verdict"], [own["check"] for own in result["deviations"]]) == ("pass", [id])


@pytest.mark.parametrize(
    ("changes", "id"),
    [
        ({"force_kN": np.minimum(1.1 * FORCE, 800)}, "clipped:specimen_1:force_kN"),
        ({"force_kN": FORCE + 70}, "offset:specimen_1:force_kN"),
        ({"force_kN": np.minimum(600 * SLIP, 680 + 10 * SLIP)}, "cut_off:specimen_1:force_kN"),
        ({"force_kN": replaced(FORCE, slice(60, None), FORCE[60])}, "slip_evidence"),
        ({"slip_mm": 1000 * SLIP}, "wrong_unit:specimen_1:slip_mm"),
        ({"slip_mm": np.minimum(SLIP, 7)}, "clipped:specimen_1:slip_mm"),
        ({"slip_mm": None, "slip_1_mm": 2 * SLIP, "slip_2_mm": 0 * SLIP}, "dead:specimen_1:slip_2_mm"),
        ({"slip_mm": None, "slip_1_mm": 5 * SLIP, "slip_2_mm": SLIP}, "little_travel:specimen_1:slip_2_mm"),
    ],
)
def test_a_doubtful_record_does_not_pass(changes, id):
    result = with_first(changes)
    assert (result["verdict"], id in open_findings(result)) == ("incomplete", True)


@pytest.mark.parametrize("row", [0, 120])
@pytest.mark.parametrize("false", [790, 850])
def test_a_false_force_in_the_first_or_last_row(row, false):
    result = with_first({"force_kN": replaced(FORCE, row, false)})
    assert (result["values"]["P_Rk_kN"], result["tables"]["specimens"]["delta_u_mm"][0]) == approx((P_RK, 8))
    [spike] = [check for check in result["checks"] if check["id"] == "spike:specimen_1:force_kN"]
    assert spike["where"]["rows"] == [[row + 1, row + 1]]


def test_a_false_slip_in_the_last_row_of_a_record_that_ends_under_load():
    result = with_first({"force_kN": FORCE[:61], "slip_mm": replaced(SLIP[:61], -1, 9)})
    assert (result["verdict"], "spike:specimen_1:slip_mm" in open_findings(result)) == ("incomplete", True)


def test_newtons_given_as_kilonewtons():
    result = series(*(plain(1000 * peak) for peak in (800, 810, 820)))
    assert open_findings(result) == {f"wrong_unit:specimen_{number}:force_kN" for number in (1, 2, 3)}


def test_a_files_constant_transducer_is_named(tmp_path):
    header = "Force (kN);LVDT 1 (mm);LVDT 2 (mm);LVDT 3 (mm)"
    result = series(*in_a_file(tmp_path, header, FORCE, SLIP, SLIP, 0 * SLIP))
    assert (result["verdict"], "LVDT 3" in result["checks"][-1]["reason"]) == ("incomplete", True)


@pytest.mark.parametrize(
    ("force", "slip"),
    [
        pytest.param(replaced(FORCE, 60, 500), SLIP, id="a dip as one stud breaks"),
        pytest.param(FORCE, replaced(SLIP, -1, -60), id="a transducer falls off after the failure"),
        pytest.param(FORCE[1:] - 15, SLIP[1:] - 0.1, id="a start under the preload"),
        pytest.param([0, 800, 810, 805, 800, 790, 780, 0], range(0, 16, 2), id="eight typed readings"),
        pytest.param(
            [0, *[320, 40] * 25, *FORCE[10::10]], [0, *[0.3, 0.1] * 25, *SLIP[10::10]], id="a row for each turn"
        ),
    ],
)
def test_an_honest_record_passes(force, slip):
    assert series(specimen(force, slip), plain(810), plain(820))["verdict"] == "pass"


def evaluated(records):
    return series(*({"record": {"columns": record}} for record in records))


@pytest.mark.parametrize("seed", range(15))
def test_sound_records_pass(seed):
    rng = np.random.default_rng(seed)
    assert evaluated(push_rig.records(rng, rng.uniform(7.5, 14)))["verdict"] == "pass"


@pytest.mark.parametrize("fault", [fault for fault in spoiling.FAULTS if fault is not spoiling.drift])
def test_a_brittle_connector_never_passes_and_never_gains_resistance_unnoticed(fault):
    """An even drift has the tests below."""
    for seed in range(6):
        rng = np.random.default_rng(seed)
        records = spoiling.spoiled(rng, push_rig.records(rng, rng.uniform(4, 6)), fault)
        if not all(record["force_kN"].any() for record in records):
            continue
        result = evaluated(records)
        assert result["verdict"] != "pass", seed
        # The weakest specimen fails at no more than 816 kN, and noise adds up to 8 kN.
        assert (result["values"]["P_Rk_kN"] or 0) <= 0.9 * 824 / 8 or open_findings(result), seed


def test_a_drift_of_one_of_several_transducers_never_passes_a_brittle_connector():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        records = push_rig.records(rng, rng.uniform(4, 5.5))
        if "slip_1_mm" in records[0]:
            drifting = [
                spoiling.with_fault(np.random.default_rng(seed), own, "slip_1_mm", spoiling.drift) for own in records
            ]
            assert evaluated(drifting)["verdict"] != "pass", seed


def test_a_drift_in_one_specimen_never_passes_a_brittle_connector():
    for seed in range(15):
        rng = np.random.default_rng(seed)
        first, *others = push_rig.records(rng, rng.uniform(4, 6))
        drifting = spoiling.with_fault(rng, first, rng.choice(list(first)), spoiling.drift)
        assert evaluated([drifting, *others])["verdict"] != "pass", seed


def test_an_even_drift_of_a_lone_channel_gives_the_record_of_a_sound_specimen():
    """At a steady rate of slip, the one looks like more ductile studs, and the other like studs that harden."""
    time = np.linspace(0, 1, len(SLIP))
    assert np.interp(SLIP + 6 * time, [0, 1.5, 7.5, 12, 18], [0, 600, 800, 720, 300]) == approx(FORCE)
    assert np.interp(SLIP, [0, 1, 5, 8, 12], [0, 610, 850, 800, 420]) == approx(FORCE + 120 * time)
