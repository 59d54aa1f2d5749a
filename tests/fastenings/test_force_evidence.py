"""The rules on evidence in restraint, stiffness, clamping and torsion, and the acceptance of a finding."""

import numpy as np
import pytest
from pytest import approx

from stanchion import InvalidInput
from stanchion.figures import Points
from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.warned import example, run, warned
from tests.support import sheets
from tests.support.spoiling import open_findings

SPIKE = "spike:record:displacement_mm"


def slipping(*slips, dips=False):
    """A spring of 10 kN/mm and a slider, so each cycle gives its slip force."""
    force = [0.0] * 4
    d = [0.0] * 4
    for F in slips:
        start = d[-1]
        force += [*np.linspace(0, F, 11)[1:], *F * np.array([0.65, 1, 0.65, 1, 1] if dips else [1] * 5), F / 2, 0, 0, 0]
        d += [*start + np.linspace(0, F / 10, 11)[1:], *start + F / 10 + 0.3 * np.arange(1, 6)]
        d += [start + 1.5 + F / 20, *[start + 1.5] * 3]
    return {"force_kN": np.array(force), "displacement_mm": np.array(d)}


def spiked(F):
    record = slipping(F, F, F, F)
    record["displacement_mm"][37] += 2
    return record


def spring(k, peaks=(52, 52, 52, 52), low=0.5):
    force = rig.ramps([low, *[level for peak in peaks for level in (peak, low)]], 20)
    return {"force_kN": force, "displacement_mm": force / k}


def restraint(record, **more):
    return run("longitudinal-restraint", {"record": table(record), **more})


def static(record, **more):
    return run("static-stiffness", {"category": "C", "record": table(record), **more})


def accepting(*ids):
    return [{"check": id, "reason": "Seen on the video."} for id in ids]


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


def test_only_loadings_that_reach_the_upper_force_count():
    result = static(spring(100, (22, 22, 22, 52)))
    assert (result["verdict"], result["governing"]) == ("incomplete", "loadings")


def test_a_set_that_does_not_die_away_is_drift():
    record = spring(100)
    record["displacement_mm"] += 0.3 * np.arange(161) / 40
    assert open_findings(static(record)) == {"drift:record:displacement_mm"}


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


def test_a_spike_sets_no_slip_and_is_marked_in_the_figure():
    sent = {name: values.tolist() for name, values in spiked(10).items()}
    plots, result = sheets.figures("fastenings/longitudinal-restraint", {"record": table(sent)}, True)
    assert (result["values"]["F_kN"], open_findings(result)) == (approx(10), {SPIKE})
    assert list(sheets.marks(plots["record"], Points, "Spike")[0].x) == [38]


def test_an_accepted_finding_is_a_deviation():
    finding = restraint(spiked(10))["checks"][-1]
    result = restraint(spiked(10), accepted=accepting(SPIKE))
    assert (result["verdict"], result["checks"][-1]["reason"], warned(result)) == ("pass", finding["reason"], {})
    assert result["deviations"] == [
        {"check": SPIKE, "title": "Spike", "finding": finding["reason"], "reason": "Seen on the video."}
    ]


def test_accepting_one_finding_accepts_no_other():
    record = spiked(10)
    record["force_kN"][8] = 9.9e37
    assert open_findings(restraint(record, accepted=accepting(SPIKE))) == {"overflow:record:force_kN"}


@pytest.mark.parametrize(
    ("record", "id", "verdict", "why"),
    [
        (spiked(6), "longitudinal_restraint", "fail", "a failure cannot be accepted"),
        (slipping(10), "longitudinal_restraint", "incomplete", "only better evidence"),
        (slipping(10), "cycles", "incomplete", "only better evidence"),
        (spiked(10), "spike", "incomplete", "no such check"),
        (slipping(10, 10, 10, 10), "cycles", "pass", "that check passes"),
    ],
)
def test_an_entry_that_accepts_nothing_is_pointed_out(record, id, verdict, why):
    result = restraint(record, accepted=accepting(id))
    assert (result["verdict"], result["deviations"]) == (verdict, [])
    assert why in warned(result)["acceptance_unused"]


@pytest.mark.parametrize("entries", [accepting(SPIKE, SPIKE), [{"check": SPIKE, "reason": " "}]])
def test_an_entry_needs_one_reason(entries):
    with pytest.raises(InvalidInput, match="/accepted"):
        restraint(spiked(10), accepted=entries)
