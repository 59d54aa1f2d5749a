"""Timing, and the tables of the benchmark page."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import median
from typing import Any

from stanchion.rounding import significant


def seconds(function: Callable[..., object], *arguments: Any, **options: Any) -> float:
    """Until the result is in hand; throwing it away is not timed."""
    start = time.process_time()
    _result = function(*arguments, **options)
    return time.process_time() - start


def median_seconds(function: Callable[[Any], object], inputs: Iterable[Any]) -> float:
    return median(seconds(function, item) for item in inputs)


def in_turn(rounds: int, *functions: Callable[[], object]) -> list[float]:
    """The median time of each, run by turns so that a busy spell of the machine meets them all."""
    times = [[seconds(function) for function in functions] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def duration(value: float) -> str:
    return f"{significant(value, 3)} s" if value >= 1 else f"{significant(1e3 * value, 3)} ms"


@dataclass(frozen=True)
class Row:
    what: str
    ours: str
    beside: str
    found: str
    target: str
    is_met: bool | None

    @classmethod
    def faster(cls, what: str, ours: float, peer: float, times: float) -> "Row":
        found = f"{significant(peer / ours, 3)} × faster"
        return cls(what, duration(ours), duration(peer), found, f"≥ {times:g} ×", peer / ours >= times)

    @classmethod
    def no_slower(cls, what: str, ours: float, base: float, times: float) -> "Row":
        found = f"{significant(ours / base, 3)} × the time"
        return cls(what, duration(ours), duration(base), found, f"≤ {times:g} ×", ours / base <= times)

    @classmethod
    def at_most(cls, what: str, value: float, limit: float, unit: str = "") -> "Row":
        return cls(
            what, "", "", f"{significant(value, 2)} {unit}".strip(), f"≤ {limit:g} {unit}".strip(), value <= limit
        )


@dataclass(frozen=True)
class Report:
    title: str
    method: str
    rows: list[Row]

    def markdown(self) -> str:
        lines = [f"## {self.title}", "", "| Measure | Ours | Beside | Result | Target | |", "| --- " * 6 + "|"]
        for row in self.rows:
            outcome = {True: "met", False: "**missed**", None: ""}[row.is_met]
            cells = (row.what, row.ours, row.beside, row.found, row.target, outcome)
            lines.append(f"| {' | '.join(cells)} |")
        return "\n".join([*lines, "", self.method.strip(), ""])


def alone(name: str, request: Any) -> tuple[float, float]:
    """Run a calculation in a process of its own, as a worker does, up to the JSON that is stored.

    Returns that process's peak memory in MB, and the longest time in seconds in which a cancel would go unseen.
    """
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.alone", name],
        input=json.dumps(request),
        capture_output=True,
        text=True,
        check=True,
    )
    megabytes, silence = map(float, done.stdout.split())
    return megabytes, silence
