"""Uploads in an S3 bucket: the cache, outages, races, moving, backup, and machines that share no folder."""

import hashlib
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from types import SimpleNamespace

import pytest
import sqlalchemy as sa
from click.testing import CliRunner

from stanchion import calculate, cli, registry, running
from stanchion.errors import SetupError
from stanchion.jobs import backup
from stanchion.jobs.database import Database, tables
from stanchion.jobs.queue.attempt import attempt
from stanchion.jobs.queue.leases import MAX_LOSSES, Leases
from stanchion.jobs.queue.submit import submit
from stanchion.jobs.store.team_jobs import TeamJobs
from stanchion.jobs.teams.keys import Teams
from stanchion.jobs.teams.limits import OverLimit
from stanchion.jobs.uploads import storage
from stanchion.jobs.uploads.content import StorageUnavailable
from stanchion.jobs.uploads.team_files import NoSuchFile, TeamFiles
from stanchion.settings import BucketSettings, Settings
from stanchion.tables.errors import BadFile
from tests.support.object_store import ObjectStore, environment
from tests.support.outside import Redis
from tests.support.server import ROOT, Api, Process, until

STIFFNESS = "fastenings/static-stiffness"
RECORD = ROOT / "examples" / "fastening-approval" / "static-before.csv"
NO_BROKER = SimpleNamespace(ring=lambda job: None)


@pytest.fixture(scope="module")
def store():
    started = ObjectStore()
    yield started
    started.stop()


@pytest.fixture(scope="module")
def empty_installation(tmp_path_factory):
    """A data folder with one team, and that team's key."""
    data = tmp_path_factory.mktemp("empty")
    database = Database.open(Settings(data))
    key = Teams(database).add_key("a")
    database.engine.dispose()
    return SimpleNamespace(data=data, key=key)


@pytest.fixture
def site(store, empty_installation, tmp_path):
    started = Site(shutil.copytree(empty_installation.data, tmp_path / "data"), store.new_bucket())
    yield started
    started.database.engine.dispose()


class Site:
    def __init__(self, data, bucket):
        self.data = data
        self.bucket = bucket
        self.settings = Settings(data, bucket=bucket)
        self.database = Database(self.settings)
        self.jobs = TeamJobs(self.database, 1)

    def files(self, **changes):
        return TeamFiles(self.database, replace(self.settings, **changes), 1)

    def elsewhere(self, **changes):
        """The files as another machine sees them."""
        return self.files(data=self.data.with_name("elsewhere"), bucket=replace(self.bucket, **changes))

    def upload(self, content, **changes):
        files = self.files(**changes)
        return files.add(files.receive([content], 2**30), None)["id"]

    def submit(self, file_id, *, queue):
        request = {"category": "C", "record": {"file": file_id}}
        files = self.files()
        prepared = running.prepare(registry.find(STIFFNESS), request, files.locate)
        return submit(self.jobs, NO_BROKER, prepared, queue=queue, key=None)["id"]

    def command(self, *words):
        """The exit code and the output."""
        done = CliRunner().invoke(
            cli.stanchion,
            [*words, "--data", str(self.data)],
            env=environment(self.bucket),
            standalone_mode=False,
            catch_exceptions=False,
        )
        return done.return_value, done.output


@contextmanager
def away(store):
    store.stop()
    try:
        yield
    finally:
        store.start()


def contents(folder):
    return sorted(path.read_bytes()[:1] for path in folder.glob("*/*/" + "?" * 64))


def asked_for(path, seconds_ago):
    os.utime(path, (time.time() - seconds_ago,) * 2)


def test_readers_on_another_machine_share_one_download(store, site):
    file_id = site.upload(b"content")
    store.requests.clear()
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda _: site.elsewhere().path(file_id).read_bytes(), range(6)))
    assert found == [b"content"] * 6
    assert [method for method, _ in store.requests] == ["GET"]
    assert list(site.data.glob("files/*/*")) == []
    site.files().remove(file_id)
    assert (store.keys(site.bucket), contents(site.data)) == ([], [])


def test_the_cache_evicts_the_oldest_file_that_is_not_in_use(site):
    ids = {letter: site.upload(letter.encode() * 100) for letter in "abcde"}
    reader = site.elsewhere(cache_bytes=300)
    asked_for(reader.path(ids["a"]), 900)
    asked_for(site.elsewhere(cache_bytes=300).path(ids["b"]), 800)
    asked_for(site.elsewhere(cache_bytes=300).path(ids["c"]), 700)
    folder = reader.settings.data
    site.elsewhere(cache_bytes=300).path(ids["d"])
    assert contents(folder) == [b"a", b"c", b"d"]
    del reader
    site.elsewhere(cache_bytes=1).path(ids["e"])
    assert contents(folder) == [b"d", b"e"], "a file stays for a minute after it was asked for"


@pytest.mark.parametrize("stored", [b"contend", b"content and more", None], ids=["changed", "longer", "missing"])
def test_wrong_content_is_never_read_and_a_new_upload_repairs_it(store, site, stored):
    file_id = site.upload(b"content")
    (key,) = store.keys(site.bucket)
    if stored:
        store.client.put_object(Bucket=site.bucket.name, Key=key, Body=stored)
    else:
        store.client.delete_object(Bucket=site.bucket.name, Key=key)
    with pytest.raises(BadFile, match="missing or damaged"):
        site.elsewhere().locate({"file": file_id})
    assert [path for path in site.elsewhere().settings.data.glob("cache/*/*") if path.stat().st_size] == []
    site.upload(b"content")
    assert site.elsewhere().path(file_id).read_bytes() == b"content"


def test_a_cut_copy_in_the_cache_is_fetched_again_and_a_killed_download_is_removed(site):
    file_id = site.upload(b"content")
    copy = site.files().path(file_id)
    copy.write_bytes(b"con")
    (killed := copy.with_name(f"part-{file_id}-earlier")).write_bytes(b"co")
    assert (site.files().path(file_id).read_bytes(), killed.exists()) == (b"content", False)


def test_an_upload_during_the_removal_of_the_same_content_is_kept(store, site):
    """The upload writes to the database, so this also shows that the removal holds no transaction."""
    file_id = site.upload(b"content")
    store.before["DELETE"] = lambda: site.upload(b"content") and None
    site.files().remove(file_id)
    assert site.elsewhere().path(file_id).read_bytes() == b"content"
    assert len(store.keys(site.bucket)) == 1


@pytest.mark.parametrize("rival", ["removal", "upload"])
def test_an_upload_is_kept_whatever_happens_during_its_transfer(store, site, rival):
    if rival == "removal":
        known = site.upload(b"content")
        store.before["PUT"] = lambda: site.files().remove(known)
    else:
        store.before["PUT"] = lambda: site.upload(b"content") and None
    assert site.elsewhere().path(site.upload(b"content")).read_bytes() == b"content"
    assert len(store.keys(site.bucket)) == 1
    with site.database.read() as connection:
        assert connection.scalar(sa.select(tables.teams.c.stored_bytes)) == len(b"content")


def test_an_upload_over_the_teams_limit_leaves_no_object(store, site):
    with site.database.write() as connection:
        connection.execute(tables.teams.update().values(max_stored_bytes=3))
    with pytest.raises(OverLimit):
        site.upload(b"content")
    assert store.keys(site.bucket) == []


def test_a_store_that_is_away_is_not_held_against_a_job(store, site):
    job_id = site.submit(site.upload(RECORD.read_bytes()), queue=True)
    leases = Leases(site.database, 60)

    def run_now():
        with site.database.write() as connection:
            connection.execute(tables.jobs.update().values(due_at=0))
        attempt(leases, NO_BROKER, site.elsewhere().settings, "fastenings", "worker")
        return site.jobs.get(job_id)["status"]

    for _ in range(MAX_LOSSES + 1):
        store.before["GET"] = lambda: ("403 Forbidden", [])
        assert run_now() == "queued"
        assert "GET" not in store.before
    assert run_now() == "succeeded"


def test_only_the_given_endpoint_is_asked(store, site, tmp_path, monkeypatch):
    """Every other address that the library could take is a second server of this test."""
    decoy = ObjectStore()
    (tmp_path / "config").write_text("not a configuration [")
    addresses = ["AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3", "AWS_EC2_METADATA_SERVICE_ENDPOINT", "HTTP_PROXY"]
    for name in (*addresses, "AWS_CONTAINER_CREDENTIALS_FULL_URI"):
        monkeypatch.setenv(name, decoy.url)
    monkeypatch.setenv("AWS_DEFAULTS_MODE", "auto")
    monkeypatch.setenv("AWS_PROFILE", "no-such-profile")
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    try:
        file_id = site.upload(b"content")
        store.requests.clear()
        moved = [("Location", decoy.url), ("x-amz-bucket-region", "eu-west-1")]
        store.before["GET"] = lambda: ("301 Moved Permanently", moved)
        with pytest.raises(StorageUnavailable):
            site.elsewhere().path(file_id)
    finally:
        decoy.stop()
    assert (len(store.requests), decoy.requests) == (1, [])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ENDPOINT", ""),
        ("ENDPOINT", "127.0.0.1:9000"),
        ("ENDPOINT", "http://127.0.0.1:99999"),
        ("ENDPOINT", "http://user:hidden@127.0.0.1"),
        ("BUCKET", ""),
        ("BUCKET", "arn:aws:s3:::hidden"),
        ("ACCESS_KEY_ID", ""),
        ("SECRET_ACCESS_KEY", ""),
        ("SECRET_ACCESS_KEY", "hidden\n"),
        ("PREFIX", "../other"),
        ("REGION", "eu west"),
        ("CA_FILE", "no-such-file.pem"),
    ],
)
def test_a_missing_or_wrong_setting_is_named(monkeypatch, name, value):
    bucket = BucketSettings("http://127.0.0.1:9000", "uploads", "hidden-id", "hidden-secret", prefix="a/b/")
    for variable, text in environment(bucket).items():
        monkeypatch.setenv(variable, text)
    assert Settings.from_environment().bucket == bucket
    assert "hidden" not in repr(Settings.from_environment())
    monkeypatch.setenv(f"STANCHION_S3_{name}", value)
    with pytest.raises(SetupError, match=f"^STANCHION_S3_{name} ") as raised:
        Settings.from_environment()
    assert "hidden" not in str(raised.value)


def test_abandoned_parts_and_idle_copies_are_removed(store, site):
    """moto dates the start of every upload in parts to 2010."""
    for key in ("office/files/1/ours", "someone-elses/file"):
        store.client.create_multipart_upload(Bucket=site.bucket.name, Key=key)
    asked_for(site.files().path(site.upload(b"idle")), 90_000)
    site.upload(b"recent")
    (partial := site.data / "cache" / "1" / "part-old").touch()
    asked_for(partial, 90_000)
    storage.storage_of(site.settings).tidy()
    begun = store.client.list_multipart_uploads(Bucket=site.bucket.name)["Uploads"]
    assert [upload["Key"] for upload in begun] == ["someone-elses/file"]
    assert (contents(site.data), partial.exists()) == ([b"r"], False)


def test_only_old_objects_without_an_upload_are_pruned(store, site, monkeypatch):
    site.upload(b"listed")
    others = ["office/files/1/notes.txt", f"other/files/1/{'a' * 64}-1"]
    kept = sorted(store.keys(site.bucket) + others)
    for key in (*others, leftover := f"office/files/1/{'a' * 64}-1"):
        store.client.put_object(Bucket=site.bucket.name, Key=key, Body=b"x")
    assert site.command("prune-files", "--delete")[1].startswith("Objects deleted: 0.")
    monkeypatch.setattr("stanchion.jobs.uploads.bucket.ABANDONED_SECONDS", -5)
    assert site.command("prune-files")[1] == f"{leftover}\nObjects left over: 1. Size: 0.0 MiB.\n"
    assert leftover in store.keys(site.bucket)
    site.command("prune-files", "--delete")
    assert sorted(store.keys(site.bucket)) == kept


def test_uploads_move_to_the_bucket_and_back(store, site):
    sound = site.upload(b"sound", bucket=None)
    damaged = site.upload(b"damaged", bucket=None)
    assert site.files().path(sound).read_bytes() == b"sound", "it is read from the folder until it has moved"
    (site.data / "files" / "1" / damaged).write_bytes(b"Damaged")
    code, output = site.command("copy-files", "--to", "bucket")
    assert (code, damaged in output, len(store.keys(site.bucket))) == (3, True, 1)
    site.upload(b"damaged")
    assert site.command("copy-files", "--to", "bucket") == (0, "Copied: 0. In the bucket already: 2. Not copied: 0.\n")
    shutil.rmtree(site.data / "files")
    assert site.elsewhere().path(sound).read_bytes() == b"sound"
    assert site.command("copy-files", "--to", "folder")[0] == 0
    assert site.files(bucket=None).path(damaged).read_bytes() == b"damaged"


def test_a_backup_goes_from_a_bucket_to_a_folder_or_another_bucket(store, site, tmp_path):
    file_id = site.upload(RECORD.read_bytes())
    site.submit(file_id, queue=False)
    shutil.rmtree(site.data / "cache")
    assert backup.back_up(site.settings, tmp_path / "backup.zip") == (1, 1)
    with pytest.raises(SetupError, match="holds uploads already"):
        backup.restore(replace(site.settings, data=tmp_path / "twin"), tmp_path / "backup.zip", replace=False)
    backup.restore(Settings(tmp_path / "plain"), tmp_path / "backup.zip", replace=False)
    assert (tmp_path / "plain" / "files" / "1" / file_id).read_bytes() == RECORD.read_bytes()
    restored = Site(tmp_path / "restored", store.new_bucket())
    backup.restore(restored.settings, tmp_path / "backup.zip", replace=False)
    code, output = restored.command("recheck")
    assert (code, "The same today 1" in " ".join(output.split())) == (0, True)


def test_a_backup_leaves_out_a_removed_upload_but_stops_at_a_lost_one(store, site, tmp_path):
    removed = site.upload(b"removed")
    store.before["GET"] = lambda: site.files().remove(removed)
    assert backup.back_up(site.settings, tmp_path / "first.zip") == (0, 0)
    with pytest.raises(NoSuchFile):
        site.files().get(removed)
    site.upload(b"lost")
    store.client.delete_object(Bucket=site.bucket.name, Key=store.keys(site.bucket)[0])
    with pytest.raises(SetupError, match="missing from the bucket"):
        backup.back_up(site.settings, tmp_path / "second.zip")
    assert not (tmp_path / "second.zip").exists()


def test_a_worker_needs_no_shared_folder_and_an_outage_is_a_503(store, site, empty_installation, tmp_path):
    with ExitStack() as stack:
        stack.callback((redis := Redis(tmp_path)).stop)
        env = environment(site.bucket) | {"STANCHION_BROKER_URL": redis.url, "STANCHION_WEB_PROCESSES": "1"}
        env |= {"STANCHION_DATABASE_URL": f"sqlite:///{site.data}/stanchion.db"}

        def start(words):
            words = [*words, "--service", "fastenings", "--data", tmp_path / words[0]]
            process = Process(words, tmp_path / f"{words[0]}.log", env, "Stanchion 0")
            stack.callback(process.stop)
            return process

        with ThreadPoolExecutor(2) as pool:
            web, worker = pool.map(start, (["web", "--port", 0], ["worker", "--workers", 1]))
        api = Api(web.url, empty_installation.key)
        file_id = api.post("/v1/files", RECORD.read_bytes()).json()["id"]
        request = {"category": "C", "record": {"file": file_id}}
        job = api.job(api.post(f"/v1/{STIFFNESS}", request, Prefer="respond-async").json()["id"], 60)
        assert job["result"] == calculate(STIFFNESS, {"category": "C", "record": {"path": RECORD}})
        assert hashlib.sha256((tmp_path / "worker" / "cache" / "1" / file_id).read_bytes()).hexdigest() == file_id
        assert until(lambda: (ready := api.get("/readyz").json())["status"] == "ok" and ready)["uploads"] == "up"

        shutil.rmtree(tmp_path / "web" / "cache")
        with away(store):
            refused = [
                api.post("/v1/files", b"new"),
                api.get(f"/v1/files/{file_id}"),
                api.post(f"/v1/{STIFFNESS}", request),
                api.call("DELETE", f"/v1/files/{file_id}"),
            ]
            assert [(answer.status, "Retry-After" in answer.headers) for answer in refused] == [(503, True)] * 4
            ready = api.get("/readyz")
            assert (ready.status, ready.json()["status"], ready.json()["uploads"]) == (200, "degraded", "down")
            assert api.post(f"/v1/{STIFFNESS}", registry.find(STIFFNESS).example).status == 200
        assert [file["id"] for file in api.get("/v1/files").json()["files"]] == [file_id]
        assert api.post(f"/v1/{STIFFNESS}", request).json()["result"] == job["result"]
        assert site.bucket.secret_access_key not in web.output + worker.output
