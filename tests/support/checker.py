"""Follows a result's working with `stanchion.testing`. The benchmarks import this module, so it uses no pytest."""

from pathlib import Path

from stanchion.testing import check_working

# Each service lists its empirical formulas, whose numbers have units, in tests/<service>/empirical.txt.
EMPIRICAL = [
    line
    for file in sorted(Path(__file__).parents[1].glob("*/empirical.txt"))
    for line in file.read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
]


def follow(result):
    """Assert that each formula gives its line's value and unit. Returns the last value of every symbol."""
    return check_working(result, EMPIRICAL)
