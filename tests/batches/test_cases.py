"""What a batch's cases are, and what they add up to. Expected results are those of single runs."""

import copy
import itertools

import numpy as np
import pytest

from stanchion import InvalidInput, calculate, registry

CHECK = "columns/check"


def batch(request, name=CHECK):
    return calculate(f"{name}/batch", request)


def faults(request, name=CHECK):
    with pytest.raises(InvalidInput) as refused:
        batch(request, name)
    return {error["pointer"]: error["detail"] for error in refused.value.errors}


@pytest.mark.parametrize("calculation", registry.calculations(), ids=lambda calculation: calculation.name)
def test_every_calculation_takes_a_batch(calculation):
    found = batch({"base": calculation.example, "cases": [{}]}, calculation.name)
    assert found["cases"][0]["result"] == calculate(calculation.name, calculation.example)
    assert found["verdict"] == found["cases"][0]["verdict"]


def test_objects_are_merged_and_lists_replaced(column):
    before = copy.deepcopy(column)
    case = {"section": {"b_mm": 420}, "loads": [{"N_Ed_kN": 900, "N_G_Ed_kN": 500}]}
    first, second = batch({"base": column, "cases": [case, {}]})["cases"]
    assert first["result"] == calculate(CHECK, column | case | {"section": column["section"] | {"b_mm": 420}})
    assert first["varied"] == {"section.b_mm": 420, "loads.0.N_Ed_kN": 900, "loads.0.N_G_Ed_kN": 500}
    assert second["result"] == calculate(CHECK, column)
    assert column == before


def test_another_type_keeps_only_the_fields_that_it_has(column):
    column["section"]["bars"] = []
    expected = calculate(CHECK, column | {"section": {"type": "partially_encased", "profile": "HEB 260"}})
    for form in (
        {"cases": [{"section": {"type": "partially_encased"}}]},
        {"sweep": {"section.type": ["partially_encased"]}},
    ):
        assert batch({"base": column, **form})["cases"][0]["result"] == expected


def test_an_encased_profile_does_not_become_the_core_of_a_tube(column):
    tube = {"type": "filled_circular", "d_mm": 457, "t_mm": 8, "bars": []}
    (case,) = batch({"base": column, "cases": [{"section": tube}]})["cases"]
    assert case["result"] == calculate(CHECK, column | {"section": tube})


def test_a_sweep_is_the_full_grid_with_the_last_path_fastest(column):
    sweep = {"length_m": [3, 4], "section.b_mm,section.h_mm": [400, [420, 440]], "loads[0].N_Ed_kN": [3100, 3200, 3300]}
    cases = batch({"base": column, "sweep": sweep})["cases"]
    grid = itertools.product([3, 4], [(400, 400), (420, 440)], [3100, 3200, 3300])
    for case, (length, (b, h), N) in zip(cases, grid, strict=True):
        section, load = column["section"] | {"b_mm": b, "h_mm": h}, column["loads"][0] | {"N_Ed_kN": N}
        assert case["result"] == calculate(CHECK, column | {"length_m": length, "section": section, "loads": [load]})
    assert cases[-1]["label"] == "length_m = 4, b_mm = 420, h_mm = 440, N_Ed_kN = 3300"


def test_a_table_in_the_request_adds_list_items_in_any_order(column):
    columns = {"loads.2.N_Ed_kN": [7, "", 7], "loads.1.N_Ed_kN": ["5", None, ""], "# note": ["a", "b", "c"]}
    full, plain, gap = batch({"base": column, "table": {"columns": columns}})["cases"]
    assert full["result"] == calculate(CHECK, column | {"loads": [*column["loads"], {"N_Ed_kN": 5}, {"N_Ed_kN": 7}]})
    assert plain["result"] == calculate(CHECK, column)
    assert gap["error"]["detail"] == "Row 3: loads.2.N_Ed_kN: loads.1 must be given before item 2 can be."


@pytest.mark.parametrize(
    "bad", [{"length_m": -1}, {"lenght_m": 5}, {"length_m": None}, {"length_m": np.nan}, 7, {"length_m": 10**30}]
)
def test_a_bad_case_fails_alone_and_the_batch_cannot_pass(column, bad):
    found = batch({"base": column, "cases": [{}, bad, {}]})
    assert [case["status"] for case in found["cases"]] == ["succeeded", "failed", "succeeded"]
    assert (found["verdict"], found["values"]["errors"], found["values"]["pass"]) == ("incomplete", 1, 2)
    assert found["cases"][1]["error"]["detail"].startswith("Case 1: ")
    assert "case_errors" in [warning["id"] for warning in found["warnings"]]


def test_nan_in_a_column_is_not_an_empty_cell(column):
    cases = batch({"base": column, "table": {"columns": {"length_m": np.array([4, np.nan])}}})["cases"]
    assert [case["status"] for case in cases] == ["succeeded", "failed"]


def test_the_worst_case_sets_the_verdict(column):
    found = batch({"base": column, "sweep": {"loads.0.N_Ed_kN": [3000, 5200, 5000, -1]}})
    worst = found["cases"][1]
    assert (found["verdict"], found["governing_case"], found["utilisation"]) == ("fail", 1, worst["utilisation"])
    unstable = batch({"base": column, "sweep": {"loads.0.N_Ed_kN": [3000, 90_000]}})
    assert (unstable["verdict"], unstable["utilisation"]) == ("fail", None)


def test_past_a_thousand_cases_each_is_in_short(column):
    found = batch({"base": column, "sweep": {"length_m": np.linspace(3, 5, 1001)}})
    alone = calculate(CHECK, column)
    assert found["cases"][-1] == {"label": "length_m = 5.0", "verdict": "pass", "utilisation": alone["utilisation"]}
    assert [case["utilisation"] for case in found["cases"]] == sorted(case["utilisation"] for case in found["cases"])


def test_too_many_cases_are_refused_before_any_is_made(column):
    values = list(range(10_000))
    sweep = {"length_m": values, "L_cr_y_m": values, "L_cr_z_m": values}
    assert "this has 1,000,000,000,000" in faults({"base": column, "sweep": sweep})["/sweep"]
    assert "at most 100,000" in faults({"base": column, "cases": [{}] * 100_001})["/cases"]


@pytest.mark.parametrize(
    ("form", "pointer", "words"),
    [
        ({}, "", "Give one of"),
        ({"cases": [{}], "sweep": {"length_m": [1]}}, "", "Give one of"),
        ({"cases": []}, "/cases", "at least one"),
        ({"sweep": {"length_m": 5}}, "/sweep/length_m", "Expected a list"),
        ({"sweep": {"lenght_m": [5]}}, "/sweep/lenght_m", "Nearest: length_m"),
        ({"sweep": {"N_Ed_kN": [5]}}, "/sweep/N_Ed_kN", "Nearest: loads.0.N_Ed_kN"),
        ({"sweep": {"loads.N_Ed_kN": [5]}}, "/sweep/loads.N_Ed_kN", "as in loads.0"),
        ({"sweep": {"length_m.x": [5]}}, "/sweep/length_m.x", "no fields"),
        ({"sweep": {"length_m": [5], "length_m,steel": [1]}}, "/sweep/length_m,steel", "twice"),
        ({"sweep": {"length_m,steel": [[1]]}}, "/sweep/length_m,steel/0", "Give 2 values"),
        ({"table": {"columns": {"length_m": [1], "steel": ["a", "b"]}}}, "/table/columns", "one length"),
        ({"base": {"section": {"b": 1}}, "cases": [{}]}, "/base/section/b", "Nearest: b_mm"),
        ({"cases": [{"label": "\ud800"}]}, "/cases/0/label", "not text"),
    ],
)
def test_what_is_wrong_with_every_case_refuses_the_batch(column, form, pointer, words):
    assert words in faults({"base": column} | form)[pointer]


def test_a_sweep_key_of_endless_paths_is_one_fault(column):
    found = faults({"base": column, "sweep": {"length_m," * 10_000 + "length_m": [3]}})
    assert found == {"/sweep": "One key may name at most 10,000 paths."}
