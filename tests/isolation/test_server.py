"""What leaves the web process, as a caller and an operator see it."""

import copy
import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from stanchion import registry
from stanchion.isolation.light import HEAVY_LIBRARIES
from tests.support import workbooks
from tests.support.server import Server, install_service
from tests.support.visitor import Visitor

GUESS = "/v1/guess/quick"
STIFFNESS = "fastenings/static-stiffness"
MINIMAL = "return=minimal"
DOCUMENT_KEYS = {"request", "input", "result", "error"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("isolation")
    install_service(folder / "site", "guess", "tests.isolation.guesses:CALCULATIONS")
    started = Server(folder, env={"STANCHION_WEB_PROCESSES": "1"})
    yield started
    started.stop()


@pytest.fixture
def api(site):
    return site.team(uuid.uuid4().hex)


@pytest.fixture
def web_process(site, api):
    """An ordinary quick check is solved there."""
    process = psutil.Process(pid_of(api.post(GUESS, {})))
    assert process.ppid() == site.child("gunicorn").pid
    return process


def pid_of(answer):
    assert answer.status == 200
    return answer.json()["result"]["values"]["pid"]


def kept_files(site, subject):
    return list(site.data.glob(f"document-cache/*/{subject}-*"))


def upload_record(api, name="first.csv"):
    """Gives the example's request with its record in an uploaded file, and that file's id."""
    request = copy.deepcopy(registry.find(STIFFNESS).example)
    columns = request["record"]["columns"]
    rows = [columns, *zip(*columns.values(), strict=True)]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    file_id = api.post(f"/v1/files?name={name}", text.encode()).json()["id"]
    return request | {"record": {"file": file_id}}, file_id


def test_the_web_process_loads_no_heavy_library(site, api, web_process, column):
    job_id = api.post("/v1/columns/check", column).json()["id"]
    workbook = api.post("/v1/files", workbooks.long_record(50)).json()["id"]
    log = api.post("/v1/files", b"time_s,force_kN\n" + b"".join(b"%d,1.5\n" % k for k in range(200_000))).json()["id"]
    paths = [f"/v1/jobs/{job_id}/{name}" for name in ("report.pdf", "report.html", "results.xlsx", "figures")]
    for path in [*paths, f"/v1/files/{workbook}", f"/v1/files/{log}"]:
        assert api.get(path).status == 200, path
    assert api.post(f"/v1/{STIFFNESS}", {"record": {"file": workbook}}).status == 422
    assert api.post("/v1/columns/check/batch", {"base": column, "table": {"file": workbook}}).status == 422
    for calculation in registry.calculations(["frames"]):
        job = api.post(f"/v1/{calculation.name}", calculation.example | {"unknown": 1})
        assert job.status == 422
    assert api.post("/v1/frames/spectrum", registry.find("frames/spectrum").example).status == 200
    assert pid_of(api.post(GUESS, {"loads_typst": True})) != web_process.pid

    visitor = Visitor(site.url, api.key)
    form = visitor.get("/new/columns/check")
    assert "data:image/svg" in visitor.call("POST", form.action + "/drawing", form.fields).html
    assert "data:image/svg" in visitor.get(visitor.send(form).headers["Location"]).html

    folders = {step for found in web_process.memory_maps() for step in found.path.split("/")}
    assert "numpy" in folders
    assert not folders & HEAVY_LIBRARIES


def test_a_large_body_or_result_is_handled_elsewhere_and_answered_alike(api, web_process):
    assert pid_of(api.post(GUESS, b"{}" + b" " * 2**16)) != web_process.pid
    answer = api.post(GUESS, {"characters": 2**21})
    assert pid_of(answer) != web_process.pid
    job = answer.json()
    assert job["result"]["assumptions"] == ["x" * 2**21]
    assert answer.headers["Location"] == f"/v1/jobs/{job['id']}"
    assert api.job(job["id"]) == job == api.post(f"/v1/jobs/{job['id']}/cancel").json()
    assert len(api.get("/v1/jobs").json()["jobs"]) == 3  # the fixture's, and one for each request


def test_a_refusal_from_an_isolated_process_is_the_usual_one(api):
    small = api.post(GUESS, b'{"second": 1}')
    large = api.post(GUESS, b'{"second": 1}' + b" " * 2**16)
    assert (large.status, large.headers["Content-Type"]) == (422, "application/problem+json")
    assert large.json() == small.json()
    assert api.get("/v1/jobs").json()["jobs"] == []


@pytest.mark.parametrize(
    ("path", "body"),
    [
        (GUESS, {"seconds": 1.3}),
        (GUESS, {"characters": 17 * 2**20}),
        (GUESS + "/batch", {"base": {"seconds": 0.13}, "cases": [{}] * 10}),
        (GUESS + "/batch", {"base": {"characters": 2**20}, "cases": [{}] * 17}),
    ],
)
def test_a_quick_job_that_overruns_goes_to_a_worker_and_is_stored_once(api, path, body):
    answer = api.post(path, body, Idempotency_Key="once")
    assert (answer.status, answer.json()["status"] in ("queued", "running")) == (202, True)
    replay = api.post(path, body, Idempotency_Key="once", Prefer=f"wait=60, {MINIMAL}")
    assert (replay.status, replay.json()["status"]) == (200, "succeeded")
    assert [job["id"] for job in api.get("/v1/jobs").json()["jobs"]] == [answer.json()["id"]]


@pytest.mark.parametrize(("path", "body"), [(GUESS, {}), (GUESS + "/batch", {"cases": [{}, {}]})])
@pytest.mark.parametrize(
    ("prefer", "status"),
    [(MINIMAL, 200), (f"respond-async, {MINIMAL}", 202), (f"respond-async, wait=60, {MINIMAL}", 202)],
)
def test_a_minimal_answer_to_a_post_leaves_out_the_documents(api, path, body, prefer, status):
    answer = api.post(path, body, Prefer=prefer)
    assert (answer.status, answer.headers["Preference-Applied"]) == (status, prefer)
    whole = api.get(answer.headers["Location"], Prefer="wait=60").json()
    assert answer.json().keys() == whole.keys() - DOCUMENT_KEYS
    if prefer != f"respond-async, {MINIMAL}":
        assert answer.json().items() <= whole.items()


def test_a_replay_returns_the_first_job_after_its_upload_is_deleted(api, column):
    request, record = upload_record(api)
    schedule = api.post("/v1/files", b"label\nC1\nC2\n").json()["id"]
    sent = {
        f"/v1/{STIFFNESS}": request,
        f"/v1/{STIFFNESS}/batch": {"base": request, "sweep": {"label": ["a", "b"]}},
        "/v1/columns/check/batch": {"base": column, "table": {"file": schedule}},
    }
    first = {path: api.post(path, body, Idempotency_Key=path, Prefer="wait=60").json() for path, body in sent.items()}
    assert {job["status"] for job in first.values()} == {"succeeded"}
    for file_id in (record, schedule):
        assert api.call("DELETE", f"/v1/files/{file_id}").status == 204
    for path, body in sent.items():
        replay = api.post(path, json.dumps(body, indent=2).encode(), Idempotency_Key=path)
        assert (replay.status, replay.json()) == (200, first[path])
        assert api.post(path, body | {"label": "other"}, Idempotency_Key=path).status == 422


@pytest.mark.parametrize("body", [b"[]", b'{"label": NaN}', b'{"label": null, "label": null}', b'{"label": "\\ud800"}'])
def test_a_faulty_request_is_no_replay(api, body):
    assert api.post(GUESS, {"label": None}, Idempotency_Key="key").status == 200
    assert api.post(GUESS, body, Idempotency_Key="key").status == 422


def test_a_document_is_made_once_and_goes_with_its_job(site, api, column):
    job_id = api.post("/v1/columns/check", column).json()["id"]
    path = f"/v1/jobs/{job_id}/report.pdf"
    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(api.get, [path] * 8))
    assert {(answer.status, answer.data[:5]) for answer in answers} == {(200, b"%PDF-")}
    assert len(site.lines(message="Made a document", job_id=job_id)) == 1
    assert api.get(path).data == answers[0].data
    assert len(site.lines(message="Made a document", job_id=job_id)) == 1
    assert site.team(uuid.uuid4().hex).get(path).status == 404

    assert kept_files(site, job_id)
    assert api.call("DELETE", f"/v1/jobs/{job_id}").status == 204
    assert not kept_files(site, job_id)
    assert api.get(path).status == 404


def test_a_kept_sheet_and_preview_follow_their_file(site, api):
    request, file_id = upload_record(api, "first.csv")
    sheet = f"/v1/jobs/{api.post(f'/v1/{STIFFNESS}', request).json()['id']}/report.html"
    preview = f"/v1/files/{file_id}"
    assert b"first.csv" in api.get(sheet).data
    assert api.get(preview).json()["name"] == "first.csv"
    assert site.team(uuid.uuid4().hex).get(preview).status == 404

    api.call("DELETE", preview)
    assert not kept_files(site, file_id)
    assert api.get(preview).status == 404
    assert b"first.csv" not in api.get(sheet).data

    upload_record(api, "second.csv")
    assert b"second.csv" in api.get(sheet).data
    assert api.get(preview).json()["name"] == "second.csv"
