"""A worker prepares in the background what a calculation's first job would wait for."""

import subprocess
import sys
from contextlib import contextmanager

import psutil

from tests.support.server import CLEAN_ENVIRONMENT, Api, Process, install_service, is_alive, until


@contextmanager
def running(words, folder, env, ready):
    process = Process([*words, "--workers", 1, "--data", folder / "data"], folder / f"{words[0]}.log", env, ready)
    try:
        yield process
    finally:
        process.stop()


def test_a_warm_up_holds_up_no_job_stops_with_its_worker_and_runs_until_it_is_done(tmp_path):
    flag = tmp_path / "warming"
    env = install_service(tmp_path / "site", "ahead", "tests.support.slow_start:CALCULATIONS")
    env |= {"WARMING": str(flag), "STANCHION_WARM_UP": "on", "STANCHION_WEB_PROCESSES": "1"}

    def warming():
        return psutil.Process(int(until(lambda: flag.exists() and flag.read_text(), 120)))

    with running(["serve", "--port", 0], tmp_path, env, "curl ") as server:
        api = Api(server.url, server.output.split("Key")[1].split()[0])
        first = warming()
        assert api.post("/v1/ahead/one", {}, Prefer="respond-async, wait=60").json()["status"] == "succeeded"
        assert (is_alive(first), first.nice()) == (True, 19)
    assert not is_alive(first)

    flag.unlink()
    with running(["worker", "--service", "ahead"], tmp_path, env, "works for") as worker:
        second = warming()
        flag.unlink()
        until(lambda: not psutil.pid_exists(second.pid), 120)
        assert len(worker.lines(message="The warm-up of the service ahead has ended")) == 1
        assert "started again" not in worker.output


def test_after_the_frame_solvers_warm_up_a_job_compiles_nothing_and_no_worker_warms_it_again():
    """It uses the folder that the other tests fill, so the whole suite compiles once."""
    script = """
import fcntl
from stanchion import registry
from stanchion_frames.method.solver import cache

with (cache.folder() / "warming.lock").open("w") as lock:
    fcntl.flock(lock, fcntl.LOCK_EX)  # another test's server may be at it
calculations = registry.calculations(["frames"])
(warm_up,) = {calculation.warm_up for calculation in calculations} - {None}
if warm_up.is_needed():
    warm_up.run()
assert not warm_up.is_needed()
"""
    job = """
import sys
from stanchion import calculate, registry

assert not registry.find("frames/static").warm_up.is_needed() and "numba" not in sys.modules
from numba.core import event

with event.install_recorder("numba:compile") as compiled:
    calculate("frames/static", registry.find("frames/static").example)
assert not compiled.buffer
"""
    for code in (script, job):
        done = subprocess.run([sys.executable, "-c", code], env=CLEAN_ENVIRONMENT, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
