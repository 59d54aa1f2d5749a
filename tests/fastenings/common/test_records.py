"""The rules that all records of force and displacement share."""

import numpy as np
import pytest
from pytest import approx

from stanchion import InvalidInput, calculate, registry
from tests.fastenings import rig
from tests.fastenings.samples import restraint, slipping, spring, static, stiffening, with_made_readings, yielding
from tests.fastenings.warned import example, run, warned
from tests.support import checker
from tests.support.spoiling import open_findings


@pytest.mark.parametrize(
    "name", [item.name for item in registry.calculations(["fastenings"]) if "approval" not in item.name]
)
def test_a_record_of_nothing_useful_never_passes_or_breaks(name):
    rng, example = np.random.default_rng(5), registry.find(name).example

    for make in (np.zeros, np.ones):
        assert calculate(name, with_made_readings(example, make, rng))["verdict"] in ("incomplete", "fail")
    for _ in range(150):
        size = 10 ** rng.uniform(-9, 11)

        def make(rows, size=size):
            return size * rng.integers(-3, 4, rows) / rng.choice([1, 3])

        checker.follow(calculate(name, with_made_readings(example, make, rng)))


def test_two_rail_seats_halve_the_forces():
    assert restraint(slipping(13, 13, 13, 13), rail_seats=2)["values"]["F_kN"] == approx(6.5)
    assert static(spring(200, [104] * 4), rail_seats=2)["values"]["k_kN_mm"] == approx(100)
    for name, value in (("clamping-force", "P0_kN"), ("torsional-resistance", "M_kNm")):
        whole = run(name, example(name))["values"][value]
        assert run(name, example(name) | {"rail_seats": 2})["values"][value] == approx(whole / 2)


def test_the_frame_is_taken_off_the_machines_travel(tmp_path):
    # 200 kN/mm in series with a frame of 300 kN/mm is 120 kN/mm.
    file = tmp_path / "static.csv"
    rows = np.column_stack(list(spring(120).values()))
    np.savetxt(file, rows, delimiter=",", header="Force [kN],Crosshead [mm]", comments="")
    request = {"category": "C", "record": {"path": str(file)}}
    raw = run("static-stiffness", request)
    assert (raw["values"]["k_kN_mm"], raw["verdict"], list(warned(raw))) == (approx(120), None, ["machine_travel"])
    corrected = run("static-stiffness", request | {"frame_stiffness_kN_mm": 300})
    assert (corrected["values"]["k_kN_mm"], warned(corrected)) == (approx(200), {})
    with pytest.raises(InvalidInput, match="frame_stiffness_kN_mm"):
        static(rig.static(np.random.default_rng(0), [80] * 4), frame_stiffness_kN_mm=300)


@pytest.mark.parametrize("name", ["clamping-force", "torsional-resistance"])
def test_one_record_given_twice(name):
    result = run(name, example(name) | {"records": example(name)["records"][:1] * 2})
    assert open_findings(result) == {"used_twice:record_2"}
    assert "the same as those of record 1" in warned(result)["duplicate_record"]


@pytest.mark.parametrize(
    ("name", "eased"),
    [
        ("longitudinal-restraint", {"min_slip_mm": 1}),
        ("static-stiffness", {"F2_kN": 30}),
        ("static-stiffness", {"min_loadings": 1}),
        ("dynamic-stiffness", {"frequency_range_Hz": [1, 30]}),
        ("clamping-force", {"n_runs": 1}),
    ],
)
def test_an_eased_requirement_is_named(name, eased):
    assert next(iter(eased)) in warned(run(name, example(name) | eased))["requirement_lowered"]


def test_a_noisy_force_that_freezes_is_stuck():
    record = yielding(20, 0, 0)
    record["force_kN"] += np.random.default_rng(1).normal(0, 0.02, len(record["force_kN"]))
    assert not open_findings(restraint(record))
    record["force_kN"][150:175] = record["force_kN"][150]
    assert "stuck:record:force_kN" in open_findings(restraint(record))


def test_a_frame_stiffness_in_newtons_is_found():
    assert open_findings(static(stiffening(), frame_stiffness_kN_mm=400_000)) == {"stiff_frame:record:displacement_mm"}
