"""A private service whose warm-up writes its process's id to the file WARMING, and ends when that file is removed."""

import os
import time
from dataclasses import replace
from pathlib import Path

from stanchion.calculation import WarmUp
from tests.support import rig


def _run():
    running = Path(os.environ["WARMING"])
    running.write_text(str(os.getpid()))
    for _ in range(6000):
        if not running.exists():
            running.with_suffix(".done").touch()
            return
        time.sleep(0.02)


_WARM_UP = WarmUp(is_needed=lambda: not Path(os.environ["WARMING"]).with_suffix(".done").exists(), run=_run)

# Services are warmed in the order of their names, so this one never waits for a real solver.
CALCULATIONS = [replace(rig.CALCULATIONS[0], name=f"ahead/{name}", warm_up=_WARM_UP) for name in ("one", "two")]
