"""A thin, overloaded or eased repeated load keeps its count and its verdict, and is never silent."""

import numpy as np
import pytest
from pytest import approx

from tests.fastenings.warned import EVERY_THOUSAND, assert_warns, run, trend, warned


def repeated(record, **changes):
    return run("repeated-load", {"category": "C", "components_intact": True, "record": record} | changes)


@pytest.mark.parametrize(
    ("numbers", "gap", "expected"),
    [
        (np.r_[3_000_000], 3_000_000, {"unlogged_start": "cycle 3,000,000, so 100 %"}),
        (np.r_[5_000_000:5_000_020], 5_000_000, {"unlogged_start": "cycle 5,000,000"}),
        (np.r_[150_000:3_000_001:1000], 150_000, {"unlogged_start": "so 5 %"}),
        (np.r_[1, 1_500_001:3_000_002:1000], 1_500_000, {"sparse_log": "Cycle 1,500,001 of the record stands for"}),
        (np.r_[300_000:3_000_001:300_000], 300_000, {}),
        (np.r_[2000:3_000_001:100], 2000, {}),
    ],
)
def test_a_count_that_rests_on_one_gap(numbers, gap, expected):
    result = repeated(trend(numbers))
    assert_warns(result, expected)
    assert (result["values"]["cycles_at_load"], result["values"]["largest_gap_cycles"]) == (numbers[-1], gap)


def test_a_gap_that_is_not_counted_needs_no_warning():
    numbers = np.r_[5_000_000:8_000_001:1000]
    assert_warns(repeated(trend(numbers, high=np.where(numbers == 5_000_000, 40, 83))), {})


@pytest.mark.parametrize(
    ("high", "low", "expected"),
    [
        (160, -50, {"overload": "160 kN and -50 kN"}),
        (np.where(EVERY_THOUSAND == 9000, 86, 83), 5, {"overload": "reaches 86 kN,"}),
        (83, -3, {"overload": "reaches -3 kN,"}),
        (1.03 * 83, 0, {}),
    ],
)
def test_overload(high, low, expected):
    assert_warns(repeated(trend(high=high, low=low)), expected)


@pytest.mark.parametrize(
    ("late_Hz", "expected"),
    [(20, {"frequency_excursion": "100 % ran above 5 Hz"}), (1, {"frequency_excursion": "below 3 Hz"}), (5.1, {})],
)
def test_early_rows_do_not_hide_the_frequency_of_the_rest(late_Hz, expected):
    numbers = np.r_[1:101, 100_000:3_000_001:100_000]
    result = repeated(trend(numbers, time_s=np.minimum(numbers, 100) / 4 + np.maximum(numbers - 100, 0) / late_Hz))
    assert_warns(result, expected)
    assert result["values"]["frequency_Hz"] == approx(4)


def test_a_pause_and_a_jittering_clock_are_no_excursion():
    numbers = np.arange(1, 5001)
    time = numbers / 5 + np.random.default_rng(0).uniform(0, 0.02, 5000) + 3600 * (numbers > 2500)
    assert "frequency_excursion" not in warned(repeated(trend(numbers, time_s=time), required_cycles=5000))


@pytest.mark.parametrize(
    ("force", "changes", "words"),
    [
        (10, {"P_max_kN": 10}, "P_max_kN is 10, not the usual 83"),
        (60, {"P_max_kN": 60, "category": "D"}, "not the usual 70"),
        (83, {"required_cycles": 10}, "required_cycles is 10, not the usual 3,000,000"),
        (83, {"P_min_kN": 60}, "P_min_kN is 60"),
        (45, {"load_tolerance": 0.5}, "load_tolerance is 0.5"),
        (83, {"max_temperature_C": 90}, "max_temperature_C is 90"),
        (83, {"frequency_range_Hz": [3, 20]}, "frequency_range_Hz[1] is 20"),
        (75, {"P_max_kN": 75, "k_LF_kN_mm": 120, "required_cycles": 3_000_000}, None),
        (90, {"P_max_kN": 90}, None),
    ],
)
def test_an_eased_repeated_load(force, changes, words):
    result = repeated(trend(high=force), **changes)
    assert_warns(result, {"requirement_lowered": words} if words else {})
    assert not changes.keys() & result["values"]["assumed"].keys()
