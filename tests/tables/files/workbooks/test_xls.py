"""Workbooks in the old xls format. The expected values are those that the files were written from."""

import datetime
import io
import random

import pytest
import xlwt
from marshmallow import ValidationError

from stanchion.tables.files.workbooks import xls
from stanchion.tables.files.workbooks.workbook import Workbook
from tests.tables.reading import refusal


def saved(change=lambda sheet: None, stiffnesses=(100,)):
    book = xlwt.Workbook()
    book.add_sheet("Parameter").write(0, 0, "Prüfer")
    for number, stiffness in enumerate(stiffnesses, 1):
        sheet = book.add_sheet(f"Probe {number}", cell_overwrite_ok=True)
        rows = [("Prüfzeit", "Standardkraft", "Weg"), ("s", "N", "mm")]
        rows += [(i / 2, 1000 * i, i / stiffness) for i in range(20)]
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                sheet.write(row, column, value)
        change(sheet)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_specimen_is_picked_from_its_sheets(read):
    content = saved(stiffnesses=(100, 200))
    assert "'Probe 2'" in refusal(read, content)
    columns = read(content, sheet="Probe 2").whole()
    assert columns["force_kN"] == pytest.approx(range(20))
    assert columns["displacement_mm"] == pytest.approx(columns["force_kN"] / 200)


@pytest.mark.parametrize(
    "change",
    [
        lambda sheet: sheet.row(9).set_cell_error(1, 0x07),
        lambda sheet: sheet.write(9, 1, True),
        lambda sheet: sheet.write(9, 1, datetime.date(2024, 5, 1), xlwt.easyxf(num_format_str="DD.MM.YY")),
        lambda sheet: sheet.write(9, 1, xlwt.Formula("B9+1000")),
    ],
    ids=["error", "truth value", "date", "formula with no result"],
)
def test_what_is_stored_as_a_number_but_is_none_is_refused(read, change):
    assert "Row 10, column 2" in refusal(read, saved(change))


def test_a_merged_cell_stands_in_each_of_its_rows(tmp_path):
    (tmp_path / "file").write_bytes(saved(lambda sheet: sheet.write_merge(2, 4, 3, 3, "north")))
    rows = Workbook(tmp_path / "file").cells("Probe 1", fill_merged=True)
    assert [row[3:] for row in rows[1:6]] == [[], ["north"], ["north"], ["north"], []]


def test_a_large_file_is_refused(read, monkeypatch):
    monkeypatch.setattr(xls, "MAX_BYTES", 1000)
    assert "at most" in refusal(read, saved())


def test_a_file_that_is_cut_off_is_refused_or_read_whole(read):
    content = saved()
    for end in random.Random(1).sample(range(4, len(content)), 30):
        try:
            table = read(content[:end])
        except ValidationError:
            continue
        assert table.whole()["force_kN"] == pytest.approx(range(20))
