"""The command that runs a batch and writes its spreadsheet."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import click

from stanchion.batches import FORMS, SUFFIX
from stanchion.cli import outputs, printing, requests
from stanchion.cli.exits import BAD_INPUT, COULD_NOT_RUN, NOT_A_PASS, OK
from stanchion.documents import Document

_LISTED = 10

Case = Mapping[str, Any]
Found = tuple[dict[str, Any], list[Case]]
"""A batch's result, and some of its cases that did not pass."""


@click.command()
@click.argument("name")
@click.argument("source", metavar="BASE.json", type=click.File("rb"))
@click.argument("schedule", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@outputs.option("--out", "Write a row a case (.xlsx, .csv) or a summary sheet (.pdf, .html).")
@click.option("--server", metavar="URL", help="Run it there, with the key in STANCHION_API_KEY.")
@click.option("--sheet", metavar="NAME", help="The schedule's sheet, if several hold one.")
@click.option("--ignore", metavar="HEADER", multiple=True, help="Leave out a column of the schedule; repeatable.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The schedule's decimal mark, if it does not show.")
@click.option("--encoding", metavar="NAME", help="A text schedule's code page, such as cp1251.")
def batch(
    name: str, source: BinaryIO, schedule: Path | None, out: Path | None, server: str | None, **table: Any
) -> int:
    """Run a calculation for each row of a SCHEDULE (CSV or xlsx) over the input in BASE.json.

    With no SCHEDULE, the JSON file is a whole batch: a base with cases, a sweep or a table.

    Exits with 0 if every case passes or has no verdict, 1 for any other verdict, 2 for bad input in the batch or in
    a case, and 3 if it or a case could not run.
    """
    name = name.removesuffix(SUFFIX)
    document = requests.read(source)
    given = {key: list(value) if key == "ignore" else value for key, value in table.items() if value}
    if schedule:
        request = {"base": document.value, "table": {"path": str(schedule.absolute()), **given}}
        document = Document(request, [fault | {"pointer": f"/base{fault['pointer']}"} for fault in document.faults])
    elif given or not (isinstance(document.value, dict) and document.value.keys() & {"base", *FORMS}):
        raise click.UsageError('Give a SCHEDULE, or a JSON file with "base" and one of "cases", "sweep" and "table".')
    if out and schedule and out.exists() and out.samefile(schedule):
        raise click.UsageError("--out would overwrite the schedule.")
    with outputs.replacing(out) as output:
        if server is None:
            result, others = _run_here(name, document, schedule.parent if schedule else Path(), output)
        else:
            result, others = _run_on(server, name, document, output)
    click.echo(printing.batch_summary(name, result, others))
    if out:
        click.echo(outputs.wrote(out))
    counts = result["values"]
    if counts["not_run"] or any(case["error"] and case["error"]["status"] != 422 for case in others):
        return COULD_NOT_RUN
    return BAD_INPUT if counts["errors"] else OK if result["verdict"] in ("pass", None) else NOT_A_PASS


def _run_here(name: str, document: Document, folder: Path, output: outputs.Output | None) -> Found:
    """A path in a cell is a file beside the schedule."""
    import orjson

    from stanchion import registry
    from stanchion.batches import local, packing
    from stanchion.batches.batch import prepare
    from stanchion.batches.shapes import shape_of
    from stanchion.batches.tally import Tally
    from stanchion.reports.case_table import case_table
    from stanchion.reports.printed import BatchCases
    from stanchion.reports.spreadsheets import Table
    from stanchion.reports.sweep_figures import MOST_OVERLAID
    from stanchion.tables import sources

    def locate(table: Mapping[str, Any]) -> Path:
        return sources.local({"path": folder / Path(table["path"]).expanduser()} if "path" in table else table)

    prepared = prepare(registry.find(name), document, locate)
    with printing.progress_bar(name, shown=not prepared.is_quick) as progress:
        ended = []
        kept = 0
        for done in local.chunks(prepared, progress):
            # A sheet looks into its first cases only.
            ended.append(done if kept < MOST_OVERLAID else replace(done, inputs=b"", results=b""))
            kept += sum(done.tally.counts.values())
    tally = Tally.of(done.tally for done in ended)

    def briefs() -> Iterator[dict[str, Any]]:
        return (orjson.loads(line) for done in ended for line in packing.lines(done.briefs))

    def table() -> Table:
        cases = zip(prepared.plan.cases(0, prepared.items()), briefs(), strict=True)
        return case_table(prepared.plan, shape_of(prepared.calculation.schema), tally, cases)

    def solved() -> Iterator[tuple[Any, Any]]:
        for done in ended:
            yield from zip(
                *(map(packing.parsed, packing.lines(own)) for own in (done.inputs, done.results)), strict=True
            )

    result = tally.result(prepared.count)
    if output:
        output.write(name, None, prepared.input, result, BatchCases(prepared.plan, table, solved))
    return result, _others(result, lambda key, value: (brief for brief in briefs() if brief[key] == value))


def _run_on(server: str, name: str, document: Document, output: outputs.Output | None) -> Found:
    client = requests.client_of(server)
    job = requests.run_on(client, name + SUFFIX, document)
    if output:
        output.download(client, job["id"])
    result = job["result"]
    return result, _others(result, lambda key, value: client.cases(job["id"], **{key: value}, limit=str(_LISTED)))


def _others(result: Mapping[str, Any], find: Callable[[str, str], Iterable[Case]]) -> list[Case]:
    """The first few of each kind."""
    kinds = {"errors": ("status", "failed")} | {
        name: ("verdict", name) for name in ("out_of_scope", "fail", "incomplete")
    }
    return [case for name, wanted in kinds.items() if result["values"][name] for case in islice(find(*wanted), _LISTED)]
