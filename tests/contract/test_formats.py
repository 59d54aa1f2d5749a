"""What users stored with a release opens, whole, in every later one."""

import json
import zipfile

import pytest

from stanchion.jobs.database.connection import REVISION
from tests.contract.formats import FOLDER, KEY
from tests.support.server import Api, command


def within(now, then):
    """Today's answer without the keys that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: within(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(within, now, then))
    return now


def test_todays_format_has_its_example():
    assert (FOLDER / f"{REVISION}.zip").exists(), "run `python -m tests.contract.formats`"


@pytest.mark.parametrize("backup", sorted(FOLDER.glob("*.zip")), ids=lambda path: path.stem)
def test_an_earlier_installation_opens_and_its_open_jobs_end(launch, tmp_path, backup):
    expected = json.loads(zipfile.ZipFile(backup).read("expected.json"))
    assert command("restore", backup, "--data", tmp_path / "data").returncode == 0
    api = Api(launch().url, KEY)
    for path, then in expected["answers"].items():
        assert within(api.get(path).json(), then) == then, path
        if path.startswith("/v1/jobs/"):
            assert api.get(f"{path}/results.csv").status == 200, path
    first = next(job for job in expected["answers"].values() if job.get("calculation") == "columns/check")
    assert api.post("/v1/columns/check", first["request"], Idempotency_Key="first").json()["id"] == first["id"]
    assert b"0.876" in api.get(f"/v1/jobs/{first['id']}/report.html").data
    assert [api.job(job_id, 60)["status"] for job_id in expected["open"]] == ["succeeded"] * len(expected["open"])
