"""Starting, stopping and losing real processes."""

import json
import signal
import socket
import subprocess
import sys

import pytest

from stanchion.settings import Settings
from tests.support.server import CLEAN_ENVIRONMENT, Api, Process, command, is_alive, until


def paste_curl_line(server):
    line = next(line for line in server.output.splitlines() if line.startswith("curl "))
    shell = subprocess.run(line, shell=True, capture_output=True, env=CLEAN_ENVIRONMENT | {"no_proxy": "*"}, check=True)
    return json.loads(shell.stdout)


def test_ctrl_c_leaves_nothing_and_a_restart_keeps_every_job(launch):
    server = launch()
    first = paste_curl_line(server)
    assert first["status"] == "succeeded"
    api = server.team("default")
    running = [api.start(6), api.start(600)]
    queued = api.post("/v1/rig/wait", {"seconds": 0.3}).json()["id"]
    family = server.family()
    assert server.stop() == 0
    until(lambda: not any(map(is_alive, family)), 5)
    assert "Traceback" not in server.output

    server = launch()
    assert "stn_" not in server.output
    assert paste_curl_line(server)["status"] == "succeeded"
    api = Api(server.url, api.key)
    assert api.job(first["id"]) == first
    until(lambda: api.job(running[1])["status"] == "running", 10)  # sooner than its lease would allow
    api.post(f"/v1/jobs/{running[1]}/cancel")
    assert [api.job(job_id, wait=30)["status"] for job_id in (queued, running[0])] == ["succeeded"] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends children with their parent")
def test_a_killed_server_takes_its_processes_along_and_loses_no_job(launch):
    server = launch(env={"STANCHION_LEASE_SECONDS": "1"})
    api = server.team("a")
    job_id = api.start(2)
    family = server.family()
    server.stop(signal.SIGKILL)
    until(lambda: not any(map(is_alive, family)), 15)
    assert Api(launch().url, api.key).job(job_id, wait=30)["status"] == "succeeded"


def test_parts_that_die_are_started_again(launch):
    server = launch(env={"STANCHION_LEASE_SECONDS": "1"})
    api = server.team("a")
    job_id = api.start(1.5)
    server.child("celery").kill()
    assert api.job(job_id, wait=30)["status"] == "succeeded"

    server.child("valkey").kill()
    response = api.post("/v1/rig/wait", {}, Prefer="respond-async")
    assert response.status == 202
    assert api.job(response.json()["id"], wait=40)["status"] == "succeeded"

    poison = api.post("/v1/rig/wait", {"end": "dying"}, Prefer="respond-async").json()["id"]
    assert api.job(poison, wait=60)["error"]["title"] == "Worker lost"


def test_a_busy_port_or_data_folder_gets_a_plain_message(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        busy = command("serve", "--port", port, "--data", tmp_path)
    assert (busy.returncode, len(busy.stderr.splitlines())) == (3, 1)
    assert f"Port {port} is already in use" in busy.stderr
    assert "already serving" in command("serve", "--port", 0, "--data", server.data).stderr


def test_web_and_worker_run_apart_on_outside_stores(server, tmp_path):
    env = server.env | {
        "STANCHION_DATABASE_URL": f"sqlite:///{tmp_path}/outside.db",
        "STANCHION_BROKER_URL": f"redis+socket://{Settings(server.data).broker_socket()}?virtual_host=1",
    }
    key = command("keys", "add", "a", env=env).stdout.strip()
    web = Process(["web", "--service", "rig", "--port", 0], tmp_path / "web.log", env, "serves")
    try:
        api = Api(web.url, key)
        assert "does not serve" in api.post("/v1/columns/check", {}).json()["detail"]
        job_id = api.post("/v1/rig/wait", {}, Prefer="respond-async").json()["id"]
        assert api.job(job_id, wait=1)["status"] == "queued"
        worker = Process(["worker", "--service", "rig", "--workers", 1], tmp_path / "worker.log", env, "works")
        try:
            assert api.job(job_id, wait=30)["status"] == "succeeded"
        finally:
            assert worker.stop(signal.SIGTERM) == 0
    finally:
        assert web.stop(signal.SIGTERM) == 0


def test_a_service_has_a_wsgi_app_of_its_own(tmp_path):
    code = "from stanchion_columns.app import app; print(*sorted(rule.rule for rule in app.url_map.iter_rules()))"
    env = CLEAN_ENVIRONMENT | {"STANCHION_DATA": str(tmp_path)}
    routes = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True, check=True).stdout
    assert {"/v1/columns/check", "/v1/jobs"} <= set(routes.split())
