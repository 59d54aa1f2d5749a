"""The parts of an xlsx file, found by their relationships as the parser finds them.

The XML is searched and not parsed, since the parser takes files that a strict XML parser refuses.
"""

import codecs
import copy
import html
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from stanchion.tables.errors import BadFile

MAX_UNPACKED = 200 * 2**20
MAX_PARTS = 10_000

PREFIX = rb"(?:[^\s<>/:]++:)?+"
"""Matches the prefix of an element's namespace, if it has one."""

ATTRIBUTES = rb"""(?=[\s/>])((?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+)>"""
"""Matches the rest of a start tag after the element's name, as one group."""

_ATTRIBUTE = re.compile(rb"""(?<![^\s"'])([^\s="']++)\s*+=\s*+("[^"]*+"|'[^']*+')""")
_NOT_MARKUP = re.compile(rb"<(?:!--.*?(?:-->|\Z)|\?.*?(?:\?>|\Z)|!\[CDATA\[(.*?)(?:\]\]>|\Z))", re.DOTALL)
_DECLARATION = re.compile(rb"[^<]*+<\?xml[^<>]*+>")
_USUAL_BOOK = "xl/workbook.xml"


def attributes(tag: bytes) -> dict[bytes, bytes]:
    """Gives the attributes in the rest of a start tag."""
    return {found[1]: found[2][1:-1] for found in _ATTRIBUTE.finditer(tag)}


def elements(xml: bytes, name: str) -> Iterator[dict[str, str]]:
    """Yields the attributes of each element of that name. The prefixes of all names are left out."""
    for found in re.finditer(b"<" + PREFIX + name.encode() + ATTRIBUTES, xml):
        yield {
            key.rpartition(b":")[2].decode(errors="replace"): html.unescape(value.decode(errors="replace"))
            for key, value in attributes(found[1]).items()
        }


class Package:
    """An xlsx file. `sheets` has the part of each sheet, in order, and `string_parts` those with shared strings.

    `needs_calculation` says that the file asks for its formulas to be worked out on loading. Raises `BadFile`.
    """

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise BadFile(f"The workbook unpacks to more than {MAX_UNPACKED // 2**20} MiB. Save the record as CSV.")
        if len(parts) > MAX_PARTS:
            raise BadFile(f"The workbook has more than {MAX_PARTS:,} parts. Save the record as CSV.")
        self._parts = {_plain(part.filename): part for part in parts}
        self._repeated = {name for name, count in Counter(_plain(part.filename) for part in parts).items() if count > 1}
        book = self._book()
        links = self._links(book)
        xml = self.read(book)
        self.sheets = [links.get(sheet.get("id", ""), ("", ""))[1] for sheet in _listed(xml, "sheet")]
        self.needs_calculation = any(item.get("fullCalcOnLoad") in ("1", "true") for item in elements(xml, "calcPr"))
        linked = [target for kind, target in links.values() if kind == "sharedStrings"]
        self.string_parts = self._parts.keys() & {*linked, _beside(book, "sharedStrings.xml")}
        for name in self._parts.keys() - {book, *self.sheets, *self.string_parts}:
            self._unpacked(name)

    def read(self, name: str) -> bytes:
        """Gives a part's XML in UTF-8, with nothing that only looks like markup."""
        if name not in self._parts:
            raise BadFile(f"The workbook is damaged: its part {name[:80]!r} is missing.")
        if name in self._repeated:
            raise BadFile(f"The workbook is damaged: two of its parts have the same name {name[:80]!r}.")
        xml = self._unpacked(name)
        if xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, b"<\0", b"\0<")):
            xml = xml.decode("utf-16-be" if xml[0] in b"\xfe\0" else "utf-16-le", "replace").encode()
        declaration = _DECLARATION.match(xml)
        start = declaration.end() if declaration else 0
        # A single byte is found far sooner than two, and most sheets have neither.
        if any(xml.find(mark, start) >= 0 and xml.find(b"<" + mark, start) >= 0 for mark in (b"!", b"?")):
            return _NOT_MARKUP.sub(_as_text, xml)
        return xml

    def _unpacked(self, name: str) -> bytes:
        """One byte more than the stated size is asked for, which shows up a part that is larger than it says."""
        part = self._parts[name]
        longer = copy.copy(part)
        longer.file_size += 1
        with self._archive.open(longer) as file:
            content = file.read(longer.file_size)
        if len(content) > part.file_size:
            raise BadFile(f"The workbook is damaged: its part {name[:80]!r} is larger than it says.")
        return content

    def _book(self) -> str:
        """Finds the main part. The parser would try other formats on a damaged file, so these are refused here."""
        if {"mimetype", "content.xml"} <= self._parts.keys():
            raise BadFile("This is an OpenDocument file, such as an ods workbook. Save it as xlsx or CSV.")
        if any(posixpath.basename(name) == "workbook.bin" for name in self._parts):
            raise BadFile("This is a binary xlsb workbook. Save it as xlsx or CSV.")
        linked = {target for kind, target in self._links("").values() if kind == "officeDocument"}
        books = self._parts.keys() & {*linked, *(_beside(target, "workbook.xml") for target in linked or [_USUAL_BOOK])}
        if len(books) > 1:
            raise BadFile("The workbook is damaged: it has several main parts.")
        if not any(posixpath.basename(book) == "workbook.xml" for book in books):
            raise BadFile("This is an archive, not an xlsx workbook. Unpack it, or save the record as xlsx or CSV.")
        return books.pop()

    def _links(self, source: str) -> dict[str, tuple[str, str]]:
        """Gives the kind and the target of each relationship of a part, by its id. The package itself is ""."""
        name = _beside(source, f"_rels/{posixpath.basename(source)}.rels")
        links = {}
        for link in _listed(self.read(name), "Relationship") if name in self._parts else ():
            kind = link.get("Type", "").rpartition("/")[2]
            links[link.get("Id", "")] = (kind, _beside(source, link.get("Target", "")))
        return links


def _listed(xml: bytes, name: str) -> list[dict[str, str]]:
    found = list(islice(elements(xml, name), MAX_PARTS + 1))
    if len(found) > MAX_PARTS:
        raise BadFile(f"The workbook lists more than {MAX_PARTS:,} sheets or other parts. Save the record as CSV.")
    return found


def _beside(source: str, target: str) -> str:
    """Gives the name of the part that a relationship of `source` points to."""
    return _plain(posixpath.join("/", posixpath.dirname(source), target.replace("\\", "/")))


def _plain(name: str) -> str:
    """Letter case and the kind of slash do not matter in the name of a part."""
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


def _as_text(found: re.Match[bytes]) -> bytes:
    """A comment is dropped, and character data keeps its length."""
    return (found[1] or b"").replace(b"<", b" ")
