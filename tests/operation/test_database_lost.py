"""A job outlives an outage of PostgreSQL that is longer than its lease."""

import time

import psutil
import pytest

from tests.support.outside import Postgres


@pytest.fixture
def postgres():
    started = Postgres()
    yield started
    started.remove()


def test_an_outage_is_not_taken_for_a_lost_worker(postgres, launch):
    server = launch(env={"STANCHION_DATABASE_URL": postgres.new_database(), "STANCHION_LEASE_SECONDS": "5"})
    api = server.team("a")
    job_id = api.start(600)
    started = api.job(job_id)["started_at"]
    postgres.stop()
    time.sleep(6)
    postgres.start()
    time.sleep(7)
    assert (api.job(job_id)["started_at"], api.post(f"/v1/jobs/{job_id}/cancel").status) == (started, 200)

    master = psutil.Process(postgres.process.pid)
    master.suspend()
    frozen = [master, *master.children()]
    try:
        for process in frozen:
            process.suspend()
        assert api.get("/readyz").json()["database"] == "down"
    finally:
        for process in frozen:
            process.resume()
