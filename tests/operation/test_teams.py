"""Teams on one installation: what they see of each other, their keys, their limits and their turns."""

import re
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from stanchion import Client
from stanchion.settings import Settings
from stanchion.web.app import create_app
from tests.support.server import Api, command_here, until
from tests.support.visitor import Visitor

# Routes that take no key. Nothing in them may depend on what any team has done.
PUBLIC = {"/docs/", "/docs/<path:path>", "/docs/dist/<path:filename>", "/openapi.json", "/healthz", "/readyz"}
PUBLIC |= {"/sign-in", "/sign-out", "/static/<path:filename>", "/static/sheet.css"}
SECRET = "secret-of-the-other-team"


@pytest.fixture
def name():
    return uuid.uuid4().hex


@pytest.fixture
def api(server, name):
    return server.team(name)


def routes(tmp_path):
    rules = create_app(settings=Settings(tmp_path)).url_map.iter_rules()
    return [(method, rule.rule) for rule in rules for method in rule.methods - {"HEAD", "OPTIONS"}]


def filled(rule, values):
    """A route with a new kind of argument fails here, until this test knows what to put in."""
    return re.sub(r"<(?:[^<>]*:)?(\w+)>", lambda found: values[found[1]], rule)


def assert_same_pages(visitor, method, rule, choices):
    """Whether the job and the file are nobody's or another team's."""
    pages = set()
    for ids in choices:
        path, fields = filled(rule, ids), [("batch/table@file", ids["file_id"]), ("do", "refresh")]
        path += f"?from={ids['job_id']}" * rule.startswith("/new")
        page = visitor.get(path) if method == "GET" else visitor.post(path, fields)
        pages.add((page.status, page.html.replace(ids["file_id"], "")))
    assert len(pages) == 1, rule
    assert SECRET not in pages.pop()[1], rule


def test_no_route_shows_or_changes_anything_of_another_team(server, api, column, tmp_path):
    other = server.team(uuid.uuid4().hex)
    file = other.post(f"/v1/files?name={SECRET}", f"label\n{SECRET}\n".encode()).json()["id"]
    batch = other.post("/v1/columns/check/batch", {"base": column, "table": {"file": file}}, Idempotency_Key="k").json()
    running = other.start(600, label=SECRET)
    theirs = {"job_id": batch["id"], "file_id": file, "index": "0", "kind": "csv"}
    theirs |= {"sheet_kind": "html", "figure": "section", "service": "columns", "name": "check"}
    visitor = Visitor(api.url, api.key)
    nobodys = theirs | {"job_id": "0" * 32, "file_id": "0" * 64}
    try:
        for method, rule in routes(tmp_path):
            if rule in PUBLIC:
                continue
            assert api.call(method, filled(rule, theirs), Authorization=None).status == 401 or rule == "/", rule
            if not rule.startswith(("/v1/", "/metrics")):
                assert_same_pages(visitor, method, rule, (nobodys, theirs, theirs | {"job_id": running}))
                continue
            answers = [
                api.call(method, filled(rule, ids), {"table": {"file": ids["file_id"]}} if "batch" in rule else None)
                for ids in (nobodys, theirs, theirs | {"job_id": running})
            ]
            assert len({(answer.status, answer.data) for answer in answers}) == 1, rule
            assert not re.search(f"{SECRET}|{file}|{batch['id']}|{running}".encode(), answers[0].data), rule
        assert (other.job(running)["status"], other.job(batch["id"])) == ("running", batch)
        assert other.get(f"/v1/files/{file}").status == 200
        assert {value for name, value in api.metrics().items() if not name.startswith("stanchion_http")} == {0}
        assert api.post("/v1/rig/wait", {}, Idempotency_Key="k").status == 200
        assert api.post("/v1/files", f"label\n{SECRET}\n".encode()).json()["name"] is None
    finally:
        other.post(f"/v1/jobs/{running}/cancel")


def test_a_rotated_key_stops_at_once_or_after_its_grace(server, api):
    job = api.post("/v1/rig/wait", {}).json()
    second = Api(api.url, command_here("keys", "rotate", api.key, "--data", server.data).stdout.strip())
    third = Api(
        api.url, command_here("keys", "rotate", second.key, "--grace-hours", 1, "--data", server.data).stdout.strip()
    )
    assert [team.get(f"/v1/jobs/{job['id']}").status for team in (api, second, third)] == [401, 200, 200]
    command_here("keys", "revoke", second.key, "--data", server.data)
    assert second.get("/v1/jobs").status == 401


def limit(server, name, *flags):
    done = command_here("teams", "limit", name, *flags, "--data", server.data)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_rate_holds_across_processes_and_spares_other_teams(server, api, name):
    limit(server, name, "--requests-per-minute", 6)
    start = time.monotonic()
    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(lambda _: Api(api.url, api.key).get("/v1/jobs"), range(48)))
    refused = [answer for answer in answers if answer.status == 429]
    assert 6 <= len(answers) - len(refused) <= 6 + (time.monotonic() - start) // 10
    assert {int(answer.headers["Retry-After"]) for answer in refused} <= set(range(1, 11))
    assert server.team(uuid.uuid4().hex).get("/v1/jobs").status == 200
    assert "120,000" in limit(server, name, "--reset")
    assert api.get("/v1/jobs").status == 200


def test_past_its_waiting_jobs_a_team_can_still_run_quick_ones(server, api, name):
    limit(server, name, "--waiting-jobs", 2)
    long = {"sweep": {"seconds": [600] * 3}}
    answers = [api.post("/v1/rig/wait/batch", long, Idempotency_Key=key) for key in "abca"]
    assert [answer.status for answer in answers] == [202, 202, 429, 202]
    assert ("Retry-After" in answers[2].headers, api.post("/v1/rig/wait", {}).status) == (True, 200)
    assert "2 of 2" in command_here("teams", "list", "--data", server.data).stdout
    for answer in answers[:2]:
        api.post(f"/v1/jobs/{answer.json()['id']}/cancel")
    assert api.post("/v1/rig/wait", {}, Prefer="respond-async").status == 202


def test_stored_bytes_are_limited_and_given_back(server, api, name, column):
    limit(server, name, "--stored-mb", 1)
    assert [api.post("/v1/files", body).status for body in (b"1" * 2**21, iter([b"1" * 2**21]))] == [429, 429]
    file = api.post("/v1/files", b"1" * (2**20 - 200_000)).json()
    batch = {"base": column, "cases": [{}] * 3}
    assert api.post("/v1/columns/check/batch", batch, Prefer="respond-async, wait=30").json()["verdict"] == "pass"
    statuses = [api.post("/v1/columns/check", column).status for _ in range(8)]
    assert (statuses[0], statuses[-1]) == (200, 429)
    assert 2**20 - 40_000 < api.metrics()["stanchion_stored_bytes"] <= 2**20
    client = Client(api.url, api.key)
    for job in list(client.jobs()):
        client.delete(job["id"])
    api.call("DELETE", f"/v1/files/{file['id']}")
    assert api.metrics()["stanchion_stored_bytes"] == 0


def test_another_team_starts_after_one_chunk_of_the_largest_batch(launch, column):
    server = launch("--workers", "1")
    busy, other = server.team("busy"), server.team("other")
    sweep = {"length_m": [3 + k / 500 for k in range(1000)], "section.b_mm": list(range(400, 500))}
    batch = busy.post("/v1/columns/check/batch", {"base": column, "sweep": sweep}).json()["id"]
    backlog = [busy.post("/v1/columns/check", column, Prefer="respond-async").json()["id"] for _ in range(20)]
    until(lambda: busy.job(backlog[-1])["ended_at"], 60)
    for _ in range(3):
        job_id = other.post("/v1/columns/check", column, Prefer="respond-async").json()["id"]
        sent = other.job(job_id, 60)["created_at"]
        assert other.job(job_id)["status"] == "succeeded"
        order = until(lambda: server.lines(job_id=job_id, attempt=1) and server.lines(attempt=1))  # noqa: B023
        before = order[: [line["job_id"] for line in order].index(job_id)]
        # The chunk that was running, and one that may have been claimed while this job was being stored.
        assert sum(line["time"][:23] > sent[:23] for line in before if line["job_id"] == batch) <= 2
    assert busy.job(batch)["status"] == "running"
