"""With no arguments, runs every suite and writes docs/benchmarks.md. With suites' names, only prints those."""

import importlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

from benchmarks.measure import Report

SUITES = (
    "columns",
    "creep",
    "walls",
    "fastenings",
    "track",
    "frames",
    "plates",
    "files",
    "batches",
    "serving",
    "neighbours",
    "sheets",
)
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())


def main(names: list[str]) -> None:
    sections = []
    for name in names or SUITES:
        report: Report = importlib.import_module(f"benchmarks.{name}").run()
        sections.append(report.markdown())
        print(sections[-1], flush=True)
    if not names:
        head = (
            "# Benchmarks\n\n"
            "`make bench` measures these figures and writes this page; `make bench ARGS=columns` prints one suite.\n"
            "Peers are installed in an environment of their own and timed in the same run. Unless a suite says\n"
            "otherwise, times are CPU times on one core with imports left out, and ours include validating the\n"
            "request and building the whole result.\n\n"
            f"Machine: {processor()}, {os.cpu_count()} cores, {platform.system()}, "
            f"Python {platform.python_version()}, NumPy {version('numpy')}.\n"
        )
        PAGE.write_text("\n".join([head, *sections]), encoding="utf-8")


main(sys.argv[1:])
