"""Batches over HTTP beside a plain loop, and sizing beside single checks."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any

import urllib3

from benchmarks.measure import Report, Row, duration, in_turn
from benchmarks.served import Served, served
from stanchion import calculate, registry
from stanchion.rounding import significant

Request = dict[str, Any]

ROUNDS = 5
COLUMN = registry.find("columns/check").example

METHOD = f"""
These are times on the clock, from sending the batch until its result has been read back, with SQLite and the embedded
broker. Every case has another section and length. The loop calls `stanchion.calculate` on the same requests and keeps
nothing. The batch stores each case's whole working, as rows; laying those out as the loop does is left until a case is
read, which the page of cases shows. The loop and the two servers take {ROUNDS} turns each, and the quickest of each
counts, as a shared machine's speed drifts over such spans. The 100,000 cases run once, on two processes, beside the
median of those turns.

Memory is the peak of the largest process of each kind, after the batches of 10,000 and again after that of 100,000,
each with its workbook fetched. Sizing is in CPU time: 2000 sections of the example's column in one concrete, which is
its slowest case, as concretes share a section's geometry. The checks beside it are each of a new section too.
"""


def cases(count: int) -> list[Request]:
    """Makes cases that all differ in their section."""
    return [{"section": {"b_mm": 400 + 10 * k / count}, "length_m": 4 + k % 100 / 100} for k in range(count)]


def on_the_clock(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def whole_requests(count: int) -> list[Request]:
    """Gives the same cases as the requests of single runs."""
    return [COLUMN | case | {"section": COLUMN["section"] | case["section"]} for case in cases(count)]


def loop(count: int) -> float:
    requests = whole_requests(count)
    return on_the_clock(lambda: [calculate("columns/check", request)["verdict"] for request in requests])


def over_http(server: Served, count: int) -> float:
    def run() -> None:
        assert server.client.run("columns/check/batch", request)["result"]["values"]["pass"] == count

    request = {"base": COLUMN, "cases": cases(count)}
    return on_the_clock(run)


def workbook(server: Served) -> float:
    job_id = next(server.client.jobs())["id"]
    return on_the_clock(lambda: server.client.download(job_id, "results.xlsx"))


def page_of_cases(server: Served) -> float:
    url = f"{server.url}/v1/jobs/{next(server.client.jobs())['id']}/cases?limit=1000"
    return on_the_clock(lambda: urllib3.request("GET", url, headers={"Authorization": f"Bearer {server.key}"}).data)


def sizing() -> Row:
    """Compares the time for one candidate of a sizing with that of a single check."""
    request = registry.find("columns/size").example
    sizes = [{"b_mm": b, "h_mm": h} for b in range(380, 480, 4) for h in range(380, 480, 10)]
    request = request | {"candidates": request["candidates"] | {"sizes": sizes, "concretes": ["C40/50"]}}
    count = calculate("columns/size", request)["values"]["candidates"]
    singles = whole_requests(200)
    whole, checks = in_turn(
        5,
        lambda: calculate("columns/size", request),
        lambda: [calculate("columns/check", single)["verdict"] for single in singles],
    )
    return Row.no_slower("Sizing, for each candidate, beside a check", whole / count, checks / 200, 0.25)


def run() -> Report:
    """Measures the loop and the two servers by turns."""
    programs = {"web": "gunicorn", "worker": "celery"}
    with served(1) as single, served(2) as double:
        for server in (single, double):
            over_http(server, 1000)
        times = [(loop(10_000), over_http(single, 10_000), over_http(double, 10_000)) for _ in range(ROUNDS)]
        plain, one, two = map(min, zip(*times, strict=True))
        usual = median(turn[2] for turn in times)
        page = page_of_cases(single)
        small_book = workbook(double)
        before = {kind: double.peak_megabytes(program) for kind, program in programs.items()}
        large = over_http(double, 100_000)
        large_book = workbook(double)
        after = {kind: double.peak_megabytes(program) for kind, program in programs.items()}
    growth = f"{significant(large / usual, 3)} × the time"
    rows = [
        Row.no_slower("10,000 checks on one process, beside a loop", one, plain, 1.3),
        Row.faster("On two processes, beside one", two, one, 1.7),
        Row(
            "100,000 checks, beside 10,000",
            duration(large),
            duration(usual),
            growth,
            "10 × ± 10 %",
            large / usual <= 11,
        ),
        *(
            Row(f"Peak {kind} memory, the same", f"{after[kind]:.0f} MB", f"{before[kind]:.0f} MB", "", "", None)
            for kind in programs
        ),
        Row("Their results.xlsx, the same", duration(large_book), duration(small_book), "", "", None),
        Row("A page of 1000 cases, each in full", duration(page), "", "", "", None),
        sizing(),
    ]
    return Report("Batches", METHOD, rows)
