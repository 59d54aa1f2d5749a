"""The command that finds the stored jobs whose result is different today."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import click

from stanchion.batches import SUFFIX
from stanchion.cli import options, outputs, printing
from stanchion.cli.exits import COULD_NOT_RUN, NOT_A_PASS, OK
from stanchion.rounding import utilisation_text
from stanchion.settings import Settings

if TYPE_CHECKING:
    from stanchion.recheck.comparison import Summary
    from stanchion.recheck.findings import Finding
    from stanchion.recheck.stored import Selection


@dataclass
class _Run:
    """`count` is the number of stored results that have been looked at."""

    count: int = 0
    findings: list["Finding"] = field(default_factory=list)
    was_interrupted: bool = False


@click.command()
@options.data
@click.option("--team", metavar="TEAM", help="Recheck only this team's jobs.")
@click.option("--calculation", metavar="NAME", help="Recheck only this calculation, such as walls/check.")
@outputs.option("--out", "Also write the list to a spreadsheet (.xlsx, .csv).", kinds=("xlsx", "csv"))
def recheck(data: Path | None, team: str | None, calculation: str | None, out: Path | None) -> int:
    """Solve the stored jobs again, and list those whose result is different today.

    A job or a case of a batch is listed if its verdict changes, or if its utilisation moves by more than 1 %. So is
    an analysis or a sizing whose answer moves by more than 1 %. Former passes come first. Nothing that is stored is
    changed, and the server may go on running.

    Exits with 1 if a result is different. Otherwise it exits with 3 if a job could not be solved again, and with 0
    if all results agree. Exit code 2 means a wrong option.
    """
    from stanchion import registry
    from stanchion.jobs.database import Database
    from stanchion.jobs.teams.keys import UnknownTeam
    from stanchion.recheck import findings
    from stanchion.recheck.stored import Selection

    settings = Settings.from_environment(data)
    name = None if calculation is None else registry.find(calculation.removesuffix(SUFFIX)).name
    selection = Selection(Database.open_unchanged(settings), team, name)
    with outputs.replacing(out) as output:
        try:
            run = _run(selection, settings)
        except UnknownTeam as error:
            raise click.BadParameter(str(error), param_hint="--team") from None
        ordered = findings.in_order(run.findings)
        changed = [finding for finding in ordered if finding.was_solved]
        unsolved = [finding for finding in ordered if not finding.was_solved]
        click.echo(_report(run, changed, unsolved))
        if run.was_interrupted:  # a part of the list must not pass for the whole list
            raise click.Abort
        if output:
            output.write_table(findings.as_table([*changed, *unsolved]))
    if out:
        click.echo(outputs.wrote(out))
    return NOT_A_PASS if changed else COULD_NOT_RUN if unsolved else OK


def _run(selection: "Selection", settings: Settings) -> _Run:
    from stanchion.calculation import part_of
    from stanchion.recheck import solving

    run = _Run()
    total = selection.count()
    try:
        with printing.progress_bar("Solving the stored jobs again") as progress:
            for stored in selection.results():
                own_progress = part_of(progress, run.count, max(total, run.count + 1))
                if finding := solving.recheck(stored, selection.database, settings, own_progress):
                    run.findings.append(finding)
                run.count += 1
                own_progress(1)
    except KeyboardInterrupt:
        run.was_interrupted = True
    return run


def _report(run: _Run, changed: Sequence["Finding"], unsolved: Sequence["Finding"]) -> str:
    blocks = []
    if changed:
        blocks.append(f"These results are different today:\n\n{_listing(changed)}")
    if unsolved:
        blocks.append(
            f"These jobs could not be solved again, so their results are not confirmed:\n\n{_listing(unsolved)}"
        )
    counts = [
        ("Stored results", run.count),
        ("The same today", run.count - len(run.findings)),
        ("Different today", len(changed)),
        ("Former passes that no longer pass", sum(finding.has_lost_its_pass for finding in changed)),
        ("Not solved again", len(unsolved)),
    ]
    blocks.append(printing.table([(title, f"{count:,}") for title, count in counts], right=[1]))
    if run.was_interrupted:
        blocks.append("The recheck was stopped before its end, so this list is not complete.")
    return "\n\n".join(blocks)


def _listing(findings: Sequence["Finding"]) -> str:
    """A row for each finding, with its note below it."""
    rows = [("Job", "Case", "Team", "Calculation", "Stored", "Today", "Label")]
    for finding in findings:
        case = "" if finding.case is None else str(finding.case)
        results = _result(finding.stored), _result(finding.today)
        label = printing.plain(finding.label or "")
        rows.append((finding.job_id, case, printing.plain(finding.team), finding.calculation, *results, label))
    header, *lines = printing.table(rows, right=[1]).splitlines()
    entries = (f"{line}\n    {printing.plain(finding.note)}" for line, finding in zip(lines, findings, strict=True))
    return "\n".join([header, *entries])


def _result(summary: "Summary") -> str:
    verdict = summary.verdict or "no verdict"
    return verdict if summary.utilisation is None else f"{verdict} {utilisation_text(summary.utilisation)}"
