"""Tables as people type them."""

import json

import numpy as np
import pytest
import xlsxwriter

from stanchion import InvalidInput
from stanchion.schema import Choice, Flag, Number, Request, Text
from stanchion.tables import Spreadsheet, sources
from stanchion.units import without_unit
from stanchion.web.workbench import typed


class Network(Request):
    rows = Spreadsheet(
        "Segments.",
        {
            "label": Text("A name.", default=None),
            "radius_m": Number("Radius.", 0, 1e6),
            "one_way": Flag("One way."),
            "lubricated": Flag("Lubricated.", default=False),
            "new_rail": Flag("New rail.", default=False),
            "observed": Choice("A defect.", ["head_checks", "squats"], default=None),
            "depth_mm": Number("Depth.", 0, 50, default=None),
        },
        aliases={"radius_m": ["R"], "label": ["segment", "id"]},
        gaps={"radius_m": ["straight"]},
        synonyms={"observed": {"head checking": "head_checks", "227": "squats"}},
        most_rows=20,
    )


class Sieving(Request):
    rows = Spreadsheet("Sieves.", {"size_mm": Number("Size.", 0, 100), "passing_percent": Number("Share.", 0, 100)})


def load(table, schema=Network):
    with sources.reading_from(sources.local):
        return schema().validated({"rows": table})["rows"].table


def from_text(tmp_path, text, schema=Network, **more):
    (path := tmp_path / "a.csv").write_text(text, encoding="utf-8")
    return load({"path": str(path), **more}, schema)


def plain(table):
    return {name: [None if cell != cell else cell for cell in own.tolist()] for name, own in table.whole().items()}


WANTED = {
    "label": ["Č1", "12", None],
    "radius_m": [900.5, None, None],
    "one_way": [True, False, True],
    "lubricated": [False] * 3,
    "new_rail": [False] * 3,
    "observed": ["head_checks", None, "squats"],
    "depth_mm": [1.5, None, 4],
}


@pytest.mark.parametrize(
    "text",
    [
        "label,radius_m,one_way,observed,depth_mm\nČ1,900.5,TRUE,head_checks,1.5\n12,,no,,\n,,yes,squats,4\n",
        "Line 7\n\nSegment;R [m];One-way?;Owner;Observed;Depth (cm)\n"
        "Č1;900,5 m;x;a;Head check;0,15\n;;;b;;\n12;straight;;;-;\n;-;X;;Squat;0,4\n",
        "Segment\tRadius\tOne way\tObserved\tDepth\n\t[m]\t\t\tmm\n"
        "Č1\t900.5\t1\thead-checks\t1.5\n12\t\t0\t\t\n\t\tY\tSQUATS\t4\n",
        "ID,Segment,Rail,radius_m,one_way,observed,depth_mm\n"
        "1,Č1,60E1,900.5,x,Head-checking,1.5\n2,12,60E1,Straight,,,\n3,,49E1,,x,227,4\n",
    ],
)
def test_the_ways_people_type_one_table(tmp_path, text):
    assert plain(from_text(tmp_path, text)) == WANTED


def test_a_workbook_and_a_request_give_the_same(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("Notes").write_row(0, 0, ["Drawn by", "A"])
        sheet = book.add_worksheet("Line")
        for place, (name, cells) in enumerate((WANTED | {"label": ["Č1", 12, None]}).items()):
            sheet.write_column(2, place + 1, [name, *cells])
    table = load({"path": str(tmp_path / "a.xlsx")})
    assert plain(table) == plain(load({"columns": WANTED})) == WANTED
    assert (table.place(1), table.reading()["sheet"], table.whole()["one_way"].dtype) == ("Row 5", "Line", np.bool_)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("radius_m,one_way\n900,maybe\n", r"Row 2, column 2 \(one_way\): 'maybe' is neither"),
        ("radius_m,one_way\n1,x\n-5,x\n", r"Row 3, column 1 .*must be from 0"),
        ("radius_m;one_way\n1,500;x\n", "decimal mark or a thousands mark"),
        ("radius_m,one_way\n900,5,x\n", "more cells than there are headers"),
        ("radius_m,one_way\n900\n", "ends after 1 of 2"),
        ("radius_m,one_way\n#REF!,x\n", "not a number"),
        ("radius_m,one_way\n2 km,x\n", "cannot be converted"),
        ("Radius,one_way\n900,x\n", "The unit of 'Radius' is missing"),
        ("radius_m,R [m],one_way\n1,2,x\n", "Several columns could be radius_m"),
        ("radius_m,one_way,lubricatd\n900,x,x\n", "'lubricatd' could be lubricated"),
        ("radius_m,one_way,Lubr.\n900,x,x\n", "'Lubr.' could be lubricated"),
        ("radius_m,one_way,observed\n900,x,wear\n", "one of head_checks, squats"),
        ("radius_m,speed\n900,80\n", "No column was recognised as one_way"),
        ("radius_m,one_way\n", "no rows"),
        ("radius_m,one_way\n" + "1,x\n" * 21, "more than 20 rows"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_place(tmp_path, text, message):
    with pytest.raises(InvalidInput, match=message):
        from_text(tmp_path, text)


def test_a_map_names_other_headers(tmp_path):
    entries = {"radius_m": {"column": "Bogen", "unit": "cm"}, "one_way": {"column": 2}, "lubricated": "none"}
    table = from_text(tmp_path, "Bogen,Richtung,lubricator\n90000,ja,x\n100,,x\n100,nein,\n", map=entries)
    assert (plain(table)["radius_m"], table.given) == ([900, 1, 1], ["radius_m", "one_way"])
    note = "one_way has cells that say no and cells that are empty. The empty ones count as no."
    assert table.reading()["notes"] == [note]


def test_a_declared_unit_is_taken_off_a_name():
    pairs = ("k_rad_m", "rad/m"), ("mass_g_m2", "g/m²"), ("k_v_m_s", "m/s"), ("A_s", ""), ("length_m", "m")
    assert [without_unit(*pair) for pair in pairs] == ["k", "mass", "k_v", "A_s", "length"]


def test_bad_cells_are_named_all_at_once(tmp_path):
    with pytest.raises(InvalidInput) as refusal:
        from_text(tmp_path, "radius_m,one_way\n900,maybe\nwide,x\n900,maybe\ntight,x\n")
    details = [error["detail"] for error in refusal.value.errors]
    assert [detail[:15] for detail in details] == ["Row 3, column 1", "Row 5, column 1", "Row 2, column 2"]
    assert details[2].endswith("The same cell stands in 1 more row.")


def test_rows_keep_the_numbers_that_they_have_in_the_file(tmp_path):
    assert list(from_text(tmp_path, "Line 7\nradius_m,one_way\n900,x\n\n600,x\n").row_numbers) == [3, 5]
    assert list(load({"columns": WANTED}).row_numbers) == [1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        "Size,% passing\n63 µm,4\n1.125mm,62.5%\n",
        "Size [mm];Passing%\n63 um;4\n1,125;62,5\n",
        "Size;Passing\n0,063 mm;4 %\n1,125 mm;62,5 %\n",
        "Size (mm),Percent passing (%)\n0.063,4\n1.125,62.5\n",
        "Size,Passing\nmm,M.-%\n0.063,4\n1.125,62.5\n",
        "Size (mm),Passing (fraction)\n0.063,0.04\n1.125,0.625\n",
    ],
)
def test_a_unit_may_stand_in_the_cell_or_before_the_name(tmp_path, text):
    assert plain(from_text(tmp_path, text, Sieving)) == {"size_mm": [0.063, 1.125], "passing_percent": [4, 62.5]}


@pytest.mark.parametrize("text", ["Size,% passing\n63 µm,4\n2,62\n", "Size (ft),% passing\n2 mm,4\n"])
def test_a_unit_is_never_guessed(tmp_path, text):
    with pytest.raises(InvalidInput, match="is missing or not known"):
        from_text(tmp_path, text, Sieving)


def test_nothing_is_asked_about_a_label(tmp_path):
    assert from_text(tmp_path, "Segment length,radius_m,one_way\n80,900,x\n").given == ["radius_m", "one_way"]


def test_cells_pasted_into_a_form_take_the_words_of_a_file():
    columns = Network().json_schema()["properties"]["rows"]["anyOf"][0]["properties"]["columns"]["properties"]
    text = "label;radius_m;one_way;observed;depth_mm\nČ1;900,5;x;Head check;1,5\n12;Straight;-;;-\n;;ja;227;4\n"
    assert plain(load({"columns": typed.table(text, columns)})) == WANTED


def rows_warned_of(table):
    return {id: message.rpartition(". ")[2] for id, message in table.warnings.items()}


@pytest.mark.parametrize(
    ("row", "count", "warning"),
    [
        ("Total,,2,,", 2, "rows_left_out"),
        ("Summe:", 2, "rows_left_out"),
        (",St. dev.,,,1.5", 2, "rows_left_out"),
        ("Total,900,x,,", 3, "summary_row"),
        ("Average,900,,squat,4", 3, "summary_row"),
        ("Mean Creek,900,,,", 3, "summary_row"),
        ("North total,900,,,", 3, "summary_row"),
        ("North line,,,,", 3, "name_only_row"),
        ("Summit,,no,,", 3, None),
        ("Maxwell,straight,,,", 3, None),
    ],
)
def test_no_summary_or_subheading_passes_in_silence(tmp_path, row, count, warning):
    table = from_text(tmp_path, f"label,radius_m,one_way,observed,depth_mm\nA,600,x,,\n{row}\nB,900,x,,\n")
    assert (table.count, rows_warned_of(table)) == (count, {warning: "Row 3."} if warning else {})


def test_a_numbered_total_is_known_by_its_label(tmp_path):
    table = from_text(tmp_path, "No,label,radius_m,one_way\n1,A,600,x\n2,Total,600,\n")
    assert rows_warned_of(table) == {"summary_row": "Row 3."}


def test_a_merged_subheading_is_left_out(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["label", "radius_m", "one_way"])
        for row, heading in ((1, "North line"), (3, "2. South line")):
            sheet.merge_range(row, 0, row, 2, heading)
            sheet.write_row(row + 1, 0, ["A", 600, True])
    table = load({"path": str(tmp_path / "a.xlsx")})
    assert (list(table.row_numbers), rows_warned_of(table)) == ([3, 5], {"rows_left_out": "Rows 2, 4."})


def test_pasted_rows_are_warned_of_and_all_kept():
    columns = {"label": ["North", "A", "Total"], "radius_m": [None, 0, 600], "one_way": [False] * 3}
    table = load({"columns": columns})
    assert (table.count, rows_warned_of(table)) == (3, {"name_only_row": "Row 1.", "summary_row": "Row 3."})


def test_all_unclear_headers_are_asked_about_at_once(tmp_path):
    text = "Radius,Oneway traffic,lubricatd,Depth (ft)\n900,x,x,1\n"
    with pytest.raises(InvalidInput) as refusal:
        from_text(tmp_path, text)
    (error,) = refusal.value.errors
    offered = json.loads(error["detail"].partition('Add "map": ')[2][:-1].replace("<mm, µm, cm, m, in, mil>", "cm"))
    assert {name: entry["column"] for name, entry in offered.items()} == {
        "radius_m": "Radius",
        "one_way": "Oneway traffic",
        "lubricated": "lubricatd",
        "depth_mm": "Depth (ft)",
    }
    assert plain(from_text(tmp_path, text, map=offered))["radius_m"] == [9]


def test_a_label_that_is_also_a_unit_makes_no_row_of_units(tmp_path):
    table = from_text(tmp_path, "label,radius_m,one_way\nA,,\nB,900,x\n")
    assert (plain(table)["label"], rows_warned_of(table)) == (["A", "B"], {"name_only_row": "Row 2."})


def test_a_code_page_that_was_detected_is_told(tmp_path):
    (path := tmp_path / "a.csv").write_text("label,radius_m,one_way\nСеверный перегон,900,x\n", encoding="cp1251")
    table = load({"path": str(path)})
    assert plain(table)["label"] == ["Северный перегон"]
    assert "cp1251" in table.warnings["text_encoding"]


def test_pasted_headers_are_read_as_those_of_a_file():
    columns = Network().json_schema()["properties"]["rows"]["anyOf"][0]["properties"]["columns"]["properties"]
    assert typed.table("One way\tRadius [cm]\nx\t90000\n", columns) == {"one_way": [True], "radius_m": [900]}
    with pytest.raises(ValueError, match=r"Nearest: radius_m.* Nearest: lubricated"):
        typed.table("raduis_m\tlubricatd\n900\tx\n", columns)
