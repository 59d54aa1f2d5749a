"""The files in deploy/, and their topology as plain processes."""

import json
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import yaml

from stanchion import Client, calculate, registry
from stanchion.settings import Settings
from tests.support.outside import Nginx, Postgres, Redis, program
from tests.support.server import CLEAN_ENVIRONMENT, ROOT, Api, Process, command_here, until

DEPLOY = ROOT / "deploy"
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
OURS = {name: part["command"] for name, part in COMPOSE["services"].items() if part["image"] == "stanchion"}
TOKEN = "the-operators-token"


def test_the_compose_file_is_valid_and_whole():
    words = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", "compose.yaml"]
    done = subprocess.run(words, cwd=DEPLOY, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    parts = COMPOSE["services"]
    for name, part in parts.items():
        assert "healthcheck" in part or name == "migrate"
        assert part.get("depends_on", {}).keys() <= parts.keys()
        assert "ports" not in part or name == "proxy"
    queues = [words[at + 1] for words in OURS.values() if words[0] == "worker" for at in range(1, len(words), 2)]
    assert sorted(queues) == sorted(set(registry.services()) & OURS.keys()) == registry.services()


def test_every_container_has_a_memory_limit_and_a_log_that_rotates():
    for part in COMPOSE["services"].values():
        assert "mem_limit" in part
        assert part["logging"]["options"].keys() == {"max-size", "max-file"}


def test_a_containers_memory_has_room_for_one_process_at_its_own_limit():
    """Otherwise the kernel would end a process before Stanchion can say why. A web process takes up to 400 MiB."""
    defaults = Settings(ROOT)

    def default_bytes(kind):
        return int(re.fullmatch(r"\$\{\w+:-(\d+)g\}", COMPOSE[kind]["mem_limit"])[1]) * 2**30

    assert default_bytes("x-web") >= defaults.isolated_memory_bytes + 4 * 400 * 2**20
    assert default_bytes("x-worker") >= defaults.job_memory_bytes + 2**30


def test_no_password_has_a_default_and_every_setting_can_be_given():
    text = (DEPLOY / "compose.yaml").read_text()
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", text)) == {":?"}
    settings = set(re.findall(r'"(STANCHION_\w+)"', (ROOT / "shared/stanchion/settings.py").read_text()))
    assert settings - {"STANCHION_DATA"} == COMPOSE["x-stanchion"]["environment"].keys()


def test_the_image_is_not_root_and_copies_what_is_there():
    lines = (DEPLOY / "Dockerfile").read_text().splitlines()
    assert [line for line in lines if line.startswith("USER")] == ["USER 10001"]
    assert {line.split()[1] for line in lines if line.startswith("FROM")} == {"${BASE}"}
    kept = [line[1:] for line in (ROOT / ".dockerignore").read_text().splitlines() if line.startswith("!")]
    for source in [word for line in lines if re.match("COPY [^-]", line) for word in line.split()[1:-1]]:
        assert ((ROOT / source).exists(), source.startswith(tuple(kept))) == (True, True)


def test_nginx_takes_its_file_unchanged(tmp_path):
    text = (DEPLOY / "nginx.conf").read_text()
    (tmp_path / "nginx.conf").write_text(text.replace("listen 8080;", f"listen unix:{tmp_path}/s;"))
    with (tmp_path / "log").open("w") as log:
        words = [program("nginx", "/usr/sbin"), "-t", "-p", tmp_path, "-e", "stderr", "-c", tmp_path / "nginx.conf"]
        assert subprocess.run(words, stdout=log, stderr=log).returncode == 0, (tmp_path / "log").read_text()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Each of the Compose file's own commands, on loopback."""
    folder = tmp_path_factory.mktemp("site")
    program("nginx", "/usr/sbin")
    with ExitStack() as stack:
        stack.callback((postgres := Postgres()).remove)
        stack.callback((redis := Redis(folder)).stop)
        env = {"STANCHION_DATABASE_URL": postgres.new_database(), "STANCHION_BROKER_URL": redis.url}
        env |= {"STANCHION_DATA": str(folder / "files"), "STANCHION_WEB_PROCESSES": "1"}
        env |= {"STANCHION_METRICS_TOKEN": TOKEN}
        assert command_here(*OURS["migrate"], env=env).returncode == 0

        def start(name):
            words = [word.replace("0.0.0.0", "127.0.0.1") for word in OURS[name]]
            more = ["--port", 0] if words[0] == "web" else ["--workers", 1]
            process = Process([*words, *more], folder / f"{name}.log", env, "Stanchion 0")
            stack.callback(process.stop)
            return name, process

        with ThreadPoolExecutor(2) as pool:
            parts = dict(pool.map(start, OURS.keys() - {"migrate"}))
        stack.callback(lambda: [part.popen.send_signal(signal.SIGINT) for part in parts.values()])  # all at once
        proxy = Nginx(folder, {name: part.url for name, part in parts.items() if OURS[name][0] == "web"})
        stack.callback(proxy.stop)
        api = Api(proxy.url, command_here("keys", "add", "a", env=env).stdout.strip())
        yield SimpleNamespace(api=api, parts=parts, proxy=proxy, postgres=postgres, redis=redis, env=env)


@pytest.mark.parametrize("service", registry.services())
def test_a_job_goes_through_its_own_web_process_and_a_worker(site, service):
    calculation = registry.calculations([service])[0]
    answer = site.api.post(f"/v1/{calculation.name}", calculation.example, Prefer="respond-async")
    job = site.api.job(answer.json()["id"], 60)
    assert job["result"] == calculate(calculation.name, calculation.example)
    request_id = answer.headers["X-Request-Id"]
    assert [name for name, part in site.parts.items() if request_id in part.output] == [service]
    assert request_id in site.proxy.log.read_text()


def test_files_and_batches_pass_the_proxy(site):
    client, folder = Client(site.api.url, site.api.key), ROOT / "examples" / "column-schedule"
    request = {"base": json.loads((folder / "base.json").read_text()), "table": {"path": folder / "schedule.xlsx"}}
    job = client.run("columns/check/batch", request)
    assert job["result"] == calculate("columns/check/batch", request)
    assert client.download(job["id"], "results.csv").count(b",pass,") == 200
    assert site.api.post("/v1/files", iter([b"1\n" * 2**20] * 3)).json()["size"] == 6 * 2**20
    client.delete(job["id"])


def test_the_probes_see_the_whole(site):
    until(lambda: site.api.get("/readyz").json()["status"] == "ok")
    assert site.api.get("/metrics", Authorization=None).status == 401
    assert b'worker_processes{service="creep"} 1.0' in site.api.get("/metrics", Authorization=f"Bearer {TOKEN}").data
    check = COMPOSE["x-worker"]["healthcheck"]["test"][2:]
    assert subprocess.run([sys.executable, *check], env=CLEAN_ENVIRONMENT | site.env).returncode == 0


def test_without_the_database_nothing_is_accepted_and_then_all_goes_on(site, column):
    before = site.api.get("/v1/jobs").json()
    site.postgres.stop()
    refused, ready = site.api.post("/v1/columns/check", column), site.api.get("/readyz")
    assert (refused.status, "Retry-After" in refused.headers) == (503, True)
    assert (ready.status, ready.json()["database"], ready.json()["broker"]) == (503, "down", "up")
    assert site.api.get("/healthz").status == 200
    site.postgres.start()
    assert site.api.get("/v1/jobs").json() == before
    job = site.api.post("/v1/columns/check", column, Prefer="respond-async, wait=60").json()
    assert job["status"] == "succeeded"


def test_one_service_stops_alone_and_no_log_has_a_secret(site, column):
    site.api.get(f"/v1/jobs/{site.api.key}?key={site.api.key}")
    assert site.parts["walls"].stop(signal.SIGTERM) == 0
    away = site.api.post("/v1/walls/check", {})
    assert (away.status, away.headers["Content-Type"], away.json()["status"]) == (503, "application/problem+json", 503)
    assert site.api.post("/v1/columns/check", column).status == 200
    logs = site.proxy.log.read_text() + "".join(part.output for part in site.parts.values())
    assert [secret for secret in (site.api.key[-48:], site.redis.password, TOKEN) if secret in logs] == []
