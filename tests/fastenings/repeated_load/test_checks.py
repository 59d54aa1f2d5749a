"""A repeated load passes only on a log that shows the category's test."""

import numpy as np
import pytest
from pytest import approx

from stanchion import InvalidInput
from tests.fastenings import log_rig
from tests.fastenings.warned import EVERY_THOUSAND, example, run, trend, warned


def repeated(record, **changes):
    return run("repeated-load", {"category": "C", "components_intact": True, "record": record} | changes)


def unmet(result):
    return {check["id"] for check in result["checks"] if check["verdict"] != "pass"}


def simulated(seed, forms=log_rig.FORMS):
    rng = np.random.default_rng(seed)
    return rng, log_rig.sound(rng, forms[seed % len(forms)], log_rig.PLANS[seed // 3 % 3])


def test_sound_logs_pass():
    assert [seed for seed in range(45) if log_rig.run(simulated(seed)[1])["verdict"] != "pass"] == []


@pytest.mark.parametrize("spoil", log_rig.SPOILERS)
def test_a_spoiled_log_never_passes(spoil):
    first = 9 * log_rig.SPOILERS.index(spoil)
    for seed in range(first, first + 9):
        rng, log = simulated(seed)
        spoil(rng, log)
        assert log_rig.run(log)["verdict"] == "incomplete", seed


@pytest.mark.parametrize("spoil", [log_rig.clipped_load_cell, log_rig.clipped_transducer])
def test_clipping_shows_in_a_log_of_extremes(spoil):
    for seed in range(40):
        rng, log = simulated(seed, ["peak_valley", "trend"])
        spoil(rng, log)
        assert any(id.startswith("clipped:") for id in unmet(log_rig.run(log))), seed


def test_clipping_at_the_required_force_leaves_no_trace_in_a_log_without_noise():
    """An overload to 120 kN, read by an amplifier that ends at 83 kN, gives the log of a sound test."""
    clipped = trend(high=np.minimum(120.0, 83))
    np.testing.assert_equal(clipped, trend(high=83))
    assert repeated(clipped)["verdict"] == "pass"


@pytest.mark.parametrize(
    ("numbers", "at_load", "warning"),
    [
        (np.r_[3_000_000], 3000, "unlogged_start"),
        (np.r_[5_000_000:5_000_020], 3019, "unlogged_start"),
        (np.r_[150_000:3_000_001:1000], 2_853_000, "unlogged_start"),
        (np.r_[1, 1_500_001:3_000_002:1000], 1_530_001, "sparse_log"),
    ],
)
def test_a_logged_cycle_stands_for_a_bounded_number(numbers, at_load, warning):
    """A hole stands for 1 % of the required cycles, and a first row that comes far later than the next for 0.1 %."""
    result = repeated(trend(numbers))
    assert (result["values"]["cycles_at_load"], unmet(result)) == (at_load, {"cycles", "unlogged:record:cycle"})
    assert list(warned(result)) == [warning]
    accepted = repeated(trend(numbers), accepted=[{"check": "unlogged:record:cycle", "reason": "See the rig's book."}])
    assert (accepted["verdict"], accepted["values"]["cycles_at_load"]) == ("pass", numbers[-1])
    assert [item["check"] for item in accepted["deviations"]] == ["unlogged:record:cycle"]


@pytest.mark.parametrize(
    "numbers", [np.r_[150_000:3_000_001:150_000], np.r_[2000:3_000_001:100], np.r_[5_000_000:8_000_001:1000]]
)
def test_a_gap_that_the_count_does_not_rest_on(numbers):
    assert repeated(trend(numbers))["verdict"] == "pass"


@pytest.mark.parametrize(
    ("high", "low", "expected"),
    [
        (1.03 * 83, 5 - 0.03 * 83, set()),
        (0.97 * 83, 5 + 0.03 * 83, set()),
        (85.6, 5, {"cycles"}),
        (83, 2.4, {"cycles"}),
        (np.where(EVERY_THOUSAND == 9000, 86, 83), 5, set()),
        (np.where(EVERY_THOUSAND == 9000, 92, 83), 5, {"overload:record:force_max_kN"}),
        (83, np.where(EVERY_THOUSAND == 9000, -3, 5), {"offset:record:force_min_kN"}),
        (83, np.where(EVERY_THOUSAND % 100_000 == 0, 0, 5), set()),
    ],
)
def test_the_tolerance_is_two_sided(high, low, expected):
    assert unmet(repeated(trend(high=high, low=low))) == expected


@pytest.mark.parametrize(
    ("late_Hz", "expected"), [(20, {"frequency", "clock:record:time_s"}), (1, {"frequency"}), (5.1, set())]
)
def test_the_frequency_is_weighted_by_cycles(late_Hz, expected):
    numbers = np.r_[1:101, 100_000:3_000_001:100_000]
    result = repeated(trend(numbers, time_s=np.minimum(numbers, 100) / 4 + np.maximum(numbers - 100, 0) / late_Hz))
    assert (result["values"]["frequency_Hz"], unmet(result)) == (approx(late_Hz), expected)
    assert ("frequency_excursion" in warned(result)) == bool(expected)


def test_a_counter_that_jumps_is_named_by_its_rows():
    numbers = np.delete(EVERY_THOUSAND, np.s_[1000:1010])
    result = repeated(trend(numbers, time_s=250.0 * np.arange(len(numbers))))
    assert unmet(result) == {"clock:record:time_s"}
    assert result["checks"][-1]["where"]["rows"] == [[1000, 1001]]


@pytest.mark.parametrize(("hole_s", "passes"), [(None, False), (50_000, False), (130_000 / 4, True)])
def test_a_hole_counts_only_if_the_clock_shows_that_it_was_run(hole_s, passes):
    """The counter jumps by 130,000 with no clock, or during a night. Or the logger alone was off, at 4 Hz."""
    run_cycles = np.arange(10_000, 2_870_001, 10_000)
    is_after = run_cycles > 1_000_000
    clock = {} if hole_s is None else {"time_s": run_cycles / 4 + hole_s * is_after}
    result = repeated(trend(run_cycles + 130_000 * is_after, **clock))
    assert unmet(result) == (set() if passes else {"cycles", "unlogged:record:cycle"})
    assert passes or result["checks"][-1]["where"]["rows"] == [[101, 101]]


def test_too_low_a_count_says_why():
    reason = repeated(trend(EVERY_THOUSAND[:2000], high=np.r_[[83] * 1000, [75] * 1000]))["checks"][0]["reason"]
    assert "The log ends at cycle 2,000,000" in reason
    assert "begin in row 1,001. Their peaks are 75 to 75 kN" in reason


def test_pauses_and_coarse_clocks_are_no_fault():
    numbers = np.arange(1, 5001)
    time = np.floor(numbers / 5) + 3600 * (numbers > 2500)
    assert unmet(repeated(trend(numbers, time_s=time), required_cycles=5000)) == {"requirement_lowered"}
    bursts = (np.r_[5, 100_000:3_000_001:100_000][:, None] - np.arange(5)[::-1]).ravel()
    nights = 60_000 * (bursts // 100_000 - (bursts % 100_000 == 0))
    result = repeated(trend(bursts, time_s=bursts / 4 + nights + 60_000 * (bursts > 5)))
    assert (result["verdict"], result["values"]["frequency_Hz"]) == ("pass", 4)


@pytest.mark.parametrize(
    ("force", "changes", "expected"),
    [
        (83, {"alpha_deg": 33.5}, set()),
        (83, {"alpha_deg": 32.4}, {"angle"}),
        (32.5, {"category": "A", "P_max_kN": 32.5, "alpha_deg": 38.6, "X_mm": 100}, set()),
        (44, {"category": "B", "P_max_kN": 45, "alpha_deg": 38.6, "X_mm": 100}, {"load"}),
        (60, {"category": "B", "P_max_kN": 60, "alpha_deg": 0, "X_mm": 100}, {"angle"}),
        (60, {"category": "B", "P_max_kN": 60, "alpha_deg": 89, "X_mm": 100}, {"angle"}),
        (100, {"track": "slab", "category": "E", "P_max_kN": 100, "alpha_deg": 40, "X_mm": 75}, {"scope"}),
        (60, {"track": "slab", "P_max_kN": 60, "alpha_deg": 26, "X_mm": 15}, {"load"}),
        (70, {"track": "slab", "P_max_kN": 70, "alpha_deg": 26, "X_mm": 15}, set()),
        (75, {"P_max_kN": 75, "k_LF_kN_mm": 200}, {"load"}),
        (45, {"load_tolerance": 0.5}, {"load"}),
    ],
)
def test_another_load_or_angle_is_another_test(force, changes, expected):
    accepted = [{"check": id, "reason": "It cannot be accepted."} for id in (*expected, "requirement_lowered")]
    assert unmet(repeated(trend(high=force), accepted=accepted, **changes)) == expected


def test_other_tracks_have_no_default_load():
    with pytest.raises(InvalidInput, match="Take the value from EN 13481-5") as refusal:
        repeated(trend(), track="slab")
    assert {error["pointer"] for error in refusal.value.errors} == {"/P_max_kN", "/alpha_deg", "/X_mm"}


@pytest.mark.parametrize(
    ("force", "changes", "words"),
    [
        (10, {"P_max_kN": 10}, "P_max_kN is 10, not the usual 83"),
        (60, {"P_max_kN": 60, "category": "D"}, "not the usual 70"),
        (83, {"required_cycles": 10}, "required_cycles is 10, not the usual 3,000,000"),
        (83, {"P_min_kN": 60}, "P_min_kN is 60"),
        (83, {"X_mm": 60}, "X_mm is 60"),
        (45, {"load_tolerance": 0.5}, "load_tolerance is 0.5"),
        (83, {"max_temperature_C": 90}, "max_temperature_C is 90"),
        (83, {"frequency_range_Hz": [3, 20]}, "upper bound of frequency_range_Hz is 20"),
    ],
)
def test_an_eased_repeated_load(force, changes, words):
    result = repeated(trend(high=force), **changes)
    assert words in warned(result)["requirement_lowered"]
    assert not changes.keys() & result["values"]["assumed"].keys()
    assert (result["verdict"], "requirement_lowered" in unmet(result)) == ("incomplete", True)


def test_a_short_test_passes_only_as_an_accepted_deviation():
    short = {"record": trend(EVERY_THOUSAND[:100]), "required_cycles": 100_000, "components_intact": True}
    assert repeated(**short)["governing"] == "requirement_lowered"
    short["accepted"] = [{"check": "requirement_lowered", "reason": "The customer ordered a screening test."}]
    result = repeated(**short)
    assert (result["verdict"], [own["check"] for own in result["deviations"]]) == (
        "pass",
        ["requirement_lowered", None],
    )
    assert "does not show that the fastening passed the test of the standard" in result["deviations"][1]["finding"]
    stiff = {"dynamic_stiffness": {"k_kN_mm": 300}}
    approval = run("approval", example("approval") | stiff | {"repeated_load": short, "accepted": short["accepted"]})
    assert (approval["verdict"], "requirement_lowered" in unmet(approval)) == ("incomplete", True)


def test_a_log_says_what_it_does_not_show():
    assert "angle, position, frequency, pad temperature." in repeated(trend())["not_checked"][0]
    whole = trend(time_s=EVERY_THOUSAND / 4, temperature_C=22 + 20 * AGE)
    assert repeated(whole, alpha_deg=33, X_mm=15)["not_checked"] == []
    request = {"record": whole, "P_max_kN": 83, "alpha_deg": 33, "X_mm": 15}
    assert "not compared with a category" in run("repeated-load", request)["not_checked"][0]


AGE = EVERY_THOUSAND / 3e6
NOISE = np.random.default_rng(0).normal(0, 0.1, (2, len(AGE)))


def moving(high, low):
    return {"displacement_max_mm": high + 0 * AGE, "displacement_min_mm": low + 0 * AGE}


@pytest.mark.parametrize(
    ("columns", "id", "rows"),
    [
        ({"high": np.where(AGE > 0.5, 83, 83 + NOISE[0])}, "stuck:record:force_max_kN", [1501, 3000]),
        ({"low": 5 + NOISE[0]}, "clipped:record:force_max_kN", [1, 3000]),
        (moving(np.minimum(1.5 + AGE, 2), AGE), "clipped:record:displacement_mm", [1500, 3000]),
        (moving(1.5 + (AGE > 0.5), 0.0 + (AGE > 0.5)), "drift:record:displacement_mm", [1501, 1501]),
        (moving(np.where(AGE == 1, 9, 1.5), 0), "spike:record:displacement_mm", [3000, 3000]),
        (moving(np.where(AGE > 0.5, 0, 1.5), 0), "dead:record:displacement_mm", [1501, 3000]),
        (moving(1.5 + 3 * (AGE == 1), 3.0 * (AGE == 1)), "spike:record:displacement_mm", [3000, 3000]),
        (moving(2, np.round(AGE / 2 + NOISE[0] / 100, 2)), "clipped:record:displacement_mm", [1, 3000]),
        (moving(np.round(NOISE[0] / 100 - AGE / 2, 2), -2), "clipped:record:displacement_mm", [1, 3000]),
        ({"temperature_C": np.where(AGE > 0.5, 24, 22 + 50 * AGE)}, "stuck:record:temperature_C", [1501, 3000]),
        ({"temperature_C": np.where(AGE > 0.5, 33, 34 + np.sin(99 * AGE))}, "clipped:record:temperature_C", None),
        (moving(1500, 0), "wrong_unit:record:displacement_mm", [1, 3000]),
        ({"temperature_C": np.minimum(22 + 40 * AGE + NOISE[0], 40)}, "clipped:record:temperature_C", None),
        ({"temperature_C": np.where(AGE == 0.5, 9.9e37, 22 + AGE)}, "overflow:record:temperature_C", [1500, 1500]),
        ({"temperature_C": [22, *[None] * 2999]}, "mostly_blank:record:temperature_C", [2, 3000]),
    ],
)
def test_a_fault_in_a_trend_log_is_named(columns, id, rows):
    result = repeated(trend(**columns))
    assert unmet(result) == {id}
    assert rows is None or result["checks"][-1]["where"]["rows"] == [rows]
    assert result["values"].get("displacement", {}).get("dynamic_end_mm") != approx(2.25)
