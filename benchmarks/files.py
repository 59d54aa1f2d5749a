"""A long LabVIEW log (LVM), beside pandas only reading it."""

import json
import os
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import BinaryIO

import numpy as np
import pyarrow as arrow
from pyarrow import csv

from benchmarks.measure import Report, Row

ROWS = 3_000_000
STEP_S = 0.0125
PACKET = 1000

METHOD = f"""
The LVM file has 3 million rows under one header, with x values, a force and two transducers, six decimals and CR LF.
Each time is the CPU time of a new process, and the median of five. Reading is timed without imports, from opening the
file to the columns in the calculation's units. The peer is `read_csv` of pandas {version("pandas")}, which is told the
separator and the length of the header. The run is `stanchion run fastenings/repeated-load`, with its imports, checks
and digest, beside a process that only imports pandas and reads. pandas cannot read a file with a header every
{PACKET:,} rows, so that file is compared with pandas reading the same rows under one header.
"""

_FILE_HEADER = [
    "LabVIEW Measurement\t",
    "Writer_Version\t2",
    "Separator\tTab",
    "Decimal_Separator\t.",
    "X_Columns\tOne",
    "***End_of_Header***\t",
]

_OUR_READING = """
import sys, time, pyarrow.csv
from stanchion.tables import Form, Measurements, sources
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE, TIME
start = time.process_time()
with sources.reading_from(sources.local):
    table = Measurements("", Form((TIME, FORCE, DISPLACEMENT))).read({"path": sys.argv[1]}).table
rows = sum(len(chunk["force_kN"]) for chunk in table.chunks())
print(rows, time.process_time() - start)
"""

_PEER_READING = """
import sys, time, pandas
start = time.process_time()
rows = len(pandas.read_csv(sys.argv[1], sep="\\t", skiprows=int(sys.argv[2]), header=None))
print(rows, time.process_time() - start)
"""


def segment_header(first_row: int) -> list[str]:
    """Gives the lines above a segment's rows."""
    tags = {
        "Samples": PACKET,
        "Date": "2024/03/01",
        "Time": "10:00:00",
        "X_Dimension": "Time",
        "X0": f"{first_row * STEP_S:.16E}",
        "Delta_X": f"{STEP_S:.6f}",
    }
    return [
        "\t",
        "Channels\t3\t\t\t",
        "Y_Unit_Label\tkN\tmm\tmm\t",
        *(tag + f"\t{entry}" * 3 + "\t" for tag, entry in tags.items()),
        "***End_of_Header***\t\t\t\t",
        "X_Value\tForce\tDisplacement 1\tDisplacement 2\tComment",
    ]


def write_lines(file: BinaryIO, lines: list[str]) -> None:
    """Writes lines as LabVIEW does on Windows."""
    file.write("".join(line + "\r\n" for line in lines).encode())


def write_log(path: Path, segment_rows: int) -> Path:
    """Writes a noisy waveform of 20 rows a cycle, with a header every `segment_rows` rows."""
    rng = np.random.default_rng(1)
    time = STEP_S * np.arange(ROWS)
    force = 40 - 35 * np.cos(8 * np.pi * time) + rng.normal(0, 0.05, ROWS)
    displacements = [force / stiffness + rng.normal(0, 0.002, ROWS) for stiffness in (45, 300)]
    columns = [arrow.array(values).cast(arrow.decimal128(18, 6)) for values in (time, force, *displacements)]
    table = arrow.table(columns, names=list("tfab"))
    options = csv.WriteOptions(include_header=False, delimiter="\t")
    with path.open("wb") as file:
        write_lines(file, _FILE_HEADER)
        for first in range(0, ROWS, segment_rows):
            write_lines(file, segment_header(first))
            rows = arrow.BufferOutputStream()
            csv.write_csv(table.slice(first, segment_rows), rows, options)
            file.write(rows.getvalue().to_pybytes().replace(b"\n", b"\r\n"))
    return path


def process(*arguments: object) -> tuple[str, float]:
    """Runs Python, and gives what it prints and its CPU time."""
    before = os.times()
    done = subprocess.run([sys.executable, *map(str, arguments)], check=False, capture_output=True, text=True)
    after = os.times()
    # A run exits with 1 for any verdict but a pass, and this log is too short for a pass.
    assert done.returncode == 0 or "Verdict:" in done.stdout, done.stderr
    return done.stdout, after.children_user + after.children_system - before.children_user - before.children_system


def reading(script: str, *arguments: object) -> tuple[float, float]:
    """Gives the CPU time of the reading alone, and that of its whole process."""
    printed, whole = process("-c", script, *arguments)
    rows, alone = printed.split()
    assert int(rows) == ROWS
    return float(alone), whole


def run() -> Report:
    """Measures by turns, so that a busy spell of the machine meets every measure."""
    with tempfile.TemporaryDirectory() as folder:
        log = write_log(Path(folder, "one.lvm"), ROWS)
        segmented = write_log(Path(folder, "segments.lvm"), PACKET)
        request = Path(folder, "request.json")
        fields = {"category": "C", "k_LF_kN_mm": 120, "components_intact": True}
        request.write_text(json.dumps(fields | {"record": {"path": str(log)}}))
        rounds = [
            (
                reading(_OUR_READING, log)[0],
                reading(_OUR_READING, segmented)[0],
                process("-m", "stanchion", "run", "fastenings/repeated-load", request)[1],
                *reading(_PEER_READING, log, len(_FILE_HEADER) + len(segment_header(0))),
            )
            for _ in range(5)
        ]
    ours, in_segments, our_run, peer, peer_process = map(median, zip(*rounds, strict=True))
    rows = [
        Row.no_slower("Reading 3 million rows of LVM, beside pandas", ours, peer, 2),
        Row.no_slower("The same in 3,000 segments", in_segments, peer, 2),
        Row.no_slower("A whole run on that file, beside pandas' process", our_run, peer_process, 2),
    ]
    return Report("Files", METHOD, rows)
