"""A file with several specimens lets the user pick one, and the blocks of one test are joined."""

import numpy as np
import pytest
import xlsxwriter

from stanchion.tables.files.options import Options
from stanchion.tables.measured.preview import preview
from tests.tables.reading import STATIC, opened, refusal

NAMES = "Force (kN),Displacement (mm)"
TIMED = f"Time (s),{NAMES}"
STIFFNESSES = (100, 200, 400)


def forces(specimen, rows=20):
    """Each specimen has its own number of rows, so that a row too many or too few shows."""
    return [0.5 + i % 50 for i in range(rows + 3 * specimen)]


def lines(specimen, rows=20, *, start=0.0):
    """The rows of a linear spring, with a time if it has a `start`."""
    cells = [f"{force},{force / STIFFNESSES[specimen]}" for force in forces(specimen, rows)]
    return cells if start is None else [f"{start + i / 4},{row}" for i, row in enumerate(cells)]


def stacked(heading, rows=20, start=lambda _: 0.0):
    return [line for i in range(3) for line in (*heading(i), *lines(i, rows, start=start(i)))]


def beside(names, rows, title=(), gap=""):
    groups = [[names(i), *lines(i, rows)] for i in (1, 2, 0)]
    groups = [groups[2], groups[0], groups[1]]
    length = max(map(len, groups))
    padded = [group + [",,"] * (length - len(group)) for group in groups]
    return [*title, *(f",{gap}".join(cells) for cells in zip(*padded, strict=True))]


def labelled(rows, label):
    return [
        f"Specimen,{NAMES}",
        *(f"{label(i, n)},{row}" for i in range(3) for n, row in enumerate(lines(i, rows, start=None))),
    ]


LAYOUTS = {
    "repeated header": lambda rows: stacked(lambda _: [TIMED], rows),
    "no header between": lambda rows: [TIMED, *stacked(lambda _: [], rows)],
    "empty row between": lambda rows: [TIMED, *stacked(lambda _: [""], rows)],
    "title alone": lambda rows: [TIMED, *stacked(lambda i: [f"Specimen {i + 1}"], rows)],
    "commented title": lambda rows: [NAMES, *stacked(lambda i: [f"# Specimen {i + 1}"], rows, lambda _: None)],
    "named, time runs on": lambda rows: stacked(lambda i: ["", f"Probe:,P{i}", TIMED], rows, lambda i: 1e4 * i),
    "titles, no time": lambda rows: stacked(lambda i: [f"Pad C{i}", NAMES], rows, lambda _: None),
    "empty row, no time": lambda rows: stacked(lambda _: ["", NAMES], rows, lambda _: None),
    "results above": lambda rows: stacked(lambda i: ["", f"{i + 1},149.5,7756,39.7", TIMED], rows),
    "numbered names": lambda rows: stacked(lambda i: ["", f"Time (s),Force {i + 1} (kN),Displacement (mm)"], rows),
    "column": lambda rows: labelled(rows, lambda i, _: "ABC"[i]),
    "column of numbers": lambda rows: labelled(rows, lambda i, _: i + 1),
    "column, named once": lambda rows: labelled(rows, lambda i, n: "" if n else "ABC"[i]),
    "side by side": lambda rows: beside(lambda _: TIMED, rows, ["A,,,B,,,C,,"]),
    "side by side, apart": lambda rows: beside(lambda _: TIMED, rows, gap=","),
    "side by side, numbered": lambda rows: beside(lambda i: f"t{i} (s),Force.{i} (kN),Displacement.{i} (mm)", rows),
}


def assert_is_specimen(table, specimen, rows=20):
    columns = table.whole()
    displacement = next(values for name, values in columns.items() if name.startswith("displacement"))
    np.testing.assert_allclose(columns["force_kN"], forces(specimen, rows))
    np.testing.assert_allclose(columns["force_kN"] / displacement, STIFFNESSES[specimen])
    assert table.reading()["rows"] == len(forces(specimen, rows))


@pytest.fixture
def static(read):
    return lambda lines, **options: read("\n".join(lines) + "\n", field=STATIC, **options)


def write_book(path, sheets):
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, line in enumerate(rows):
                sheet.write_row(index, 0, line.split(","))
    return path


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_specimen_can_be_picked_from_text_and_from_a_workbook(static, tmp_path, layout):
    content = LAYOUTS[layout](20)
    book = write_book(tmp_path / "book.xlsx", {"Data": content})
    for reader in (static, lambda _, **options: opened(book, STATIC, **options)):
        assert refusal(reader, content).startswith("The file holds 3 specimens")
        for specimen in range(3):
            table = reader(content, specimen=specimen + 1)
            assert_is_specimen(table, specimen)
            assert f"Only specimen {specimen + 1}" in table.reading()["notes"][-1]


@pytest.mark.parametrize("layout", ["repeated header", "no header between", "column"])
def test_specimens_are_found_beyond_the_start_of_a_long_file(static, layout):
    content = LAYOUTS[layout](9000)
    assert refusal(static, content).startswith("The file holds 3 specimens")
    assert_is_specimen(static(content, specimen=2), 1, 9000)


@pytest.mark.parametrize(
    ("layout", "name"),
    [("side by side", "b"), ("column", "B"), ("named, time runs on", "P1"), ("titles, no time", "Pad C1")],
)
def test_a_specimen_can_be_picked_by_its_name(static, layout, name):
    assert_is_specimen(static(LAYOUTS[layout](20), specimen=name), 1)


def test_the_rows_of_specimens_may_alternate(static):
    header, *rows = LAYOUTS["column"](20)
    mixed = sorted(rows, key=lambda row: float(row.split(",")[1]))
    assert_is_specimen(static([header, *mixed], specimen="C"), 2)


def test_a_specimen_that_the_file_does_not_have_is_refused(static):
    assert "no specimen 4. It has 1 ('A'" in refusal(static, LAYOUTS["column"](20), specimen=4)
    assert "no specimen 2" in refusal(static, [TIMED, *lines(0)], specimen=2)
    assert_is_specimen(static([TIMED, *lines(0)], specimen=1), 0)


def test_a_number_that_is_also_another_specimens_name_is_asked_about(static):
    content = labelled(20, lambda i, _: i + 2)
    assert "the one with 2 in its name" in refusal(static, content, specimen=2)
    assert_is_specimen(static(content, specimen="2"), 0)


def test_a_fault_in_another_specimen_does_not_matter(static):
    content = LAYOUTS["repeated header"](20)
    content[5] = "1.0,n/a,0.045"
    assert refusal(static, content, specimen=1).startswith("Row 6, column 2")
    assert_is_specimen(static(content, specimen=2), 1)


def test_each_specimen_keeps_its_own_units(static):
    content = stacked(lambda i: ["Time,Force,Displacement", "s,N,mm" if i == 1 else "s,kN,mm"])
    np.testing.assert_allclose(static(content, specimen=2).whole()["force_kN"], np.array(forces(1)) / 1000)


def test_a_specimen_may_outlast_its_neighbour_by_a_few_rows(static):
    assert_is_specimen(static(LAYOUTS["side by side"](120), specimen=3), 2, 120)
    assert_is_specimen(static(LAYOUTS["side by side"](120)[:-3], specimen=2), 1, 120)


def test_a_map_picks_a_group_of_columns(static):
    given = {"force_kN": {"column": 2}, "displacement_mm": {"column": 3}}
    assert_is_specimen(static(LAYOUTS["side by side"](20), map=given), 0)
    assert "belongs to another specimen" in refusal(static, LAYOUTS["side by side"](20), map=given, specimen=2)


def test_the_displacements_of_different_specimens_are_not_taken_for_transducers(static):
    content = beside(lambda i: f"Time (s),Force {i + 1} (kN),Displacement {i + 1} (mm)", 20)
    assert "holds 3 specimens" in refusal(static, content, map={"force_kN": {"column": 2}})


def test_numbered_channels_of_one_rig_are_no_specimens(static):
    content = ["Force 1 (kN),Force 2 (kN),LVDT 1 (mm),LVDT 2 (mm)", "1,2,0.5,0.25", "2,3,0.75,0.5"]
    assert len(static(content, map={"force_kN": {"column": 1}}).names) == 3


def test_a_short_table_of_results_is_no_specimen(static):
    content = [NAMES, *lines(0, start=None), "", f"Cycle,{NAMES}", "1,19.5,0.2", "2,19.5,0.2", "3,19.5,0.2"]
    content.insert(-3, "-,kN,mm")
    assert_is_specimen(static(content), 0)


def test_sheets_are_specimens_too(tmp_path):
    sheets = {"Results": ["Fmax (kN),Width (mm)", "19.5,150"]} | {"ABC"[i]: [TIMED, *lines(i)] for i in range(3)}
    book = write_book(tmp_path / "book.xlsx", sheets)
    assert_is_specimen(opened(book, STATIC, specimen=2), 1)
    assert_is_specimen(opened(book, STATIC, specimen="C"), 2)
    assert [specimen["name"] for specimen in preview(book, Options())["specimens"]] == ["A", "B", "C"]


def acquisition(i):
    return ["", f"Data Acquisition,,Time:,{10 * i + 5},s,01.02.2020 10:00:00", "Force,Displacement", "kN,mm"]


@pytest.mark.parametrize(
    "content",
    [
        stacked(lambda _: ["", TIMED], start=lambda i: 100.0 * i),
        stacked(acquisition, start=lambda _: None),
        stacked(lambda i: ["", f"Loading {i + 1}", NAMES], start=lambda _: None),
        [f"Sample,{NAMES}", *(f"{i},{row}" for i, row in enumerate(stacked(lambda _: [], start=lambda _: None)))],
        [f"Specimen,{NAMES}", *(f"A,{row}" for row in stacked(lambda _: [], start=lambda _: None))],
        [f"Step time (s),{NAMES}", *stacked(lambda _: [])],
        [f"Total (s),{TIMED}", *(f"{i},{row}" for i, row in enumerate(stacked(lambda _: [])))],
    ],
    ids=["time runs on", "MTS 793", "loadings", "row numbers", "one name", "step time", "another time runs on"],
)
def test_the_blocks_of_one_test_are_joined(static, content):
    table = static(content)
    assert list(table.whole()["force_kN"]) == [*forces(0), *forces(1), *forces(2)]
    assert not table.warnings


@pytest.mark.parametrize("wrong_time", [0, 1e6])
def test_one_wrong_time_starts_no_specimen(static, wrong_time):
    content = [TIMED, *lines(0)]
    content[10] = f"{wrong_time},9.5,0.095"
    assert_is_specimen(static(content), 0)


def test_blocks_that_nothing_proves_to_be_one_test_are_joined_with_a_warning(static):
    content = [NAMES, *lines(0, start=None)]
    content.insert(11, NAMES)
    table = static(content)
    assert_is_specimen(table, 0)
    assert "above row 13" in table.warnings["blocks_joined"]


def test_the_user_may_say_that_it_is_all_one_test(static):
    assert static(LAYOUTS["repeated header"](20), specimen="all").reading()["rows"] == 20 + 23 + 26


def test_everything_that_is_unclear_is_asked_in_one_answer(read):
    block = "Time (s);Сила (kN);Q (mm)\n" + "".join(f"{i};1,{i}00;2,{i}00\n" for i in range(5))
    detail = refusal(read, (2 * block.replace("Сила", "К")).encode("cp1251"), field=STATIC)
    assert all(f'"{key}"' in detail for key in ("specimen", "encoding", "decimal", "map"))


def test_the_sheet_and_the_columns_are_asked_about_together(tmp_path):
    rows = ["Time (s),Force,Displacement (mm)", *lines(0)]
    book = write_book(tmp_path / "book.xlsx", {"A": rows, "B": rows})
    detail = refusal(lambda path: opened(path, STATIC), book)
    assert '"sheet"' in detail
    assert '"map"' in detail


def test_names_over_the_first_group_serve_every_group(read):
    rows = [f"{i},{force},{force / 100},0,{i},{force},{force / 200},0" for i, force in enumerate(forces(0))]
    text = "\n".join(["Time,Force,Distance,Event,,,,", "s,kN,mm,,,,,", "Sample 1,,,,Sample 2,,,", "", *rows])
    assert "Sample 2" in refusal(read, text)
    columns = read(text, specimen="Sample 2").whole()
    assert columns["force_kN"] == pytest.approx(200 * columns["displacement_mm"])


def test_pads_are_specimens_even_if_the_time_runs_on(read):
    titled = stacked(lambda i: [f"Pad {'ABC'[i]}", TIMED], start=lambda i: 100.0 * i)
    in_column = [f"Pad,{TIMED}", *(f"{'ABC'[i]},{row}" for i in range(3) for row in lines(i, start=100.0 * i))]
    for rows, name in ((titled, "Pad B"), (in_column, "B")):
        assert "holds 3 specimens" in refusal(read, "\n".join(rows))
        assert read("\n".join(rows), specimen=name).whole()["force_kN"].tolist() == forces(1)


def test_a_number_that_stands_in_another_specimens_name_picks_neither(read):
    text = "\n".join(stacked(lambda i: [f"Specimen {(1, 3, 4)[i]}", TIMED]))
    assert "with the name of one in quotation marks" in refusal(read, text)
    assert "the one with 3 in its name" in refusal(read, text, specimen=3)
    assert read(text, specimen="Specimen 3").whole()["force_kN"].tolist() == forces(1)
    assert read(text, specimen=1).whole()["force_kN"].tolist() == forces(0)


def test_the_notes_name_the_sheet_that_was_chosen(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name in ("Pad A", "Pad B"):
            sheet = book.add_worksheet(name)
            for row, cells in enumerate([NAMES.split(","), [1, 0.1], [2, 0.2]]):
                sheet.write_row(row, 0, cells)
    notes = opened(tmp_path / "book.xlsx", STATIC, sheet="pad b").reading()["notes"]
    assert notes == ["The record is read from 'Pad B'."]


def test_the_type_of_a_pad_does_not_hide_the_specimens_name(read):
    titled = stacked(lambda i: [f"Specimen: {'ABC'[i]}", "Pad: EVA", TIMED], start=lambda i: 100.0 * i)
    in_columns = [f"Pad,Specimen,{TIMED}"]
    in_columns += [f"EVA,{'ABC'[i]},{row}" for i in range(3) for row in lines(i, start=100.0 * i)]
    for rows in (titled, in_columns):
        assert read("\n".join(rows), specimen="B").whole()["force_kN"].tolist() == forces(1)
