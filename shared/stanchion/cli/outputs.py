"""The files that a command writes its sheet or spreadsheet to."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click

from stanchion.cli import printing
from stanchion.client import Client
from stanchion.errors import StanchionError

if TYPE_CHECKING:
    from stanchion.reports.spreadsheets import Table

_DOCUMENTS = {"pdf": "report.pdf", "html": "report.html", "xlsx": "results.xlsx", "csv": "results.csv"}


def option(name: str, help: str, kinds: Sequence[str] = tuple(_DOCUMENTS)) -> Callable[[Any], Any]:
    """A command's option that names an output file with one of these endings."""

    def check(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
        if path and path.suffix[1:].lower() not in kinds:
            raise click.UsageError(f"{name} must end in .{', .'.join(kinds[:-1])} or .{kinds[-1]}.")
        return path

    return click.option(name, type=click.Path(dir_okay=False, path_type=Path), callback=check, help=help)


@dataclass(frozen=True)
class Output:
    """An open output file. `kind` is the ending of its name."""

    file: IO[bytes]
    kind: str

    def write(self, *local_job: Any) -> None:
        """Takes the arguments of `Printed.local`."""
        from stanchion.reports import formats
        from stanchion.reports.printed import Printed

        formats.write(Printed.local(*local_job), self.kind, self.file)

    def write_table(self, table: "Table") -> None:
        from stanchion.reports import spreadsheets

        if self.kind == "xlsx":
            spreadsheets.write_xlsx([table], self.file)
        else:
            self.file.writelines(spreadsheets.csv_blocks([table]))

    def download(self, client: Client, job_id: str) -> None:
        self.file.write(client.download(job_id, _DOCUMENTS[self.kind]))


@contextmanager
def replacing(path: Path | None) -> Iterator[Output | None]:
    """Opens the output before the job runs, so that a bad path is found early. An old file stays until the end."""
    if path is None:
        yield None
        return
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield Output(file, path.suffix[1:].lower())
        draft.replace(path)
    except OSError as error:
        raise StanchionError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def wrote(path: Path) -> str:
    return f"Wrote {printing.plain(str(path))}"
