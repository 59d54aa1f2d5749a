"""The table starts at its first measurement and ends at its last, whatever stands around it."""

import numpy as np
import pytest

from tests.tables.measured.test_specimens import write_book
from tests.tables.reading import STATIC, opened, refusal

FORCES = [0.5 + i for i in range(12)]
ROWS = [f"{i / 2},{force},{force / 100}" for i, force in enumerate(FORCES)]
THIRD = {"force_kN": {"column": 2, "unit": "kN"}, "displacement_mm": {"column": "7001234", "unit": "mm"}}
SETTINGS = ["CH 0,CH 1,CH 2", "0  Nominal value,20  Nominal value,40  Nominal value", "0  Zero,0  Zero,0  Zero"]


@pytest.fixture(params=[",", ";", "\t", "xlsx"])
def saved(request, read, tmp_path):
    """Reads lines with commas, as they are saved with another separator or as a workbook."""

    def saved(lines, **options):
        if request.param == "xlsx":
            return opened(write_book(tmp_path / "book.xlsx", {"Data": lines}), STATIC, **options)
        return read("\n".join(lines).replace(",", request.param) + "\n", field=STATIC, **options)

    return saved


@pytest.mark.parametrize(
    "header",
    [
        ["Time,Force,7001234", "s,kN,mm"],
        ["Acquisition,,Time:,27.5,s", "Time,Ch 1 Force,7001234", "s,kN,mm"],
        ["101,102,7001234", "s,kN,mm"],
        ["Width,150", "Time [s],Force [kN],7001234"],
        ["101,Force [kN],7001234"],
        ["Time,Force,7001234"],
    ],
)
def test_a_channel_may_be_named_by_a_number(saved, header):
    table = saved([*header, *ROWS], map=THIRD)
    assert list(table.whole()["force_kN"]) == FORCES
    assert table.reading()["first_row"] == len(header) + 1


def test_a_repeated_header_may_name_a_channel_by_a_number(saved):
    header = ["", "Time,Force,7001234", "s,kN,mm"]
    assert list(saved([*header, *ROWS[:6], *header, *ROWS[6:]], map=THIRD).whole()["force_kN"]) == FORCES


@pytest.mark.parametrize("settings", [SETTINGS, ["1,1,1", *SETTINGS], [*SETTINGS[:2], "50,50,50", *SETTINGS[2:]]])
def test_the_settings_under_the_units_are_not_data(saved, settings):
    table = saved(["CHANNELS: 3", "", "Time,Force,Displacement", "s,kN,mm", *settings, "", *ROWS])
    assert list(table.whole()["force_kN"]) == FORCES


def test_a_remark_with_a_unit_does_not_make_a_preamble_the_record(saved):
    preamble = ["Remarks,Force controlled 3 kN/s", "Mass,5374", "Diameter,98.6", "Length,300.5", "End", ""]
    title = "Acquisition,,Time:,27.5,s"
    table = saved([*preamble, title, "Time,Force,Displacement", "s,kN,mm", *ROWS])
    assert list(table.whole()["force_kN"]) == FORCES


def measured(rows):
    """The force and the displacement are formulas of the raw readings beside them."""
    names = "No,Raw A,Raw B,Force [kN],Displacement [mm]"
    return [names, *(f"{i + 1},{i % 9}.5,{i % 7}.25,{i % 50 + 10}.5,{i % 50 + 1}.125" for i in range(rows))]


FILLED = {
    "zeros": lambda _: ",,,0,0",
    "offsets": lambda _: ",,,-1.25,0.5",
    "errors": lambda _: ",,,0,#DIV/0!",
    "numbered": lambda number: f"{number},,,0,0",
    "from another sheet": lambda _: "0,0,0,0,0",
}


@pytest.mark.parametrize("kind", FILLED)
def test_formulas_that_are_filled_down_are_left_out_with_a_note(saved, kind):
    table = saved([*measured(20), *map(FILLED[kind], range(21, 51))])
    assert list(table.whole()["force_kN"]) == [i + 10.5 for i in range(20)]
    assert table.reading()["rows"] == 20
    assert table.reading()["notes"][0].startswith("Rows 22 to 51 are left out")


@pytest.mark.parametrize("kind", ["zeros", "numbered"])
def test_formulas_that_are_filled_down_are_left_out_of_a_long_log(read, kind):
    lines = [*measured(14_020), *map(FILLED[kind], range(14_021, 14_500))]
    assert len(read("\n".join(lines), field=STATIC).whole()["force_kN"]) == 14_020


def test_rows_like_filled_ones_amid_the_data_are_a_fault(saved):
    lines = ["No,Force [kN],Displacement [mm],Stress", *(f"{i},{i}.5,0.125,{i}" for i in range(20))]
    lines[8:12] = [",,,0"] * 4
    assert refusal(saved, lines).startswith("Row 9, column 2")


@pytest.mark.parametrize("is_a_hold", [False, True])
def test_a_channel_that_ends_early_takes_no_rows_with_it(saved, is_a_hold):
    forces = [min(i, 9) + 0.5 if is_a_hold else i + 0.5 for i in range(20)]
    rows = [f"{i},{force},{force / 8},{21.5 if i < 10 else ''}" for i, force in enumerate(forces)]
    table = saved(["Time [s],Force [kN],Displacement [mm],Spare [V]", *rows])
    np.testing.assert_equal(table.whole()["force_kN"], forces)


def test_a_record_may_end_at_zero(saved):
    forces = [0, 5, 10, 15, 10, 5, *[0] * 8]
    table = saved(["Force [kN],Displacement [mm]", *(f"{force},{force / 8}" for force in forces)], decimal=".")
    assert list(table.whole()["force_kN"]) == forces
