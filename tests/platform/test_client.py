import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

import stanchion


@pytest.fixture
def client(api):
    return stanchion.Client(api.url + "/", api.key)


def test_run_waits_and_reports_progress(client):
    seen = []
    assert client.run("rig/wait", {"seconds": 1}, progress=seen.append)["status"] == "succeeded"
    assert seen[-1] == 1
    assert any(0 < share < 1 for share in seen)


def test_a_timeout_leaves_the_job_to_be_cancelled_and_removed(client):
    job_id = client.submit("rig/wait", {"seconds": 600})["id"]
    with pytest.raises(TimeoutError):
        client.wait(job_id, timeout=0.2)
    assert client.cancel(job_id)["status"] == client.job(job_id)["status"] == "cancelled"
    client.delete(job_id)
    assert list(client.jobs()) == []


def test_jobs_follows_the_pages(client):
    made = [client.run("rig/wait", {})["id"] for _ in range(5)]
    assert [job["id"] for job in client.jobs(limit="2")] == made[::-1]


def test_refusals_and_numpy_are_as_in_the_library(client, column):
    for run in (stanchion.calculate, lambda name, request: client.run(name, request)["result"]):
        with pytest.raises(stanchion.InvalidInput, match="/length_m: Expected a finite number, not NaN"):
            run("columns/check", column | {"length_m": float("nan")})
        with pytest.raises(stanchion.UnknownCalculation, match="Nearest: columns/check"):
            run("columns/chek", column)
        assert run("columns/check", column | {"length_m": np.int64(5)})["verdict"] == "pass"


def test_a_lost_answer_is_asked_for_again_without_a_second_job(api, client):
    attempts = []

    class FlakyProxy(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            answer = api.post(self.path, body, Idempotency_Key=self.headers["Idempotency-Key"])
            attempts.append(answer.json()["id"])
            if len(attempts) > 1:  # the first answer is dropped, and the second turned into a 503
                self.send_response(503 if len(attempts) == 2 else answer.status)
                self.end_headers()
                self.wfile.write(answer.data)

    with ThreadingHTTPServer(("127.0.0.1", 0), FlakyProxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        job = stanchion.Client(f"http://127.0.0.1:{proxy.server_port}", api.key).run("rig/wait", {})
        proxy.shutdown()
    assert attempts == [job["id"]] * 3
    assert len(list(client.jobs())) == 1


def test_a_server_that_is_away_is_named():
    with socket.socket() as bound_but_deaf:
        bound_but_deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{bound_but_deaf.getsockname()[1]}"
        with pytest.raises(stanchion.ServerError, match=f"Cannot reach {url}"):
            stanchion.Client(url, "key", retry_seconds=0.3).job("1")


def test_a_full_team_is_waited_out_even_with_no_time_for_retries():
    refusal = b'{"type": "urn:stanchion:problem:too-many-requests-in-flight", "status": 429}'
    answers = [(429, refusal), (429, refusal), (200, b"%PDF-"), (429, b'{"detail": "Over another limit."}')]

    class Busy(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = answers.pop(0)
            self.send_response(status)
            self.send_header("Retry-After", "0")
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Busy) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        client = stanchion.Client(f"http://127.0.0.1:{server.server_port}", "key", retry_seconds=0)
        assert client.download("1", "report.pdf") == b"%PDF-"
        with pytest.raises(stanchion.ServerError, match="Over another limit"):
            client.download("1", "report.pdf")
        server.shutdown()
