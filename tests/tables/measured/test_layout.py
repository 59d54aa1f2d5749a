"""No row is lost, shifted or made up without a word, in a short file or in a long one."""

import numpy as np
import pytest
import xlsxwriter

from stanchion.tables.files import arrow_csv
from tests.tables.reading import STATIC, TREND, opened, refusal

NAMES = "Force (kN),Displacement (mm)"
LEADS = {
    "number": ("Time (s)", lambda i: f"{i / 4:.2f}"),
    "stamp": ("Timestamp", lambda i: f"2026-01-05 {i // 3600:02}:{i // 60 % 60:02}:{i % 60:02}"),
    "text": ("Phase", lambda _: "loading"),
}
any_lead = pytest.mark.parametrize("lead", LEADS)
any_length = pytest.mark.parametrize("rows", [60, 24_000], ids=["short", "compiled"])


def record(rows, lead="number", name="", cell=""):
    title, first = LEADS[lead]
    return [f"{title},{NAMES}{name}", *(f"{first(i)},{i % 50}.25,0.125{cell}" for i in range(rows))]


@pytest.fixture
def static(read):
    return lambda lines, **options: read("\n".join(lines) + "\n", field=STATIC, **options)


@any_length
@pytest.mark.parametrize("closed_after", [None, 3, 15])
def test_a_stray_quote_swallows_no_rows(static, rows, closed_after):
    lines = record(rows, name=",Note", cell=",ok")
    lines[-25] = lines[-25].replace("ok", '"pump fault')
    if closed_after:
        lines[closed_after - 25] += '"'
    assert len(static(lines).whole()["force_kN"]) == rows


@any_length
def test_a_note_may_have_a_line_break(static, rows):
    lines = record(rows, name=",Note", cell=",ok")
    lines[-25] = lines[-25].replace("ok", '"pump fault,\nfixed"')
    assert len(static(lines).whole()["force_kN"]) == rows


@any_length
def test_a_row_that_lost_a_cell_is_refused(static, rows):
    lines = record(rows, name=",Temp (C)", cell=",21.5")
    lines[-9] = "12.50,0.125,21.5"
    assert refusal(static, lines).startswith(f"Row {rows - 7} has 3 cells for 4 columns")
    lines[-9] = "12.50,3.25,0.125,"
    assert len(static(lines).whole()["force_kN"]) == rows


def test_a_sparse_last_column_or_a_note_may_be_left_off(static):
    sparse = [line + ",21.5" * (i % 10 == 0) for i, line in enumerate(record(60)[1:])]
    noted = [line + ",ok" * (i != 30) for i, line in enumerate(record(60)[1:])]
    for name, lines in (("Temp (C)", sparse), ("Note", noted)):
        assert static([f"Time (s),{NAMES},{name}", *lines]).reading()["rows"] == 60


@pytest.mark.parametrize("gaps", [[30], range(1, 60, 2)], ids=["once", "often"])
def test_a_gap_in_aligned_columns_shifts_nothing(static, gaps):
    def lines(blank):
        rows = [
            ["" if i in gaps and at == blank else cell for at, cell in enumerate((f"{i}.5", "3.25", "0.125", "21.5"))]
            for i in range(60)
        ]
        return ["Time(s) Force(kN) Displacement(mm) Temp(C)", *("".join(f"{cell:>9}" for cell in row) for row in rows)]

    assert "3 cells for 4 columns" in refusal(static, lines(2))
    assert set(static(lines(3)).whole()["displacement_mm"]) == {0.125}


@any_length
@any_lead
@pytest.mark.parametrize("bad", ["{},NaN,NaN", "{},,", "Test paused", "\nPaused,by,operator"])
def test_a_bad_row_never_cuts_the_record(static, rows, lead, bad):
    lines = record(rows, lead)
    lines.insert(rows - 10, bad.format(LEADS[lead][1](rows - 10)))
    assert refusal(static, lines).startswith(f"Row {rows - 9 + bad.count(chr(10))}")


@any_length
@pytest.mark.parametrize("style", ["0:06.{:02}", "T{}", "late"])
def test_a_first_column_that_changes_its_style_drops_no_tail(static, rows, style):
    lines = record(rows) + [f"{style.format(i)},1.5,0.5" for i in range(80)]
    assert refusal(static, lines).startswith(f"Row {rows + 2} breaks into the table")


def test_the_note_names_the_whole_of_a_long_footer(static):
    assert "rows 62 to 141," in static(record(60) + ["Remarks"] * 80).reading()["notes"][0]


@any_length
@any_lead
@pytest.mark.parametrize("summary", [[",52.5,0.656"], [",52.5,0.656", ",0.5,0.01"], ["Max,52.5,0.656", "Min,0.5,0.01"]])
def test_a_summary_is_not_data(static, rows, lead, summary):
    table = static([*record(rows, lead), "", *summary])
    assert len(table.whole()["force_kN"]) == rows
    assert f"rows {rows + 3} to" in table.reading()["notes"][0]


@any_length
def test_a_last_row_with_no_time_is_asked_about(static, rows):
    assert "summary" in refusal(static, [*record(rows), ",52.5,0.656"])


@pytest.mark.parametrize("lead", ["number", "stamp"])
def test_a_row_of_ranges_under_the_units_is_not_data(static, lead):
    lines = ["Time,Force,Displacement", "s,kN,mm", "Range,100,10", *record(60, lead)[1:]]
    assert refusal(static, lines).startswith("Row 3, column 1 (Time): 'Range'")


@any_length
def test_two_specimens_are_not_joined(static, rows):
    lines = ["Specimen,1", *record(rows), "", "Specimen,2", *record(rows)]
    assert f"2 ('2'; from row {rows + 6})" in refusal(static, lines)


def test_a_header_that_is_repeated_in_other_words_does_not_cut_the_record(static):
    lines = record(60)
    lines.insert(50, "Time (s),Load (kN),Displacement (mm)")
    assert refusal(static, lines).startswith("Row 51 breaks into the table")


def test_time_may_start_again_while_the_counter_runs_on(read):
    head = "Time (s),Cycle,Force max (kN),Force min (kN)\n"
    content = "".join(head + "".join(f"{i},{start + i},83,5\n" for i in range(5)) for start in (1, 1001))
    assert read(content, field=TREND).reading()["rows"] == 10


def test_another_columns_mark_does_not_make_thousands(read, static):
    lines = ["Time (s);Force (kN);Displacement (mm)", "0.02;1,500;1,010", "0.04;2,500;1,020"]
    assert '"decimal"' in refusal(static, lines)
    assert '"decimal"' in refusal(read, "\n".join(lines))
    assert list(static(lines, decimal=",").whole()["force_kN"]) == [1.5, 2.5]


@any_lead
def test_long_logs_stay_with_the_compiled_parser(read, monkeypatch, lead):
    parsed, parse = [], arrow_csv.parse
    monkeypatch.setattr(arrow_csv, "parse", lambda *args: parsed.append(parse(*args)) or parsed[-1])
    title, first = LEADS[lead]
    rows = "".join(f'{first(i)},"{i}",83.5,5.5,{"" if i % 7 else 21.5}\n' for i in range(24_000))
    found = read(f"{title},Cycle,Force max (kN),Force min (kN),Pad (°C)\n{rows}", field=TREND, map={"time_s": "none"})
    np.testing.assert_equal(found.whole()["temperature_C"], np.where(np.arange(24_000) % 7, np.nan, 21.5))
    assert sum(len(found[1]) for found in parsed if found) > 23_000


def test_a_row_of_channels_may_stand_between_names_and_units(static):
    assert static(["Time,Force,Displacement", "Ch0,Ch1,Ch2", "s,N,mm", "0,500,2"]).whole()["force_kN"] == [0.5]


@pytest.fixture
def book(tmp_path):
    def book(rows, **options):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as file:
            file.add_worksheet("Notes")
            sheet = file.add_worksheet("Data")
            for index, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if str(cell).startswith("#"):
                        sheet.write_formula(index, column, "=NA()", None, cell)
                    else:
                        sheet.write(index, column, cell)
        return opened(tmp_path / "book.xlsx", STATIC, **options)

    return book


def cells():
    return [["Time (s)", *NAMES.split(",")], *([i, 1.5 * i, i / 8] for i in range(20))]


@pytest.mark.parametrize("at", [10, 21])
@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!"])
def test_a_workbooks_error_cells_are_named(book, at, error):
    rows = cells()
    rows.insert(at, [error] * 3)
    assert refusal(book, rows).startswith(f"Row {at + 1}, column 2 (Force (kN)): '{error}' is not a number")


def test_an_empty_row_of_a_workbook_leaves_a_note(book):
    assert "from row 11" in book([*cells()[:10], [], *cells()[10:]]).reading()["notes"][0]


@pytest.mark.parametrize("at", [0, 1, 6])
def test_a_side_calculation_is_left_out_with_a_note(book, at):
    rows = cells()
    rows[at] += [None, "k =", 100]
    reading = book(rows).reading()
    assert reading["rows"] == 20
    assert "empty column 4" in reading["notes"][0]


def test_a_named_column_beyond_an_empty_one_is_no_side_calculation(book):
    rows = cells()
    rows[0] += [None, "Pad (°C)"]
    rows[5] += [None, 85]
    assert "Pad (°C)" in book(rows).reading()["unused"]


def test_the_columns_under_a_merged_name_are_asked_about(book):
    rows = [["Force", "Displacement"], ["kN", "mm", "mm"], *([i, i / 8, i / 4] for i in range(5))]
    assert "column 3" in refusal(book, rows)
    given = {"displacement_1_mm": {"column": 2}, "displacement_2_mm": {"column": 3}}
    assert book(rows, map=given).whole()["displacement_2_mm"][4] == 1


def test_names_in_brackets_are_not_taken_for_the_units(read):
    rows = [f"{i},{1000 * i},{i / 100}" for i in range(20)]
    columns = read("\n".join(["Direction:,TENSION", "(Time),(Load),(Position)", "sec,N,mm", *rows])).whole()
    assert columns["force_kN"] == pytest.approx(range(20))
    assert columns["displacement_mm"] == pytest.approx(columns["force_kN"] / 100)


@pytest.mark.parametrize("names", ["Time  Ch 1 Force Ch 1 Displacement", "Running Time Axial Force Axial Displacement"])
def test_names_with_spaces_where_spaces_separate(read, names):
    columns = read("\n".join([names, "s  kN  mm", *(f"{i} {2 * i} {i / 50}" for i in range(20))])).whole()
    assert columns["force_kN"] == pytest.approx(range(0, 40, 2))
    assert columns["displacement_mm"] == pytest.approx(columns["force_kN"] / 100)


def test_a_lone_number_in_a_preamble_is_no_table(read):
    assert read("Job\n4711\nOperator\n\nTime [s];Force [kN];Stroke [mm]\n0;1;2\n1;2;3\n").reading()["notes"] == []


def test_a_unit_that_contradicts_its_header_is_named(read):
    detail = refusal(read, "Time [s];Force [kN];Stroke [mm]\ns;N;mm\n0;1;2\n1;2;3\n")
    assert "'Force [kN]' says kN, but the file also gives it the unit N" in detail


def test_names_with_spaces_end_with_their_units(read):
    rows = [f"{i} {2 * i} {i / 50}" for i in range(20)]
    columns = read("\n".join(["#Zeit_s Kraft_kN Weg (fein)_mm", *rows])).whole()
    assert columns["displacement_mm"] == pytest.approx(columns["force_kN"] / 100)
