"""Backup and restore, beside a running server."""

import sqlite3
import threading
from contextlib import closing

from stanchion.settings import Settings
from stanchion.web.app import create_app
from tests.support.server import command, command_here, until


def test_a_live_backup_restores_elsewhere_and_over_the_live_server(launch, tmp_path, column):
    server, backup = launch(), tmp_path / "backup.zip"
    api, stop, accepted = server.team("a"), threading.Event(), set()
    file = api.post("/v1/files", b"length_m\n4\n5\n").json()["id"]
    batch = api.post("/v1/columns/check/batch", {"base": column, "table": {"file": file}}).json()
    running = api.start(600)

    def keep_writing():
        while not stop.wait(0.005):
            if (answer := api.post("/v1/rig/wait", {})).status != 503:
                accepted.add(answer.json()["id"])

    (writer := threading.Thread(target=keep_writing)).start()
    until(lambda: accepted)
    done = command("backup", backup, "--data", server.data)
    stop.set()
    writer.join()
    assert (done.returncode, backup.stat().st_mode & 0o077) == (0, 0), done.stderr
    assert "exists already" in command_here("backup", backup, "--data", server.data).stderr

    assert command_here("restore", backup, "--data", tmp_path / "new" / "data").returncode == 0
    there = create_app(["columns"], Settings(tmp_path / "new" / "data")).test_client()
    there.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {api.key}"
    assert (there.get(f"/v1/jobs/{batch['id']}").json, there.get(f"/v1/files/{file}").json["rows"]) == (batch, 2)
    assert there.get(f"/v1/jobs/{running}").json["status"] == "queued"

    api.call("DELETE", f"/v1/jobs/{batch['id']}")
    api.call("DELETE", f"/v1/files/{file}")
    later = api.post("/v1/rig/wait", {}).json()["id"]
    assert api.get(f"/v1/jobs/{later}/results.csv").status == 200
    stop.clear()
    accepted.clear()
    (writer := threading.Thread(target=keep_writing)).start()
    assert "--replace" in command_here("restore", backup, "--data", server.data).stderr
    assert command("restore", backup, "--data", server.data, "--replace").returncode == 0
    stop.set()
    writer.join()
    assert list(server.data.glob("document-cache/*/*")) == []
    assert api.get(f"/v1/jobs/{later}/results.csv").status == 404
    assert (api.job(batch["id"]), api.get(f"/v1/files/{file}").json()["rows"]) == (batch, 2)
    assert (api.get(f"/v1/jobs/{later}").status, api.post("/v1/columns/check", column).status) == (404, 200)
    kept = set()
    for path in server.data.glob("**/stanchion.db"):
        with closing(sqlite3.connect(path)) as database:
            kept |= {job_id for (job_id,) in database.execute("SELECT id FROM jobs")}
    assert accepted | {later} <= kept


def test_a_damaged_database_is_set_aside_and_restored(tmp_path):
    data, backup = tmp_path / "data", tmp_path / "backup.zip"
    key = command_here("keys", "add", "a", "--data", data).stdout
    command_here("backup", backup, "--data", data)
    for path in data.glob("stanchion.db*"):
        path.write_bytes(b"damaged" * 1000)
    assert command_here("restore", backup, "--data", data, "--replace").returncode == 0
    assert key[4:16] in command_here("keys", "list", "--data", data).stdout
    assert next(data.glob("before-restore-*/stanchion.db")).read_bytes().startswith(b"damaged")


def test_a_damaged_backup_changes_nothing(tmp_path):
    data, backup = tmp_path / "data", tmp_path / "backup.zip"
    command_here("keys", "add", "a", "--data", data)
    command_here("backup", backup, "--data", data)
    whole, keys = backup.read_bytes(), command_here("keys", "list", "--data", data).stdout
    for content in (whole[:-100], whole[:200] + bytes(20) + whole[220:], b"PK\x05\x06" + bytes(18)):
        backup.write_bytes(content)
        done = command_here("restore", backup, "--data", data, "--replace")
        assert (done.returncode, len(done.stderr.splitlines())) == (3, 1), done.stderr
    assert command_here("keys", "list", "--data", data).stdout == keys
