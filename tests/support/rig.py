"""A private service for the platform's tests: it takes as long as it is told, and fails as it is told."""

import os
import signal
import time
from pathlib import Path

from stanchion import CalculationFailed
from stanchion.calculation import Calculation, Split
from stanchion.results import Result
from stanchion.schema import Choice, Count, Number, Request


class _Request(Request):
    seconds = Number("How long it takes.", 0, 600, default=0)
    end = Choice(
        "How it ends.", ("well", "raising", "diverging", "nan", "dying", "hanging", "swelling"), default="well"
    )


class _InParts(_Request):
    parts = Count("How many. Each takes the seconds, and the last one ends as told.", 1, 100, default=4)


def _wait(request, progress):
    start = time.monotonic()
    while (spent := time.monotonic() - start) < request["seconds"]:
        progress(spent / request["seconds"])
        time.sleep(0.02)
    if request["end"] == "raising":
        raise RuntimeError("a secret of the server")
    if request["end"] == "diverging":
        raise CalculationFailed("No convergence at step 7.")
    if request["end"] == "hanging":
        time.sleep(600)
    if request["end"] == "swelling":
        held = b"x" * 500 * 2**20
        time.sleep(len(held))
    if request["end"] == "dying":
        os.kill(os.getpid(), signal.SIGKILL)


def _part(request, index, progress):
    _wait(request if index == request["parts"] - 1 else request | {"end": "well"}, progress)
    return [index, os.getpid()]


def _combine(request, parts, context):
    return Result(tables={"parts": {"index": [part[0] for part in parts], "pid": [part[1] for part in parts]}})


def _solve(request, context):
    _wait(request, context.progress)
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
    ),
    Calculation(
        name="rig/parts",
        title="Wait in parts",
        standard="none",
        description="Waits.",
        schema=_InParts(),
        build=dict,
        solve=Split(lambda request: request["parts"], _part, _combine),
        cost=lambda request: request["seconds"] * request["parts"],
        example_file=Path(__file__).with_suffix(".json"),
        tables={"parts": {"index": "Of the part.", "pid": "The process."}},
    ),
]
