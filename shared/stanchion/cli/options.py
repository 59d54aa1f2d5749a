"""Options that several commands share."""

from pathlib import Path

import click

data = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The data folder.  [default: STANCHION_DATA, or ./stanchion-data]",
)
host = click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 opens it to other machines.")
port = click.option(
    "--port", type=click.IntRange(0, 65535), metavar="N", default=8000, show_default=True, help="0 takes a free one."
)
workers = click.option(
    "--workers", type=click.IntRange(1, 256), metavar="N", help="Jobs that run at once.  [default: one for each core]"
)
service = click.option("--service", "services", metavar="NAME", multiple=True, help="Only this service; repeatable.")
