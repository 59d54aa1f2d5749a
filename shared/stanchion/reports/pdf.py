"""A sheet as PDF. Typst is handed the sheet as data, never as markup, and uses only the fonts that it ships with."""

import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import orjson
import typst

from stanchion.reports import plain_working
from stanchion.reports.blocks import Sheet

_TEMPLATE = Path(__file__).with_name("templates") / "sheet.typ"


def document(sheet: Sheet) -> bytes:
    """Typst keeps what it has set, such as formulas, for the next sheet; but not if the data comes as `sys_inputs`."""
    printed = vars(sheet) | {"blocks": list(plain_working.printable(sheet.blocks))}
    with TemporaryDirectory() as folder:
        Path(folder, "sheet.json").write_bytes(orjson.dumps(printed))
        template = shutil.copyfile(_TEMPLATE, Path(folder, _TEMPLATE.name))
        found = typst.compile(template, font_paths=_fonts(), ignore_system_fonts=True, pdf_tags=False)
    assert isinstance(found, bytes)
    return found


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)
