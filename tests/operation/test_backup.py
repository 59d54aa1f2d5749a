"""Backup and restore, beside a running server."""

import sqlite3
import threading
import zipfile

from tests.support.server import Api, Server, command


def test_a_live_backup_restores_elsewhere_and_over_the_live_server(launch, tmp_path, column):
    server, backup = launch(), tmp_path / "backup.zip"
    api, stop = server.team("a"), threading.Event()
    file = api.post("/v1/files", b"length_m\n4\n5\n").json()["id"]
    batch = api.post("/v1/columns/check/batch", {"base": column, "table": {"file": file}}).json()
    running = api.start(600)

    def keep_writing():
        while not stop.is_set():
            assert api.post("/v1/columns/check", column).status == 200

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
    assert "--replace" in command("restore", backup, "--data", server.data).stderr
    assert command("restore", backup, "--data", server.data, "--replace").returncode == 0
    assert (api.job(batch["id"]), api.get(f"/v1/files/{file}").json()["rows"]) == (batch, 2)
    assert (api.get(f"/v1/jobs/{later}").status, api.post("/v1/columns/check", column).status) == (404, 200)
    (saved,) = server.data.glob("before-restore-*.zip")
    with sqlite3.connect(zipfile.ZipFile(saved).extract("stanchion.db", tmp_path)) as replaced:
        assert replaced.execute("SELECT count(*) FROM jobs WHERE id = ?", [later]).fetchone() == (1,)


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
