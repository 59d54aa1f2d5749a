"""Backup and restore, beside a running server."""

import sqlite3
import threading
from contextlib import closing

from tests.support.server import Api, Server, command


def test_a_live_backup_restores_elsewhere_and_over_the_live_server(launch, tmp_path, column):
    server, backup = launch(), tmp_path / "backup.zip"
    api, stop, accepted = server.team("a"), threading.Event(), set()
    file = api.post("/v1/files", b"length_m\n4\n5\n").json()["id"]
    batch = api.post("/v1/columns/check/batch", {"base": column, "table": {"file": file}}).json()
    running = api.start(600)

    def keep_writing():
        while not stop.is_set():
            if (answer := api.post("/v1/rig/wait", {})).status != 503:
                accepted.add(answer.json()["id"])

    (writer := threading.Thread(target=keep_writing)).start()
    done = command("backup", backup, "--data", server.data)
    stop.set()
    writer.join()
    assert (done.returncode, backup.stat().st_mode & 0o077) == (0, 0), done.stderr
    assert "exists already" in command("backup", backup, "--data", server.data).stderr

    assert command("restore", backup, "--data", tmp_path / "new" / "data").returncode == 0
    elsewhere = Server(tmp_path / "new")
    try:
        there = Api(elsewhere.url, api.key)
        assert (there.job(batch["id"]), there.get(f"/v1/files/{file}").json()["rows"]) == (batch, 2)
        assert there.job(running)["status"] in ("queued", "running")
    finally:
        elsewhere.stop()

    api.call("DELETE", f"/v1/jobs/{batch['id']}")
    api.call("DELETE", f"/v1/files/{file}")
    later = api.post("/v1/rig/wait", {}).json()["id"]
    stop.clear()
    accepted.clear()
    (writer := threading.Thread(target=keep_writing)).start()
    assert "--replace" in command("restore", backup, "--data", server.data).stderr
    assert command("restore", backup, "--data", server.data, "--replace").returncode == 0
    stop.set()
    writer.join()
    assert (api.job(batch["id"]), api.get(f"/v1/files/{file}").json()["rows"]) == (batch, 2)
    assert (api.get(f"/v1/jobs/{later}").status, api.post("/v1/columns/check", column).status) == (404, 200)
    kept = set()
    for path in server.data.glob("**/stanchion.db"):
        with closing(sqlite3.connect(path)) as database:
            kept |= {job_id for (job_id,) in database.execute("SELECT id FROM jobs")}
    assert accepted | {later} <= kept


def test_a_damaged_database_is_set_aside_and_restored(tmp_path):
    data, backup = tmp_path / "data", tmp_path / "backup.zip"
    key = command("keys", "add", "a", "--data", data).stdout
    command("backup", backup, "--data", data)
    for path in data.glob("stanchion.db*"):
        path.write_bytes(b"damaged" * 1000)
    assert command("restore", backup, "--data", data, "--replace").returncode == 0
    assert key[4:16] in command("keys", "list", "--data", data).stdout
    assert next(data.glob("before-restore-*/stanchion.db")).read_bytes().startswith(b"damaged")


def test_a_damaged_backup_changes_nothing(tmp_path):
    data, backup = tmp_path / "data", tmp_path / "backup.zip"
    command("keys", "add", "a", "--data", data)
    command("backup", backup, "--data", data)
    whole, keys = backup.read_bytes(), command("keys", "list", "--data", data).stdout
    for content in (whole[:-100], whole[:200] + bytes(20) + whole[220:], b"PK\x05\x06" + bytes(18)):
        backup.write_bytes(content)
        done = command("restore", backup, "--data", data, "--replace")
        assert (done.returncode, len(done.stderr.splitlines())) == (3, 1), done.stderr
    assert command("keys", "list", "--data", data).stdout == keys
