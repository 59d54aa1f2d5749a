"""Quick checks over HTTP beside a bare Flask app, the cost of the queue, and lists of a million jobs."""

import asyncio
import json
import os
import random
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import cycle
from operator import truediv
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

from benchmarks.measure import Report, Row, duration
from benchmarks.served import Served, served
from stanchion import registry
from stanchion.rounding import significant
from stanchion.serving.parts import WEB_PROCESS, cores
from stanchion.web.in_flight import THREADS

ROUNDS = 21
SECONDS = 1
TARGET_SHARE = 0.35
COLUMN = registry.find("columns/check").example
SECTIONS = 20
FILTERS = ("", "status=failed", "verdict=fail&calculation=walls/check", "created_before=1970-01-02", "label=absent")

METHOD = f"""
These are times on the clock, with the client on the same cores. Both servers run under the same gunicorn settings, on
SQLite with WAL and `synchronous=FULL`. The bare app parses the request, inserts its 0.4 kB and answers with an id. Ours
also checks the key and the team's limits, solves the column, stores and sends 35 kB of result and working, and logs
the request. Jobs that arrive together share a commit, which the bare app's do not, so a slower disk raises our share.

Each request has another length and load. A process keeps the last 64 sections that it has analysed. The target applies
to the first row, the worst case, in which no section is among those. In the second row the requests have few sections,
as those of a building do. The three loads take {ROUNDS} turns of {SECONDS} s at 16 connections. Each rate and each
share is the median over the turns.

The queue's cost is the median time of a check sent with `respond-async, wait` less that of a quick one. The lists are
of one team's million jobs, filtered by status, verdict and calculation, date, and a label that none has, which is the
slowest.
"""


def bodies(sections: int) -> Iterator[bytes]:
    """Without end: 5000 columns of as many lengths and loads, among so many sections."""
    rng, made = random.Random(1), []
    for k in range(5000):
        section = COLUMN["section"] | {"b_mm": round(400 + 10 * (k % sections) / sections, 3)}
        loads = [COLUMN["loads"][0] | {"N_Ed_kN": round(rng.uniform(3000, 4500), 1)}]
        made.append(COLUMN | {"section": section, "length_m": round(rng.uniform(3, 5), 3), "loads": loads})
    return cycle([json.dumps(request).encode() for request in made])


USUAL, ALL_NEW = bodies(SECTIONS), bodies(5000)


async def _send(
    url: str, headers: str, sent: Iterator[bytes], until: float, times: list[float], errors: list[bytes]
) -> None:
    address = urlsplit(url)
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    head = f"POST /v1/columns/check HTTP/1.1\r\nHost: here\r\n{headers}".encode()
    with closing(writer):
        while (start := time.perf_counter()) < until:
            body = next(sent)
            writer.write(b"%bContent-Length: %d\r\n\r\n%b" % (head, len(body), body))
            answer = await reader.readuntil(b"\r\n\r\n")
            await reader.readexactly(int(answer.partition(b"Content-Length: ")[2].partition(b"\r")[0]))
            times.append(time.perf_counter() - start)
            if not answer.startswith(b"HTTP/1.1 20"):
                errors.append(answer)


def load(
    url: str, key: str, connections: int, sent: Iterator[bytes] = USUAL, prefer: str = "", seconds: float = SECONDS
) -> tuple[float, float, int]:
    """Requests a second, the median time of one, and the number of errors."""
    times, errors, start = list[float](), list[bytes](), time.perf_counter()
    headers = f"Authorization: Bearer {key}\r\nPrefer: {prefer}\r\n"

    async def send_all() -> int:
        senders = (_send(url, headers, sent, start + seconds, times, errors) for _ in range(connections))
        return sum(map(bool, await asyncio.gather(*senders, return_exceptions=True)))

    broken = asyncio.run(send_all())
    return len(times) / (time.perf_counter() - start), median(times), len(errors) + broken


@contextmanager
def bare(folder: Path) -> Iterator[str]:
    with closing(sqlite3.connect(folder / "bare.db")) as database:
        database.executescript("PRAGMA journal_mode=WAL; CREATE TABLE jobs (id TEXT PRIMARY KEY, request TEXT)")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        words = [sys.executable, "-m", "gunicorn", "benchmarks.bare:app", f"--bind=fd://{listener.fileno()}"]
        words += [f"--workers={min(cores(), 4)}", f"--threads={THREADS}", "--no-control-socket", "--log-level=error"]
        words += [f"--worker-class={WEB_PROCESS}"]
        environment = os.environ | {"BARE_DATABASE": str(folder / "bare.db")}
        with subprocess.Popen(words, env=environment, pass_fds=[listener.fileno()]) as server:
            try:
                yield f"http://127.0.0.1:{listener.getsockname()[1]}"
            finally:
                server.terminate()


def slowest_list(server: Served) -> float:
    with closing(sqlite3.connect(server.data / "stanchion.db", timeout=60)) as database, database:
        database.execute(
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000000)"
            " INSERT INTO jobs (id, team_id, service, calculation, label, status, verdict, progress, version,"
            " created_at, attempt, losses) SELECT printf('%014x%018x', i, i), 1, 'columns', 'columns/check',"
            " 'C' || i || ', level 3', 'succeeded', iif(i % 10, 'pass', 'fail'), 1, '0', i, 0, 0 FROM n"
        )
    client, times = server.client, dict[str, list[float]]()
    for query in FILTERS * 5:
        start = time.perf_counter()
        next(client.jobs(**dict(pair.split("=") for pair in query.split("&") if pair)), None)
        times.setdefault(query, []).append(time.perf_counter() - start)
    return max(map(median, times.values()))


def beside_bare(what: str, ours: Sequence[float], theirs: Sequence[float], target: float | None = None) -> Row:
    share = median(map(truediv, ours, theirs))
    rates, found = (f"{median(own):.0f} /s" for own in (ours, theirs)), f"{significant(share, 2)} × the rate"
    return Row(what, next(rates), next(rates), found, *((f"≥ {target} ×", share >= target) if target else ("", None)))


def run() -> Report:
    with served(1) as server, bare(server.data) as peer:
        takers = (server.url, USUAL), (peer, USUAL), (server.url, ALL_NEW)
        turns = [[load(url, server.key, 16, sent)[0] for url, sent in takers] for _ in range(ROUNDS + 1)]
        usual, theirs, all_new = zip(*turns[1:], strict=True)
        quick, queued = (
            load(server.url, server.key, 1, USUAL, prefer, 4)[1] for prefer in ("", "respond-async, wait=30")
        )
        errors, listing = load(server.url, server.key, 64, seconds=4)[2], slowest_list(server)
    rows = [
        beside_bare("Quick checks, each of a new section, beside a bare app", all_new, theirs, TARGET_SHARE),
        beside_bare(f"The same, among {SECTIONS} sections", usual, theirs),
        Row.at_most("What the queue adds, at the median", 1e3 * (queued - quick), 50, "ms"),
        Row("Errors at 64 connections", "", "", str(errors), "0", not errors),
        Row("Slowest list of a million jobs", duration(listing), "", "", "", None),
    ]
    return Report("Serving", METHOD, rows)
