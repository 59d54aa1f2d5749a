"""Schedules as people type them: headers in any case, units and totals. No case vanishes in silence."""

import json

import pytest

from stanchion import InvalidInput, calculate
from stanchion.batches.plan import Plan
from stanchion.batches.schedule import Schedule
from stanchion.batches.shapes import shape_of
from stanchion.schema import Choice, Number, Request
from stanchion.tables.errors import BadFile


class Anchor(Request):
    d_mm = Number("Diameter of the bar.", 0, 1e3, default=None)
    D_mm = Number("Diameter of the hole.", 0, 1e3, default=None)
    e_mm = Number("Eccentricity.", 0, 1e3, default=None)
    E_MPa = Number("Modulus.", 0, 1e6, default=None)
    N_kN = Number("Force.", 0, 1e6, default=None)
    gamma_kN_m3 = Number("Unit weight.", 0, 100, default=None)
    ratio = Number("A share.", 0, 100, default=None)
    stresses = Choice("Kind of analysis.", ["total", "effective"], default=None)


@pytest.fixture
def read(tmp_path):
    """Give each case's values and the rows of each warning."""

    def cases(text, encoding="utf-8", **table):
        (path := tmp_path / "schedule").write_text(text, encoding=encoding)
        schedule = Schedule(path, table, shape_of(Anchor()), 100)
        plan = Plan.loads(Plan({}, headings=schedule.headings, warnings=schedule.warnings).dumps())
        found = [case.faults or case.varied for case in plan.cases(0, schedule.items())]
        assert len(found) == schedule.count
        return found, {name: message.rpartition(". ")[2] for name, message in plan.warnings.items()}

    return cases


@pytest.mark.parametrize(
    "text",
    [
        '"LABEL","N_KN","GAMMA_KN_M3"\n"A",1500,19\n',
        "Anchors\nLabel;N [MN];Gamma [kN/m³]\nA;1,5;19\n",
        "label,N_kN,gamma_kN_m3\n,kN,kN/m3\nA,1500,19\n",
        "label,N,gamma\nUnit,[N],[kN/m³]\nA,1500000,19\n",
        "label;N_kN;gamma_kN_m3\nA;1,5 MN;19 kN/m³\n",
        "label,N,gamma\nA,1500kN,19 kN/m3\n",
    ],
)
def test_a_header_has_any_case_and_a_unit_stands_anywhere(read, text):
    assert read(text) == ([{"label": "A", "N_kN": 1500, "gamma_kN_m3": 19}], {})


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("label,d_mm\nA,20\n", {"label": "A", "d_mm": 20}),
        ("LABEL,D_mm,d_mm\nA,30,20\n", {"label": "A", "D_mm": 30, "d_mm": 20}),
        ("D [cm],d [cm]\n3,2\n", {"D_mm": 30, "d_mm": 20}),
        ("E_MM,E [MPA]\n5,200\n", {"e_mm": 5, "E_MPa": 200}),
    ],
)
def test_fields_that_differ_only_by_case_are_kept_apart(read, text, values):
    assert read(text)[0] == [values]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("LABEL,D_MM\nA,20\n", "'D_MM' could be d_mm or D_mm"),
        ("n_kn,d_mm\n5,20\n", "'d_mm' could be d_mm or D_mm"),
        ("label,N_kN\n,MN\nA,1.5\n", "'N_kN' says kN, but the row below it says MN"),
        ("label,N_kN\n,t\nA,1.5\n", "the row below it says t"),
        ("label,N\nA,1500\n", "The unit of 'N' is missing"),
        ("label,N (N)\nA,1500\n", "The header says N, but N_kN is in kN"),
        ("label,gamma [kg/m3]\nA,1900\n", "is missing or not known"),
        ("label,ratio [%]\nA,35\n", "ratio is a plain number"),
        ('"Mark","Pull"\n"A",1500\n', "Unknown field 'Mark'"),
        ('"label";"N_kN"\n"A";1\n"B"x;2\n', "Row 3 has a stray quotation mark"),
        ("LABEL,N_KN\nA,1\nLABEL,N_KN,RATIO\nB,2,1\n", "Rows 1 and 3 both name fields"),
    ],
)
def test_a_refusal_names_its_real_cause(read, text, words):
    with pytest.raises(BadFile) as refused:
        read(text)
    assert words in str(refused.value)


def test_a_mapped_header_has_its_fields_unit_unless_it_names_another(read):
    given = {"e_mm": {"column": 1}}
    assert read("Offset (clear)\n5\n", map=given)[0] == [{"e_mm": 5}]
    with pytest.raises(BadFile, match="The header says ft"):
        read("Offset (ft)\n5\n", map=given)


def test_all_unclear_headers_are_asked_about_at_once(read):
    text = "Drawn by,Gama [kN/m3],N\nus,19,1.5\n"
    with pytest.raises(BadFile) as refused:
        read(text)
    rest, _, offered = str(refused.value).partition('. Add "map": ')
    given = json.loads(offered[:-1].replace("<kN, N, daN, lbf, kip, kgf, gf, µN, MN, mN>", "MN"))
    ignored = json.loads(rest.partition('"ignore": ')[2])
    assert read(text, map=given, ignore=ignored)[0] == [{"gamma_kN_m3": 19, "N_kN": 1500}]


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("Total,30,1500", "rows_left_out"),
        ("SUM,,999", "rows_left_out"),
        ("Total,,", "rows_left_out"),
        ("Mean,15,750", "rows_left_out"),
        (",Total,1500", "rows_left_out"),
        ("Total,20,1500", "summary_row"),
        ("Mean,15,900", "summary_row"),
        ("Total north,30,1500", "summary_row"),
        ("Ground floor,,", "name_only_row"),
    ],
)
def test_a_total_is_left_out_only_if_it_is_no_case(read, row, warning):
    cases, warnings = read(f"label,e_mm,N_kN\nDead,10,1000\nLive,20,500\n{row}\n")
    assert (len(cases), warnings) == (2 if warning == "rows_left_out" else 3, {warning: "Row 4."})


def test_subtotals_are_left_out_too(read):
    cases, warnings = read("label,N_kN\nA,1\nB,2\nSubtotal,3\nC,4\nSubtotal,4\nTotal,7\n")
    assert ([case["label"] for case in cases], warnings) == (["A", "B", "C"], {"rows_left_out": "Rows 4, 6, 7."})


def test_words_that_are_also_units_or_totals_stay_cases(read):
    assert read("stresses,N_kN\neffective,5\ntotal,5\n")[0][1] == {"stresses": "total", "N_kN": 5}
    assert len(read("label,N_kN,stresses\nA,5,total\nTotal,5,total\n")[0]) == 2
    assert read("label,N_kN\nA,\nB,5\n")[0] == [{"label": "A"}, {"label": "B", "N_kN": 5}]


def test_a_batch_tells_what_was_left_out_and_how_its_text_was_decoded(tmp_path, column):
    path = tmp_path / "schedule.csv"
    path.write_text("LABEL,LENGTH_M\nСеверная колонна,4\nЮжная колонна,5\nTotal,9\n", encoding="cp1251")
    result = calculate("columns/check/batch", {"base": column, "table": {"path": path}})
    warnings = {warning["id"]: warning["message"] for warning in result["warnings"]}
    assert [case["label"] for case in result["cases"]] == ["Северная колонна", "Южная колонна"]
    assert warnings["rows_left_out"].endswith("Row 4.")
    assert "cp1251" in warnings["text_encoding"]


def test_a_path_in_upper_case_finds_any_item_of_a_list(tmp_path, column):
    path = tmp_path / "schedule.csv"
    path.write_text("LOADS[0].N_ED_KN,Loads.1.N_Ed [MN]\n3000,2\n", encoding="utf-8")
    (case,) = calculate("columns/check/batch", {"base": column, "table": {"path": path}})["cases"]
    assert case["varied"] == {"loads.0.N_Ed_kN": 3000, "loads.1.N_Ed_kN": 2000}
    path.write_text("N_Ed_kN\n3000\n", encoding="utf-8")
    with pytest.raises(InvalidInput, match=r"Nearest: loads\.0\.N_Ed_kN"):
        calculate("columns/check/batch", {"base": column, "table": {"path": path}})


@pytest.mark.parametrize("word", ["Итого", "合計", "합계"])
def test_a_total_is_known_in_the_scripts_that_are_detected(read, word):
    assert len(read(f"label,N_kN\nA,1\nB,2\n{word},3\n")[0]) == 2


@pytest.mark.parametrize("cell", ["300 t", "3 mn", "4 m"])
def test_a_cell_with_a_unit_that_is_not_converted_says_so(tmp_path, column, cell):
    (tmp_path / "cases.csv").write_text(f"label,loads.0.N_Ed_kN\nA,{cell}\n")
    result = calculate("columns/check/batch", {"base": column, "table": {"path": str(tmp_path / "cases.csv")}})
    assert f"unit of '{cell}' cannot be converted" in result["cases"][0]["error"]["detail"]
