"""File formats with a fixed layout of their own. A file is recognised by its content, never by its name."""

import re
from pathlib import Path

from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms import open_accelerogram
from stanchion.tables.files.encodings import START_BYTES, as_text
from stanchion.tables.files.formats import catman
from stanchion.tables.files.formats.lvm import open_lvm
from stanchion.tables.files.options import Options, refuse_options
from stanchion.tables.files.sheet import Sheet
from stanchion.tables.files.workbooks.workbook import is_workbook

_LVM = re.compile(r'(?:^|\r)"?LabVIEW Measurement\b', re.MULTILINE | re.IGNORECASE)
_TDMS = re.compile(rb"TDS([mh]).\0\0\0", re.DOTALL)


def open_sheets(path: Path, head: bytes, options: Options) -> list[Sheet] | None:
    """Opens the tables of a file that begins with `head`, or gives None if it is of none of these formats.

    A list is never empty. Raises `BadFile` if the file is of one of these formats but cannot be read.
    """
    if found := _TDMS.match(head):
        if found[1] == b"h":
            raise BadFile("This is the index of a TDMS file, which holds no values. Give the .tdms file itself.")
        refuse_options(options, "a TDMS file", "dt_s", "unit", "decimal", "encoding")
        from stanchion.tables.files.formats.tdms import open_tdms  # npTDMS is imported only for such a file

        return open_tdms(path, options)
    if catman.is_catman(head):
        refuse_options(options, "a catman binary file", "dt_s", "unit", "decimal", "sheet")
        return catman.open_catman(path, options)
    if is_workbook(head):
        refuse_options(options, "a workbook or an archive, not a text of bare values", "dt_s", "unit")
        return None
    start = as_text(head[:START_BYTES])
    if _LVM.search(start, 0, 2000):
        refuse_options(options, "an LVM file", "dt_s", "unit")
        return open_lvm(path, options)
    return open_accelerogram(path, start, options)
