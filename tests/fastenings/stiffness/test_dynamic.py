"""The dynamic stiffness and the damping, and the faults of their record."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.samples import cycling, dynamic, reduced
from tests.fastenings.warned import run, warned
from tests.support.spoiling import open_findings


def test_dynamic_stiffness_and_damping(rng):
    values = reduced("dynamic-stiffness", category="C", record=table(rig.dynamic(rng, 120, 0.2)))["values"]
    amplitude = 25.1 / 120
    energy = math.pi * 25.1 * amplitude * math.sin(0.2)
    expected = {
        "k_kN_mm": 120,
        "frequency_Hz": 5,
        "energy_J": energy,
        "loss_factor": math.tan(0.2),
        "damping_ratio": math.sin(0.2) / 2,
    }
    expected["c_kNs_m"] = 120e3 * math.sin(0.2) / (10 * math.pi)
    assert {name: values[name] for name in expected} == approx(expected, rel=6e-3)


@pytest.mark.parametrize(
    ("frequency", "cycles", "verdict"), [(2.95, 14, None), (2.9, 14, "out_of_scope"), (5, 9, "incomplete")]
)
def test_dynamic_conditions(frequency, cycles, verdict):
    record = rig.dynamic(np.random.default_rng(0), 120, 0.2, frequency=frequency, cycles=cycles)
    assert reduced("dynamic-stiffness", category="C", record=table(record))["verdict"] == verdict


def test_noise_does_not_bias_the_dynamic_stiffness():
    found = []
    for seed in range(8):
        record = rig.dynamic(np.random.default_rng(seed), 204, 0.1, rows=200, channels=1, noise=10)
        found.append(run("dynamic-stiffness", {"category": "C", "record": table(record)})["values"]["k_kN_mm"])
    assert found == approx([204] * 8, rel=0.01)
    assert np.mean(found) == approx(204, rel=0.003)


def test_the_dynamic_test_warns_of_a_tilting_rail():
    record = rig.dynamic(np.random.default_rng(0), 120, 0.1)
    record["displacement_2_mm"] *= 1.6
    assert list(warned(run("dynamic-stiffness", {"category": "C", "record": table(record)}))) == ["transducer_spread"]


def test_hum_in_place_of_a_displacement_is_found():
    record = cycling(40)
    record["displacement_mm"] = 0.02 * np.sin(2 * np.pi * 17 * record["time_s"])
    assert "unrelated:record:displacement_mm" in open_findings(dynamic(record))


def test_clipping_shows_in_a_sine_of_few_rows():
    record = cycling(20.3)
    record["displacement_mm"] = np.minimum(record["displacement_mm"], 0.46)
    assert "clipped:record:displacement_mm" in open_findings(dynamic(record))
