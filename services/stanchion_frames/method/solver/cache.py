"""The folder of the solver's compiled code, and the warm-up that fills it. This module does not import Numba.

Numba's own cache notices a change only in a function's own file, not in what it calls. So the folder's name is a
hash of all compiled modules.
"""

import fcntl
import hashlib
import importlib
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib.metadata import version
from pathlib import Path

from stanchion.calculation import WarmUp

ON_A_WORKER = 1.0
"""The cost in seconds that sends a job to a worker. The solver is never loaded into a web process."""

_SOLVER = Path(__file__).parent

_is_warming = ContextVar("is_warming", default=False)


@cache
def folder() -> Path:
    """Return the folder that all processes share, or one of this process's own if none can be written."""
    return _shared_folder() or Path(tempfile.mkdtemp(prefix="stanchion-frames-"))


@contextmanager
def turn_to_compile() -> Iterator[None]:
    """Let jobs that start together compile each kernel once.

    The warm-up waits for jobs but makes none wait: at its low priority it would hold them up on a busy machine.
    """
    with (folder() / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if _is_warming.get():
            fcntl.flock(lock, fcntl.LOCK_UN)
        yield


def is_cold() -> bool:
    """Return whether the shared folder lacks compiled code that no other warm-up is making now."""
    if _shared_folder() is None or _marker().exists():
        return False
    with _turn_to_warm() as is_ours:
        return is_ours


def warm_up() -> None:
    """Compile every kernel into the shared folder, unless another process is doing that."""
    with _turn_to_warm() as is_ours:
        if is_ours and not _marker().exists():
            _is_warming.set(True)
            for source in _sources():
                importlib.import_module(f"{__package__}.{source.stem}")
            _is_warming.set(False)
            _marker().touch()


WARM_UP = WarmUp(is_needed=is_cold, run=warm_up)


@contextmanager
def _turn_to_warm() -> Iterator[bool]:
    with (folder() / "warming.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            is_ours = False
        else:
            is_ours = True
        yield is_ours


def _marker() -> Path:
    """This file says that a warm-up has ended. Its name covers what else makes Numba compile again."""
    times = [source.stat().st_mtime_ns for source in _sources()]
    facts = (str(_SOLVER), times, version("numba"), sys.version, _processor())
    return folder() / f"warm-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith(("flags", "Features")):
                return line
    return platform.machine()


@cache
def _shared_folder() -> Path | None:
    name = hashlib.sha256(b"".join(source.read_bytes() for source in _sources())).hexdigest()[:16]
    for parent in (os.environ.get("NUMBA_CACHE_DIR"), _SOLVER / "__pycache__", "~/.cache/stanchion"):
        with suppress(OSError, RuntimeError):
            if parent:
                (shared := Path(parent).expanduser() / name).mkdir(parents=True, exist_ok=True)
                if os.access(shared, os.W_OK):
                    return shared
    return None


@cache
def _sources() -> list[Path]:
    """The modules that hold compiled code, and the one that sets the compiler's options."""
    imports_compiler = f"\nfrom {__package__}.compiled import".encode()
    modules = sorted(_SOLVER.glob("*.py"))
    return [path for path in modules if path.stem == "compiled" or imports_compiler in path.read_bytes()]
