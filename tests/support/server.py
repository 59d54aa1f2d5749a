"""Real `stanchion` processes for tests, and a plain HTTP client for them."""

import gc
import io
import json
import os
import re
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import psutil
import urllib3
from prometheus_client.parser import text_string_to_metric_families

ROOT = Path(__file__).parents[2]
STANCHION = str(Path(sys.executable).with_name("stanchion"))
CLEAN_ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("STANCHION_")}
CLEAN_ENVIRONMENT["STANCHION_WARM_UP"] = "off"
METRICS_TOKEN = "the-tests-own-token"


def until(condition, seconds=30, every=0.05):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"nothing came of {condition} in {seconds} s"
        time.sleep(every)
    return value


def command(*words, env=None, **options):
    environment = CLEAN_ENVIRONMENT | (env or {})
    return subprocess.run([STANCHION, *map(str, words)], capture_output=True, text=True, env=environment, **options)


def command_here(*words, env=None):
    """Runs a command in this process, which spares the start of Python and of SQLAlchemy."""
    import pytest  # the benchmarks use this module, and have no pytest

    from stanchion import cli

    with (
        mock.patch.object(sys, "argv", ["stanchion", *map(str, words)]),
        mock.patch.dict(os.environ, CLEAN_ENVIRONMENT | (env or {}), clear=True),
        redirect_stdout(io.StringIO()) as output,
        redirect_stderr(io.StringIO()) as errors,
        pytest.raises(SystemExit) as ended,
    ):
        cli.main()
    gc.collect()  # closes the command's connections, as the end of a process would
    return subprocess.CompletedProcess(words, ended.value.code, output.getvalue(), errors.getvalue())


def install_service(folder, name, target):
    """Register an entry point as an installed package would. Returns the environment that finds it."""
    info = folder / f"{name}-1.dist-info"
    info.mkdir(parents=True, exist_ok=True)
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[stanchion.services]\n{name} = {target}\n")
    return {"PYTHONPATH": f"{folder}{os.pathsep}{ROOT}"}


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Process:
    """A long-running command, returned from once it has printed `ready`."""

    def __init__(self, words, log, env, ready):
        self.log = log
        log.write_text("")
        with log.open("a") as output:
            self.popen = subprocess.Popen(
                [STANCHION, *map(str, words)], stdout=output, stderr=output, env=CLEAN_ENVIRONMENT | env
            )
        until(lambda: ready in self.output or self.popen.poll() is not None, 120)
        assert self.popen.poll() is None, self.output

    @property
    def output(self):
        return self.log.read_text()

    @property
    def url(self):
        return re.search(r"http://127\.0\.0\.1:\d+", self.output)[0]

    def lines(self, **wanted):
        """The log's lines that have these members."""
        found = [json.loads(line) for line in self.output.split("\n")[:-1] if line.startswith("{")]
        return [line for line in found if wanted.items() <= line.items()]

    def family(self):
        return psutil.Process(self.popen.pid).children(recursive=True)

    def child(self, word):
        """The direct child with this word in its command line."""
        return until(
            lambda: next(
                (p for p in psutil.Process(self.popen.pid).children() if is_alive(p) and word in " ".join(p.cmdline())),
                None,
            )
        )

    def stop(self, how=signal.SIGINT):
        if self.popen.poll() is None:
            self.popen.send_signal(how)
        return self.popen.wait(30)


class Server(Process):
    """`stanchion serve` with the rig service installed. Started again on the same folder, it has the same data."""

    def __init__(self, folder, *flags, env=None):
        self.data = folder / "data"
        self.env = install_service(folder / "site", "rig", "tests.support.rig:CALCULATIONS")
        self.env |= {"STANCHION_METRICS_TOKEN": METRICS_TOKEN, "STANCHION_WEB_PROCESSES": "2"} | (env or {})
        words = ["serve", "--data", self.data, "--port", "0", "--workers", "2", *flags]
        super().__init__(words, folder / "serve.log", self.env, "curl ")

    def team(self, name):
        from stanchion.jobs.database import Database
        from stanchion.jobs.teams.keys import Teams
        from stanchion.settings import Settings

        database = Database(Settings(self.data, self.env.get("STANCHION_DATABASE_URL")))
        key = Teams(database).add_key(name)
        database.engine.dispose()
        return Api(self.url, key)


class Api:
    def __init__(self, url, key):
        self.url, self.key = url, key
        self.http = urllib3.PoolManager(retries=False, timeout=90, maxsize=64)

    def call(self, method, path, body=None, **headers):
        headers = {"Authorization": f"Bearer {self.key}"} | {k.replace("_", "-"): v for k, v in headers.items()}
        body = json.dumps(body).encode() if isinstance(body, dict | list) else body
        sent = {name: value for name, value in headers.items() if value is not None}
        return self.http.request(method, self.url + path, body=body, headers=sent, redirect=False)

    def get(self, path, **headers):
        return self.call("GET", path, **headers)

    def post(self, path, body=None, **headers):
        return self.call("POST", path, body, **headers)

    def job(self, job_id, wait=0):
        return self.get(f"/v1/jobs/{job_id}", Prefer=f"wait={wait}").json()

    def metrics(self):
        """Each sample's value, by its name and its labels' values."""
        families = text_string_to_metric_families(self.get("/metrics").data.decode())
        return {
            " ".join([item.name, *item.labels.values()]): item.value for family in families for item in family.samples
        }

    def ends(self):
        """How often a job has ended, by status."""
        counts = Counter()
        for key, value in self.metrics().items():
            if key.startswith("stanchion_jobs_total"):
                counts[key.split()[2]] += int(value)
        return counts

    def start(self, seconds, **more):
        """The id of a rig job that is running on a worker."""
        job_id = self.post("/v1/rig/wait", {"seconds": seconds, **more}).json()["id"]
        until(lambda: self.job(job_id)["status"] != "queued")
        return job_id
