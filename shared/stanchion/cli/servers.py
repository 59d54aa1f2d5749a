"""The commands that start servers: everything at once, or one part of a deployment."""

from pathlib import Path

import click

from stanchion.cli import options
from stanchion.settings import Settings


@click.command()
@options.data
@options.host
@options.port
@options.workers
def serve(data: Path | None, host: str, port: int, workers: int | None) -> None:
    """Start everything on this machine: services, workers, broker and database."""
    from stanchion.serving import commands

    commands.serve(Settings.from_environment(data), host, port, workers)


@click.command()
@options.service
@options.data
@options.host
@options.port
def web(services: tuple[str, ...], data: Path | None, host: str, port: int) -> None:
    """Start the HTTP part of a deployment."""
    from stanchion.serving import commands

    commands.web(Settings.from_environment(data), services, host, port)


@click.command()
@options.service
@options.data
@options.workers
def worker(services: tuple[str, ...], data: Path | None, workers: int | None) -> None:
    """Start a worker of a deployment, with a reconciler."""
    from stanchion.serving import commands

    commands.worker(Settings.from_environment(data), services, workers)


COMMANDS = (serve, web, worker)
