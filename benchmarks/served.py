"""A real server on loopback, for the suites that measure the platform."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from stanchion import Client


@dataclass(frozen=True)
class Served:
    url: str
    key: str
    data: Path
    pid: int

    @property
    def client(self) -> Client:
        return Client(self.url, self.key)

    def peak_megabytes(self, program: str) -> float:
        """Of the largest of the processes that run `gunicorn` or `celery`."""
        family = psutil.Process(self.pid).children(recursive=True)
        return max(peak_megabytes(process.pid) for process in family if program in " ".join(process.cmdline()))


def peak_megabytes(pid: int) -> float:
    """Linux keeps the peak; elsewhere this is the size now. (getrusage would count a parent's peak too.)"""
    status = Path(f"/proc/{pid}/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else psutil.Process(pid).memory_info().rss / 1e6


@contextmanager
def served(workers: int, web_processes: int | None = None) -> Iterator[Served]:
    """Runs `stanchion serve` on a new data folder, with the default settings."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("STANCHION_")}
    if web_processes:
        environment["STANCHION_WEB_PROCESSES"] = str(web_processes)
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-m", "stanchion", "serve", "--data", folder, "--port", "0", "--workers", str(workers)]
        with (
            (Path(folder) / "log").open("w") as log,
            subprocess.Popen(words, stdout=subprocess.PIPE, stderr=log, text=True, env=environment) as server,
        ):
            try:
                curl = next(line for line in server.stdout or () if line.startswith("curl "))
                found = re.search(r"(http://[^/]+).*Bearer (\w+)", curl)
                assert found
                yield Served(found[1], found[2], Path(folder), server.pid)
            finally:
                server.terminate()
