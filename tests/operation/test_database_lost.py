"""PostgreSQL that is stopped, read-only, frozen or behind PgBouncer. An outage costs no job anything."""

import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psutil
import psycopg
import pytest
import sqlalchemy as sa

from stanchion.errors import SetupError
from stanchion.jobs.database import Database, ReadOnly, Unavailable
from stanchion.jobs.teams.keys import Teams
from stanchion.settings import Settings
from tests.support.outside import PgBouncer, Postgres, certificate
from tests.support.server import CLEAN_ENVIRONMENT, STANCHION, Api, Process, Server, is_alive, until
from tests.support.visitor import Visitor

LEASE_SECONDS = 3
QUICK = {"STANCHION_LEASE_SECONDS": str(LEASE_SECONDS), "STANCHION_DATABASE_SECONDS": "2"}
QUICK |= {"STANCHION_WEB_PROCESSES": "1"}


@pytest.fixture(scope="module")
def postgres():
    started = Postgres()
    yield started
    started.remove()


@pytest.fixture(scope="module")
def url(postgres):
    return postgres.new_database()


@pytest.fixture(scope="module")
def server(tmp_path_factory, url):
    started = Server(tmp_path_factory.mktemp("server"), env=QUICK | {"STANCHION_DATABASE_URL": url})
    yield started
    started.stop()


@pytest.fixture
def database(postgres, tmp_path):
    opened = Database.open(Settings(tmp_path, postgres.new_database(), database_seconds=2))
    yield opened
    opened.engine.dispose()


def rows(url, query, *values):
    with psycopg.connect(url, autocommit=True, prepare_threshold=None) as connection:
        return connection.execute(query, values or None).fetchall()


@contextmanager
def jobs_across_an_outage(server, api, url):
    """One job runs throughout, one ends during the outage, and one waits. Yields the time at which their leases end."""
    recoveries = len(server.lines(message="The database can be used again"))
    running = api.start(600)
    ending = api.start(1)
    queued = api.post("/v1/rig/wait", {}, Prefer="respond-async").json()["id"]
    yield time.monotonic() + 1.5 + LEASE_SECONDS
    until(lambda: len(server.lines(message="The database can be used again")) > recoveries)
    assert [api.job(job_id, wait=30)["status"] for job_id in (ending, queued)] == ["succeeded"] * 2
    assert api.post(f"/v1/jobs/{running}/cancel").json()["status"] == "cancelled"
    tries = rows(url, "SELECT attempt, losses FROM jobs WHERE id = ANY(%s)", [running, ending, queued])
    assert tries == [(1, 0)] * 3
    assert api.get("/readyz").json()["database"] == "up"
    assert not server.lines(status=500)


def outlast(server, moment):
    """The outage must be longer than a lease, and the reconciler must have met it."""
    until(lambda: time.monotonic() > moment)
    until(lambda: "waits for the database" in server.output.rpartition("can be used again")[2])


def assert_reads_only(api, visitor, job, column):
    ready = api.get("/readyz")
    assert (ready.status, ready.json()["database"]) == (503, "read-only")
    job_path = f"/v1/jobs/{job['id']}"
    writes = [
        api.post("/v1/columns/check", column),
        api.post("/v1/columns/check", column, Prefer="respond-async"),
        api.post("/v1/columns/check/batch", {"base": column, "cases": [{}, {}]}),
        api.post("/v1/files", b"1\n"),
        api.call("DELETE", job_path),
    ]
    assert [(answer.status, answer.headers.get("Retry-After")) for answer in writes] == [(503, "2")] * len(writes)
    assert api.job(job["id"]) == job
    assert api.post("/v1/columns/check", column, Idempotency_Key="first").json()["id"] == job["id"]
    for path in ("/v1/jobs", "/v1/files", "/metrics", f"{job_path}/report.html", f"{job_path}/results.csv"):
        assert api.get(path).status == 200, path
    for path in ("/", "/jobs", f"/jobs/{job['id']}", "/new/columns/check"):
        assert visitor.get(path).status == 200, path


@pytest.fixture
def job(api, column, url):
    """A finished job, of a team whose rate is so low that each of its requests is counted by a write."""
    rows(url, "UPDATE teams SET max_requests_per_minute = 1199 RETURNING id")
    return api.post("/v1/columns/check", column, Idempotency_Key="first").json()


def test_a_read_only_database_serves_reads_and_recovers(server, api, postgres, url, job, column):
    visitor = Visitor(api.url, api.key)
    with jobs_across_an_outage(server, api, url) as leases_end:
        postgres.execute("ALTER SYSTEM SET default_transaction_read_only = on")
        postgres.execute("SELECT pg_reload_conf()")
        try:
            until(lambda: api.get("/readyz").status == 503)
            assert_reads_only(api, visitor, job, column)
            assert api.get(f"/v1/jobs/{job['id']}/report.pdf").data.startswith(b"%PDF")
            outlast(server, leases_end)
        finally:
            postgres.execute("ALTER SYSTEM RESET default_transaction_read_only")
            postgres.execute("SELECT pg_reload_conf()")


def test_a_standby_serves_reads_and_start_ups_until_it_is_promoted(server, api, postgres, url, job, column, tmp_path):
    visitor = Visitor(api.url, api.key)
    with jobs_across_an_outage(server, api, url) as leases_end:
        postgres.restart_as_standby()
        try:
            assert_reads_only(api, visitor, job, column)
            late = Server(tmp_path, "--workers", "1", env=QUICK | {"STANCHION_DATABASE_URL": url})
            try:
                assert Api(late.url, api.key).job(job["id"]) == job
            finally:
                assert late.stop() == 0
            outlast(server, leases_end)
        finally:
            postgres.execute("SELECT pg_promote()")


def test_a_stopped_database_is_not_taken_for_a_lost_worker(server, api, postgres, url):
    with jobs_across_an_outage(server, api, url) as leases_end:
        postgres.stop()
        try:
            assert (api.get("/v1/jobs").status, api.get("/readyz").json()["database"]) == (503, "down")
            outlast(server, leases_end)
        finally:
            postgres.start()


def test_a_frozen_database_ends_every_request_and_holds_up_no_stop(server, api, postgres, url, column, tmp_path):
    """The other worker's service has no jobs, so it holds none when it is stopped."""
    env = server.env | {"STANCHION_DATABASE_SECONDS": "600", "STANCHION_DATA": str(server.data)}
    worker = Process(["worker", "--service", "walls", "--workers", 1], tmp_path / "worker.log", env, "works for")
    family = worker.family()
    try:
        with jobs_across_an_outage(server, api, url) as leases_end, postgres.frozen(), ThreadPoolExecutor(40) as pool:
            started_at = time.monotonic()
            answers = [pool.submit(api.post, "/v1/columns/check", column) for _ in range(20)]
            answers += [pool.submit(api.get, path) for path in ["/v1/jobs"] * 19 + ["/readyz"]]
            assert {answer.result().status for answer in answers} == {503}
            assert time.monotonic() - started_at < 30
            assert api.get("/healthz").status == 200
            assert worker.stop(signal.SIGTERM) == 0
            until(lambda: not any(map(is_alive, family)))
            outlast(server, leases_end)
    finally:
        worker.popen.kill()


def test_sigterm_ends_a_start_that_waits_for_a_frozen_database(postgres, url, tmp_path):
    env = CLEAN_ENVIRONMENT | {"STANCHION_DATABASE_URL": url, "STANCHION_DATABASE_SECONDS": "600"}
    with postgres.frozen():
        starting = subprocess.Popen([STANCHION, "serve", "--port", "0", "--data", tmp_path], env=env)
        try:
            connections = psutil.Process(starting.pid).net_connections
            until(lambda: any(item.raddr and item.raddr.port == postgres.port for item in connections()), 60)
            starting.terminate()
            assert starting.wait(30) == 0
        finally:
            starting.kill()


def test_a_long_statement_goes_on_while_a_frozen_session_is_given_up(database):
    def run(statement, freeze):
        with database.read() as connection:
            session = psutil.Process(connection.scalar(sa.text("SELECT pg_backend_pid()")))
            try:
                if freeze:
                    session.suspend()
                return connection.scalar(sa.text(statement))
            finally:
                session.resume()

    with ThreadPoolExecutor(2) as pool:
        long = pool.submit(run, "SELECT 7 FROM pg_sleep(3.5)", False)  # a freeze would be found within 3 s
        frozen = pool.submit(run, "SELECT 7", True)
    assert long.result() == 7
    assert isinstance(frozen.exception(), Unavailable)


def test_sessions_that_began_read_only_do_not_stay_so(postgres, database):
    """A setting of the database, unlike one of the server, lasts for as long as the session that read it."""
    change = f"ALTER DATABASE {database.engine.url.database}"
    postgres.execute(f"{change} SET default_transaction_read_only = on")
    database.engine.dispose()
    with database.read(), database.read(), database.read():
        pass
    with pytest.raises(ReadOnly):
        Teams(database).add_key("a")
    postgres.execute(f"{change} RESET default_transaction_read_only")
    assert Teams(database).add_key("a")


def test_a_read_only_database_that_needs_a_migration_says_so(postgres, tmp_path):
    read_only = postgres.new_database() + "?password=a-secret&options=-c%20default_transaction_read_only%3Don"
    with pytest.raises(SetupError, match="PostgreSQL is read-only") as caught:
        Database.open(Settings(tmp_path, read_only))
    assert "a-secret" not in str(caught.value)


def test_everything_works_behind_pgbouncer_in_transaction_mode(postgres, launch, column):
    pooler = PgBouncer(postgres)
    try:
        url = pooler.before(postgres.new_database())
        server = launch(env={"STANCHION_DATABASE_URL": url})
        api = server.team("a")

        def check(number):
            job = api.post("/v1/columns/check", column, Prefer="respond-async" if number % 8 == 0 else None).json()
            return api.job(job["id"], wait=60)["verdict"]

        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(check, range(160))) == ["pass"] * 160
        file = api.post("/v1/files", b"length_m\n4\n5\n").json()["id"]
        batch = {"base": column, "table": {"file": file}}
        assert api.post("/v1/columns/check/batch", batch, Prefer="respond-async, wait=60").json()["verdict"]
        assert not server.lines(level="error")
        assert "database" not in "".join(line["message"] for line in server.lines(level="warning"))
        assert rows(url, "SELECT 1 FROM pg_locks WHERE locktype = 'advisory'") == []
        for _ in range(3):  # the pooler hands its sessions out in turn
            assert rows(url, "SELECT name FROM pg_prepared_statements") == []
            assert rows(url, "SHOW idle_in_transaction_session_timeout") == [("0",)]
        server.stop()
    finally:
        pooler.stop()


def test_a_migration_may_wait_longer_than_a_freeze_behind_a_full_pooler(postgres, tmp_path):
    pooler = PgBouncer(postgres, sessions=1)
    direct = postgres.new_database()
    settings = Settings(tmp_path, pooler.before(direct), database_seconds=2)
    try:
        with ThreadPoolExecutor(1) as pool, closing(psycopg.connect(direct)) as blocker:
            blocker.execute("CREATE TABLE teams ()")
            opening = pool.submit(Database.open, settings)
            waited = (
                "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query_start < now() - %s::interval"
            )
            until(lambda: opening.done() or rows(direct, waited, "3.5 s"))
        assert Teams(opening.result()).add_key("a")
        opening.result().engine.dispose()
    finally:
        pooler.stop()


def test_verify_full_accepts_only_the_right_authority_and_name(postgres, tmp_path):
    authority = certificate(tmp_path, "authority")
    stranger = certificate(tmp_path, "stranger")
    postgres.restart_with_tls(*certificate(tmp_path, "server", "IP:127.0.0.1", authority))
    url = postgres.new_database() + "?sslmode=verify-full"
    Database.open(Settings(tmp_path, f"{url}&sslrootcert={authority[0]}")).engine.dispose()
    with pytest.raises(SetupError, match="certificate verify failed"):
        Database.open(Settings(tmp_path, f"{url}&sslrootcert={stranger[0]}"))
    with pytest.raises(SetupError, match="does not match host name"):
        Database.open(Settings(tmp_path, f"{url}&sslrootcert={authority[0]}".replace("127.0.0.1", "localhost")))
