"""`make soak`: mixed jobs from three teams on loopback, while processes are killed at random. Each is accounted for.

The seed fixes the jobs and the order of the kills. Their timing is the machine's.
"""

import argparse
import random
import signal
import socket
import sqlite3
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import psutil

from stanchion import Client, calculate, registry
from tests.support.server import Api, Server, is_alive, until

VICTIMS = ("pool process",) * 3 + ("worker", "web process", "web server", "broker", "everything")
SECONDS_AT_MOST = 1500


def job(rng):
    """Its calculation, its request, whether it is queued, and whether it is cancelled."""
    column = registry.find("columns/check").example | {"length_m": round(rng.uniform(3, 9), 2)}
    kinds = {
        ("columns/check", 50): column,
        ("walls/check", 15): registry.find("walls/check").example,
        ("creep/material", 12): registry.find("creep/material").example,
        ("fastenings/torsional-resistance", 12): registry.find("fastenings/torsional-resistance").example,
        ("columns/check/batch", 2): {"base": column, "sweep": {"section.b_mm": list(range(400, 420))}},
        ("rig/wait", 7): {"seconds": 0.3},
        ("rig/wait/batch", 1): {"sweep": {"seconds": [0.2] * 4}},
        ("rig/parts", 1): {"seconds": 0.2},
    }
    (name, _), request = rng.choices(list(kinds.items()), [weight for _, weight in kinds])[0]
    return name, request, rng.random() < 0.7, rng.random() < 0.03


class Site:
    """One server, started again on the same port and data whenever it has been killed whole."""

    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as listener:
            self._folder, self._port = folder, listener.getsockname()[1]
        self.kills, self.calm = Counter(), threading.Event()
        self._start()

    def _start(self):
        self.server = Server(self._folder, "--port", self._port, env={"STANCHION_LEASE_SECONDS": "3"})

    def kill_at_random(self, rng):
        while not self.calm.wait(rng.uniform(1, 9)):
            victim = rng.choice(VICTIMS)
            with suppress(psutil.NoSuchProcess, IndexError):
                self._kill(victim)
                self.kills[victim] += 1

    def _kill(self, victim):
        if victim == "everything":
            family = self.server.family()
            self.server.stop(signal.SIGKILL)
            until(lambda: not any(map(is_alive, family)), 60)
            return self._start()
        leader = self.server.child({"broker": "valkey", "web": "gunicorn"}.get(victim.split()[0], "celery"))
        return (leader.children()[0] if victim.endswith("process") else leader).kill()


def faults_of(sent, found):
    name, request, _, is_cancelled = sent
    if found["status"] == "cancelled":
        return [] if is_cancelled else ["cancelled unasked"]
    errors = [found["error"], *(case["error"] for case in (found["result"] or {}).get("cases", ()))]
    if any(errors):
        return [f"failed: {error}" for error in errors if error and error["title"] != "Worker lost"]
    return [] if name.startswith("rig/") or found["result"] == calculate(name, request) else ["wrong result"]


def soak(site, count, seed):
    rng, deadline = random.Random(seed), time.monotonic() + SECONDS_AT_MOST
    keys = [site.server.team(name).key for name in "abc"]
    clients = [Client(site.server.url, key, retry_seconds=120) for key in keys]
    jobs = [job(rng) for _ in range(count)]

    def send(number):
        (name, request, queue, is_cancelled), client = jobs[number], clients[number % 3]
        job_id = client.submit(name, request, queue=queue)["id"]
        if number % 500 == 499:
            print(f"{number + 1} jobs sent, {site.kills.total()} kills", flush=True)
        return (client.cancel(job_id) if is_cancelled else {"id": job_id})["id"]

    def is_ended():
        assert time.monotonic() < deadline, "jobs are stuck"
        return not any(next(client.jobs(status=status), None) for client in clients for status in ("queued", "running"))

    with ThreadPoolExecutor(5) as pool:
        killer = pool.submit(site.kill_at_random, rng)
        try:
            ids = list(pool.map(send, range(count)))
            until(is_ended, SECONDS_AT_MOST, 1)
        finally:
            site.calm.set()
        killer.result()
    until(is_ended, SECONDS_AT_MOST, 1)

    statuses, faults = Counter(), []
    for number, job_id in enumerate(ids):
        found = clients[number % 3].job(job_id)
        statuses[found["status"]] += 1
        faults += [f"{job_id}: {fault}" for fault in faults_of(jobs[number], found)]
    listed = [item["id"] for client in clients for item in client.jobs(limit="1000")]
    faults += ["the jobs listed are not those accepted"] * (sorted(listed) != sorted(ids) or len(set(ids)) != count)
    ends = sum((Api(site.server.url, key).ends() for key in keys), Counter())
    faults += [f"the ends that were counted are {dict(ends)}"] * (ends != statuses)
    with closing(sqlite3.connect(site.server.data / "stanchion.db")) as database:
        faults += ["the database is damaged"] * (database.execute("PRAGMA integrity_check").fetchone() != ("ok",))
        faults += ["parts are left over"] * (database.execute("SELECT count(*) FROM jobs").fetchone() != (count,))
        (again,) = database.execute("SELECT count(*) FROM jobs WHERE attempt > 1").fetchone()
    print(f"Kills: {dict(site.kills)}\n{count} jobs: {dict(statuses)}; {again} were started more than once.")
    print("\n".join(faults) or "Every job ended once, and every result equals the library's.")
    return faults


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        running = Site(Path(name))
        try:
            sys.exit(bool(soak(running, flags.jobs, flags.seed)))
        finally:
            running.server.stop()
