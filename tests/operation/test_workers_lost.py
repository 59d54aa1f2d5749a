"""No accepted job is lost and none ends twice, whatever happens to the processes that run it."""

import signal
import sqlite3
import sys
import time
from contextlib import closing

import pytest

from stanchion.settings import Settings
from tests.support.server import Api, Server, command_here, is_alive, until

QUICK_LEASE = {"STANCHION_LEASE_SECONDS": "2"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    limits = {"STANCHION_JOB_SECONDS": "3", "STANCHION_JOB_MEMORY_MB": "400", "STANCHION_WEB_PROCESSES": "1"}
    started = Server(tmp_path_factory.mktemp("server"), env=QUICK_LEASE | limits)
    yield started
    started.stop()


def test_a_killed_childs_job_is_back_when_its_lease_has_run_out(server, api):
    """With the default lease, the same delay would be under a minute."""
    lost = api.start(1.5)
    start = time.monotonic()
    for process in server.child("celery").children():
        process.kill()
    assert api.job(lost, wait=60)["status"] == "succeeded"
    assert time.monotonic() - start + Settings.lease_seconds < 60
    assert api.ends() == {"succeeded": 1}


def test_runaways_fail_with_their_reason(api):
    requests = [{"seconds": 600}, {"end": "hanging"}, {"end": "swelling"}, {}]
    ids = [api.post("/v1/rig/wait", request, Prefer="respond-async").json()["id"] for request in requests]
    errors = [api.job(job_id, wait=60)["error"] for job_id in ids]
    assert [error and error["title"] for error in errors] == ["Time limit", "Time limit", "Memory limit", None]
    assert ("3 s" in errors[0]["detail"], "400 MiB" in errors[2]["detail"]) == (True, True)
    assert api.ends() == {"failed": 3, "succeeded": 1}


def test_a_killed_worker_is_replaced_and_a_deadly_job_fails(server, api):
    job_id = api.start(1.5)
    server.child("celery").kill()
    assert api.job(job_id, wait=60)["status"] == "succeeded"
    poison = api.post("/v1/rig/wait", {"end": "dying"}, Prefer="respond-async").json()["id"]
    assert api.job(poison, wait=60)["error"]["title"] == "Worker lost"
    assert api.ends() == {"succeeded": 1, "failed": 1}
    assert any("exited with" in line["message"] for line in server.lines(level="error"))


def test_a_broker_or_web_server_that_dies_is_started_again(server, api):
    restarts = server.output.count("is started again")
    old = server.child("gunicorn").children()
    server.child("valkey").kill()
    server.child("gunicorn").kill()
    until(lambda: server.output.count("is started again") == restarts + 2 and not any(map(is_alive, old)))
    assert api.post("/v1/rig/wait", {}, Prefer="respond-async, wait=60").json()["status"] == "succeeded"


def test_a_worker_that_hangs_is_replaced_but_one_that_a_cap_keeps_idle_is_not(launch):
    server = launch(env={"STANCHION_HUNG_WORKER_SECONDS": "3"})
    api = server.team("a")
    command_here("teams", "limit", "a", "--workers", 1, "--data", server.data)
    running = api.start(600)
    with closing(sqlite3.connect(server.data / "stanchion.db", timeout=30)) as database, database:
        database.execute("UPDATE jobs SET worker = 'one on another machine'")
    worker = server.child("celery")
    worker.suspend()
    queued = api.post("/v1/rig/wait", {}, Prefer="respond-async, wait=5").json()["id"]
    assert is_alive(worker)

    api.post(f"/v1/jobs/{running}/cancel")
    assert api.job(queued, wait=60)["status"] == "succeeded"
    assert not is_alive(worker)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends children with their parent")
def test_jobs_go_on_after_everything_is_killed_and_sigterm_hands_one_back_at_once(launch):
    server = launch(env=QUICK_LEASE)
    api = server.team("a")
    running, cancelled = api.start(2), api.start(600)
    queued, never = (api.post("/v1/rig/wait", {"seconds": seconds}).json()["id"] for seconds in (1, 600))
    batch = api.post("/v1/rig/wait/batch", {"sweep": {"seconds": [0.3] * 4}}).json()["id"]
    ended = [api.post(f"/v1/jobs/{job_id}/cancel").json() for job_id in (never, cancelled)]
    family = server.family()
    server.stop(signal.SIGKILL)
    until(lambda: not any(map(is_alive, family)), 30)
    server = launch(env=QUICK_LEASE)
    api = Api(server.url, api.key)
    assert [api.job(job_id, wait=60)["status"] for job_id in (running, queued, batch)] == ["succeeded"] * 3
    assert [api.job(never), api.job(cancelled)] == ended
    assert api.ends() == {"succeeded": 3, "cancelled": 2}

    job_id = api.start(600)
    assert server.stop(signal.SIGTERM) == 0
    with closing(sqlite3.connect(server.data / "stanchion.db")) as database:
        assert database.execute("SELECT status, losses FROM jobs WHERE id = ?", [job_id]).fetchone() == ("queued", 0)
