"""Leases, fencing and migrations, on a real database."""

import io
import os
import shutil
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from types import SimpleNamespace

import alembic.command
import alembic.config
import orjson
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from stanchion import registry, running
from stanchion.batches import batch
from stanchion.errors import SetupError
from stanchion.isolation import cache
from stanchion.jobs.database import Database, Unavailable, tables
from stanchion.jobs.database.connection import MIGRATIONS, REVISION
from stanchion.jobs.database.tables import new_id
from stanchion.jobs.queue import live_workers
from stanchion.jobs.queue.attempt import attempt
from stanchion.jobs.queue.leases import MAX_LOSSES, Leases, reconcile
from stanchion.jobs.queue.submit import submit
from stanchion.jobs.store import counts, retention
from stanchion.jobs.store.outcome import Outcome
from stanchion.jobs.store.parts import Queued
from stanchion.jobs.store.team_jobs import Filters, Idempotency, KeyTaken, TeamJobs
from stanchion.jobs.teams.keys import Teams
from stanchion.jobs.teams.limits import Limits, OverLimit, Rates
from stanchion.jobs.uploads.storage import storage_of
from stanchion.jobs.uploads.team_files import FileInUse, TeamFiles
from stanchion.recheck.solving import recheck
from stanchion.recheck.stored import Selection
from stanchion.settings import Settings
from stanchion.version import __version__
from tests.contract import formats
from tests.support import rig
from tests.support.outside import Postgres

DONE = Outcome("succeeded", result=b"{}")


@pytest.fixture(scope="module")
def postgres():
    started = Postgres()
    yield started
    started.remove()


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    """A copy of a database that the migrations have built once."""
    if request.param == "postgresql":
        url = request.getfixturevalue("postgres").new_database(request.getfixturevalue("empty_postgresql"))
    else:
        url = None
        shutil.copy(request.getfixturevalue("empty_sqlite"), tmp_path)
    opened = Database.open(Settings(tmp_path, url))
    yield opened
    opened.engine.dispose()


def migrated(folder, url):
    """Gives the name or the file of a new database with today's tables."""
    opened = Database.open(Settings(folder, url))
    opened.engine.dispose()
    return opened.engine.url.database


@pytest.fixture(scope="module")
def empty_sqlite(tmp_path_factory):
    return migrated(tmp_path_factory.mktemp("empty"), None)


@pytest.fixture(scope="module")
def empty_postgresql(tmp_path_factory, postgres):
    return migrated(tmp_path_factory.mktemp("empty"), postgres.new_database())


@pytest.fixture
def jobs(database):
    return team(database, "a")


@pytest.fixture
def job_id(jobs):
    return add(jobs)


def team(database, name):
    teams = Teams(database)
    return TeamJobs(database, teams.team_of(teams.add_key(name)).id)


def add(jobs, outcome=None, key=None, **request):
    prepared = running.prepare(rig.CALCULATIONS[0], request)
    return jobs.add(new_id(), prepared, outcome, key and Idempotency(key, "digest"))[0]["id"]


def add_batch(jobs, count):
    """Each case is a chunk."""
    prepared = batch.prepare(rig.CALCULATIONS[0], {"sweep": {"seconds": [1] * count}})
    return submit(jobs, SimpleNamespace(ring=lambda job: None), prepared, queue=True, key=None)["id"]


def stored_bytes(jobs):
    return counts.figures(jobs.database, jobs.team_id).stored_bytes


def test_the_migrations_build_todays_tables(database):
    assert ScriptDirectory(str(MIGRATIONS)).get_current_head() == REVISION
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def as_it_was(backup, folder, url):
    """Unpack a saved installation. With a `url`, its rows are copied into that PostgreSQL, in their own format."""
    zipfile.ZipFile(backup).extractall(folder)
    if url is None:
        return
    source = sa.create_engine(f"sqlite:///{folder / 'stanchion.db'}")
    target = Database(Settings(folder, url))
    with source.connect() as reading, target.write() as writing:
        config = alembic.config.Config(attributes={"connection": writing})
        config.set_main_option("script_location", str(MIGRATIONS))
        alembic.command.upgrade(config, backup.stem)
        (found := sa.MetaData()).reflect(writing)
        for table in found.sorted_tables:
            if table.name != "alembic_version" and (rows := reading.execute(table.select()).mappings().all()):
                writing.execute(table.insert(), rows)
    source.dispose()
    target.engine.dispose()


@pytest.mark.parametrize("backup", sorted(formats.FOLDER.glob("*.zip")), ids=lambda path: path.stem)
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_every_saved_format_is_rechecked_as_it_is_and_then_upgraded(request, tmp_path, kind, backup):
    settings = Settings(tmp_path, request.getfixturevalue("postgres").new_database() if kind == "postgresql" else None)
    as_it_was(backup, tmp_path, settings.database_url)
    database = Database.open_unchanged(settings)
    stored = list(islice(Selection(database, None, "columns/check").results(), 2))
    assert [recheck(item, database, settings, lambda _: None) for item in stored] == [None] * 2
    with database.read() as connection:
        team_id, file_id = connection.execute(sa.select(tables.files.c.team_id, tables.files.c.id)).one()
    assert TeamFiles(database, settings, team_id, records_use=False).locate({"file": file_id}).is_file()

    upgraded_at = tables.now()
    database.migrate()
    team = Teams(database).team_of(formats.KEY)
    assert team.limits == Limits()
    for path, then in orjson.loads((tmp_path / "expected.json").read_bytes())["answers"].items():
        if path.count("/") == 3 and path.startswith("/v1/jobs/"):
            job = TeamJobs(database, team.id).get(then["id"])
            assert (job["status"], job["verdict"]) == (then["status"], then["verdict"])
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        if backup.stem < "0008":
            assert connection.scalars(sa.select(tables.files.c.used_at)).one() >= upgraded_at
    database.engine.dispose()


def test_a_database_of_a_later_version_is_left_alone(database):
    with database.write() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match="later Stanchion"):
        database.migrate()


def test_a_job_is_claimed_once_and_ends_once(database, jobs, job_id):
    leases = Leases(database, 60)
    claim = leases.claim(job_id, "a")
    assert leases.claim(job_id, "b") is None
    assert leases.recover() == []
    leases.finish(claim, DONE)
    leases.finish(claim, Outcome("failed"))
    assert jobs.get(job_id)["status"] == "succeeded"


def test_a_worker_that_lost_its_lease_cannot_write(database, jobs, job_id):
    leases = Leases(database, -1)
    stale = leases.claim(job_id, "a")
    assert leases.recover() == [Queued(job_id, "rig")]
    fresh = leases.claim(job_id, "b")
    leases.finish(stale, DONE)
    assert (leases.renew(stale, 0.5), jobs.get(job_id)["status"]) == (False, "running")
    leases.finish(fresh, DONE)
    assert jobs.get(job_id)["status"] == "succeeded"


def test_a_cancel_is_not_overwritten_by_a_result(database, jobs, job_id):
    leases = Leases(database, 60)
    claim = leases.claim(job_id, "a")
    jobs.cancel(job_id)
    leases.finish(claim, DONE)
    assert (jobs.get(job_id)["status"], jobs.get(job_id)["result"]) == ("cancelled", None)


def test_lost_workers_count_against_a_job_and_stopped_ones_do_not(database, jobs, job_id):
    leases = Leases(database, 60)
    for _ in range(MAX_LOSSES + 1):
        leases.claim(job_id, "a")
        assert leases.release("a") == [Queued(job_id, "rig")]
    for _ in range(MAX_LOSSES):
        assert leases.claim(job_id, "a")
        leases.recover("a")
    assert jobs.get(job_id)["status"] == "failed"


def test_removing_a_job_removes_its_documents(database, jobs, job_id):
    jobs.cancel(job_id)
    jobs.remove(job_id)
    with database.read() as connection:
        assert connection.scalar(sa.select(sa.func.count()).select_from(tables.documents)) == 0


def test_teams_take_turns_whoever_came_first(database, jobs):
    other, leases = team(database, "b"), Leases(database, 60)
    backlog, late = [add(jobs) for _ in range(4)], [add(other) for _ in range(2)]
    order = []
    while claim := leases.claim_next("rig", "w"):
        order.append(claim.job_id)
        leases.finish(claim, DONE)
    assert order[4:] == backlog[2:]
    assert order[:4] in ([backlog[0], late[0], backlog[1], late[1]], [late[0], backlog[0], late[1], backlog[1]])


def test_racing_workers_and_cancels_end_each_job_once(database, jobs):
    ids, leases = [*(add_batch(jobs, 6) for _ in range(6)), *(add(jobs) for _ in range(20))], Leases(database, 60)

    def work(worker):
        while claim := leases.claim_next("rig", worker):
            leases.renew(claim, 0.5)
            leases.finish(claim, Outcome.failure({"detail": "none"}))

    with ThreadPoolExecutor(6) as pool:
        tasks = [pool.submit(work, name) for name in "wxyz"] + [pool.submit(jobs.cancel, job_id) for job_id in ids[::2]]
    assert [task.exception() for task in tasks] == [None] * len(tasks)
    figures = counts.figures(database, None)
    assert (figures.open, sum(row.jobs for row in figures.ended)) == ({}, len(ids))
    for job_id in ids:
        jobs.remove(job_id)
    assert stored_bytes(jobs) == 0


def test_racing_workers_keep_to_a_teams_cap(database, jobs):
    Teams(database).set_limits("a", {"workers": 3})
    leases = Leases(database, 60)
    ids = [add(jobs) for _ in range(40)]
    together = threading.Barrier(8)

    def claim(job_id):
        together.wait(60)
        return leases.claim(job_id, "w")

    with ThreadPoolExecutor(8) as pool:
        for start in range(0, 40, 8):
            claims = list(filter(None, pool.map(claim, ids[start : start + 8])))
            assert len(claims) == 3
            for held in claims:
                leases.finish(held, DONE)
    with database.read() as connection:
        assert connection.scalar(sa.select(sa.func.sum(tables.jobs.c.attempt))) == 15


def test_jobs_past_a_cap_are_not_rung_for_until_a_place_is_free(database, jobs, tmp_path):
    """The rule for a hung worker reads `waiting` too."""
    Teams(database).set_limits("a", {"workers": 1})
    leases = Leases(database, 60)
    rung = []
    broker = SimpleNamespace(ring=rung.append, depth=lambda service: 0)
    add(jobs)
    first = leases.claim_next("rig", "w")
    column = registry.find("columns/check")
    columns = [jobs.add(new_id(), running.prepare(column, column.example), None, None)[0]["id"] for _ in range(2)]
    later = add(jobs)
    reconcile(leases, broker, 0)
    assert (leases.waiting(), rung, leases.claim_next("columns", "w")) == ({}, [], None)

    leases.finish(first, DONE)
    assert leases.waiting() == {"columns": 1, "rig": 1}
    attempt(leases, broker, Settings(tmp_path), "columns", "w")
    assert jobs.get(columns[0])["status"] == "succeeded"
    assert rung == [Queued(columns[1], "columns"), Queued(later, "rig")]


def test_a_postponed_job_lets_later_ones_pass_and_counts_no_loss(database, jobs, job_id):
    leases = Leases(database, 60)
    for _ in range(MAX_LOSSES + 1):
        leases.postpone(leases.claim_next("rig", "w"), 0)
    later = add(jobs)
    leases.postpone(leases.claim_next("rig", "w"), 600)
    assert (leases.waiting(), leases.claim_next("rig", "w").job_id) == ({"rig": 1}, later)
    assert (leases.claim_next("rig", "w"), jobs.get(job_id)["status"]) == (None, "queued")


def test_a_batch_that_ran_across_an_upgrade_keeps_the_earlier_version(database, jobs):
    leases = Leases(database, 60)
    begun = add_batch(jobs, 2)
    leases.finish(leases.claim_next("rig", "a"), Outcome.failure({"detail": "none"}))
    waiting = [add_batch(jobs, 2), add(jobs)]
    with database.write() as connection:
        connection.execute(tables.jobs.update().values(version="0.1.0"))
    while claim := leases.claim_next("rig", "a"):
        leases.finish(claim, Outcome.failure({"detail": "none"}))
    assert [jobs.get(job_id)["version"] for job_id in (begun, *waiting)] == ["0.1.0", __version__, __version__]


def test_a_recheck_reads_every_result_of_a_team_and_no_other(database, jobs, tmp_path):
    column = registry.find("columns/check")
    for owner in (jobs, team(database, "b")):
        submit(owner, None, running.prepare(column, column.example), queue=False, key=None)
        sweep = batch.prepare(column, {"base": column.example, "sweep": {"length_m": [4, -1, 5]}})
        submit(owner, None, sweep, queue=False, key=None)
        add(owner)
    selection = Selection(database, "a", None)
    stored = list(selection.results())
    assert (selection.count(), [(item.team, item.case) for item in stored]) == (4, [("a", 0), ("a", 2), ("a", None)])
    assert [recheck(item, database, Settings(tmp_path), lambda _: None) for item in stored] == [None] * 3


def test_racing_requests_keep_to_a_teams_limits(database, jobs):
    Teams(database).set_limits("a", {"waiting_jobs": 5})
    rates = [Rates(database) for _ in range(3)]

    def is_let_in(action):
        with suppress(OverLimit):
            action()
            return True
        return False

    with ThreadPoolExecutor(6) as pool:
        assert sum(pool.map(is_let_in, [lambda: add(jobs)] * 20)) == 5
    assert sum(is_let_in(lambda k=k: rates[k % 3].count(jobs.team_id, 2, 0)) for k in range(9)) == 2


def test_an_idempotency_key_is_taken_once_in_each_team(database, jobs):
    first = add(jobs, key="k")
    add(team(database, "b"), key="k")
    with pytest.raises(KeyTaken):
        add(jobs, key="k")
    assert jobs.with_key("k") == (first, "digest")


def test_filters(jobs):
    passed = add(jobs, Outcome("succeeded", "pass"), label="Pier 100%")
    queued, batch_id = add(jobs, label="pier 1000"), add_batch(jobs, 2)

    def found(**filters):
        return [job["id"] for job in jobs.page(Filters(10, **filters))[0]]

    assert found(calculation="rig/wait") == [batch_id, queued, passed]
    assert (found(status="queued"), found(verdict="pass")) == ([batch_id, queued], [passed])
    assert (found(label="PIER"), found(label="0%")) == ([queued, passed], [passed])
    assert found(created_before=int(queued[:14], 16)) == [passed]


def test_retention_removes_only_what_ended_long_ago_and_its_kept_documents(database, jobs, tmp_path):
    old, waiting = add(jobs, DONE), add(jobs)
    sheet = cache.of_team(Settings(tmp_path), jobs.team_id).entry(old, "pdf")
    sheet.keep(io.BytesIO(b"%PDF-"))
    assert retention.remove_old(database, Settings(tmp_path, retention_days=1)) == 0
    assert sheet.path.exists()
    before = stored_bytes(jobs)
    assert retention.remove_old(database, Settings(tmp_path, retention_days=1e-12)) == 1
    assert not sheet.path.exists()
    assert [job["id"] for job in jobs.page(Filters(10))[0]] == [waiting] != [old]
    assert 0 < stored_bytes(jobs) < before


def test_an_upload_that_broke_off_is_removed_after_a_day(tmp_path):
    (folder := tmp_path / "files" / "1").mkdir(parents=True)
    for name in ("part-old", "part-new", "a" * 64):
        (folder / name).touch()
        if name != "part-new":
            os.utime(folder / name, (0, 0))
    storage_of(Settings(tmp_path)).tidy()
    assert sorted(path.name for path in folder.iterdir()) == ["a" * 64, "part-new"]


def test_a_file_is_counted_once_and_kept_while_a_job_names_it(database, jobs, tmp_path):
    files = TeamFiles(database, Settings(tmp_path), jobs.team_id)
    file_id, _ = (files.add(files.receive([b"12345"], 100), None)["id"] for _ in range(2))
    assert (stored_bytes(jobs), [file["id"] for file in files.page(5, None)[0]]) == (5, [file_id])
    job_id = add(jobs, label=file_id)
    with pytest.raises(FileInUse):
        files.remove(file_id)
    jobs.cancel(job_id)
    jobs.remove(job_id)
    files.remove(file_id)
    assert stored_bytes(jobs) == 0


def test_the_roster_adds_up_live_workers(database):
    live_workers.report(database, "a@here", ["rig", "walls"], 2)
    live_workers.report(database, "b@there", ["rig"], 3)
    assert (live_workers.processes(database), live_workers.processes(database, "there")) == (
        {"rig": 5, "walls": 2},
        {"rig": 3},
    )
    live_workers.report(database, "a@here", [], 0)
    assert live_workers.processes(database) == {"rig": 3}


def test_a_write_that_fails_takes_no_other_threads_write_along(database, jobs):
    def add_or_fail(number):
        with suppress(KeyTaken):
            return add(jobs, DONE, key=str(number % 20))
        return None

    with ThreadPoolExecutor(16) as pool:
        added = set(pool.map(add_or_fail, range(60))) - {None}
    assert added == {job["id"] for job in jobs.page(Filters(100))[0]}
    assert len(added) == sum(row.jobs for row in counts.figures(database, None).ended) == 20


def test_jobs_that_are_written_together_are_each_counted_to_their_own_team(database, jobs):
    full, result = team(database, "full"), '{"label":"Čelik λ"}'.encode()
    Teams(database).set_limits("full", {"stored_bytes": 1})
    owners = [jobs, team(database, "b"), full] * 20

    def add_if_room(owner):
        with suppress(OverLimit):
            return add(owner, Outcome("succeeded", result=result))
        return None

    with ThreadPoolExecutor(16) as pool:
        ids = list(pool.map(add_if_room, owners))
    assert (ids[2::3], stored_bytes(full)) == ([None] * 20, 0)
    for place, owner in enumerate(owners[:2]):
        assert {orjson.dumps(owner.get(job_id)["result"]) for job_id in ids[place::3]} == {result}
        assert sum(row.jobs for row in counts.figures(database, owner.team_id).ended) == 20
        for job_id in ids[place::3]:
            owner.remove(job_id)
        assert stored_bytes(owner) == 0
    with database.read() as connection:
        add(jobs, Outcome("succeeded", result=result))
        assert connection.scalar(sa.select(tables.documents.c.result)) == result.decode()


def test_a_connection_that_drops_in_a_statement_tells_why(postgres, empty_postgresql, tmp_path, caplog):
    database = Database.open(Settings(tmp_path, postgres.new_database(empty_postgresql)))
    for begin in (database.read, database.write):
        with pytest.raises(Unavailable, match="terminating connection"), begin() as connection:
            connection.execute(sa.text("SELECT pg_terminate_backend(pg_backend_pid())"))
    assert not [record for record in caplog.records if record.exc_info]
    assert add(team(database, "a"))
    database.engine.dispose()


def test_a_change_of_a_key_or_a_limit_holds_at_once(database):
    teams = Teams(database)
    first = teams.add_key("a")
    teams.set_limits("a", {"waiting_jobs": 7})
    assert teams.team_of(first).limits.waiting_jobs == 7
    second = teams.rotate(first, 0)
    assert (teams.team_of(first), teams.team_of(second).name) == (None, "a")
    teams.revoke(second)
    assert teams.team_of(second) is teams.team_of("unknown") is None
