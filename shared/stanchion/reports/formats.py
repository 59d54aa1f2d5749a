"""A job's documents, by the endings of their names."""

from collections.abc import Iterator
from typing import IO

from stanchion.errors import StanchionError
from stanchion.reports import job_tables, spreadsheets
from stanchion.reports.printed import Printed
from stanchion.reports.sheet import sheet_of
from stanchion.schema import suggest

SHEETS = {"html": "text/html", "pdf": "application/pdf"}
MEDIA_TYPES = SHEETS | spreadsheets.MEDIA_TYPES


class NoSuchPart(StanchionError):
    """A job has no table or figure of the requested name."""

    def __init__(self, kind: str, name: str, known: list[str]) -> None:
        listed = f" It has: {', '.join(known)}." if known else ""
        super().__init__(f"This job has no {kind} {name[:80]!r}.{suggest(name, known)}{listed}")


def write(printed: Printed, kind: str, file: IO[bytes]) -> None:
    """Writes the document of that `kind`: csv, xlsx, html or pdf."""
    if kind == "csv":
        file.writelines(csv_blocks(printed))
    elif kind == "xlsx":
        spreadsheets.write_xlsx(_tables(printed) + [job_tables.summary(printed)] * bool(printed.cases), file)
    elif kind == "html":
        from stanchion.reports import html

        file.write(html.document(sheet_of(printed)).encode())
    else:
        from stanchion.reports import pdf

        file.write(pdf.document(sheet_of(printed)))


def csv_blocks(printed: Printed, only: str | None = None) -> Iterator[bytes]:
    """The job's tables as CSV, or `only` the table of that name. Raises `NoSuchPart`."""
    tables = _tables(printed)
    if only is None:
        return spreadsheets.csv_blocks(tables)
    if not (chosen := [table for table in tables if table.name.lower() == only.lower()]):
        raise NoSuchPart("table", only, [table.name for table in tables])
    return spreadsheets.csv_blocks(chosen[:1])


def figure(printed: Printed, name: str) -> str:
    """Gives one figure as SVG. Raises `NoSuchPart`."""
    if name not in (plots := printed.plots or {}):
        raise NoSuchPart("figure", name, list(plots))
    return printed.draw(name, plots[name])


def _tables(printed: Printed) -> list[spreadsheets.Table]:
    return [printed.cases.table()] if printed.cases else job_tables.tables(printed)
