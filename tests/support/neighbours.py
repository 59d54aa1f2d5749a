"""Heavy things that one team does, and the timing of another team's quick checks meanwhile.

The tests and the benchmarks share them. Each scenario prepares what it needs and returns its action. The action is
what is timed, and it returns a function that says in words what the first team got.
"""

import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from statistics import quantiles

import urllib3

from stanchion import registry
from tests.support import slow_clients, workbooks
from tests.support.server import Api, until

TIMES_IDLE = 5
LEAST_LIMIT_SECONDS = 0.25
MOST_MEGABYTES = 400

UPLOADS = 64
DOWNLOADS = 70
SWEEP_CASES = 45

_IDLE_CHECKS = 40
_PAUSE_SECONDS = 0.02
_LONGEST_SECONDS = 600


@dataclass(frozen=True)
class Sizes:
    """The defaults are the full sizes. `sheets` is the number of different jobs among the downloaded PDFs."""

    sheets: int = DOWNLOADS
    workbook_rows: int = 1_000_000
    tendon_segments: int = 1000
    tendon_sections: int = 500


@dataclass(frozen=True)
class Outcome:
    """The other team's times in seconds, and what the first team got."""

    idle_p95: float
    times: list[float]
    got: str

    @property
    def limit(self):
        return max(TIMES_IDLE * self.idle_p95, LEAST_LIMIT_SECONDS)

    @property
    def slowest(self):
        """A percentile would hide a stall, since the checks go one after another and a stall delays only one."""
        return max(self.times)


def patient_team(url, key):
    """Gives a client that waits long for an answer, since the heavy work yields to everything else on the machine."""
    team = Api(url, key)
    team.http = urllib3.PoolManager(retries=False, timeout=_LONGEST_SECONDS)
    return team


def observe(action, other):
    """Times the quick checks of the `other` team, at rest and then for as long as the action runs."""
    column = json.dumps(registry.find("columns/check").example).encode()

    def check():
        started = time.perf_counter()
        answer = other.post("/v1/columns/check", column)
        seconds = time.perf_counter() - started
        assert answer.status == 200, answer.data
        return seconds

    check()
    idle = [check() for _ in range(_IDLE_CHECKS)]
    times = []
    deadline = time.monotonic() + _LONGEST_SECONDS
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(action)
        while not (times and running.done()):
            assert time.monotonic() < deadline, "the action does not end"
            times.append(check())
            assert other.get("/healthz").status == 200
            time.sleep(_PAUSE_SECONDS)
    describe = running.result()
    return Outcome(quantiles(idle, n=20, method="inclusive")[-1], times, describe())


def swelling_workbooks(team, sizes):
    """Previews two small workbooks that would fill gigabytes. A preview states a refusal as its `problem`."""
    files = [_upload(team, content) for content in (workbooks.repeated_string(), workbooks.far_cell())]

    def action():
        answers = [team.get(f"/v1/files/{file}") for file in files]
        return lambda: _counted("refused" if answer.json().get("problem") else answer.status for answer in answers)

    return action


def stalled_uploads(team, sizes):
    """Begins many uploads and sends no more."""
    return lambda: _slow_uploads(team, b"")


def trickling_uploads(team, sizes):
    """Sends many uploads at ten bytes a second."""
    return lambda: _slow_uploads(team, b"1\n")


def many_pdfs(team, sizes):
    """Downloads many PDFs at once, with plain requests that are not repeated."""
    column = registry.find("columns/check").example
    jobs = [team.post("/v1/columns/check", column | {"label": f"C{n}"}).json()["id"] for n in range(sizes.sheets)]
    paths = [f"/v1/jobs/{jobs[number % len(jobs)]}/report.pdf" for number in range(DOWNLOADS)]

    def action():
        answers = []
        with ExitStack() as stack:
            requests = [slow_clients.head("GET", path, team.key) for path in paths]
            waiting = {stack.enter_context(slow_clients.connect(team.url, request)) for request in requests}
            while waiting:
                for connection in until(lambda: slow_clients.answered(waiting), _LONGEST_SECONDS):
                    answers.append(slow_clients.answer_of(connection))
                    waiting.remove(connection)
        return lambda: _counted("PDF" if _is_pdf(answer.data) else answer.status for answer in answers)

    return action


def long_workbook(team, sizes):
    """Submits a long workbook with `respond-async`, and waits for the job."""
    file = _upload(team, workbooks.long_record(sizes.workbook_rows))
    request = {"category": "C", "record": {"file": file}}

    def action():
        answer = team.post("/v1/fastenings/static-stiffness", request, Prefer="respond-async")
        job = _ended(team, answer)
        return lambda: f"{answer.status}, then {job.json()['result']['files'][0]['rows']:,} rows read"

    return action


def empty_objects(team, sizes):
    """Sends a body of 32 MiB that is all empty objects."""
    body = b'{"loads":[' + b"{}," * ((32 * 2**20 - 14) // 3) + b"{}]}"

    def action():
        answer = team.post("/v1/columns/check", body)
        return lambda: str(answer.status)

    return action


def tendon_sweep(team, sizes):
    """Sweeps a tendon of many segments and sections, and reads the whole answer."""
    example = registry.find("beams/tendon").example
    segment = {"length_m": 60 / sizes.tendon_segments, "theta_deg": 44 / sizes.tendon_segments}
    section = example["losses"]["sections"][0]
    sections = [section | {"x_m": 60 * (n + 0.5) / sizes.tendon_sections} for n in range(sizes.tendon_sections)]
    base = example | {
        "segments": [segment] * sizes.tendon_segments,
        "losses": example["losses"] | {"sections": sections},
    }
    request = {"base": base, "sweep": {"P_max_kN": [2400 + case for case in range(SWEEP_CASES)]}}
    body = json.dumps(request).encode()

    def action():
        answer = team.post("/v1/beams/tendon/batch", body)
        job = _ended(team, answer)
        return lambda: f"{answer.status}, then {_solved_cases(job.json())} results"

    return action


def _upload(team, content):
    answer = team.post("/v1/files", content)
    assert answer.status == 201, answer.data
    return answer.json()["id"]


def _slow_uploads(team, piece):
    with ExitStack() as stack:
        connections = [stack.enter_context(slow_clients.begin_upload(team.url, team.key)) for _ in range(UPLOADS)]
        slow_clients.trickle(connections, piece)
        statuses = [slow_clients.problem_of(connection)["status"] for connection in connections]
    return lambda: _counted(statuses)


def _ended(team, answer):
    """Waits for a submitted job, and gives the answer that holds all of it."""
    assert answer.status in (200, 202), answer.data[:1000]
    path = answer.headers["Location"]
    for _ in range(_LONGEST_SECONDS // 60):
        if team.get(path, Prefer="wait=60, return=minimal").json()["ended_at"]:
            break
    return team.get(path)


def _solved_cases(job):
    return sum(case["result"] is not None for case in job["result"]["cases"])


def _is_pdf(content):
    return content.startswith(b"%PDF-") and content.rstrip().endswith(b"%%EOF")


def _counted(items):
    return ", ".join(f"{count} × {item}" for item, count in Counter(items).most_common())
