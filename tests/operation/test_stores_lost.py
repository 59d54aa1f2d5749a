"""No accepted job is lost and none ends twice, whatever happens to the broker or the disk."""

import resource
import signal
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from stanchion.jobs.queue.broker import Broker
from stanchion.jobs.store.parts import Queued
from stanchion.settings import Settings
from tests.support.outside import Redis
from tests.support.server import Api, Server, until


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    started = Redis(tmp_path_factory.mktemp("redis"))
    yield started
    started.stop()


@pytest.fixture(scope="module")
def server(tmp_path_factory, redis):
    started = Server(tmp_path_factory.mktemp("server"), env={"STANCHION_BROKER_URL": redis.url})
    yield started
    started.stop()


def queue(api, seconds=0):
    answer = api.post("/v1/rig/wait", {"seconds": seconds}, Prefer="respond-async")
    assert answer.status == 202
    return answer.json()["id"]


def all_succeed_once(api, ids, quick=0):
    assert [api.job(job_id, wait=60)["status"] for job_id in ids] == ["succeeded"] * len(ids)
    assert api.ends() == {"succeeded": len(ids) + quick}


def test_a_message_that_comes_twice_runs_its_job_once(server, api, redis):
    job_id = api.start(1)
    for _ in range(3):
        Broker(Settings(server.data, broker_url=redis.url)).ring(Queued(job_id, "rig"))
    all_succeed_once(api, [job_id, queue(api)])
    until(lambda: [line["attempt"] for line in server.lines(job_id=job_id) if "attempt" in line] == [1])


def test_redis_restarted_empty_forgets_no_job(api, redis):
    ids = [api.start(2), api.start(2), *(queue(api) for _ in range(5))]
    redis.stop()
    redis.start()
    all_succeed_once(api, ids)


def test_a_busy_worker_whose_jobs_all_end_while_redis_is_away_resumes(server, api, redis):
    running = [api.start(2), api.start(2)]
    redis.stop()
    ids = [queue(api) for _ in range(3)]
    assert [api.job(job_id, wait=60)["status"] for job_id in running] == ["succeeded"] * 2
    redis.start()
    all_succeed_once(api, running + ids)
    assert "has taken no job" not in server.output


@pytest.mark.parametrize("how", ["stopped", "frozen"])
def test_without_redis_jobs_are_taken_and_quick_ones_run(api, redis, column, how):
    redis.stop() if how == "stopped" else redis.process.send_signal(signal.SIGSTOP)
    try:
        ids = [queue(api) for _ in range(3)]
        assert api.post("/v1/columns/check", column).json()["verdict"] == "pass"
        ready = api.get("/readyz")
        assert (ready.status, ready.json()["status"], ready.json()["broker"]) == (200, "degraded", "down")
    finally:
        redis.start() if how == "stopped" else redis.process.send_signal(signal.SIGCONT)
    all_succeed_once(api, ids, quick=1)


def test_two_hundred_waiting_requests_do_not_stall_the_probes(api, column):
    job_id = api.start(600)
    with ThreadPoolExecutor(200) as pool:
        waits = [pool.submit(Api(api.url, api.key).job, job_id, 60) for _ in range(200)]
        until(lambda: sum(wait.done() for wait in waits) >= 100)  # those that found no room are answered at once
        assert [api.get(path).status for path in ("/healthz", "/readyz")] == [200, 200]
        assert api.post("/v1/columns/check", column).status == 200
        assert not all(wait.done() for wait in waits)
        api.post(f"/v1/jobs/{job_id}/cancel")
    assert {wait.result()["status"] for wait in waits} == {"running", "cancelled"}


@pytest.mark.skipif(sys.platform != "linux", reason="it sets another process's limits")
def test_a_full_disk_is_a_503_and_leaves_nothing_half_written(server, api, column):
    """A limit on the size of files fails the writes as a full disk does, and needs no root."""

    def limit_files(size):
        """Batches are stored by the web processes' own children."""
        for process in server.child("gunicorn").children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    first = api.post("/v1/columns/check", column).json()
    limit_files(4096)
    try:
        batch = {"base": column, "cases": [{}] * 500}
        for path, body in (("columns/check", column), ("columns/check/batch", batch), ("files", b"1\n" * 10**5)):
            answer = api.post(f"/v1/{path}", body)
            assert (answer.status, answer.headers.get("Retry-After")) == (503, "2"), (path, answer.data[:300])
        assert api.job(first["id"]) == first
    finally:
        limit_files(resource.RLIM_INFINITY)
    assert [job["id"] for job in api.get("/v1/jobs").json()["jobs"]] == [first["id"]]
    assert (api.get("/v1/files").json()["files"], list(server.data.glob("files/*/*"))) == ([], [])
    with sqlite3.connect(server.data / "stanchion.db") as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("SELECT count(*) FROM job_parts").fetchall() == [(0,)]
    all_succeed_once(api, [queue(api)], quick=1)
