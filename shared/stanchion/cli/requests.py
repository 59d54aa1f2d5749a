"""Reads a command's request, and has a server run it."""

import os
from pathlib import Path
from typing import BinaryIO

import click

from stanchion import documents
from stanchion.cli import printing
from stanchion.client import Client, Job
from stanchion.errors import InvalidInput, StanchionError
from stanchion.uploads import with_paths


def read(source: BinaryIO) -> documents.Document:
    """Reads a request. A {"path": ...} in it is relative to the request's own file."""
    document = documents.read(source.read(documents.MAX_BYTES + 1))
    folder = Path(source.name).parent if Path(source.name).is_file() else Path()
    beside = with_paths(document.value, lambda path: {"path": str((folder / Path(path).expanduser()).absolute())})
    return documents.Document(beside, document.faults)


def client_of(server: str) -> Client:
    """A client with the key from STANCHION_API_KEY."""
    if not (key := os.environ.get("STANCHION_API_KEY")):
        raise StanchionError("Set STANCHION_API_KEY to the team's key.")
    return Client(server, key, retry_seconds=10)


def run_on(client: Client, name: str, document: documents.Document) -> Job:
    """Runs a request on a server, and returns the ended job. Ctrl-C cancels the job."""
    if document.faults:
        raise InvalidInput(document.faults)
    job = client.submit(name, document.value)
    if job["ended_at"] is None:
        try:
            with printing.progress_bar(name) as progress:
                job = client.wait(job["id"], progress=progress)
        except KeyboardInterrupt:
            job = client.cancel(job["id"])
    click.echo(f"Job {job['id']}", err=True)
    return job
