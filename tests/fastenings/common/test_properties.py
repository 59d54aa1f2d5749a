"""Seeded properties of the tests that log a force: sound records are taken, and spoiled ones never pass."""

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate
from tests.fastenings import force_rig
from tests.fastenings.rig import table
from tests.fastenings.warned import example
from tests.support import spoiling

ARMS = {"lever_arm_m": 0.3, "gauge_arm_mm": 250}
TESTS = {
    "longitudinal_restraint": (force_rig.restraint, "F_kN", (8.5, 16)),
    "static_stiffness": (force_rig.static, "k_kN_mm", (40, 200)),
    "clamping_force": (force_rig.clamping, "P0_kN", (14, 26)),
    "dynamic_stiffness": (force_rig.dynamic, "k_kN_mm", (50, 250)),
    "torsional_resistance": (force_rig.torsion, "M_kNm", (0.6, 2)),
}
LIMITS = {"longitudinal_restraint": 0.2, "static_stiffness": 0.25, "clamping_force": 0.2}


def small_spike(rng, values):
    """One or two rows at or near a turning point are off by 1 to 30 % of the channel's range."""
    spoiled = values.copy()
    bends = np.abs(np.diff(values, 2))
    row = 1 + rng.choice(np.argsort(bends)[-20:]) if rng.random() < 0.5 else rng.integers(len(values))
    spoiled[row : row + rng.integers(1, 3)] += rng.choice([-1, 1]) * np.ptp(values) * 10 ** rng.uniform(-2, -0.5)
    return spoiled


def slight(fault):
    """The fault at a tenth to all of its size."""

    def smaller(rng, values):
        return values + rng.uniform(0.1, 1) * (fault(rng, values) - values)

    smaller.__name__ = f"slight_{fault.__name__}"
    return smaller


FAULTS = (*spoiling.FAULTS, small_spike, slight(spoiling.drift), slight(spoiling.offset))


def request_of(name, record):
    if name == "torsional_resistance":
        return {"records": [table(record)], **ARMS}
    return {"records": [table(record)]} if name == "clamping_force" else {"category": "C", "record": table(record)}


def sound(name, seed):
    """The true value and the result of a sound record."""
    rng = np.random.default_rng(seed)
    make, _, span = TESTS[name]
    true = rng.uniform(*span)
    return true, calculate(f"fastenings/{name.replace('_', '-')}", request_of(name, make(rng, true)))


def weak_restraint(fault, seed):
    """The result of a spoiled record of a fastening that holds 4 to 6.6 kN."""
    rng = np.random.default_rng(seed)
    (record,) = spoiling.spoiled(rng, [force_rig.restraint(rng, rng.uniform(4, 6.6))], fault)
    return calculate("fastenings/longitudinal-restraint", request_of("longitudinal_restraint", record))


def approval(name, seed, fault=None):
    """With a fault, the true change is 5 to 25 points beyond its limit. Without, it is 8 points or more within it."""
    rng = np.random.default_rng(seed)
    make, _, span = TESTS[name]
    before = rng.uniform(*span)
    size = LIMITS[name] + rng.uniform(0.05, 0.25) if fault else rng.uniform(0, LIMITS[name] - 0.08)
    records = {"before": make(rng, before), "after": make(rng, before * (1 + rng.choice([-1, 1]) * size))}
    if fault:
        when = rng.choice(["before", "after"])
        (records[when],) = spoiling.spoiled(rng, [records[when]], fault)
    request = example("approval") | {name: {when: request_of(name, record) for when, record in records.items()}}
    request["repeated_load"] = request["repeated_load"] | {"P_max_kN": 83}
    return calculate("fastenings/approval", request | {"dynamic_stiffness": {"k_kN_mm": 300}})


@pytest.mark.parametrize("name", TESTS)
def test_sound_records_are_not_refused(name):
    for seed in range(25):
        true, result = sound(name, seed)
        assert result["verdict"] in ("pass", None), (seed, spoiling.open_findings(result))
        assert result["values"][TESTS[name][1]] == approx(true, rel=0.04), seed


@pytest.mark.parametrize("name", LIMITS)
def test_sound_records_give_an_approval(name):
    for seed in range(8):
        assert approval(name, seed)["verdict"] == "pass", seed


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.__name__)
def test_a_spoiled_record_never_passes_a_weak_restraint(fault):
    for seed in range(6):
        assert weak_restraint(fault, seed)["verdict"] != "pass", seed


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.__name__)
@pytest.mark.parametrize("name", LIMITS)
def test_a_spoiled_record_never_hides_a_change(name, fault):
    for seed in range(3):
        assert approval(name, seed, fault)["verdict"] != "pass", seed
