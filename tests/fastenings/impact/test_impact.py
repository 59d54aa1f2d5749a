"""The attenuation of impacts, and the faults of their records."""

import numpy as np
import pytest
from pytest import approx

from tests.fastenings import gauge_rig, rig
from tests.fastenings.gauge_rig import GAUGES
from tests.fastenings.rig import table
from tests.fastenings.warned import run, warned
from tests.support import spoiling
from tests.support.spoiling import open_findings

TOP, BOTTOM = GAUGES
ROWS = np.arange(100)
SHAPE = np.exp(-(((ROWS - 40) / 8) ** 2))
"""A pulse whose peak is 1, in row 41."""


def impact(top, bottom=None, preload=60):
    return {TOP: -preload - top * SHAPE, BOTTOM: preload + (bottom or top) * SHAPE}


def pad(top, bottom=None):
    """Three impacts with these peaks. Their preloads differ, so that they are different records."""
    return [impact(top, bottom, preload) for preload in (60, 61, 62)]


def judged(reference, test, claimed="high", **more):
    pads = {"reference": list(map(table, reference)), "test": list(map(table, test))}
    return run("impact-attenuation", pads | ({"claimed": claimed} if claimed else {}) | more)


def test_the_last_impacts_count_without_their_preload():
    rng = np.random.default_rng(0)
    reference = [rig.impact(rng, size * 400, size * 300) for size in (2, 1, 1, 1)]
    test = [rig.impact(rng, 260, 207) for _ in range(3)]
    result = judged(reference, test, "medium")
    expected = {"a_top_percent": 35, "a_bottom_percent": 31, "a_percent": 33}
    assert {name: result["values"][name] for name in expected} == approx(expected, abs=0.2)
    assert (result["values"]["class"], result["verdict"], result["deviations"]) == ("high", "pass", [])
    assert judged(reference, test, None)["verdict"] is None


@pytest.mark.parametrize(
    ("peak", "claimed", "verdict"),
    [(280, "high", "fail"), (279, "high", "pass"), (340, "medium", "pass"), (341, "medium", "fail")],
)
def test_the_edges_of_the_classes(peak, claimed, verdict):
    assert judged(pad(400), pad(peak), claimed)["verdict"] == verdict


@pytest.mark.parametrize("noise", [0, 0.3])
@pytest.mark.parametrize("which", ["reference", "test"])
def test_a_dead_gauge_gives_no_attenuation(which, noise):
    pads = {"reference": pad(400), "test": pad(360)}
    pads[which][1][TOP] = np.random.default_rng(0).normal(-60, noise, 100)
    result = judged(**pads)
    assert (result["verdict"], result["values"]["a_percent"]) == ("incomplete", None)
    assert open_findings(result) == {f"dead:{which}_2:{TOP}"}
    assert f"{TOP} of {which} 2" in warned(result)["weak_signal"]


@pytest.mark.parametrize(("false", "fault"), [(3000, "spike"), (-1e6, "overflow")])
def test_a_false_reading_sets_no_peak_and_can_be_accepted(false, fault):
    reference = pad(400)
    reference[0][BOTTOM][79:81] = false
    id = f"{fault}:reference_1:{BOTTOM}"
    accepted = [{"check": id, "reason": "The cable was knocked."}]
    failing = judged(reference, pad(360), accepted=accepted)
    assert (failing["verdict"], failing["values"]["a_percent"]) == ("fail", approx(10))
    result = judged(reference, pad(240))
    assert (result["verdict"], result["checks"][-1]["where"]["rows"]) == ("incomplete", [[80, 81]])
    result = judged(reference, pad(240), accepted=accepted)
    assert (result["verdict"], [own["check"] for own in result["deviations"]]) == ("pass", [id])


def test_a_spike_on_the_peak_of_a_pulse_of_few_rows():
    reference = [{gauge: strain[::2].copy() for gauge, strain in record.items()} for record in pad(400)]
    for record in reference:
        record[BOTTOM][20] += 60
    result = judged(reference, pad(288))
    assert (result["verdict"], result["values"]["a_percent"]) == ("fail", approx(28))


def test_an_impact_that_is_not_used_raises_no_finding():
    assert judged([impact(0.0), *pad(400)], pad(240))["verdict"] == "pass"


def test_both_gauges_clip_at_once():
    test = [{gauge: np.clip(strain, -310, 310) for gauge, strain in record.items()} for record in pad(360)]
    expected = {f"clipped:test_{number}:{gauge}" for number in (1, 2, 3) for gauge in GAUGES}
    assert open_findings(judged(pad(400), test)) == expected


@pytest.mark.parametrize(
    ("reference", "test", "faults"),
    [
        (pad(400), [{gauge: strain[:36] for gauge, strain in own.items()} for own in pad(360)], {"cut_off"}),
        (pad(400), [own | {TOP: own[TOP] + 0.9 * ROWS} for own in pad(260)], {"drift"}),
        (pad(400), [own | {TOP: np.roll(own[TOP], 10)} for own in pad(240)], {"out_of_step"}),
        (pad(400), pad(0.36), {"wrong_unit", "weak_signal"}),
        (pad(5001), pad(3000), {"wrong_unit"}),
        (pad(400), pad(79), {"wrong_unit"}),
        (pad(400), pad(81), set()),
        (pad(400), pad(159, 280), {"gauges_disagree"}),
        (pad(400), pad(161, 280), set()),
        (pad(400), [*pad(240)[:2], impact(203)], {"scatter"}),
        (pad(400), [*pad(240)[:2], impact(205)], set()),
        (pad(400), [impact(240)] * 3, {"used_twice"}),
    ],
)
def test_a_doubtful_test_does_not_pass(reference, test, faults):
    result = judged(reference, test)
    assert {id.split(":")[0] for id in open_findings(result)} == faults
    assert result["verdict"] == ("incomplete" if faults else "pass")


def test_the_released_warnings_stay_beside_their_checks():
    assert "the same as those of test 1" in warned(judged(pad(400), [impact(240)] * 3))["duplicate_record"]
    assert f"by {BOTTOM}" in warned(judged(pad(400), pad(120, 400)))["gauges_disagree"]
    assert "n_impacts is 1" in warned(judged(pad(400), pad(240), n_impacts=1))["requirement_lowered"]


@pytest.mark.parametrize(("claimed", "verdict"), [("high", "incomplete"), ("medium", "pass")])
def test_a_small_drift_counts_only_if_it_decides_the_class(claimed, verdict):
    """The true attenuation is 29 %. The drift takes about 8 µm/m from the peaks, which makes it 31 %."""
    test = [{TOP: own[TOP] + 0.2 * ROWS, BOTTOM: own[BOTTOM] - 0.2 * ROWS} for own in pad(284)]
    assert judged(pad(400), test, claimed)["verdict"] == verdict


def test_noise_on_the_reference_does_not_prove_a_class():
    """The true attenuation is 29 %, but the largest of many noisy readings is too high."""
    rng = np.random.default_rng(0)
    reference = [{gauge: np.repeat(own[gauge], 20) + rng.normal(0, 8, 2000) for gauge in GAUGES} for own in pad(400)]
    result = judged(reference, pad(284))
    assert (result["values"]["class"], result["verdict"]) == ("high", "incomplete")


def test_a_drift_shows_under_the_ringing():
    rng = np.random.default_rng(0)
    ringing = np.where(ROWS > 10, np.exp(-(ROWS - 10) / 50) * np.sin((ROWS - 10) / 5), 0)
    reference = [{TOP: (400 + rng.random()) * ringing + 0.9 * ROWS, BOTTOM: 400 * ringing} for _ in range(3)]
    assert f"drift:reference_1:{TOP}" in open_findings(judged(reference, pad(200)))


def test_a_short_record_that_starts_in_the_impact():
    test = [{gauge: strain[32::2] for gauge, strain in record.items()} for record in pad(400)]
    assert f"weak_signal:test_1:{TOP}" in open_findings(judged(pad(400), test))


def test_one_gauge_given_for_both():
    rng = np.random.default_rng(0)
    test = [dict.fromkeys(GAUGES, rig.impact(rng, 240, 240)[TOP]) for _ in range(3)]
    assert f"used_twice:test_1:{BOTTOM}" in open_findings(judged(pad(400), test))


def test_swapped_pads_fail_a_claim_and_are_named():
    results = [judged(pad(240), pad(400), claimed) for claimed in ("medium", None)]
    assert [result["verdict"] for result in results] == ["fail", "incomplete"]
    assert open_findings(results[1]) == {"swapped_pads:test"}


@pytest.mark.parametrize("seed", range(20))
def test_sound_impacts_pass(seed):
    rng = np.random.default_rng(seed)
    attenuation = rng.uniform(33, 60)
    result = judged(**gauge_rig.impacts(rng, attenuation))
    assert (result["verdict"], result["values"]["a_percent"]) == ("pass", approx(attenuation, abs=2))


@pytest.mark.parametrize("fault", spoiling.FAULTS)
def test_a_pad_of_a_lower_class_never_passes(fault):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        pads = gauge_rig.impacts(rng, rng.uniform(18, 27))
        which = rng.choice(list(pads))
        pads[which] = spoiling.spoiled(rng, pads[which], fault)
        assert judged(**pads)["verdict"] != "pass", seed


def test_a_class_needs_the_usual_impacts_too():
    """The last impact gives 32 %, and the mean of three gives 27.3 %."""
    test = [impact(300), impact(300, preload=61), impact(272)]
    assert judged(pad(400), test, n_impacts=1)["governing"] == "requirement_lowered"
    assert judged(pad(400), test[-1:], n_impacts=1)["verdict"] == "incomplete"
    assert judged(pad(400), pad(272), n_impacts=1)["verdict"] == "pass"
