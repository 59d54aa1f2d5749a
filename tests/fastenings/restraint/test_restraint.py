"""The longitudinal restraint, and the faults of its record."""

import numpy as np
import pytest
from pytest import approx

from stanchion.figures import Points
from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.samples import SPIKE, reduced, restraint, slipping, spiked, spring, warning_ids, yielding
from tests.fastenings.warned import example, run, warned
from tests.support import sheets
from tests.support.spoiling import open_findings


def test_restraint_is_the_force_at_the_elastic_displacement(rng):
    result = reduced("longitudinal-restraint", record=table(rig.restraint(rng, [26, 21, 20, 19, 15])))
    assert result["values"]["F_kN"] == approx(0.55 * 20, rel=3e-3)
    assert result["tables"]["cycles"]["used"] == [False, True, True, True, False]
    assert result["tables"]["cycles"]["D2_mm"][1] == approx(1.5 + 23.1 / 40, abs=2e-3)
    assert (result["verdict"], result["utilisation"]) == ("pass", approx(7 / 11, rel=3e-3))
    assert result["values"]["assumed"] == {"min_slip_mm": 0.5, "stop_factor": 4, "discard_cycles": 1, "n_cycles": 3}


def test_given_constants_are_not_assumed_and_an_offset_is_taken_off(rng):
    record = rig.restraint(rng, [20, 20])
    record["force_kN"] += 3
    given = {"min_slip_mm": 0.5, "stop_factor": 4, "discard_cycles": 0, "n_cycles": 2}
    result = reduced("longitudinal-restraint", record=table(record), force_offset_kN=3, **given)
    assert (result["values"]["F_kN"], result["values"]["assumed"]) == (approx(11, rel=3e-3), {})
    assert warning_ids(result) == ["requirement_lowered"]


def test_a_rail_that_does_not_slip_counts_only_at_a_very_high_force(rng):
    def stuck(peak):
        force = rig.ramps([0, 0, *[peak, 0, 0] * 4], 30)
        return reduced("longitudinal-restraint", record=table(rig.as_logged(rng, force, force / 50)))

    assert (stuck(29)["verdict"], stuck(29)["values"]["F_kN"]) == ("pass", approx(29, rel=1e-3))
    assert (stuck(27)["verdict"], stuck(27)["values"]["F_kN"]) == ("incomplete", None)


@pytest.mark.parametrize(
    ("more", "required", "is_reduced"),
    [
        ({"category": "D"}, 9, False),
        ({"category": "D", "speed_km_h": 200}, 7, False),
        ({"speed_km_h": 250}, 9, False),
        ({"required_kN": 5}, 5, True),
    ],
)
def test_the_required_restraint(more, required, is_reduced):
    result = reduced("longitudinal-restraint", record=table(rig.restraint(np.random.default_rng(0), [20] * 3)), **more)
    assert (result["values"]["required_kN"], "reduced_by_agreement" in warning_ids(result)) == (required, is_reduced)
    assert (result["values"]["n_used"], result["verdict"]) == (2, "incomplete")


def test_stick_slip_does_not_split_a_cycle():
    result = restraint(slipping(10, 10, 10, 10, dips=True))
    assert (result["verdict"], result["tables"]["cycles"]["F_kN"]) == ("pass", approx([10] * 4))


def test_a_small_cycle_is_not_merged_and_is_pointed_out():
    result = restraint(slipping(14, 14, 3, 14, 14))
    assert result["tables"]["cycles"]["F_kN"] == approx([14, 14, 3, 14, 14])
    assert "cycle 3 has 3 kN" in warned(result)["record_below_limit"]


@pytest.mark.parametrize(
    ("F", "verdict", "findings"), [(6.5, "incomplete", {"offset:record:force_kN"}), (9, "pass", set())]
)
def test_an_offset_counts_only_where_it_changes_the_verdict(F, verdict, findings):
    record = slipping(F, F, F, F)
    record["force_kN"] += 0.65
    result = restraint(record)
    assert (result["verdict"], open_findings(result) - {"short_rests:record:displacement_mm"}) == (verdict, findings)
    assert f"would be {F:g} kN" in warned(result)["other_reading"]
    assert restraint(record, force_offset_kN=0.65)["values"]["F_kN"] == approx(F)


@pytest.mark.parametrize(("mm_kN", "noise", "F"), [(0, 0, None), (0, 0.003, None), (0.005, 0.003, 31.5)])
def test_the_stop_factor_needs_a_live_transducer(mm_kN, noise, F):
    force = rig.ramps([0, 0, *[31.5, 0, 0] * 4], 30)
    d = mm_kN * force + np.random.default_rng(0).normal(0, noise, len(force))
    result = restraint({"force_kN": force, "displacement_mm": d})
    assert (result["values"]["F_kN"], "dead_transducer" in warned(result)) == (approx(F), F is None)
    assert open_findings(result) == (set() if F else {"dead:record:displacement_mm"})


@pytest.mark.parametrize(("peak", "low"), [(64, 0), (32, 0.5)])
def test_a_stiffness_record_is_not_a_restraint_record(peak, low):
    assert open_findings(restraint(spring(100, [peak] * 4, low))) == {"other_test:record:force_kN"}


def test_a_spike_sets_no_slip_and_is_marked_in_the_figure():
    sent = {name: values.tolist() for name, values in spiked(10).items()}
    plots, result = sheets.figures("fastenings/longitudinal-restraint", {"record": table(sent)}, True)
    assert (result["values"]["F_kN"], open_findings(result)) == (approx(10), {SPIKE})
    assert list(sheets.marks(plots["record"], Points, "Spike")[0].x) == [38]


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
