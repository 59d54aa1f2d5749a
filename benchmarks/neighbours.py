"""One team's quick checks while another team does something heavy."""

from collections.abc import Callable
from typing import Any

from benchmarks.measure import Report, Row, duration
from benchmarks.served import served
from tests.support import neighbours
from tests.support.server import Api, command

SCENARIOS = {
    "Previews two small workbooks that would fill gigabytes": (neighbours.swelling_workbooks, "2 × refused"),
    "Leaves 64 uploads stalled": (neighbours.stalled_uploads, "64 × 408"),
    "Sends 64 uploads at 10 bytes a second": (neighbours.trickling_uploads, "64 × 408"),
    "Downloads the PDFs of 70 jobs at once": (neighbours.many_pdfs, "70 × PDF"),
    "Submits a workbook of a million rows": (neighbours.long_workbook, "202, then 1,000,000 rows read"),
    "Sends 32 MiB of empty objects": (neighbours.empty_objects, "422"),
    "Sweeps the largest tendon 45 times": (neighbours.tendon_sweep, "202, then 45 results"),
}

METHOD = f"""
Each row has a new server with one web process and one worker process. One team does what the row says, and the row
also says what that team got. Another team sends one `columns/check` after another meanwhile. "Ours" is the slowest of
those checks, and "Beside" is their 95th percentile on the idle server. "Result" is the web process's peak memory.

The slowest check may take {neighbours.TIMES_IDLE} times the idle percentile, or
{duration(neighbours.LEAST_LIMIT_SECONDS)} if that is more. These are times on the clock, with the clients on the same
cores and no proxy.
"""


def measure(what: str, scenario: Callable[..., Any], expected: str) -> Row:
    """Runs a scenario once, at its full size."""
    with served(1, web_processes=1) as server:
        other = Api(server.url, command("keys", "add", "other", "--data", server.data).stdout.strip())
        first = neighbours.patient_team(server.url, server.key)
        outcome = neighbours.observe(scenario(first, neighbours.Sizes()), other)
        megabytes = server.peak_megabytes("gunicorn")
    is_met = outcome.slowest <= outcome.limit and megabytes <= neighbours.MOST_MEGABYTES and outcome.got == expected
    return Row(
        f"{what}: {outcome.got}",
        duration(outcome.slowest),
        duration(outcome.idle_p95),
        f"{megabytes:.0f} MB",
        f"≤ {duration(outcome.limit)}, ≤ {neighbours.MOST_MEGABYTES} MB",
        is_met,
    )


def run() -> Report:
    """Measures every scenario."""
    return Report("Neighbours", METHOD, [measure(what, *own) for what, own in SCENARIOS.items()])
