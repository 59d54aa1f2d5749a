"""Leases, fencing and migrations, on a real database."""

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from stanchion import running
from stanchion.errors import SetupError
from stanchion.jobs import tables
from stanchion.jobs.database import MIGRATIONS, REVISION, Database
from stanchion.jobs.leases import MAX_LOSSES, Leases
from stanchion.jobs.outcome import Outcome
from stanchion.jobs.parts import Queued
from stanchion.jobs.store import TeamJobs
from stanchion.jobs.tables import new_id
from stanchion.jobs.teams import Teams
from stanchion.settings import Settings
from tests.support import rig

DONE = Outcome("succeeded", result="{}")


@pytest.fixture
def database(tmp_path):
    opened = Database.open(Settings(tmp_path))
    yield opened
    opened.engine.dispose()


@pytest.fixture
def jobs(database):
    teams = Teams(database)
    return TeamJobs(database, teams.team_of(teams.add_key("a")))


@pytest.fixture
def job_id(jobs):
    return jobs.add(new_id(), running.prepare(rig.CALCULATIONS[0], {}), None, None)[0]["id"]


def test_the_migrations_build_todays_tables(database):
    assert ScriptDirectory(str(MIGRATIONS)).get_current_head() == REVISION
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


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
