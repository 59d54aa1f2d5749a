"""The commands that manage teams' keys. They work on the database itself, so they need no key."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from stanchion.cli import options, printing
from stanchion.errors import SetupError
from stanchion.settings import Settings

if TYPE_CHECKING:
    from stanchion.jobs.teams.keys import Teams


def open_teams(data: Path | None, *, create: bool = False) -> "Teams":
    from stanchion.jobs.database import Database
    from stanchion.jobs.teams.keys import Teams

    settings = Settings.from_environment(data)
    if settings.database_url is None and not settings.data.is_dir():
        if not create:
            raise SetupError(f"There is no data folder {settings.data}: name the server's with --data.")
        click.echo(f"Starting a new data folder, {settings.data}", err=True)
    return Teams(Database.open(settings))


@click.group()
def keys() -> None:
    """Make, list, rotate and revoke teams' keys, and make sign-in links."""


@keys.command()
@click.argument("team")
@options.data
def add(team: str, data: Path | None) -> None:
    """Make a key, and the team if it is new. The key is printed this once."""
    if not (0 < len(team.strip()) <= 64 and team.isprintable()):
        raise click.BadParameter("a team's name has 1 to 64 printable characters.", param_hint="TEAM")
    click.echo(open_teams(data, create=True).add_key(team.strip()))


@keys.command()
@click.argument("team")
@click.option("--address", metavar="URL", default="http://127.0.0.1:8000", show_default=True, help="The server's.")
@options.data
def link(team: str, address: str, data: Path | None) -> None:
    """Print a link that signs one browser in as the team. It works once, within a day."""
    from stanchion.jobs.teams.keys import UnknownTeam
    from stanchion.jobs.teams.sign_ins import SignIns

    try:
        click.echo(SignIns(open_teams(data).database).link_for(team, address))
    except UnknownTeam as error:
        raise click.BadParameter(str(error), param_hint="TEAM") from None


@keys.command("list")
@options.data
def list_keys(data: Path | None) -> None:
    """List the keys by their ids."""
    from stanchion.jobs.database.tables import timestamp

    rows = [("Id", "Team", "Created (UTC)", "Revoked from")]
    for key in open_teams(data).list_keys():
        created, revoked = ((timestamp(moment) or "")[:16] for moment in (key.created_at, key.revoked_at))
        rows.append((key.id, key.team, created, revoked))
    click.echo(printing.table(rows))


@keys.command()
@click.argument("key")
@click.option(
    "--grace-hours", type=click.IntRange(0, 24 * 90), default=0, metavar="N", help="Keep the old key so long."
)
@options.data
def rotate(key: str, grace_hours: int, data: Path | None) -> None:
    """Print a new key for the same team, and revoke the old. KEY is its id, or the key itself."""
    from stanchion.jobs.teams.keys import UnknownKey

    try:
        click.echo(open_teams(data).rotate(key, 3600 * grace_hours))
    except UnknownKey as error:
        raise click.BadParameter(str(error), param_hint="KEY") from None


@keys.command()
@click.argument("key")
@options.data
def revoke(key: str, data: Path | None) -> None:
    """Revoke a key at once. KEY is its id, or the key itself. The team keeps its jobs."""
    from stanchion.jobs.teams.keys import UnknownKey

    try:
        click.echo(f"Revoked {open_teams(data).revoke(key)}.")
    except UnknownKey as error:
        raise click.BadParameter(str(error), param_hint="KEY") from None
