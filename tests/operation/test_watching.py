"""Logs, metrics and probes."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest

from tests.support.server import METRICS_TOKEN, Api, until


def test_the_log_follows_a_job_from_its_request_to_its_worker(server, api):
    answer = api.post("/v1/rig/wait", {"end": "raising"}, Prefer="respond-async, wait=30", X_Request_Id="office-1234")
    job_id = answer.json()["id"]
    assert answer.headers["X-Request-Id"] == "office-1234"
    (request,) = server.lines(request_id="office-1234")
    assert (request["job_id"], request["status"], request["message"]) == (job_id, 202, "POST /v1/rig/wait")
    assert "RuntimeError" in server.lines(job_id=job_id, level="error")[0]["traceback"]
    assert len(api.get("/v1/jobs", X_Request_Id='"}').headers["X-Request-Id"]) == 32


def test_every_line_is_json_and_none_has_a_key(server, api):
    start = server.output.count("\n")
    api.get(f"/v1/jobs/{api.key}?label={api.key}", X_Request_Id=api.key[:64])
    api.get("/v1/jobs%0Aforged")
    address = urlsplit(api.url)
    with socket.create_connection((address.hostname, address.port)) as connection:
        connection.sendall(f"GET / HTTP/1.1\r\nAuthorization Bearer {api.key}\r\n\r\n".encode())
        assert b"400" in connection.recv(100)
    until(lambda: "Invalid request" in server.output)
    assert api.key[17:49] not in server.output
    lines = server.output.split("\n")[start:-1]
    assert all({"time", "level", "message"} <= json.loads(line).keys() for line in lines)


@pytest.mark.parametrize("authorization", [None, "Bearer wrong", "Bearer é", f"Basic {METRICS_TOKEN}"])
def test_metrics_are_closed_to_strangers(api, authorization):
    assert api.get("/metrics", Authorization=authorization).status == 401


def test_metrics_are_the_same_from_every_process(api, column):
    operator = Api(api.url, METRICS_TOKEN)
    before = operator.ends().get("succeeded", 0)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: Api(api.url, api.key).post("/v1/columns/check", column), range(24)))
        api.post("/v1/rig/wait", {"seconds": 0.3}, Prefer="wait=30")
        seen = list(pool.map(lambda _: Api(api.url, api.key).metrics(), range(16)))
    assert all(figures == seen[0] for figures in seen)
    assert seen[0]["stanchion_jobs_total columns/check succeeded pass"] == 24
    assert [seen[0][f"stanchion_job_duration_seconds_bucket rig/wait {le}"] for le in ("0.25", "+Inf")] == [0, 1]
    assert operator.ends()["succeeded"] >= before + 25
    assert (operator.metrics()["stanchion_worker_processes rig"], operator.get("/v1/jobs").status) == (2, 401)


def test_metrics_tell_the_queue(api):
    ids = [api.start(600), api.start(600), api.post("/v1/rig/wait", {"seconds": 600}).json()["id"]]
    figures = api.metrics()
    for job_id in reversed(ids):
        api.post(f"/v1/jobs/{job_id}/cancel")
    assert [figures[f"stanchion_{name} rig"] for name in ("running_jobs", "queue_depth")] == [2, 1]
    assert 0 < figures["stanchion_queue_age_seconds rig"] < 60
