"""Uploads in the data folder, as `files/<team's id>/<id>`."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from stanchion.jobs.storage import content
from stanchion.jobs.storage.content import LostContent, Upload


@dataclass(frozen=True)
class InFolder:
    """The file and its row change in one transaction, so a removal cannot come between them."""

    data: Path

    def send(self, upload: Upload, source: Path) -> None:
        """Do nothing: the content was received into this folder already."""

    def keep(self, upload: Upload, source: Path) -> None:
        """Move a partial file from the team's folder to its final name, durably."""
        target = self.local_path(upload)
        source.replace(target)
        descriptor = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

    def local_path(self, upload: Upload) -> Path:
        """Return the path of the content."""
        return self.data / upload.place

    def blocks(self, upload: Upload) -> Iterator[bytes]:
        """Read the content. Raises `LostContent` if it is missing."""
        try:
            yield from content.blocks_of(self.local_path(upload))
        except FileNotFoundError:
            raise LostContent(f"The upload {self.local_path(upload)} is missing.") from None

    def drop(self, upload: Upload) -> None:
        """Remove the content."""
        self.local_path(upload).unlink(missing_ok=True)

    def discard(self, upload: Upload) -> None:
        """Do nothing: no content lies outside this folder."""

    def check(self) -> None:
        """Do nothing: a fault of the folder shows in the transaction, and undoes it."""

    def tidy(self) -> None:
        """Remove the partial files of uploads that were abandoned."""
        content.remove_abandoned(self.data / "files")
