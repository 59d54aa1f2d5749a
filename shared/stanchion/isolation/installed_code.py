"""Tells one state of the installed code from another, so that a document made by other code is not shown."""

import hashlib
import importlib.util
import os
from collections.abc import Iterator
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

from stanchion.registry import GROUP
from stanchion.version import __version__


@cache
def code_digest() -> str:
    """Digests the version, and the size and time of each file of Stanchion and of its services.

    It also changes when a private service is replaced without a new release of Stanchion.
    """
    packages = {"stanchion", *(entry.module.partition(".")[0] for entry in entry_points(group=GROUP))}
    digest = hashlib.sha256(__version__.encode())
    for package in sorted(packages):
        for path in sorted(_files_of(package)):
            status = path.lstat()
            digest.update(ascii((path.name, status.st_size, status.st_mtime_ns)).encode())
    return digest.hexdigest()


def _files_of(package: str) -> Iterator[Path]:
    spec = importlib.util.find_spec(package)
    if spec is None:
        return
    if spec.submodule_search_locations is None and spec.origin:
        yield Path(spec.origin)
    for root in spec.submodule_search_locations or ():
        for folder, subfolders, names in os.walk(root):
            subfolders[:] = [name for name in subfolders if name != "__pycache__"]
            yield from (Path(folder, name) for name in names)
