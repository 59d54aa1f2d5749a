"""Which uploads count as unused, on SQLite and on PostgreSQL."""

from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from stanchion import running
from stanchion.batches import batch
from stanchion.jobs.database import Database, tables
from stanchion.jobs.queue.submit import submit
from stanchion.jobs.store.team_jobs import TeamJobs
from stanchion.jobs.teams.keys import Teams
from stanchion.jobs.uploads.retention import FileTidier, remove_unused
from stanchion.jobs.uploads.team_files import FileInUse, NoSuchFile, TeamFiles
from stanchion.settings import Settings
from tests.support import rig
from tests.support.outside import Postgres
from tests.support.server import until

DAY = 86_400 * 10**6
WAIT = rig.CALCULATIONS[0]


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def installation(request, tmp_path_factory):
    with ExitStack() as stack:
        url = None
        if request.param == "postgresql":
            stack.callback((postgres := Postgres()).remove)
            url = postgres.new_database()
        settings = Settings(tmp_path_factory.mktemp("data"), url, file_retention_days=30)
        database = Database.open(settings)
        stack.callback(database.engine.dispose)
        yield SimpleNamespace(settings=settings, database=database)


@pytest.fixture
def team(installation, request):
    return Team(installation, request.node.originalname[:60])


class Team:
    def __init__(self, installation, name):
        self.database = installation.database
        self.settings = installation.settings
        teams = Teams(self.database)
        team_id = teams.team_of(teams.add_key(name)).id
        self.files = TeamFiles(self.database, self.settings, team_id)
        self.jobs = TeamJobs(self.database, team_id)

    def upload(self, name):
        return self.files.add(self.files.receive([name.encode()], 100), name)["id"]

    def submit(self, prepared, *, queue=False):
        return submit(self.jobs, SimpleNamespace(ring=lambda job: None), prepared, queue=queue, key=None)["id"]

    def let_days_pass(self, days):
        past = tables.now() - days * DAY
        theirs = tables.files.c.team_id == self.files.team_id
        with self.database.write() as connection:
            connection.execute(tables.files.update().where(theirs).values(created_at=past, used_at=None))

    def names(self):
        return {file["name"] for file in self.files.page(100, None)[0]}

    def names_after_retention(self):
        remove_unused(self.database, self.settings)
        return self.names()


def test_only_what_nobody_has_used_for_that_long_is_removed(team):
    ids = {name: team.upload(name) for name in ("read", "sent again", "listed", "rechecked")}
    team.let_days_pass(29)
    assert team.names_after_retention() == ids.keys()
    team.let_days_pass(31)
    assert remove_unused(team.database, Settings(team.settings.data)) == 0, "retention is off by default"
    team.files.path(ids["read"])
    team.upload("sent again")
    team.files.get(ids["listed"])
    path = TeamFiles(team.database, team.settings, team.files.team_id, records_use=False).path(ids["rechecked"])
    assert team.names_after_retention() == {"read", "sent again"}
    assert not path.exists()


def test_a_file_stays_for_as_long_as_a_job_of_its_team_names_it(installation, team):
    """The label stands for any field."""
    ids = {name: team.upload(name) for name in ("ended", "open", "swept", "in a case", "another team's")}
    for _ in range(60):
        team.submit(running.prepare(WAIT, {}))
    ended = team.submit(running.prepare(WAIT, {"label": ids["ended"]}))
    team.submit(running.prepare(WAIT, {"label": ids["open"]}), queue=True)
    team.submit(batch.prepare(WAIT, {"sweep": {"label": [ids["swept"]] * 3}}), queue=True)
    team.submit(batch.prepare(WAIT, {"cases": [{}] * 3 + [{"label": ids["in a case"]}]}))
    Team(installation, "another").submit(running.prepare(WAIT, {"label": ids["another team's"]}))
    team.let_days_pass(31)
    assert team.names_after_retention() == {"ended", "open", "swept", "in a case"}
    with pytest.raises(FileInUse):
        team.files.remove(ids["swept"])
    team.jobs.remove(ended)
    team.let_days_pass(31)
    assert team.names_after_retention() == {"open", "swept", "in a case"}


def test_a_use_after_the_search_stops_the_removal(team):
    file_id = team.upload("late")
    team.let_days_pass(31)
    cutoff = tables.now() - 30 * DAY
    team.files.path(file_id)
    with pytest.raises(NoSuchFile):
        team.files.remove(file_id, unused_since=cutoff)
    assert team.files.path(file_id).read_bytes() == b"late"


def test_a_workers_round_removes_them(team):
    team.upload("old")
    team.let_days_pass(31)
    FileTidier(team.database, team.settings).start_if_due()
    until(lambda: not team.names())
