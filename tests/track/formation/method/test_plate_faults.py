"""The faults of a plate load test's record."""

import numpy as np
import pytest
from pytest import approx

from tests.support import spoiling
from tests.support.spoiling import open_findings
from tests.track import plate_rig
from tests.track.plate_rig import DIN_SETTLEMENT
from tests.track.samples import SETTLEMENT, STRESS, by_id, faults, run


def plate(settlement, stress=STRESS):
    return {"plate": {"record": {"columns": {"stress_MPa": list(stress), "settlement_mm": list(settlement)}}}}


def request(settlement, stress=STRESS, **more):
    """The earth needs an E_v2 of 45 MPa."""
    return {"line": "v160", "earth": plate(settlement, stress)} | more


def replaced(values, rows, value):
    changed = np.array(values)
    changed[rows] = value
    return changed


@pytest.mark.parametrize("scale", [0.2, 0.5, 1, 1.7])
def test_the_standards_example_is_sound_on_any_ground(scale):
    result = run("formation", request(np.round(scale * np.array(DIN_SETTLEMENT), 2)))
    assert (result["verdict"], result["deviations"]) == ("pass", [])


@pytest.mark.parametrize(
    ("settlement", "fault", "rows"),
    [
        (replaced(DIN_SETTLEMENT, 12, -1e6), "overflow", [13, 13]),
        (np.minimum(DIN_SETTLEMENT, 3.99), "stuck", [14, 15]),
        (replaced(SETTLEMENT, 14, SETTLEMENT[14] - 0.2), "spike", [15, 15]),
        (np.array(DIN_SETTLEMENT) - 0.08 * np.maximum(np.arange(15) - 9, 0), "drift", [7, 15]),
        (np.array(DIN_SETTLEMENT) / 10, "wrong_unit", [1, 15]),
        (replaced(SETTLEMENT, slice(3), 0), "cut_off", [1, 4]),
    ],
)
def test_a_faulty_gauge_is_named_and_can_be_accepted(settlement, fault, rows):
    id = f"{fault}:earth_plate:settlement_mm"
    result = run("formation", request(settlement))
    assert (result["verdict"], open_findings(result)) == ("incomplete", {id})
    assert by_id(result["checks"])[id]["where"]["rows"] == [rows]
    result = run("formation", request(settlement, accepted=[{"check": id, "reason": "Seen on site."}]))
    assert (result["verdict"], [own["check"] for own in result["deviations"]]) == ("pass", [id])


@pytest.mark.parametrize(("scale", "findings"), [(1.85, {"drift:earth_plate:settlement_mm"}), (1, set())])
def test_a_small_drift_counts_only_where_it_decides(scale, findings):
    """The true E_v2 is 77.7 MPa over the scale. The drift raises it by a tenth."""
    result = run("formation", request(scale * (np.array(DIN_SETTLEMENT) - 0.025 * np.arange(15))))
    assert (result["values"]["earth"]["E_v2_MPa"] > 45, open_findings(result)) == (True, findings)


def test_a_slight_drift_never_passes_soft_ground():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        record = plate_rig.record(rng, rng.uniform(32, 38))
        settlement = record["settlement_mm"]
        drift = rng.uniform(0.1, 0.3) * np.ptp(settlement) * np.linspace(0, 1, len(settlement))
        assert run("formation", request(settlement - drift, record["stress_MPa"]))["verdict"] != "pass", seed


def test_a_marker_and_a_loggers_spike_are_not_fitted():
    """The exact parabolas give an E_v2 of 56.25 MPa. The spike is in the last reading of a stage, which counts."""
    logged = request(replaced(np.repeat(SETTLEMENT, 10), 139, 1.5), np.repeat(STRESS, 10))
    typed = request(SETTLEMENT, replaced(STRESS, 12, 1e6))
    for own, id in ((logged, "spike:earth_plate:settlement_mm"), (typed, "overflow:earth_plate:stress_MPa")):
        result = run("formation", own)
        assert (result["values"]["earth"]["E_v2_MPa"], open_findings(result)) == (approx(56.25), {id})


def test_a_refusal_names_the_markers_that_caused_it():
    [fault] = faults("formation", request(replaced(SETTLEMENT, slice(10, None), 1e6)))
    assert "rows 11 to 15" in fault


def test_one_record_for_both_courses():
    settlement = np.array(SETTLEMENT) / 3
    result = run("formation", request(settlement, layer=plate(settlement)))
    assert (result["verdict"], open_findings(result)) == ("incomplete", {"used_twice:layer_plate"})


def test_a_departure_from_the_procedure_can_be_accepted_but_a_failure_cannot():
    accepted = [{"check": id, "reason": "Agreed."} for id in ("earth_plate", "earth_E_v2")]
    settlements = [scale * np.array(SETTLEMENT[:14]) for scale in (1, 2)]
    results = [run("formation", request(own, STRESS[:14], accepted=accepted)) for own in settlements]
    assert [result["verdict"] for result in results] == ["pass", "fail"]


@pytest.mark.parametrize("seed", range(20))
def test_sound_records_pass(seed):
    rng = np.random.default_rng(seed)
    record = plate_rig.record(rng, rng.uniform(50, 300))
    assert run("formation", request(record["settlement_mm"], record["stress_MPa"]))["verdict"] == "pass"


@pytest.mark.parametrize("fault", spoiling.FAULTS)
def test_soft_ground_never_passes(fault):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        [record] = spoiling.spoiled(rng, [plate_rig.record(rng, rng.uniform(20, 40))], fault)
        spoiled = request(record["settlement_mm"], record["stress_MPa"])
        assert faults("formation", spoiled) or run("formation", spoiled)["verdict"] != "pass", seed


@pytest.mark.parametrize(("share", "findings"), [(0.99, {"drift:earth_plate:settlement_mm"}), (0.8, set())])
@pytest.mark.parametrize("is_stored", [False, True])
def test_a_small_drift_also_lowers_the_default_dynamic_modulus(share, findings, is_stored):
    """The drift raises E_v2 by a tenth. For one cycle the earth bears 6 × 1.2 E_v2. A stored input states E_dyn."""
    drifting = request(np.array(DIN_SETTLEMENT) - 0.025 * np.arange(15))
    E_dyn = 1.2 * run("formation", drifting)["values"]["E_0_MPa"]
    pressure = {"sigma_kPa": share * 6 * E_dyn, "N": 1} | ({"E_dyn_MPa": E_dyn} if is_stored else {})
    assert open_findings(run("formation", drifting | {"pressure": pressure})) == findings
