"""A private service for the platform's tests: it takes as long as it is told, and fails as it is told."""

import os
import signal
import time
from pathlib import Path

from stanchion import CalculationFailed
from stanchion.calculation import Calculation
from stanchion.results import Result
from stanchion.schema import Choice, Number, Request


class _Request(Request):
    seconds = Number("How long it takes.", 0, 600, default=0)
    end = Choice("How it ends.", ("well", "raising", "diverging", "nan", "dying", "hanging"), default="well")


def _solve(request, context):
    start = time.monotonic()
    while (spent := time.monotonic() - start) < request["seconds"]:
        context.progress(spent / request["seconds"])
        time.sleep(0.02)
    if request["end"] == "raising":
        raise RuntimeError("a secret of the server")
    if request["end"] == "diverging":
        raise CalculationFailed("No convergence at step 7.")
    if request["end"] == "hanging":
        time.sleep(600)
    if request["end"] == "dying":
        os.kill(os.getpid(), signal.SIGKILL)
    return Result(values={"pid": os.getpid(), "x": float("nan") if request["end"] == "nan" else 1.0})


CALCULATIONS = [
    Calculation(
        name="rig/wait",
        title="Wait",
        standard="none",
        description="Waits.",
        schema=_Request(),
        build=dict,
        solve=_solve,
        cost=lambda request: request["seconds"],
        example_file=Path(__file__).with_suffix(".json"),
        values={"pid": "The process.", "x": "One."},
    )
]
