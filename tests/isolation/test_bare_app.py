"""A service as a plain WSGI application, with no broker and no worker."""

import pytest

from stanchion import registry
from stanchion.batches import batch
from stanchion.jobs.database import Database
from stanchion.jobs.teams.keys import Teams
from stanchion.jobs.teams.limits import Limits
from stanchion.settings import Settings
from stanchion.web.app import create_app
from stanchion.web.in_flight import TooManyInFlight


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    settings = Settings(tmp_path_factory.mktemp("bare"), isolated_memory_bytes=256 * 2**20, cache_bytes=0)
    made = create_app(["columns"], settings).test_client()
    made.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {Teams(Database(settings)).add_key('office')}"
    return made


def test_a_pdf_needs_no_worker_and_no_cache(client, column):
    job = client.post("/v1/columns/check", json=column).json
    with client.get(f"/v1/jobs/{job['id']}/report.pdf") as answer:
        assert (answer.status_code, answer.mimetype, answer.data[:5]) == (200, "application/pdf", b"%PDF-")


def test_an_answer_that_was_read_but_not_closed_holds_no_place(client):
    answers = []
    for _ in range(Limits().requests_in_flight + 1):
        answers.append(client.get("/v1/files"))
        assert answers[-1].json.get("files") == []


def test_a_job_that_was_stored_is_named_even_if_its_answer_is_refused(client, column, monkeypatch):
    def refuse(*_, **__):
        raise TooManyInFlight("No process became free.")

    monkeypatch.setattr("stanchion.web.calculations.answer_stored_job", refuse)
    refused = client.post("/v1/columns/check/batch", json={"base": column, "cases": [{}]})
    assert refused.status_code == 429
    assert client.get(refused.headers["Location"]).json["status"] == "succeeded"


def test_a_batch_is_accepted_while_the_broker_is_down(client, column):
    request = {"base": column, "cases": [{}, {}]}
    assert client.post("/v1/columns/check/batch", json=request).json["status"] == "succeeded"
    assert client.post("/v1/columns/check/batch", json=request, headers={"Prefer": "respond-async"}).status_code == 202


def test_a_request_over_the_memory_limit_is_told_the_limit_and_the_next_is_served(client, column):
    numbers = b'{"label": [' + b"1.5," * 7_000_000 + b"0]}"
    answer = client.post("/v1/columns/check", data=numbers)
    assert (answer.status_code, answer.json["title"]) == (413, "Too heavy")
    assert "256 MiB" in answer.json["detail"]
    assert client.post("/v1/columns/check/batch", json={"base": column, "cases": [{}]}).status_code == 200


def test_a_sweep_of_a_large_tendon_is_not_estimated_as_quick():
    tendon = registry.find("beams/tendon")
    sections = [{"x_m": 0.05 * index, "z_cp_mm": 100} for index in range(500)]
    large = tendon.example | {"losses": tendon.example["losses"] | {"sections": sections}}
    sweep = {"draw_in_mm": [5 + 0.01 * index for index in range(45)]}
    assert not batch.prepare(tendon, {"base": large, "sweep": sweep}).is_quick
    assert batch.prepare(tendon, {"base": tendon.example, "sweep": sweep}).is_quick
