"""Each check finds the fault that was put into a channel, in its rows, and leaves honest shapes alone."""

import numpy as np
import pytest
from pytest import approx

from stanchion import evidence
from stanchion.evidence import Channel
from stanchion.tables import Table

PHASE = np.linspace(0, 8 * np.pi, 801)
LOAD = 25 - 25 * np.cos(PHASE)


def noisy(values, size=0.01, seed=0):
    return values + np.random.default_rng(seed).normal(0, size, len(values))


def channel(values, name="force_kN"):
    return Channel(name, np.array(values, float))


def found(doubts):
    return [(doubt.fault, list(doubt.rows)) for doubt in doubts]


@pytest.mark.parametrize("marker", [-1e6, 999_999, 9.9e37])
def test_markers_are_named_and_bridged(marker):
    repaired, doubts = evidence.without_markers(channel([0, 1, marker, marker, 4, 5]))
    assert list(repaired.values) == [0, 1, 2, 3, 4, 5]
    (check,) = evidence.checks_of(doubts)
    assert (check.id, check.verdict) == ("overflow:record:force_kN", "incomplete")
    assert check.reason.startswith("Record, force_kN, rows 3 to 4: ")
    assert check.extra["where"]["rows"] == [[3, 4]]


def test_a_temperature_below_absolute_zero_is_a_marker_and_a_blank_is_not():
    repaired, doubts = evidence.without_markers(channel([20, np.nan, -300, 23], "temperature_C"))
    assert found(doubts) == [("overflow", [(2, 2)])]
    assert np.isnan(repaired.values[1])


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("row", [50, 100, 333])
@pytest.mark.parametrize("height", [-3, 3, 5000])
def test_a_spike_is_taken_out(width, row, height):
    values = noisy(LOAD)
    values[row : row + width] += height
    repaired, doubts = evidence.without_spikes(channel(values))
    assert found(doubts) == [("spike", [(row, row + width - 1)])]
    assert repaired.values == approx(LOAD, abs=0.1)


def test_a_spike_on_a_corner_gives_the_corner_back():
    repaired, _ = evidence.without_spikes(channel([0, 1, 2, 3, 4, 5, 6, 17, 6, 5, 4, 3, 2, 1, 0]))
    assert repaired.values[7] == 7


@pytest.mark.parametrize(
    "values",
    [
        [0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0],
        [0, 1, 2, 3, 4, 5, 5, 5, 4, 3, 2, 1, 0],
        [0] * 10 + [5] * 10,
        [5, 83] * 20,
        [0, *np.linspace(800, 780, 30), 0],
        np.sqrt(np.abs(np.arange(-25, 26))),
        np.round(noisy(LOAD, 0.2)),
    ],
    ids=["corner", "dwell", "step", "peaks and valleys", "plateau", "cusp", "rounding"],
)
def test_honest_shapes_are_no_spikes(values):
    assert evidence.without_spikes(channel(values))[1] == []


def test_dead_and_stuck_channels():
    assert found(evidence.dead(channel(0 * LOAD), LOAD)) == [("dead", [(0, 800)])]
    assert found(evidence.dead(channel(noisy(0 * LOAD)), LOAD)) == [("dead", [(0, 800)])]
    assert found(evidence.dead(channel(np.r_[LOAD[:450], [LOAD[450]] * 351]), LOAD)) == [("stuck", [(450, 800)])]
    peaks_and_valleys = np.array([5.0, 83] * 20)
    assert evidence.dead(channel(peaks_and_valleys / 100), peaks_and_valleys) == []


def test_an_open_lead_and_a_transducer_that_hardly_moves():
    assert found(evidence.lead_off(channel(noisy(0 * LOAD)))) == [("lead_off", [(0, 800)])]
    assert evidence.lead_off(channel(noisy(LOAD + 1))) == []
    transducers = [channel(share * LOAD, name) for name, share in (("a", 1), ("b", 0.7), ("c", 0.2))]
    assert [doubt.channel for doubt in evidence.little_travel(transducers, [(0, 100)])] == ["c"]


def test_clipping_is_told_from_creep_and_from_a_rounded_peak():
    # 25 − 25 cos x is over 37.5 for x from 120° to 240°, which are rows 66.7 to 133.3.
    (doubt,) = evidence.clipped(channel(np.minimum(LOAD, 37.5)), [LOAD])
    assert doubt.rows[0] == (67, 133)
    assert evidence.clipped(channel(np.minimum(LOAD, 37.5)))[0].rows == doubt.rows
    assert evidence.clipped(channel(np.round(LOAD)), [LOAD]) == []
    held = np.r_[np.linspace(0, 50, 50), [50] * 50, np.linspace(50, 0, 50)]
    assert evidence.clipped(channel(held), [held + np.clip(np.arange(150) - 50, 0, 50) / 10]) == []


def test_records_that_do_not_cover_the_test():
    assert found(evidence.cut_off(channel(LOAD[:95]))) == [("cut_off", [(94, 94)])]
    assert evidence.cut_off(channel(LOAD)) == []
    assert evidence.too_short(channel(np.arange(120)), 120) == []
    assert "lasts 60 s" in evidence.too_short(channel(np.arange(60)), 120)[0].observation


def test_levels():
    rests = [(0, 0), (400, 400), (800, 800)]
    drifting = channel(LOAD + np.arange(801) / 800)
    assert found(evidence.offset(drifting, rests, 0.7, "Zero it.")) == [("offset", [(800, 800)])]
    assert "at most 200 kN" in evidence.wrong_unit(drifting, "The force", 6500, "kN", high=200)[0].observation


def test_a_record_that_is_trimmed_or_zeroed_is_still_used_twice():
    first = noisy(LOAD, 0.05)
    records = {"a": first, "b": noisy(LOAD, 0.05, seed=1), "c": first[37:700] - 2, "d": first}
    doubts = evidence.used_twice({name: Table.of({"force_kN": values}) for name, values in records.items()})
    assert [doubt.id for doubt in doubts] == ["used_twice:c", "used_twice:d"]


def test_records_that_only_start_alike_are_not_used_twice():
    tables = {str(end): Table.of({"force_kN": np.r_[np.ones(2000), end]}) for end in (7, 8)}
    assert evidence.used_twice(tables) == []


def test_the_doubts_of_chunks_make_one_check():
    chunks = [Channel("force_kN", np.array(values), first_row=row) for row, values in ((0, [1, 1e6]), (2, [1e6, 1]))]
    (check,) = evidence.checks_of(doubt for chunk in chunks for doubt in evidence.without_markers(chunk)[1])
    assert check.extra["where"]["rows"] == [[2, 3]]
