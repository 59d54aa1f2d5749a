"""The commands that look after what an installation stores."""

from pathlib import Path

import click

from stanchion.cli import options, printing
from stanchion.cli.exits import COULD_NOT_RUN, OK
from stanchion.settings import Settings


@click.command()
@options.data
def migrate(data: Path | None) -> None:
    """Bring the database up to this version."""
    from stanchion.jobs.database import Database
    from stanchion.jobs.database.connection import REVISION

    Database.open(Settings.from_environment(data))
    click.echo(f"The database has format {REVISION}.")


@click.command()
@click.argument("target", metavar="BACKUP.zip", type=click.Path(dir_okay=False, path_type=Path))
@options.data
def backup(target: Path, data: Path | None) -> None:
    """Save the embedded database and the uploads. The server may go on running."""
    from stanchion.jobs.backup import back_up

    jobs, files = back_up(Settings.from_environment(data), target)
    click.echo(f"Wrote {target}. Jobs: {jobs:,}. Files: {files:,}.")


@click.command()
@click.argument("source", metavar="BACKUP.zip", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@options.data
@click.option(
    "--replace", is_flag=True, help="Replace the folder's database, after saving it. A server may be running."
)
def restore(source: Path, data: Path | None, replace: bool) -> None:
    """Put a backup into a data folder."""
    from stanchion.jobs import backup

    settings = Settings.from_environment(data)
    saved = backup.restore(settings, source, replace=replace)
    click.echo(f"Restored {source} into {settings.data}.")
    if saved:
        click.echo(f"What was there is kept in {saved}.\nKeys are as in the backup: revoke again any revoked since.")


@click.command("copy-files")
@click.option("--to", "target", required=True, type=click.Choice(["bucket", "folder"]), help="Where the uploads go.")
@options.data
def copy_files(target: str, data: Path | None) -> int:
    """Copy the uploads from the data folder to the S3 bucket, or back.

    Each copy is checked against its digest, and nothing is removed. The server may go on running, and the command
    may be repeated. It exits with 3 if an upload is missing or damaged in both places.
    """
    from stanchion.jobs.database import Database
    from stanchion.jobs.uploads.copying import copy_uploads

    settings = Settings.from_environment(data)
    database = Database.open_unchanged(settings)
    with printing.progress_bar("Copying the uploads") as progress:
        done = copy_uploads(database, settings, progress, to_bucket=target == "bucket")
    for fault in done.lost:
        click.echo(fault, err=True)
    click.echo(f"Copied: {done.copied:,}. In the {target} already: {done.present:,}. Not copied: {len(done.lost):,}.")
    return COULD_NOT_RUN if done.lost else OK


@click.command("prune-files")
@click.option("--delete", is_flag=True, help="Delete them for good. Without this flag they are only listed.")
@options.data
def prune_files(delete: bool, data: Path | None) -> None:
    """List or delete the objects in the S3 bucket that belong to no upload.

    Such an object stays behind when the store or a process fails during a transfer. Objects of the last day are
    never listed. The server may go on running.
    """
    from stanchion.jobs.database import Database
    from stanchion.jobs.uploads.bucket import required_bucket
    from stanchion.jobs.uploads.retention import leftovers

    settings = Settings.from_environment(data)
    bucket = required_bucket(settings)
    found = leftovers(Database.open_unchanged(settings), bucket)
    for upload in found:
        if delete:
            bucket.remove(upload)
        click.echo(bucket.key(upload))
    size = sum(upload.size for upload in found)
    click.echo(f"Objects {'deleted' if delete else 'left over'}: {len(found):,}. Size: {size / 2**20:,.1f} MiB.")


COMMANDS = (migrate, backup, restore, copy_files, prune_files)
