"""Runs the calculations' warm-ups beside a worker, in a process of low priority that stops with it."""

import logging
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from stanchion import logs, registry
from stanchion.calculation import WarmUp
from stanchion.serving.parts import PYTHON
from stanchion.serving.supervisor import Child, Supervisor
from stanchion.settings import Settings

_MODULE = "stanchion.serving.warming"
_LOWEST_PRIORITY = 19

logger = logging.getLogger(_MODULE)


def start(supervisor: Supervisor, settings: Settings, services: Sequence[str]) -> None:
    """Start the process if one of these services needs it."""
    if not settings.warm_up or supervisor.is_stopping:
        return
    if cold := [service for service in services if _needed(service)]:
        supervisor.start(Child("warm-up", [*PYTHON, _MODULE, *cold], grace=0, runs_once=True))


def _needed(service: str) -> list[WarmUp]:
    try:
        declared = dict.fromkeys(calculation.warm_up for calculation in registry.calculations([service]))
        return [warm_up for warm_up in declared if warm_up and warm_up.is_needed()]
    except Exception:
        logger.exception("Cannot tell whether the service %s needs a warm-up, so it gets none", service)
        return []


def _lower_priority() -> None:
    os.nice(_LOWEST_PRIORITY)
    # Linux may share the processors equally among sessions first, and this process leads a session of its own.
    if os.getsid(0) == os.getpid():
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(_LOWEST_PRIORITY))


def _main(services: Sequence[str]) -> None:
    logs.set_up(Settings.from_environment().log_level)
    needed = [(service, warm_up) for service in services for warm_up in _needed(service)]
    _lower_priority()
    for service, warm_up in needed:
        started_at = time.monotonic()
        try:
            warm_up.run()
        except Exception:
            logger.exception("The warm-up of the service %s failed, so its first job takes longer", service)
        else:
            seconds = round(time.monotonic() - started_at, 1)
            logger.info("The warm-up of the service %s has ended", service, extra={"seconds": seconds})


if __name__ == "__main__":
    _main(sys.argv[1:])
    os._exit(0)  # at this priority, the interpreter's clean-up would hold the memory for long on a busy machine
