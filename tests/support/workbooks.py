"""Workbooks that are small on disk and large in memory, and a sound long one. Each builder gives a file's bytes.

The xlsx files are written as XML, since no spreadsheet library writes most of them, and none writes them quickly.
"""

import io
import zipfile
from collections.abc import Mapping, Sequence

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"
LINK_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET = "worksheets/sheet1.xml"
HEADERS = ("Time [s]", "Force [kN]", "Stroke [mm]")

LONGEST_TEXT = 32_767
"""The most characters that Excel keeps in one cell."""


def xlsx(
    rows: str,
    *,
    strings: Sequence[str] = (),
    target: str = SHEET,
    names: Sequence[str] = ("Data",),
    before: str = "",
    after: str = "",
    parts: Mapping[str, str | bytes] | None = None,
) -> bytes:
    """Packs the XML of some `rows` as a workbook, whose sheets `names` all lie in the part `target`.

    `before` and `after` stand around the rows in that part. `parts` are added, or replace those of the same name.
    """
    sheets = "".join(f'<sheet name="{name}" sheetId="{number}" r:id="rId1"/>' for number, name in enumerate(names, 1))
    shared = "".join(f"<si><t>{text}</t></si>" for text in strings)
    content: dict[str, str | bytes] = {
        "[Content_Types].xml": (
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="xml" ContentType="application/xml"/></Types>'
        ),
        "_rels/.rels": links({"officeDocument": "xl/workbook.xml"}),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINK_TYPES}"><sheets>{sheets}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": links({"worksheet": target, "sharedStrings": "sharedStrings.xml"}),
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{shared}</sst>',
        f"xl/{target}": f'<worksheet xmlns="{MAIN}">{before}<sheetData>{rows}</sheetData>{after}</worksheet>',
    }
    content |= parts or {}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1 if len(rows) > 10**7 else 9) as archive:
        for name, text in content.items():
            archive.writestr(name, text)
    return packed.getvalue()


def links(targets: Mapping[str, str]) -> str:
    """Gives a part of relationships, with one target for each kind. Their ids are rId1, rId2 and so on."""
    items = [
        f'<Relationship Id="rId{number}" Type="{LINK_TYPES}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets.items(), 1)
    ]
    return f'<Relationships xmlns="{LINKS}">{"".join(items)}</Relationships>'


def record_rows(count: int, headers: Sequence[str] = HEADERS) -> str:
    """Gives the XML of three headers and `count` rows. Row i, from 0, holds i / 100, i % 50 and i % 50 / 100."""
    cells = [
        f'<c r="{letter}1" t="inlineStr"><is><t>{title}</t></is></c>'
        for letter, title in zip("ABC", headers, strict=True)
    ]
    rows = [f'<row r="1">{"".join(cells)}</row>']
    for index in range(count):
        row = index + 2
        rows.append(
            f'<row r="{row}"><c r="A{row}"><v>{index / 100}</v></c><c r="B{row}"><v>{index % 50}</v></c>'
            f'<c r="C{row}"><v>{index % 50 / 100}</v></c></row>'
        )
    return "".join(rows)


def long_record(count: int = 1_000_000, headers: Sequence[str] = HEADERS) -> bytes:
    """A sound workbook with the rows of `record_rows`. A million rows take a few seconds to write."""
    return xlsx(record_rows(count, headers))


def repeated_string(cells: int = 150_000, length: int = LONGEST_TEXT) -> bytes:
    """A workbook of a few kB in which one shared string fills every cell: 4.9 GB of text by default."""
    row = "<row>" + '<c t="s"><v>0</v></c>' * 10 + "</row>"
    return xlsx(row * (cells // 10), strings=["x" * length])


def far_cell(target: str = "data/part1.xml", place: str = "XFD1048576") -> bytes:
    """A workbook of 1 kB with a short record and one far cell. By default the name of its part lacks "sheet"."""
    row = place.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    return xlsx(record_rows(5) + f'<row r="{row}"><c r="{place}"><v>1</v></c></row>', target=target)
