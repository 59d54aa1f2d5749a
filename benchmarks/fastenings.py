"""A long repeated-load log from file to verdict, beside pandas only reading it."""

import json
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path
from statistics import median

import numpy as np
import pyarrow as arrow
from pyarrow import csv

from benchmarks.measure import Report, Row, alone

NAME = "fastenings/repeated-load"

METHOD = f"""
The log is a noisy waveform of 20 rows a cycle with time, force and two transducers, and no cycle counter. These are
wall-clock times of whole processes, imports included: `stanchion run` beside one that only calls `read_csv` of pandas
{version("pandas")}. Ten times the rows may take 12 times as long. Arrow's CSV parser reads the plain stretches of a
long file; one separated by spaces or with thousands marks is read cell by cell, many times more slowly. Stanchion's
time includes the checks on every channel and the file's SHA-256 digest.
"""


def write_log(folder: Path, millions: int) -> Path:
    """Returns its request's file."""
    log, request, rng = folder / f"{millions}.csv", folder / f"{millions}.json", np.random.default_rng(1)
    with log.open("wb") as file:
        file.write(b"time_s,force_kN,displacement_1_mm,displacement_2_mm\n")
        for start in range(0, millions * 10**6, 10**6):
            t = np.arange(start, start + 10**6) / 80
            force = 40 - 35 * np.cos(8 * np.pi * t) + rng.normal(0, 0.05, len(t))
            d = [np.round(force / k + rng.normal(0, 0.002, len(t)), 4) for k in (45, 300)]
            part = arrow.table([np.round(t, 4), np.round(force, 3), *d], names=list("tfab"))
            csv.write_csv(part, file, csv.WriteOptions(include_header=False))
    fields = {"category": "C", "k_LF_kN_mm": 120, "components_intact": True, "required_cycles": 100_000}
    accepted = [{"check": "requirement_lowered", "reason": "The log is only a part of a test."}]
    request.write_text(json.dumps(fields | {"accepted": accepted, "record": {"path": str(log)}}))
    return request


def elapsed(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def run() -> Report:
    with tempfile.TemporaryDirectory() as folder:
        short, long = (write_log(Path(folder), millions) for millions in (3, 30))
        reading = f"import pandas; pandas.read_csv({str(short.with_suffix('.csv'))!r})"
        pairs = [(elapsed("-m", "stanchion", "run", NAME, str(short)), elapsed("-c", reading)) for _ in range(5)]
        ours, peer = (median(times) for times in zip(*pairs, strict=True))
        longer = elapsed("-m", "stanchion", "run", NAME, str(long))
        megabytes, silence = alone(NAME, json.loads(long.read_text()))
    rows = [
        Row.no_slower("3 million rows, beside pandas", ours, peer, 2),
        Row.no_slower("30 million rows, beside 3 million", longer, ours, 12),
        Row.at_most("Memory for 30 million rows", megabytes, 1000, "MB"),
        Row.at_most("Longest time between progress reports", silence, 0.8, "s"),
    ]
    return Report("Fastenings", METHOD, rows)
