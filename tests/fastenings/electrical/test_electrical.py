"""The electrical resistance, and the faults of the sprayings' records."""

import numpy as np
import pytest
from pytest import approx

from tests.fastenings import gauge_rig
from tests.fastenings.rig import table
from tests.fastenings.warned import assert_warns, run, warned
from tests.support import spoiling
from tests.support.spoiling import open_findings

TIME = np.arange(0.0, 600, 5)
WETNESS = np.exp(-(np.log((TIME + 10) / 160) ** 2))
"""The share of the largest current. It is 1 at 150 s, in row 31."""


def spraying(least):
    return {"time_s": TIME.copy(), "voltage_V": np.full(len(TIME), 30.0), "current_mA": 30 / least * WETNESS}


def dips(*minima):
    return [{"resistance_kOhm": [100 + number, least, 100]} for number, least in enumerate(minima)]


def judged(*records, **changes):
    records = [record if "path" in record else table(record) for record in records]
    return run("electrical-resistance", {"records": records, "conductivity_mS_m": 50} | changes)


def with_first(record, **changes):
    return judged(record, spraying(8.1), spraying(8.2), **changes)


def changed(record, rows, **values):
    for name, value in values.items():
        record[name][rows] = value
    return record


def first_least(result):
    return result["tables"]["records"]["R_min_kOhm"][0]


@pytest.mark.parametrize("has_column", [False, True])
@pytest.mark.parametrize(
    ("least", "volts", "milliamps", "channel"),
    [(4.4, 6, 0, "voltage_V"), (4.85, 1.3, 0, "voltage_V"), (4.4, 0, -1, "current_mA"), (4.97, 0, -0.05, "current_mA")],
)
def test_a_zero_error_that_decides_never_passes(has_column, least, volts, milliamps, channel):
    records = [changed(spraying(least + step), slice(3), voltage_V=0, current_mA=0) for step in (-0.01, 0, 0.01)]
    for record in records:
        record["voltage_V"] += volts
        record["current_mA"] += milliamps
        if has_column:
            current = record["current_mA"]
            record["resistance_kOhm"] = np.where(current > 0.01, record["voltage_V"] / np.maximum(current, 0.01), 9999)
    result = judged(*records)
    assert result["values"]["R_kOhm"] > 5
    assert f"offset:record_1:{channel}" in open_findings(result)


def test_both_editions():
    records = [spraying(least) for least in (4.5, 4.8, 5.1)]
    new = judged(*records)
    old = judged(*records, conductivity_mS_m=[40, 50, 60], edition="2002")
    assert (new["values"]["R_kOhm"], new["verdict"]) == (approx(4.8), "fail")
    assert old["values"]["R_kOhm"] == approx((4.5 * 1.2 + 4.8 * 1.5 + 5.1 * 1.8) / 3)
    assert ("correction_m_mS" in new["values"]["assumed"], old["values"]["assumed"]["correction_m_mS"]) == (False, 0.03)
    assert judged(*records, conductivity_mS_m=[50, 56, 50])["verdict"] == "out_of_scope"


@pytest.mark.parametrize(
    ("R", "U", "verdict", "statement"),
    [
        (6.25, 20, "pass", "pass"),
        (5, 20, "fail", "conditional_pass"),
        (4.5, 20, "fail", "conditional_fail"),
        (4, 20, "fail", "fail"),
        (9, None, "incomplete", None),
        (4, None, "fail", None),
    ],
)
def test_guard_bands(R, U, verdict, statement):
    check = judged(*dips(R, R, R), decision_rule="guard_band", **({"U_percent": U} if U else {}))["checks"][0]
    assert (check["verdict"], check["statement"]) == (verdict, statement)
    assert check["utilisation"] == approx((5 + R * (U or 0) / 100) / R)


def test_a_resistance_that_is_still_falling_passes_only_if_accepted():
    falling = {"resistance_kOhm": [50, 20, 10]}
    assert open_findings(with_first(falling)) == {"minimum_reached"}
    assert with_first(falling, accepted=[{"check": "minimum_reached", "reason": "Steady."}])["verdict"] == "pass"


def test_a_negative_resistance_gives_no_result():
    result = judged(*dips(-1, 9, 9), accepted=[{"check": "minimum_reached", "reason": "Steady."}])
    assert (result["verdict"], result["tables"]["records"]["R_min_kOhm"]) == ("incomplete", [None, 9, 9])
    assert "Record 1 holds a negative resistance" in result["checks"][-1]["reason"]


@pytest.mark.parametrize(
    ("minima", "verdict"), [((0.1, 8, 8.2), "incomplete"), ((4, 6, 12), "incomplete"), ((4, 6, 11.9), "pass")]
)
def test_a_mean_does_not_hide_a_low_spraying(minima, verdict):
    assert_warns(judged(*dips(*minima)), {"record_below_limit": f"record 1 has {minima[0]} kΩ"}, verdict)


def test_sprayings_above_the_limit_may_differ():
    assert_warns(judged(*dips(5, 20, 60)), {})
    assert_warns(judged(*dips(4, 5, 6), edition="2002"), {})  # 4 × 0.03 × 50 = 6 kΩ


def test_one_record_given_twice():
    result = with_first(spraying(8.1))
    assert_warns(
        result,
        {"duplicate_record": "the same as those of record 1"},
        "incomplete",
    )
    assert open_findings(result) == {"used_twice:record_2"}


@pytest.mark.parametrize("rows", [slice(60, 61), slice(60, 70)])
@pytest.mark.parametrize(("V", "mA"), [(6, 60), (0, 100), (20, 50)])
def test_a_short_that_sags_the_supply_counts(rows, V, mA):
    result = judged(*(changed(spraying(least), rows, voltage_V=V, current_mA=mA) for least in (8, 9, 10)))
    assert (result["verdict"], result["values"]["R_kOhm"]) == ("fail", approx(V / mA))
    assert ("supply_sag" in warned(result)) == (V < 15)


def test_a_short_counts_beside_a_resistance_column():
    record = changed(spraying(8), slice(60, 70), voltage_V=6, current_mA=60) | {"resistance_kOhm": 8 / WETNESS}
    assert first_least(with_first(record)) == approx(0.1)


@pytest.mark.parametrize("rows", [slice(0, 1), slice(0, 5), slice(90, 91), slice(110, None)])
def test_a_supply_that_is_off_away_from_the_minimum_is_sound(rows):
    result = with_first(changed(spraying(8), rows, voltage_V=0.01, current_mA=-0.002))
    assert_warns(result, {})
    assert first_least(result) == approx(8)


@pytest.mark.parametrize(
    ("values", "id"),
    [
        ({"current_mA": 40}, "spike:record_1:current_mA"),
        ({"voltage_V": 300}, "spike:record_1:voltage_V"),
        ({"voltage_V": 16}, "spike:record_1:voltage_V"),
        ({"voltage_V": 1e6}, "overflow:record_1:voltage_V"),
        ({"current_mA": -1e6}, "overflow:record_1:current_mA"),
    ],
)
def test_a_false_reading_sets_no_minimum(values, id):
    result = with_first(changed(spraying(8), 40, **values))
    assert (first_least(result), open_findings(result)) == (approx(8), {id})
    assert result["checks"][-1]["where"]["rows"] == [[41, 41]]


@pytest.mark.parametrize(("false", "fault"), [(0.5, "spike"), (-1e6, "overflow")])
def test_a_false_reading_of_an_ohmmeter(false, fault):
    result = with_first(changed({"resistance_kOhm": 8 / WETNESS}, 40, resistance_kOhm=false))
    assert (first_least(result), open_findings(result)) == (approx(8), {f"{fault}:record_1:resistance_kOhm"})


def test_a_negative_spike_does_not_hide_a_failure():
    records = [{"resistance_kOhm": least / (0.1 + 0.9 * WETNESS)} for least in (3, 3.1, 3.2)]
    result = judged(changed(records[0], 60, resistance_kOhm=-50), *records[1:])
    assert (result["verdict"], open_findings(result)) == ("fail", {"spike:record_1:resistance_kOhm"})


def rows_of(record, rows):
    return {name: values[rows] for name, values in record.items()}


@pytest.mark.parametrize(
    ("record", "fault"),
    [
        (spraying(4) | {"current_mA": np.random.default_rng(0).normal(0, 5e-4, len(TIME))}, "lead_off"),
        (spraying(4) | {"current_mA": np.random.default_rng(0).normal(1, 0.05, len(TIME))}, "dead"),
        (spraying(4) | {"current_mA": np.minimum(7.5 * WETNESS, 5)}, "clipped"),
        (spraying(4) | {"current_mA": 7.5 * WETNESS - 2}, "offset"),
        (spraying(8) | {"voltage_V": 30 + TIME / 100}, "drift"),
        (changed(spraying(8), slice(0, 3), voltage_V=8, current_mA=0), "offset"),
        (spraying(4000), "wrong_unit"),
        (spraying(400) | {"voltage_V": np.full(len(TIME), 3.0)}, "wrong_unit"),
        (spraying(8) | {"time_s": TIME / 6}, "too_short"),
        (spraying(8) | {"resistance_kOhm": 9 / WETNESS}, "mismatch"),
        (rows_of(spraying(4), slice(70, None)), "cut_off"),
        (rows_of(spraying(4), np.r_[:12, 70:120]), "cut_off"),
        (changed(spraying(4), slice(12, 70), voltage_V=0, current_mA=0), "cut_off"),
        (changed(spraying(4), slice(12, None), current_mA=0.001), "cut_off"),
        (changed(spraying(8), slice(60, 70), voltage_V=3, current_mA=2), "supply_sag"),
    ],
)
def test_a_doubtful_record_does_not_pass(record, fault):
    result = with_first(record)
    assert result["verdict"] == "incomplete"
    assert fault in {id.split(":")[0] for id in open_findings(result)}


@pytest.mark.parametrize(
    ("least", "changes", "verdict"),
    [
        (4, {"required_kOhm": 3}, "incomplete"),
        (8, {"required_kOhm": 3}, "pass"),
        (8, {"conductivity_range_mS_m": [0.1, 55], "conductivity_mS_m": 0.5}, "incomplete"),
        (8, {"conductivity_range_mS_m": [0.1, 55]}, "pass"),
        (8, {"edition": "2002", "conductivity_range_mS_m": [20, 500], "conductivity_mS_m": 400}, "incomplete"),
        (2, {"edition": "2002", "correction_m_mS": 0.1}, "incomplete"),
        (8, {"n_tests": 2}, "pass"),
    ],
)
def test_an_eased_requirement_warns_and_cannot_be_what_passes(least, changes, verdict):
    accepted = [{"check": "requirement_lowered", "reason": "Agreed."}]
    result = judged(*dips(least, least, least), accepted=accepted, **changes)
    assert (result["verdict"], "requirement_lowered" in warned(result)) == (verdict, True)


@pytest.mark.parametrize(
    ("header", "mapped", "R", "verdict"),
    [
        ("Shunt", {"resistance_kOhm": "none"}, 1, "fail"),
        ("Resistance", {}, 10, "incomplete"),
        ("Shunt", {"resistance_kOhm": {"column": 3}}, 10, "incomplete"),
        ("Resistance", {"voltage_V": {"column": 1}, "current_mA": {"column": 2}}, 1, "fail"),
    ],
)
def test_a_column_in_ohms_beside_voltage_and_current(tmp_path, header, mapped, R, verdict):
    file = tmp_path / "spraying.csv"
    file.write_text(f"Voltage (V),Current (mA),{header} (kOhm)\n30,10,11\n30,30,10\n30,10,10.5\n")
    result = judged({"path": str(file)} | ({"map": mapped} if mapped else {}), n_tests=1)
    assert (result["values"]["R_kOhm"], result["verdict"]) == (approx(R), verdict)
    assert ("10 against 1 kΩ in record 1" in warned(result).get("resistance_mismatch", "")) == (R == 10)


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Time (s)", ["0", "120", "600"]),
        ("Time (min)", ["0", "2", "10"]),
        ("Time", ["0", "2", "10"]),
        ("Time", ["12:00:00", "12:02:00", "12:10:00"]),
        ("Time (s)", ["0", "", "600"]),
        ("Time (s),Total time (s)", ["0,900", "120,1020", "600,1500"]),
    ],
)
def test_no_kind_of_time_column_keeps_a_file_from_running(tmp_path, header, times):
    file = tmp_path / "spraying.csv"
    rows = [f"{time},{R}" for time, R in zip(times, (30, 8, 30), strict=True)]
    file.write_text("\n".join([f"{header},R (kOhm)", *rows]))
    result = with_first({"path": str(file)})
    assert (first_least(result), result["verdict"]) == (8, "pass")


@pytest.mark.parametrize("seed", range(20))
def test_sound_sprayings_pass(seed):
    rng = np.random.default_rng(seed)
    resistance = 10 ** rng.uniform(0.8, 2)
    result = judged(*gauge_rig.sprayings(rng, resistance))
    assert (result["verdict"], result["values"]["R_kOhm"]) == ("pass", approx(resistance, rel=0.03))


@pytest.mark.parametrize("fault", spoiling.FAULTS)
def test_a_low_resistance_never_passes(fault):
    """The same zero error of the ohmmeter in all sprayings is left out, for the reason that the next test shows."""
    for seed in range(30 if fault in (spoiling.drift, spoiling.offset) else 10):
        rng = np.random.default_rng(seed)
        records = gauge_rig.sprayings(rng, rng.uniform(1, 4.5))
        if fault in (spoiling.drift, spoiling.offset) and "resistance_kOhm" in records[0]:
            records[0] = spoiling.with_fault(rng, records[0], "resistance_kOhm", fault)
        else:
            records = spoiling.spoiled(rng, records, fault)
        assert judged(*records)["verdict"] != "pass", seed


@pytest.mark.parametrize("error", [2 + 0 * TIME, TIME / 100], ids=["offset", "drift"])
def test_an_ohmmeters_zero_error_gives_the_record_of_a_sound_assembly(error):
    """The other assembly has a pad in series with the wet path. That pad is steady, or it dries."""
    spoiled = 4 / WETNESS + error
    current = 30 * WETNESS / (4 + error * WETNESS)
    assert spoiled == approx(30 / current)
    assert first_least(with_first({"resistance_kOhm": spoiled})) > 5


def test_a_voltmeters_offset_gives_the_record_of_a_sound_assembly_if_the_supply_is_never_off():
    spoiled = spraying(4) | {"voltage_V": np.full(len(TIME), 30.0 + 15)}
    sound = {"time_s": TIME, "voltage_V": np.full(len(TIME), 45.0), "current_mA": 45 / 6 * WETNESS}
    np.testing.assert_equal(spoiled, sound)


@pytest.mark.parametrize(("least", "is_found"), [(4.5, True), (8, False)])
def test_one_row_with_the_supply_off_shows_an_offset_that_decides(least, is_found):
    records = [changed(spraying(least + step), 0, voltage_V=0, current_mA=0) for step in (0, 0.1, 0.2)]
    result = judged(*(record | {"voltage_V": record["voltage_V"] + 10} for record in records))
    assert open_findings(result) == {f"offset:record_{number}:voltage_V" for number in (1, 2, 3) if is_found}


@pytest.mark.parametrize(("minima", "found"), [((4.4, 4.6, 7), {"spread:record_3"}), ((4.8, 4.9, 5.6), set())])
def test_one_high_spraying_does_not_carry_the_mean(minima, found):
    assert open_findings(judged(*dips(*minima))) == found


def test_fewer_sprayings_than_usual_do_not_pass():
    assert judged(*dips(8), n_tests=1)["governing"] == "requirement_lowered"
    assert judged(*dips(4), n_tests=1)["verdict"] == "fail"
