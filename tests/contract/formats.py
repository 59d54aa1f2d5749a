"""Writes installations/<revision>.zip, a small backup of today's format, and beside it what its server answered.

Run it once for a new format: `python -m tests.contract.formats`. What it has written is never changed.
"""

import hashlib
import json
import sqlite3
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

from stanchion import registry
from stanchion.jobs.database.connection import REVISION
from tests.support.server import Api, Server, command, until

FOLDER = Path(__file__).with_name("installations")
KEY = "the-key-of-this-example"


def fill(server, api):
    """A job of every kind and status. Returns the answers that are to stay the same for ever, and the open jobs."""
    column, torsion = (registry.find(name).example for name in ("columns/check", "fastenings/torsional-resistance"))
    file = api.post("/v1/files?name=Čelik.csv", "label;length_m\nČ1;4,5\nČ2;x\n".encode()).json()["id"]
    ended = [
        api.post("/v1/columns/check", column, Idempotency_Key="first"),
        api.post("/v1/fastenings/torsional-resistance", torsion, Prefer="respond-async, wait=30"),
        api.post("/v1/rig/wait", {"end": "diverging"}),
        api.post("/v1/columns/check/batch", {"base": column, "table": {"file": file}}),
        api.post("/v1/rig/wait/batch", {"cases": [{"label": "a"}, {"seconds": -1}]}),
        api.post("/v1/rig/wait/batch", b'{"cases": [{"label": "in a long list"}, {}]}' + b" " * 2**17),
        api.post(
            "/v1/columns/check/batch", {"base": column, "cases": [{"length_m": 0}] + [{}] * 1000}, Prefer="wait=30"
        ),
    ]
    slow = {"sweep": {"seconds": [0.1, 600]}}
    partial = api.post("/v1/rig/wait/batch", slow).json()["id"]
    until(lambda: api.get(f"/v1/jobs/{partial}/cases/0").json()["result"])
    ids = [answer.json()["id"] for answer in (*ended, api.post(f"/v1/jobs/{partial}/cancel"))]
    paths = [f"/v1/files/{file}", *(f"/v1/jobs/{job_id}" for job_id in ids)]
    paths += [f"/v1/jobs/{job_id}/cases/{index}" for job_id in ids[3:] for index in (0, 1)]
    answers = {path: api.get(path).json() for path in paths}
    waiting = [api.start(3), api.post("/v1/rig/parts", {"seconds": 3, "parts": 2}).json()["id"]]
    waiting.append(api.post("/v1/rig/wait/batch", {"sweep": {"seconds": [0.3, 0.3]}}).json()["id"])
    return {"answers": answers, "open": waiting}


def save(target, fill, env=None):
    """Starts a server, lets `fill(server, api)` store jobs, and saves a backup with the JSON that `fill` returns."""
    with tempfile.TemporaryDirectory() as name, zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED) as kept:
        server, backup = Server(Path(name), env=env), Path(name) / "backup.zip"
        try:
            with closing(sqlite3.connect(server.data / "stanchion.db")) as database, database:
                database.execute("UPDATE keys SET digest = ?", [hashlib.sha256(KEY.encode()).hexdigest()])
            expected = fill(server, Api(server.url, KEY))
            command("backup", backup, "--data", server.data, env=env)
        finally:
            server.stop()
        zipfile.ZipFile(backup).extractall(unpacked := Path(name) / "unpacked")
        with closing(sqlite3.connect(unpacked / "stanchion.db")) as database:  # without this machine's name
            database.executescript("DELETE FROM workers; UPDATE jobs SET worker = 'a' WHERE attempt > 0; VACUUM")
        for file in filter(Path.is_file, unpacked.rglob("*")):
            kept.write(file, file.relative_to(unpacked))
        kept.writestr("expected.json", json.dumps(expected))


if __name__ == "__main__":
    save(FOLDER / f"{REVISION}.zip", fill)
