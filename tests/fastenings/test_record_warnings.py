"""Repeated records, dead sensors and doubtful resistances."""

import numpy as np
import pytest
from pytest import approx

from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.warned import assert_warns, example, run, warned


def sprayed(*records, **changes):
    return run("electrical-resistance", {"records": list(records), "conductivity_mS_m": 50} | changes)


def dips(*minima):
    return [table({"resistance_kOhm": [1000 + n, least, 1000]}) for n, least in enumerate(minima)]


@pytest.mark.parametrize(
    ("name", "field", "word", "verdict"),
    [
        ("electrical-resistance", "records", "record", "pass"),
        ("impact-attenuation", "test", "test", "pass"),
        ("clamping-force", "records", "record", None),
        ("torsional-resistance", "records", "record", None),
    ],
)
def test_one_record_given_three_times(name, field, word, verdict):
    result = run(name, example(name) | {field: example(name)[field][:1] * 3})
    assert_warns(result, {"duplicate_record": f"{word} 2 repeats {word} 1, {word} 3 repeats {word} 1"}, verdict)


def test_records_that_only_start_alike_are_not_duplicates():
    assert_warns(sprayed(*(table({"resistance_kOhm": [50] * 2000 + [R, 50]}) for R in (7, 8, 9))), {})


@pytest.mark.parametrize(
    ("reference", "test", "expected"),
    [
        ((500, 500), (0, 500), {"weak_signal": "strain_top_um_m of test 1, test 2, test 3", "gauges_disagree": "top"}),
        ((500, 500), (0, 0), {"weak_signal": "and in strain_bottom_um_m of test 1"}),
        ((500, 500), (150, 500), {"gauges_disagree": "by strain_bottom_um_m"}),
        ((500, 500), (200, 280), {}),
    ],
)
def test_a_dead_gauge_does_not_silently_prove_a_class(reference, test, expected):
    rng = np.random.default_rng(0)
    pads = {
        pad: [table(rig.impact(rng, *peaks)) for _ in range(3)]
        for pad, peaks in (("reference", reference), ("test", test))
    }
    assert_warns(run("impact-attenuation", pads | {"claimed": "high"}), expected)


def test_a_gauge_that_is_dead_throughout_shows_against_its_noise():
    rng = np.random.default_rng(0)
    pads = {pad: [table(rig.impact(rng, 0, 500)) for _ in range(3)] for pad in ("reference", "test")}
    assert "strain_top_um_m of reference 1" in warned(run("impact-attenuation", pads))["weak_signal"]


@pytest.mark.parametrize(("mm_kN", "noise", "warns"), [(0, 0, True), (0, 0.003, True), (0.005, 0.003, False)])
def test_a_displacement_that_does_not_move(mm_kN, noise, warns):
    force = rig.ramps([0, 0, *[31.5, 0, 0] * 4], 30)
    d = mm_kN * force + np.random.default_rng(0).normal(0, noise, len(force))
    result = run("longitudinal-restraint", {"record": table({"force_kN": force, "displacement_mm": d})})
    assert_warns(result, {"dead_transducer": "in displacement_mm"} if warns else {})
    assert result["values"]["F_kN"] == approx(31.5)


def test_a_mean_does_not_hide_a_low_spraying():
    assert_warns(sprayed(*dips(0.1, 0.1, 900)), {"record_below_limit": "record 1 has 0.1 kΩ, record 2 has 0.1 kΩ."})
    assert_warns(sprayed(*dips(5, 6, 7)), {})
    assert_warns(sprayed(*dips(4, 5, 6), edition="2002"), {})  # 4 × 0.03 × 50 = 6 kΩ


def test_a_negative_resistance_gives_no_result():
    result = sprayed(*dips(-1, 9, 9))
    assert (result["verdict"], result["tables"]["records"]["R_min_kOhm"]) == ("incomplete", [None, 9, 9])
    assert "Record 1 holds a negative resistance" in result["checks"][-1]["reason"]


@pytest.mark.parametrize(
    ("header", "mapped", "R", "expected"),
    [
        ("Shunt", {"resistance_kOhm": "none"}, 1, {}),
        ("Resistance", {}, 10, {"resistance_mismatch": "10 against 1 kΩ in record 1"}),
        ("Shunt", {"resistance_kOhm": {"column": 3}}, 10, {"resistance_mismatch": "10 against 1 kΩ"}),
        ("Resistance", {"voltage_V": {"column": 1}, "current_mA": {"column": 2}}, 1, {}),
    ],
)
def test_a_column_in_ohms_beside_voltage_and_current(tmp_path, header, mapped, R, expected):
    file = tmp_path / "spraying.csv"
    file.write_text(f"Voltage (V),Current (mA),{header} (kOhm)\n30,10,10\n30,30,10\n30,10,10.5\n")
    result = sprayed({"path": str(file)} | ({"map": mapped} if mapped else {}), n_tests=1)
    assert_warns(result, expected, "pass" if R >= 5 else "fail")
    assert result["values"]["R_kOhm"] == approx(R)


def test_a_column_in_ohms_alone_needs_no_name(tmp_path):
    file = tmp_path / "spraying.csv"
    file.write_text("Time (s),R (kOhm)\n0,30\n1,8\n2,30\n")
    assert sprayed({"path": str(file)}, n_tests=1)["values"]["R_kOhm"] == 8


@pytest.mark.parametrize(
    ("V", "mA", "expected"),
    [(5, 100, {"supply_sag": "0.05 kΩ in record 1"}), (0, 100, {"supply_sag": "0 kΩ"}), (10, 1, {}), (0, 0.002, {})],
)
def test_a_short_that_sags_the_supply(V, mA, expected):
    result = sprayed(table({"voltage_V": [30, 30, V, 30], "current_mA": [1, 3, mA, 2]}), n_tests=1)
    assert_warns(result, expected)
    assert result["values"]["R_kOhm"] == approx(10)
