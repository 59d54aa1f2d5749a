"""A team's cap on workers, with two workers that serve different services."""

import itertools

import pytest

from tests.support.server import Process, Server, command_here, until


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Two processes take every service's jobs, and a worker of its own takes those of columns."""
    folder = tmp_path_factory.mktemp("server")
    started = Server(folder, env={"STANCHION_WEB_PROCESSES": "1"})
    words = ["worker", "--service", "columns", "--workers", 1, "--data", started.data]
    second = Process(words, folder / "worker.log", started.env, "works for")
    yield started
    second.stop()
    started.stop()


def capped(server, name, workers):
    api = server.team(name)
    done = command_here("teams", "limit", name, "--workers", workers, "--data", server.data)
    assert done.stdout.split()[-1] == str(workers), done.stderr
    return api


def queue(api, name, request):
    return api.post(f"/v1/{name}", request, Prefer="respond-async").json()["id"]


def test_a_capped_teams_jobs_run_one_after_another_in_all_services(server, column):
    api = capped(server, "one", 1)
    first = api.start(600)
    ids = []
    for _ in range(5):
        ids += [queue(api, "columns/check", column), queue(api, "rig/wait", {"seconds": 0.05})]
    other = server.team("other")
    assert other.post("/v1/rig/wait", {}, Prefer="respond-async, wait=60").json()["status"] == "succeeded"
    assert {api.job(job_id)["status"] for job_id in ids} == {"queued"}

    api.post(f"/v1/jobs/{first}/cancel")
    jobs = [api.job(job_id, wait=60) for job_id in ids]
    assert {job["status"] for job in jobs} == {"succeeded"}
    spans = sorted((job["started_at"], job["ended_at"]) for job in jobs)
    assert all(earlier[1] <= later[0] for earlier, later in itertools.pairwise(spans))


def test_the_parts_of_one_job_keep_to_the_cap_until_it_is_lifted(server):
    api = capped(server, "parts", 1)
    job_id = queue(api, "rig/parts", {"seconds": 600, "parts": 3})
    until(lambda: api.job(job_id)["status"] == "running")
    other = server.team("beside")
    assert other.post("/v1/rig/wait", {}, Prefer="respond-async, wait=60").json()["status"] == "succeeded"
    assert api.metrics()["stanchion_running_jobs rig"] == 1
    command_here("teams", "limit", "parts", "--reset", "--data", server.data)
    until(lambda: api.metrics()["stanchion_running_jobs rig"] == 2)
    api.post(f"/v1/jobs/{job_id}/cancel")
