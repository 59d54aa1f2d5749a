"""A private service whose estimate always calls it quick, whatever it is told to do."""

import importlib
import os
import time
from pathlib import Path

from stanchion.calculation import Calculation
from stanchion.results import Result
from stanchion.schema import Count, Flag, Number, Request


class _Request(Request):
    seconds = Number("The processor time that it uses, without reporting any progress.", 0, 10, default=0)
    characters = Count("The length of its result.", 0, 10**8, default=0)
    loads_typst = Flag("Whether it imports a heavy library.", default=False)


def spin(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


def _solve(request, context):
    spin(request["seconds"])
    if request["loads_typst"]:
        importlib.import_module("typst")
    return Result(values={"pid": os.getpid()}, assumptions=["x" * request["characters"]])


CALCULATIONS = [
    Calculation(
        name="guess/quick",
        title="Guess",
        standard="none",
        description="Does as it is told.",
        schema=_Request(),
        build=dict,
        solve=_solve,
        example_file=Path(__file__).with_suffix(".json"),
        values={"pid": "The process."},
    )
]
