"""Gradings, the filter rules and the frost class."""

import math

import pytest
import xlsxwriter

from tests.support import sheets
from tests.track.samples import by_id, faults, grading, run


def straight(finest, ratio):
    """In log size, from nothing at `finest` to all at `ratio` times that: d_x = finest × ratio^(x/100)."""
    shares = [70, 0, 100, 33]
    return grading([finest * ratio ** (share / 100) for share in shares], shares)


def request(earth=None, layer=None, **more):
    courses = {"earth": {"E_v2_MPa": 50} | ({"grading": earth} if earth else {})}
    return {"line": "v160", **courses, **({"layer": {"grading": layer}} if layer else {}), **more}


def test_a_straight_curve_has_closed_forms():
    result = run("formation", request(straight(0.001, 100), straight(0.05, 900)))
    sizes = {f"d{share}_mm": 0.05 * 900 ** (share / 100) for share in (10, 15, 60, 85)}
    fines = 100 * math.log(0.063 / 0.05) / math.log(900)
    assert result["values"]["layer"] == pytest.approx(sizes | {"U": 30, "fines_percent": fines})
    assert [check["utilisation"] for check in result["checks"][1:]] == pytest.approx(
        [15 / 30, fines / 5, 0.004 * 100**0.15 / sizes["d15_mm"], sizes["d15_mm"] / (0.004 * 100**0.85)]
    )


def test_nothing_is_extrapolated():
    result = run("formation", request(grading([0.002, 0.02], [20, 80]), grading([0.125, 2, 32], [12, 40, 100])))
    assert [check["verdict"] for check in result["checks"][1:]] == ["incomplete"] * 4
    assert (result["values"]["frost_class"], result["values"]["layer"]["d10_mm"]) == (None, None)


@pytest.mark.parametrize(("role", "is_checked"), [("filter", False), ("earth_heavy", False), ("reinforcement", True)])
def test_a_geosynthetic_that_separates_takes_over_the_retention(role, is_checked):
    checks = by_id(run("formation", request(straight(0.001, 9), straight(1, 9), geosynthetic={"role": role}))["checks"])
    assert ("retention" in checks, "drainage" in checks) == (is_checked, True)


@pytest.mark.parametrize(
    ("size", "passing", "is_fat", "frost_class"),
    [
        ([0.063, 0.1, 9], [5, 10, 60], False, "F1"),
        ([0.063, 0.1, 9], [5.1, 10, 60], False, "F2"),
        ([0.05, 0.063, 0.3], [10, 15, 60], False, "F1"),
        ([0.063, 0.1, 1.14], [9, 10, 60], False, "F1"),  # U = 11.4, where the limit is 9 %
        ([0.063, 0.1, 1.15], [9, 10, 60], False, "F2"),
        ([0.063, 0.2], [15, 60], False, "F2"),
        ([0.063, 0.2], [15.1, 60], False, "F3"),
        ([0.063, 0.2], [40, 60], True, "F3"),
        ([0.063, 0.2], [41, 60], True, "F2"),
        ([0.063, 0.2], [41, 60], False, "F3"),
    ],
)
def test_frost_classes_at_their_limits(size, passing, is_fat, frost_class):
    earth = {"soil": "sand", "fat_clay": is_fat, "grading": grading(size, passing)}
    assert run("formation", {"line": "v80", "earth": earth})["values"]["frost_class"] == frost_class


def test_a_washing_on_one_sieve_gives_the_fines_and_the_frost_class():
    washed = request(grading([0.063], [22]), grading([0.063], [7]))
    result = run("formation", washed)
    verdicts = [by_id(result["checks"])[id]["verdict"] for id in ("layer_fines", "uniformity")]
    assert (result["values"]["frost_class"], verdicts) == ("F3", ["fail", "incomplete"])
    assert "grading" in sheets.figures("track/formation", washed, drawn=True)[0]


def test_a_requests_shares_under_1_percent_are_taken_with_a_warning():
    result = run("formation", request(layer=grading([0.063], [0.8])))
    assert result["values"]["layer"]["fines_percent"] == 0.8
    assert "fractions" in by_id(result["warnings"])["layer_grading"]["message"]


def test_a_running_totals_rounding_errors_are_dropped():
    result = run("formation", request(grading([0.063, 2, 8], [-1.4e-14, 60.00000000000001, 100.00000000000001])))
    assert result["tables"]["earth_grading"]["passing_percent"] == [0, 60, 100]


def test_a_level_stretch_gives_its_least_size_and_warns():
    result = run("formation", request(layer=grading([0.063, 0.2, 2, 30], [2, 15, 15, 100])))
    assert (result["values"]["layer"]["d15_mm"], "layer_grading" in by_id(result["warnings"])) == (0.2, True)


@pytest.mark.parametrize(
    "text",
    [
        "Sample 4\nSieve,Retained (g),% passing\n8 mm,0,100\n4 mm,,\n2 mm,380,62\n63 µm,580,4\nPan,40,0\nTotal,1000,\n",
        "Siebweite [mm];Rückstand [%];Durchgang [M.-%]\n0,063;58;4,0\n2;38;62,0\n4;-;-\n8;0;100\n",
        "Particle size (µm)\tPercent finer\n8000\t100%\n4000\tn/a\n2000\t62%\n63\t4%\n",
    ],
)
def test_a_laboratorys_table(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text, "utf-8")
    result = run("formation", request({"path": str(path)}))
    assert result["tables"]["earth_grading"] == {"size_mm": [0.063, 2, 8], "passing_percent": [4, 62, 100]}
    assert "Sieves with no reading are left out: 1 of the earth." in result["assumptions"]


def test_a_warning_of_rows_names_its_table(tmp_path):
    (path := tmp_path / "a.csv").write_text("Sieve (mm),% passing\n8,100\n0.063,4\nTotal,100\n")
    warnings = by_id(run("formation", request(grading([1, 2], [5, 90]), {"path": str(path)}))["warnings"])
    assert warnings["rows_left_out"]["message"] == "/layer/grading: A total, mean or subheading is left out. Row 4."


def test_a_workbooks_per_cent_format_is_refused_until_it_is_declared(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Sieve (mm)", 0.063, 2, 8])
        sheet.write_column(0, 1, ["Passing (%)", 0.04, 0.62, 1], book.add_format({"num_format": "0%"}))
    assert "look like fractions" in faults("formation", request({"path": str(path)}))[0]
    declared = {"path": str(path), "map": {"passing_percent": {"column": 2, "unit": "fraction"}}}
    assert run("formation", request(declared))["tables"]["earth_grading"]["passing_percent"] == [4, 62, 100]


@pytest.mark.parametrize(
    ("size", "passing", "words"),
    [
        ([2, 1, 4], [30, 40, 100], "30 % at 2 mm (row 1 (index 0)) is less than 40 % at 1 mm"),
        ([1, 1, 4], [30, 40, 100], "two readings"),
        ([1, None, 4], [30, 40, 100], "a share but no size"),
        ([1, 2], [None, None], "No sieve has a reading"),
        ([0, 2], [30, 40], "must be from"),
    ],
)
def test_an_unsound_grading_is_refused(size, passing, words):
    [fault] = faults("formation", request(grading(size, passing)))
    assert (fault.startswith("/earth/grading"), words in fault) == (True, True)
