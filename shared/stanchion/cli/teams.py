"""The commands that show teams and set their limits."""

from pathlib import Path

import click

from stanchion.cli import options, printing
from stanchion.cli.keys import open_teams

_LIMIT = click.IntRange(1, 10**7)


@click.group()
def teams() -> None:
    """List teams and set their limits."""


@teams.command("list")
@options.data
def list_teams(data: Path | None) -> None:
    """List the teams, with what each uses of its limits."""
    _show(data)


@teams.command()
@click.argument("team")
@click.option("--requests-per-minute", type=_LIMIT, metavar="N", help="Requests of any kind.")
@click.option(
    "--requests-in-flight",
    type=click.IntRange(1, 256),
    metavar="N",
    help="Requests that one web process serves at once.",
)
@click.option("--workers", type=_LIMIT, metavar="N", help="Worker processes that run the team's jobs at once.")
@click.option("--waiting-jobs", type=_LIMIT, metavar="N", help="Jobs that are queued or running; a batch is one.")
@click.option("--stored-mb", type=click.IntRange(1, 10**10), metavar="N", help="MiB of jobs and files.")
@click.option("--reset", is_flag=True, help="Put the limits that are not given back to their defaults.")
@options.data
def limit(team: str, stored_mb: int | None, reset: bool, data: Path | None, **counts: int | None) -> None:
    """Set a team's limits. They hold from its next request."""
    from stanchion.jobs.teams.keys import UnknownTeam

    given = counts | {"stored_bytes": stored_mb and stored_mb * 2**20}
    try:
        open_teams(data).set_limits(team, {name: value for name, value in given.items() if value or reset})
    except UnknownTeam as error:
        raise click.BadParameter(str(error), param_hint="TEAM") from None
    _show(data, team)


def _show(data: Path | None, only: str | None = None) -> None:
    rows = [("Id", "Team", "Requests a minute", "Waiting jobs", "Stored MiB", "Requests in flight", "Workers")]
    for team, waiting in open_teams(data).usage():
        if only in (None, team.name):
            limits = team.limits
            stored = f"{team.stored_bytes / 2**20:,.1f} of {limits.stored_bytes // 2**20:,}"
            jobs = f"{waiting:,} of {limits.waiting_jobs:,}"
            rate = f"{limits.requests_per_minute:,}"
            workers = "no cap" if limits.workers is None else f"{limits.workers:,}"
            rows.append((str(team.id), team.name, rate, jobs, stored, f"{limits.requests_in_flight:,}", workers))
    click.echo(printing.table(rows, right=[0, 2, 3, 4, 5, 6]))
