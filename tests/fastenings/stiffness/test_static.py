"""The static stiffness, and the faults of its record."""

import numpy as np
import pytest
from pytest import approx

from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.samples import cycling, reduced, spring, static, stiffening, verdicts, warning_ids
from tests.support.spoiling import open_findings


def test_static_stiffness_is_the_last_secant(rng):
    result = reduced("static-stiffness", category="C", record=table(rig.static(rng, [70, 80, 85, 90], rows=400)))
    assert result["tables"]["loadings"]["k_kN_mm"] == approx([70, 80, 85, 90], rel=4e-3)
    assert (result["values"]["k_kN_mm"], result["verdict"]) == (approx(90, rel=4e-3), None)


def test_a_missed_limit_is_replaced_or_disqualifies(rng):
    def static(low, high):
        force = rig.ramps([low, *[high, low] * 3], 50)
        return reduced("static-stiffness", category="C", record=table(rig.as_logged(rng, force, force / 80)))

    assert static(1.9, 50.4)["values"]["k_kN_mm"] == approx(80, rel=3e-3)
    assert verdicts(static(1.9, 50.4)) == {"load_range": "pass", "loadings": "incomplete"}
    assert static(1, 50)["values"]["k_kN_mm"] is None


def test_a_tilting_rail_is_pointed_out(rng):
    record = rig.static(rng, [80] * 4)
    record["displacement_2_mm"] *= 1.6
    assert "transducer_spread" in warning_ids(reduced("static-stiffness", category="C", record=table(record)))


def test_only_loadings_that_reach_the_upper_force_count():
    result = static(spring(100, (22, 22, 22, 52)))
    assert (result["verdict"], result["governing"]) == ("incomplete", "loadings")


def test_a_set_that_does_not_die_away_is_drift():
    record = spring(100)
    record["displacement_mm"] += 0.3 * np.arange(161) / 40
    assert open_findings(static(record)) == {"drift:record:displacement_mm"}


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


def test_a_dynamic_record_is_no_static_one():
    record = cycling(40)
    assert open_findings(static(record)) == {"other_test:record:force_kN"}
    assert not open_findings(static(record | {"time_s": 300 * record["time_s"]}))
