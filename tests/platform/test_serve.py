"""Starting, stopping and losing real processes."""

import json
import signal
import socket
import subprocess
import sys

from tests.support.server import CLEAN_ENVIRONMENT, Api, Process, command_here, is_alive, until


def paste_curl_line(server):
    line = next(line for line in server.output.splitlines() if line.startswith("curl "))
    shell = subprocess.run(line, shell=True, capture_output=True, env=CLEAN_ENVIRONMENT | {"no_proxy": "*"}, check=True)
    return json.loads(shell.stdout)


def test_ctrl_c_leaves_nothing_and_a_restart_keeps_every_job(launch):
    server = launch()
    first = paste_curl_line(server)
    assert first["status"] == "succeeded"
    api = server.team("default")
    running = [api.start(5), api.start(600)]
    queued = api.post("/v1/rig/wait", {"seconds": 0.3}).json()["id"]
    family = server.family()
    assert server.stop() == 0
    until(lambda: not any(map(is_alive, family)), 15)
    assert "Traceback" not in server.output

    server = launch()
    assert "stn_" not in server.output
    assert paste_curl_line(server)["status"] == "succeeded"
    api = Api(server.url, api.key)
    assert api.job(first["id"]) == first
    until(lambda: api.job(running[1])["status"] == "running", 15)  # sooner than its lease would allow
    api.post(f"/v1/jobs/{running[1]}/cancel")
    assert [api.job(job_id, wait=30)["status"] for job_id in (queued, running[0])] == ["succeeded"] * 2


def test_a_busy_port_or_data_folder_gets_a_plain_message(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        busy = command_here("serve", "--port", port, "--data", tmp_path)
    assert (busy.returncode, len(busy.stderr.splitlines())) == (3, 1)
    assert f"Port {port} is already in use" in busy.stderr
    assert "already serving" in command_here("serve", "--port", 0, "--data", server.data).stderr


def test_a_web_process_tells_what_it_lacks(server, tmp_path):
    env = server.env | {"STANCHION_DATA": str(tmp_path), "STANCHION_WEB_PROCESSES": "1"}
    key = command_here("keys", "add", "a", env=env).stdout.strip()
    web = Process(["web", "--service", "rig", "--port", 0], tmp_path / "web.log", env, "serves")
    try:
        api = Api(web.url, key)
        assert "does not serve" in api.post("/v1/columns/check", {}).json()["detail"]
        ready = {"status": "degraded", "database": "up", "disk": "up", "broker": "down", "workers": "down"}
        assert api.get("/readyz").json() == ready | {"broker_fault": "The broker does not answer."}
    finally:
        assert web.stop(signal.SIGTERM) == 0


def test_a_service_has_a_wsgi_app_of_its_own(tmp_path):
    code = "from stanchion_columns.app import app; print(*sorted(rule.rule for rule in app.url_map.iter_rules()))"
    env = CLEAN_ENVIRONMENT | {"STANCHION_DATA": str(tmp_path)}
    routes = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True, check=True).stdout
    assert {"/v1/columns/check", "/v1/jobs"} <= set(routes.split())
