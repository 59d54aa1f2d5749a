"""Uploads, against a real server."""

import hashlib

import urllib3

from tests.platform.web.test_http import faults, problem
from tests.platform.web.test_openapi import DOCUMENT, validate

RECORD = "Test 7\nKraft;Weg\nN;µm\n0;0,5\n1.000,5;20\n".encode("cp1252")
STATIC = "/v1/fastenings/static-stiffness"


def test_a_file_is_stored_by_content_raw_or_in_a_form(api):
    form, content_type = urllib3.encode_multipart_formdata({"note": "x", "file": ("prüfung.csv", RECORD)})
    first = api.post("/v1/files", form, Content_Type=content_type)
    assert (first.status, first.json()["id"], first.json()["name"]) == (
        201,
        hashlib.sha256(RECORD).hexdigest(),
        "prüfung.csv",
    )
    assert api.post("/v1/files", iter([RECORD[:9], RECORD[9:]])).json() == first.json()
    assert api.get("/v1/files").json() == {"files": [first.json()], "next_cursor": None}
    problem(api.post("/v1/files", form[:-30], Content_Type=content_type), 400)
    problem(api.post("/v1/files", b""), 400)


def test_it_shows_how_it_is_read(api):
    shown = api.get(api.post("/v1/files", RECORD).headers["Location"]).json()
    validate(shown, DOCUMENT["paths"]["/v1/files/{file_id}"]["get"]["responses"]["200"]["content"])
    assert [shown[key] for key in ("encoding", "separator", "decimal", "rows", "problem")] == [
        "cp1252",
        "semicolon",
        ",",
        2,
        None,
    ]
    assert [(column["name"], column["unit"]) for column in shown["columns"]] == [("Kraft", "N"), ("Weg", "µm")]
    assert shown["first_rows"] == [[0, 0.5], [1000.5, 20]]
    assert "No rows" in api.get(api.post("/v1/files", b"words alone").headers["Location"]).json()["problem"]


def test_files_are_paged_and_removed_and_their_jobs_stay(api):
    ids = [api.post("/v1/files", RECORD + b"\n" * n).json()["id"] for n in range(3)]
    job = api.post(STATIC, {"category": "C", "record": {"file": ids[1]}}).json()
    page = api.get("/v1/files?limit=2").json()
    assert api.call("DELETE", f"/v1/files/{ids[1]}").status == 204
    rest = api.get(f"/v1/files?cursor={page['next_cursor']}").json()
    assert [file["id"] for file in page["files"] + rest["files"]] == ids[::-1]
    problem(api.get(f"/v1/files/{ids[1]}"), 404)
    assert api.job(job["id"]) == job
    assert job["result"]["files"][0]["columns"][0] == {
        "name": "force_kN",
        "column": "Kraft",
        "number": 1,
        "unit": "N",
        "decimal": ",",
    }


def test_a_file_that_a_waiting_job_needs_cannot_be_removed(api):
    file_id, blockers = api.post("/v1/files", RECORD).json()["id"], [api.start(600), api.start(600)]
    job_id = api.post(STATIC, {"category": "C", "record": {"file": file_id}}, Prefer="respond-async").json()["id"]
    problem(api.call("DELETE", f"/v1/files/{file_id}"), 409)
    for blocker in blockers:
        api.post(f"/v1/jobs/{blocker}/cancel")
    assert api.job(job_id, wait=20)["status"] == "succeeded"


def test_another_team_and_a_path_reach_no_file(api, server, tmp_path):
    file_id, stranger = api.post("/v1/files", RECORD).json()["id"], server.team("no files")
    for method in ("GET", "DELETE"):
        problem(stranger.call(method, f"/v1/files/{file_id}"), 404)
    assert "no file" in faults(stranger.post(STATIC, {"category": "C", "record": {"file": file_id}}))["/record"]
    (tmp_path / "record.csv").write_bytes(RECORD)
    assert (
        "never reads a path"
        in faults(api.post(STATIC, {"category": "C", "record": {"path": str(tmp_path / "record.csv")}}))["/record"]
    )
