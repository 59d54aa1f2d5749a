"""Eased fields, and faults that leave a record of force and displacement looking plausible."""

import numpy as np
import pytest
from pytest import approx

from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.test_force_evidence import restraint, slipping, static
from tests.fastenings.warned import example, run
from tests.support.spoiling import open_findings


def stiffening(rows=30):
    """Four loadings of a pad that stiffens. Its secant from 1 to 51.2 kN is 116.7 kN/mm."""
    force = rig.ramps([0.5, *[64, 0.5] * 4], rows)
    return {"force_kN": force, "displacement_mm": 0.4 * np.log1p(0.04 * force)}


def cycling(rows):
    """Fourteen sine cycles at 5 Hz on 100 kN/mm."""
    time = np.arange(14 * rows + 1) / rows / 5
    force = 26.1 - 25.1 * np.cos(10 * np.pi * time)
    return {"time_s": time, "force_kN": force, "displacement_mm": force / 100}


def yielding(rest, drift, seed):
    """F = 8.7 tanh(20 d/8.7) unloads at 20 kN/mm, so the restraint is 8.7 tanh 1 = 6.63 kN."""
    loading = 1.5 * np.linspace(0, 1, 81)[1:] ** 1.5
    falling = np.linspace(8.7, 0, 21)[1:]
    slip = 1.5 - 8.7 / 20
    cycle = np.r_[loading, slip + falling / 20, [slip] * rest]
    force = np.r_[np.zeros(rest), np.tile(np.r_[8.7 * np.tanh(20 * loading / 8.7), falling, np.zeros(rest)], 4)]
    d = np.concatenate([np.zeros(rest), *(cycle + number * slip for number in range(4))])
    noise = np.random.default_rng(seed).normal(0, 0.003, len(d))
    return {"force_kN": force, "displacement_mm": d + drift * np.arange(len(d)) + noise}


def dynamic(record):
    return run("dynamic-stiffness", {"category": "C", "record": table(record)})


@pytest.mark.parametrize(
    ("slips", "fields", "finding"),
    [
        ((10, 6.5, 6.5, 6.5), {"discard_cycles": 0}, "requirement_lowered"),
        ((10, 7.5, 6, 6), {"n_cycles": 1}, "requirement_lowered"),
        ((10, 9), {"n_cycles": 1}, "requirement_lowered"),
        ((10, 5, 7.1, 7.1, 7.1), {"discard_cycles": 2}, "chosen_cycles:record:force_kN"),
        ((10, 6, 6, 6, 9, 9), {"n_cycles": 5}, "chosen_cycles:record:force_kN"),
    ],
)
def test_a_restraint_does_not_pass_by_its_choice_of_cycles(slips, fields, finding):
    result = restraint(slipping(*slips), **fields)
    assert (result["verdict"], result["governing"]) == ("incomplete", finding)


def test_a_lower_stop_factor_does_not_pass_a_rail_that_never_slipped():
    force = rig.ramps([0, 0, *[8, 0, 0] * 4], 10)
    result = restraint({"force_kN": force, "displacement_mm": force / 10}, stop_factor=1)
    assert (result["verdict"], result["governing"]) == ("incomplete", "requirement_lowered")


@pytest.mark.parametrize(("F", "verdict"), [(9, "pass"), (6, "fail")])
def test_an_eased_field_that_decides_nothing_leaves_the_verdict(F, verdict):
    assert restraint(slipping(F, F, F, F), n_cycles=1)["verdict"] == verdict


def test_a_drift_shows_in_short_rests_taken_together():
    for seed in range(8):
        result = restraint(yielding(5, -0.003, seed))
        assert result["values"]["F_kN"] > 7
        assert "drift:record:displacement_mm" in open_findings(result), seed


@pytest.mark.parametrize(("rest", "F", "passes"), [(1, 7.5, False), (1, 9, True), (40, 7.5, True)])
def test_rests_that_could_hide_a_drift_withhold_a_pass_only_near_the_limit(rest, F, passes):
    record = yielding(rest, 0, 0)
    record["force_kN"] *= F / 6.63
    result = restraint(record)
    assert (result["verdict"] == "pass") == passes
    assert open_findings(result) == (set() if passes else {"short_rests:record:displacement_mm"})


@pytest.mark.parametrize("rest", [1, 2, 3, 5, 10])
def test_a_drift_within_the_noise_of_the_rests_never_passes(rest):
    for seed, rate in enumerate(np.linspace(0, -0.003, 8)):
        assert restraint(yielding(rest, rate, seed))["verdict"] != "pass", seed


@pytest.mark.parametrize("rest", [1, 2])
@pytest.mark.parametrize("rate", [-0.004, -0.005])
def test_a_drift_as_large_as_the_elastic_displacement_never_passes(rest, rate):
    result = restraint(yielding(rest, rate, 0))
    assert (result["values"]["F_kN"] > 8, result["verdict"]) == (True, "incomplete")


def test_one_false_cycle_does_not_hide_a_loss_of_restraint():
    """From 14 to 10 kN is a loss of 29 %. The low cycle makes the first mean 11 kN."""
    pair = {"before": {"record": table(slipping(14, 14, 5, 14))}, "after": {"F_kN": 10}}
    result = run("approval", example("approval") | {"longitudinal_restraint": pair})
    assert open_findings(result) == {"longitudinal_restraint_before:unrepeatable:record:force_kN"}


def test_a_noisy_force_that_freezes_is_stuck():
    record = yielding(20, 0, 0)
    record["force_kN"] += np.random.default_rng(1).normal(0, 0.02, len(record["force_kN"]))
    assert not open_findings(restraint(record))
    record["force_kN"][150:175] = record["force_kN"][150]
    assert "stuck:record:force_kN" in open_findings(restraint(record))


@pytest.mark.parametrize("offset", [-10, -52, -64, -65])
def test_a_large_offset_of_a_static_force_is_a_finding(offset):
    record = stiffening()
    record["force_kN"] += offset
    assert open_findings(static(record)) == {"offset:record:force_kN"}
    mended = static(record, force_offset_kN=offset)
    assert (mended["verdict"], mended["values"]["k_kN_mm"]) == (None, approx(116.7, rel=0.005))


def test_a_static_record_may_start_at_a_peak():
    record = {name: values[30:] for name, values in stiffening().items()}
    assert not open_findings(static(record, min_loadings=3))


def test_a_noisy_transducer_at_its_end_stop_is_clipped():
    record = stiffening()
    noise = np.random.default_rng(0).normal(0, 0.001, len(record["force_kN"]))
    record["displacement_mm"] = np.minimum(record["displacement_mm"], 0.39) + noise
    assert open_findings(static(record)) == {"clipped:record:displacement_mm"}


def test_a_frame_stiffness_in_newtons_is_found():
    assert open_findings(static(stiffening(), frame_stiffness_kN_mm=400_000)) == {"stiff_frame:record:displacement_mm"}


def test_a_dynamic_record_is_no_static_one():
    record = cycling(40)
    assert open_findings(static(record)) == {"other_test:record:force_kN"}
    assert not open_findings(static(record | {"time_s": 300 * record["time_s"]}))


def test_hum_in_place_of_a_displacement_is_found():
    record = cycling(40)
    record["displacement_mm"] = 0.02 * np.sin(2 * np.pi * 17 * record["time_s"])
    assert "unrelated:record:displacement_mm" in open_findings(dynamic(record))


def test_clipping_shows_in_a_sine_of_few_rows():
    record = cycling(20.3)
    record["displacement_mm"] = np.minimum(record["displacement_mm"], 0.46)
    assert "clipped:record:displacement_mm" in open_findings(dynamic(record))


@pytest.mark.parametrize(
    ("share", "offset", "findings"),
    [(0.5, 0, set()), (0.1, 0, {"spread:record_2"}), (1, -0.4, {"offset:record_2:moment_kNm"})],
)
def test_a_torsion_record_that_is_far_too_low_is_found(share, offset, findings):
    angle = np.linspace(0, 1.5, 31)
    records = [table({"moment_kNm": moment, "angle_deg": angle}) for moment in (angle, share * angle + offset)]
    assert open_findings(run("torsional-resistance", {"records": records})) == findings
