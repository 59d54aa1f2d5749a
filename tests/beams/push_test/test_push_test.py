import math

import numpy as np
import pytest
from pytest import approx

from tests.beams.support import faults, pointers, run, verdicts, warned

SERIES = {"n_connectors": 8, "f_u_MPa": 450, "f_ut_MPa": 500}
PEAKS = (800, 810, 820)
"""The characteristic load on a specimen is then 720 kN."""


def specimen(force, slip):
    return {"record": {"columns": {"force_kN": list(force), "slip_mm": list(slip)}}}


def plain(peak):
    """It loses a tenth of its peak in each mm from 8 mm on."""
    return specimen([0, peak, peak, 0], [0, 2, 8, 18])


def series(*specimens, **changes):
    return run("push-test", SERIES | {"specimens": list(specimens)} | changes)


@pytest.mark.parametrize(("end", "verdict"), [(0, "fail"), (300, "incomplete")])
def test_a_plainly_brittle_specimen_fails_a_series_that_is_too_short(end, verdict):
    """The force falls through 200 kN at 2 + 0.75 × 2 = 3.5 mm, unless the record stops above that."""
    result = series(specimen([0, 800, end], [0, 2, 4]), plain(810))
    assert (result["verdict"], result["values"]["P_Rk_kN"]) == (verdict, None)
    assert [check["capacity"] for check in result["checks"][1:]] == ([] if end else [approx(0.9 * 3.5)])


def with_first(force, slip):
    return series(specimen(force, slip), *map(plain, PEAKS[1:]))


def first_slip(result):
    return result["tables"]["specimens"]["delta_u_mm"][0]


def test_the_minimum_rule_holds_up_to_10_percent():
    result = series(*map(plain, (720, 800, 880)))
    expected = {"method": "minimum", "P_Rk_kN": 81, "P_Rd_kN": 81 * 0.9 / 1.25, "delta_uk_mm": 0.9 * 9}
    assert result["values"] == approx(expected | {"P_mean_kN": 100, "deviation": 0.1})
    assert (verdicts(result), warned(result)) == ({"series": "pass", "ductility": "pass"}, set())


def test_material_that_is_weaker_than_specified_gives_no_gain():
    assert series(*map(plain, PEAKS), f_ut_MPa=400)["values"]["P_Rd_kN"] == approx(90 / 1.25)


@pytest.mark.parametrize(("step", "V"), [(96, 0.10), (160, 0.2 * math.sqrt(2 / 5))])
def test_the_statistical_rule(step, V):
    """Student's t for 95 % and five degrees of freedom is 2.015048."""
    values = series(*map(plain, (800 - step, 800, 800, 800, 800, 800 + step)))["values"]
    assert (values["method"], values["P_Rk_kN"]) == ("statistical", approx(100 * (1 - 2.015048 * math.sqrt(7 / 6) * V)))


@pytest.mark.parametrize("peaks", [(800,), (800, 801), (700, 800, 801, 802, 900), (10, 11, 12, 13, 14, 900)])
def test_too_few_or_too_scattered_give_no_resistance(peaks):
    result = series(*map(plain, peaks))
    assert verdicts(result) == {"series": "incomplete"}
    assert {result["values"][name] for name in ("method", "P_Rk_kN", "P_Rd_kN", "delta_uk_mm")} == {None}
    assert result["tables"]["specimens"]["delta_u_mm"] == [None] * len(peaks)


@pytest.mark.parametrize(
    ("force", "slip", "delta_u"),
    [
        ([0, 800, 600, 760, 680], [0, 3, 5, 8, 10], 9),  # it recovers after a dip
        ([0, 800, 780, 0], [0, 3, 9, 8], 9),  # it springs back as it is unloaded
        ([0, 800, 640, 800, 0], [0, 3, 10, 8, 7], 9),  # the slip falls as the load rises through the level
        ([0, 800, 720, 720, 100], [0, 3, 7, 9, 12], 9),  # it stays exactly on the level
        ([0, 800, 760, 680, 0], [0, 3, 8, 10, -25], 9),  # the transducer falls off
    ],
)
@pytest.mark.parametrize(("force_sign", "slip_sign"), [(1, 1), (-1, 1), (1, -1), (-1, -1)])
def test_the_largest_slip_under_the_load(force, slip, delta_u, force_sign, slip_sign):
    result = with_first([force_sign * F for F in force], [slip_sign * s for s in slip])
    assert (first_slip(result), warned(result)) == (approx(delta_u), set())


@pytest.mark.parametrize("sign", [1, -1])
def test_an_offset_against_the_travel_is_not_turned_into_slip(sign):
    """The specimen slips 3 mm in all, from a reading of -10 mm."""
    result = with_first([0, 800, 800, 0], [sign * slip for slip in (-10, -9, -8, -7)])
    assert (first_slip(result), result["verdict"], warned(result)) == (approx(-7.9), "fail", {"slip_offset"})


def test_random_records_agree_with_a_dense_resampling():
    rng, places = np.random.default_rng(1), np.linspace(0, 20, 100_001)
    for _ in range(20):
        force, slip = np.r_[0, 800, rng.uniform(500, 800, 19)], np.r_[0, 1, 1 + np.cumsum(rng.uniform(-0.5, 1, 19))]
        dense = [np.interp(places, np.arange(21), values) for values in (force, slip)]
        assert first_slip(with_first(force, slip)) == approx(dense[1][dense[0] >= 720].max(), abs=3e-4)


def test_a_record_that_is_stopped_under_load_cannot_fail():
    stopped, brittle = specimen([0, 800, 790], [0, 3, 5]), specimen([0, 810, 0], [0, 3, 4])
    result = series(stopped, plain(810), plain(820))
    assert (result["verdict"], result["utilisation"]) == ("incomplete", approx(6 / 4.5))
    assert warned(result) == {"record_ends_early"}
    assert series(stopped, brittle, plain(820))["verdict"] == "fail"
    assert with_first([0, 800, 790], [0, 3, 7])["verdict"] == "pass"
    assert with_first([0, 800], [0, 0])["verdict"] == "incomplete"


def test_a_specimen_below_the_fractile_has_no_slip_capacity():
    result = series(*map(plain, (500, *range(800, 811))))
    assert (first_slip(result), result["verdict"], result["utilisation"]) == (0, "fail", None)


def test_doubtful_records_are_warned_of():
    assert warned(series(*map(plain, (800, 800, 810)))) == {"duplicate_records"}
    assert warned(with_first([0, 800, 800, 0], [4, 6, 8, 9])) == {"slip_offset"}
    broken_between_readings = with_first([0, 800, 0], [0, 5, 25])
    assert (first_slip(broken_between_readings), warned(broken_between_readings)) == (approx(7), {"slip_interpolated"})


def test_records_that_are_no_tests_are_refused_together():
    specimens = [specimen([0, 0], [0, 1]), specimen([5], [1]), specimen([0, 1], [0])]
    assert pointers("push-test", SERIES | {"specimens": specimens}) == {f"/specimens/{k}/record" for k in range(3)}


def in_a_file(folder, header, *columns):
    file = folder / "record.csv"
    np.savetxt(file, np.column_stack(columns), "%.6f", ";", header=header, comments="", encoding="utf-8")
    return [{"record": {"path": str(file)}}, *map(plain, PEAKS[1:])]


FORCE, SLIP = np.array([0, 800, 800, 0]), np.array([0, 2, 8, 18])


@pytest.mark.parametrize(
    ("header", "columns", "warnings"),
    [
        ("Load (N);Stroke (mm);Slip (mm)", (1000 * FORCE, 2 * SLIP, SLIP), set()),
        ("Kraft [kN];Weg [mm];LVDT 1 [mm];LVDT 2 [mm]", (-FORCE, 2 * SLIP, 0.9 * SLIP, -1.1 * SLIP), set()),
        ("Force (kN);Slip 1 (mm);Slip 2 (mm)", (FORCE, 0.2 * SLIP, 1.8 * SLIP), {"transducers_disagree"}),
        ("Force (kN);Displacement (mm)", (FORCE, SLIP), {"machine_travel"}),
    ],
)
def test_a_machines_file(tmp_path, header, columns, warnings):
    result = series(*in_a_file(tmp_path, header, *columns))
    assert (first_slip(result), warned(result)) == (approx(9), warnings)


def test_uplift_is_never_averaged_into_the_slip(tmp_path):
    specimens = in_a_file(tmp_path, "Force (kN);Slip 1 (mm);Uplift 2 (mm)", FORCE, SLIP, SLIP / 9)
    [(pointer, detail)] = faults("push-test", SERIES | {"specimens": specimens})
    assert (pointer, "Uplift 2" in detail) == ("/specimens/0/record", True)


def test_a_load_per_stud_is_not_taken_for_the_specimens(tmp_path):
    specimens = in_a_file(tmp_path, "Load per stud (kN);Slip (mm)", FORCE / 8, SLIP)
    assert pointers("push-test", SERIES | {"specimens": specimens}) == {"/specimens/0/record"}
    specimens = in_a_file(tmp_path, "Load per connector (kN);Total load (kN);Slip (mm)", FORCE / 8, FORCE, SLIP)
    assert series(*specimens)["values"]["P_Rk_kN"] == approx(90)


def test_a_long_record_is_read_whole_and_drawn_thinned(tmp_path):
    slip = np.linspace(0, 18, 90_001)
    result = series(*in_a_file(tmp_path, "force_kN;slip_mm", np.interp(slip, SLIP, FORCE), slip))
    curve = result["curves"][0]
    assert (first_slip(result), max(curve["P_kN"]), curve["slip_mm"][-1]) == approx((9, 100, 18))
    assert len(curve["P_kN"]) < 1010
    specimens = in_a_file(tmp_path, "force_kN;slip_mm", 0 * slip, slip)
    assert pointers("push-test", SERIES | {"specimens": specimens}) == {"/specimens/0/record"}
