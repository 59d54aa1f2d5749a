"""A workbook that would fill the memory is refused before it is parsed, and a sound one is not."""

import io
import random
import struct
import zipfile

import pytest
import xlwt
from python_calamine import CalamineWorkbook

from stanchion.tables.errors import BadFile
from stanchion.tables.files.options import Options
from stanchion.tables.files.workbooks import limits, xlsx_sizes
from stanchion.tables.files.workbooks.workbook import Workbook
from stanchion.tables.files.workbooks.xlsx_parts import Package
from stanchion.tables.measured.preview import preview
from tests.support.workbooks import LONGEST_TEXT, MAIN, SHEET, far_cell, links, record_rows, repeated_string, xlsx
from tests.tables.reading import refusal

ROWS = record_rows(5)
ONE = "<v>1</v>"
SPAN = "spans more than 12,000,000 cells"
TEXT = "more than 200 MiB of text"
LONG = ["short", "x" * LONGEST_TEXT]


def with_row(row, **more):
    return xlsx(ROWS + row, **more)


def long_cells(cell):
    return with_row(f"<row>{cell * 100}</row>" * 100, strings=LONG)


def sheet_xml(rows):
    return f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'


FAR = f'<row><c r="XFD1048576">{ONE}</c></row>'
TOO_LARGE = {
    "one string in every cell": (repeated_string, TEXT),
    "single quotation marks": (lambda: long_cells("<c t='s'><v>1</v></c>"), TEXT),
    "prefixed cells": (lambda: long_cells('<x:c t="s"><x:v>1</x:v></x:c>'), TEXT),
    "a formula before the index": (lambda: long_cells('<c t="s"><f>A1</f><v>1</v></c>'), TEXT),
    "a part of any name": (far_cell, SPAN),
    "a name in another case": (
        lambda: xlsx("", target="a.xml", parts={"xl/B.XML": sheet_xml(FAR), **linked("b.xml")}),
        SPAN,
    ),
    "an absolute target": (lambda: xlsx("", parts={"else/b": sheet_xml(FAR), **linked("/else/b")}), SPAN),
    "no references": (
        lambda: with_row(f"<row>{f'<c>{ONE}</c>' * 900}</row>" + f"<row><c>{ONE}</c></row>" * 14_000),
        SPAN,
    ),
    "a far row": (lambda: with_row(f'<row r="1048576">{"<c/>" * 900}<c>{ONE}</c></row>'), SPAN),
    "spaces and small letters": (lambda: with_row(f"<row><c\ns='0' r = 'xfd1048576'>{ONE}</c></row>"), SPAN),
    "a comment in the cell": (lambda: with_row(f'<row><c r="XFD1048576"><!-- </c> -->{ONE}</c></row>'), SPAN),
    "rows beyond Excel's": (lambda: xlsx(f'<row><c r="A11000000">{ONE}</c></row>'), "5,000,000 rows"),
    "announced strings": (
        lambda: with_row("", parts={"xl/sharedStrings.xml": f'<sst uniqueCount="{10**12}"></sst>'}),
        "12,000,000 different texts",
    ),
    "another format inside": (lambda: with_row("", parts={"xl/workbook.bin": b""}), "xlsb"),
    "a part twice": (lambda: with_row("", parts={f"xl/{SHEET}".upper(): sheet_xml(FAR)}), "the same name"),
    "too many sheets": (lambda: xlsx(ROWS, names=list(map(str, range(10_001)))), "more than 10,000 sheets"),
}


def linked(target):
    return {"xl/_rels/workbook.xml.rels": links({"worksheet": target})}


@pytest.mark.parametrize("kind", TOO_LARGE)
def test_a_small_file_that_would_fill_the_memory_is_refused(read, kind):
    build, cause = TOO_LARGE[kind]
    assert cause in refusal(read, build())


SOUND = {
    "a far cell that is only formatted": with_row('<row r="1048576"><c r="XFD1048576" s="0"/><c s="0"></c></row>'),
    "one long note": xlsx(ROWS + '<row><c t="s"><v>0</v></c></row>' * 7000, strings=LONG),
    "a far cell in a part that is no sheet": with_row("", parts={"xl/sheetNotes.xml": sheet_xml(FAR)}),
    "a part of any name": with_row("", target="data/part1.xml"),
}


@pytest.mark.parametrize("kind", SOUND)
def test_what_takes_little_memory_is_read(read, kind):
    assert read(SOUND[kind]).whole()["force_kN"].tolist() == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("limit", "most", "noun"), [("MAX_CELLS_IN_ALL", 40, "cells"), ("MAX_ROWS_IN_ALL", 15, "rows")]
)
def test_the_sheets_count_together_and_each_can_be_read_alone(read, tmp_path, monkeypatch, limit, most, noun):
    monkeypatch.setattr(limits, limit, most)
    content = xlsx(ROWS, names=["A", "B", "C"])
    detail = refusal(read, content)
    assert f"together span more than {most} {noun}" in detail
    assert detail.endswith("""Add "sheet": one of 'A', 'B', 'C'.""")
    assert preview(tmp_path / "file", Options())["sheets"] == ["A", "B", "C"]
    assert len(read(content, sheet="C").whole()["force_kN"]) == 5


def test_a_part_that_is_larger_than_it_says_is_refused(read):
    content = with_row("")
    size = zipfile.ZipFile(io.BytesIO(content)).getinfo(f"xl/{SHEET}").file_size
    assert "damaged" in refusal(read, content.replace(struct.pack("<I", size), struct.pack("<I", 100)))


def any_rows(rng):
    """Rows and cells with and without references, values and prefixes, as different programs write them."""
    prefix = rng.choice(["", "x:"])
    rows = []
    for _ in range(rng.randint(1, 6)):
        cells = []
        for _ in range(rng.randrange(5)):
            place = rng.choice(["", f' r="{rng.choice(["A", "C", "AB"])}{rng.randint(1, 30)}"'])
            words = [place, rng.choice(["", ' t="s"']), ' s="0"']
            tag = "".join(rng.sample(words, 3))
            body = rng.choice(
                ["/>", f"></{prefix}c>", *[f"><{prefix}v>{rng.randrange(2)}</{prefix}v></{prefix}c>"] * 3]
            )
            cells.append(f"<{prefix}c{tag}{body}")
        number = rng.choice(["", f' r="{rng.randint(1, 30)}"'])
        rows.append(f"<{prefix}row{number}>{''.join(cells)}</{prefix}row>" if cells else f"<{prefix}row{number}/>")
    return "".join(rows)


def test_a_sheet_is_measured_as_the_parser_lays_it_out():
    rng = random.Random(1)
    for _ in range(200):
        content = io.BytesIO(xlsx(any_rows(rng), strings=["a" * 100, "b" * 1000]))
        package = Package(zipfile.ZipFile(content))
        xml = package.read(package.sheets[0])
        strings = xlsx_sizes.SharedStrings(package)
        size = xlsx_sizes.exact(xml, strings)
        content.seek(0)
        cells = CalamineWorkbook.from_filelike(content).get_sheet_by_index(0).to_python(skip_empty_area=False)
        assert size.rows == len(cells)
        assert size.cells >= sum(map(len, cells))
        assert size.text >= 0.75 * sum(len(cell) for row in cells for cell in row if isinstance(cell, str))
        bound = xlsx_sizes.upper_bound(xml, strings)
        assert bound.rows >= size.rows
        assert bound.cells >= sum(map(len, cells))
        assert bound.text >= size.text


def xls(cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, column, value in cells:
        sheet.write(row, column, value)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_one_string_in_every_cell_of_an_xls_workbook(read):
    text = "x" * (LONGEST_TEXT - 1) + " "
    assert TEXT in refusal(read, xls((row, column, text) for row in range(700) for column in range(10)))


def test_far_cells_of_an_xls_workbook(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 10_000)
    (tmp_path / "file").write_bytes(xls((row, 255, 1) for row in range(50)))
    with pytest.raises(BadFile, match="spans more than 10,000 cells"):
        Workbook(tmp_path / "file").cells("Data")


def test_a_hyperlink_over_a_whole_xls_sheet(read):
    """The record takes the place of a row's cells, which have the same length."""
    content = xls((0, column, 0.1234567) for column in range(3))
    start = content.index(struct.pack("<HH", 0x0203, 14))
    class_id = bytes.fromhex("d0c9ea79f9bace118c8200aa004ba90b")
    record = (struct.pack("<6H", 0x01B8, 50, 0, 65535, 0, 65535) + class_id + b"\2").ljust(54, b"\0")
    assert "hyperlinks cover more than" in refusal(read, content[:start] + record + content[start + 54 :])


def test_rows_of_an_xls_workbook_may_be_shorter_than_its_first(read):
    cells = [(0, 4, "Operator"), (1, 0, "Time [s]"), (1, 1, "Force [kN]"), (1, 2, "Stroke [mm]")]
    cells += [(row + 2, column, row * (column + 1)) for row in range(5) for column in range(3)]
    assert read(xls(cells)).whole()["force_kN"].tolist() == [0, 2, 4, 6, 8]


def test_an_xls_file_whose_sectors_form_a_circle(read):
    """After the header come the table of sectors, the directory, the table of short sectors, and their content."""

    def entry(name, kind, child, sector, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiii", title, len(title), kind, 1, -1, -1, child, sector, size, 0)

    signature = bytes.fromhex("d0cf11e0a1b11ae1")
    header = struct.pack("<8s16x5H10x9i", signature, 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0, 0)
    directory = (entry("Root Entry", 5, 1, 3, 512) + entry("Workbook", 2, -1, 0, 100)).ljust(512, b"\0")
    sectors = [header, struct.pack("<4i", -3, -2, -2, -2), directory, struct.pack("<2i", 1, 0), bytes(512)]
    assert "damaged" in refusal(read, b"".join(sector.ljust(512, b"\xff") for sector in sectors))
