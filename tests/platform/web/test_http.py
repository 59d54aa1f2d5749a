"""The contract of the routes, against a real server, broker and worker."""

import http.client
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from stanchion import documents
from tests.support.server import until

CHECK, WAIT = "/v1/columns/check", "/v1/rig/wait"


def problem(response, status):
    assert (response.status, response.headers["Content-Type"]) == (status, "application/problem+json")
    content = response.json()
    assert content["status"] == status
    assert content["type"]
    assert content["title"]
    return content


def faults(response):
    return {error["pointer"]: error["detail"] for error in problem(response, 422)["errors"]}


def test_a_quick_job_ends_in_the_request_and_is_stored(api, column):
    response = api.post(CHECK, column)
    job = response.json()
    assert (response.status, job["status"], job["progress"], job["error"]) == (200, "succeeded", 1, None)
    assert (job["result"]["verdict"], round(job["result"]["utilisation"], 3)) == ("pass", 0.876)
    assert job["label"] == column["label"]
    assert job["created_at"] <= job["ended_at"]
    assert api.get(response.headers["Location"]).json() == job


def test_the_stored_input_has_every_default(api, column):
    job = api.post(CHECK, column).json()
    filled = job["input"]
    assert job["request"] == column
    assert filled["L_cr_z_m"] == 5
    assert filled["loads"][0]["V_z_kN"] == 150 / 5
    assert filled["materials"]["f_y_MPa"] == 355
    assert filled["creep"] == {"RH_percent": 50, "t0_days": 28, "cement": "N"}


def test_a_weak_member_is_a_succeeded_job(api, column):
    job = api.post(CHECK, column | {"length_m": 9}).json()
    assert (job["status"], job["result"]["verdict"]) == ("succeeded", "fail")


def test_respond_async_runs_on_a_celery_worker(api):
    response = api.post(WAIT, {}, Prefer="Respond-Async, unknown=1")
    assert (response.status, response.headers["Preference-Applied"]) == (202, "respond-async")
    assert response.headers["Location"] == f"/v1/jobs/{response.json()['id']}"
    pid = api.job(response.json()["id"], wait=20)["result"]["values"]["pid"]
    assert "celery" in psutil.Process(pid).cmdline()
    assert "gunicorn" in psutil.Process(api.post(WAIT, {}).json()["result"]["values"]["pid"]).cmdline()


def test_a_long_job_is_queued_and_its_progress_rises(api):
    response = api.post(WAIT, {"seconds": 1.5})
    assert (response.status, response.json()["status"], response.json()["result"]) == (202, "queued", None)
    seen = []
    until(lambda: seen.append(api.job(response.json()["id"])["progress"]) or seen[-1] == 1)
    assert seen == sorted(seen)
    assert len(set(seen)) >= 4


def test_wait_holds_a_request_until_the_end_or_the_time(api):
    assert api.post(WAIT, {"seconds": 0.4}, Prefer="wait=20").status == 200
    job_id, start = api.start(60), time.monotonic()
    assert api.job(job_id, wait=1)["status"] == "running"
    assert time.monotonic() - start >= 1
    api.post(f"/v1/jobs/{job_id}/cancel")


def test_cancelling_frees_the_workers_and_skips_a_queued_job(api):
    running = [api.start(600), api.start(600)]
    queued = api.post(WAIT, {"seconds": 600}).json()["id"]
    problem(api.call("DELETE", f"/v1/jobs/{queued}"), 409)
    for job_id in (queued, *running):
        job = api.post(f"/v1/jobs/{job_id}/cancel").json()
        assert (job["status"], job["result"]) == ("cancelled", None)
        assert job["ended_at"]
    assert api.post(WAIT, {"seconds": 0.3}, Prefer="wait=20").json()["status"] == "succeeded"
    assert api.job(queued)["started_at"] is None
    assert {api.job(job_id)["status"] for job_id in running} == {"cancelled"}


def test_cancelling_frees_a_worker_whose_calculation_hangs(api):
    blocker = api.start(600)
    hanging = api.post(WAIT, {"end": "hanging"}, Prefer="respond-async").json()["id"]  # it reports no progress
    until(lambda: api.job(hanging)["status"] == "running")
    api.post(f"/v1/jobs/{hanging}/cancel")
    assert api.post(WAIT, {"seconds": 0.3}, Prefer="wait=20").json()["status"] == "succeeded"
    api.post(f"/v1/jobs/{blocker}/cancel")


def test_an_ended_job_outlives_a_cancel_and_can_be_removed(api):
    job = api.post(WAIT, {}).json()
    assert api.post(f"/v1/jobs/{job['id']}/cancel").json() == job
    assert api.call("DELETE", f"/v1/jobs/{job['id']}").status == 204
    problem(api.get(f"/v1/jobs/{job['id']}"), 404)


@pytest.mark.parametrize("prefer", [None, "respond-async"])
@pytest.mark.parametrize(("end", "says"), [("raising", "log"), ("diverging", "step 7"), ("nan", "no finite number")])
def test_a_calculation_that_breaks_is_a_failed_job(api, prefer, end, says):
    job = api.job(api.post(WAIT, {"end": end}, Prefer=prefer).json()["id"], wait=20)
    assert (job["status"], job["result"]) == ("failed", None)
    assert says in job["error"]["detail"]
    assert "secret" not in json.dumps(job)


def test_an_idempotency_key_gives_the_first_job_again(api, server, column):
    first = api.post(CHECK, column, Idempotency_Key="k").json()
    resaved = json.dumps(dict(reversed(column.items())) | {"length_m": 5.0}, indent=4).encode("utf-16")
    assert api.post(CHECK, resaved, Idempotency_Key="k").json() == first
    assert "Idempotency-Key" in faults(api.post(CHECK, column | {"length_m": 4}, Idempotency_Key="k"))[""]
    assert server.team("another").post(CHECK, column, Idempotency_Key="k").json()["id"] != first["id"]
    problem(api.post(CHECK, column, Idempotency_Key="k" * 256), 400)


def test_racing_requests_with_one_key_make_one_job(api):
    with ThreadPoolExecutor(12) as pool:
        jobs = list(pool.map(lambda _: api.post(WAIT, {"seconds": 0.1}, Idempotency_Key="k").json(), range(12)))
    assert len({job["id"] for job in jobs}) == len(api.get("/v1/jobs").json()["jobs"]) == 1


def test_a_team_sees_nothing_of_another(api, server):
    job_id, stranger = api.post(WAIT, {}).json()["id"], server.team("stranger")
    unknown = problem(stranger.get(f"/v1/jobs/{'0' * 32}"), 404)
    for method, path in (("GET", ""), ("DELETE", ""), ("POST", "/cancel")):
        assert problem(stranger.call(method, f"/v1/jobs/{job_id}{path}"), 404) == unknown
    assert stranger.get("/v1/jobs").json() == {"jobs": [], "next_cursor": None}


@pytest.mark.parametrize("authorization", [None, "Bearer", "Bearer wrong", "Basic abc", "Bearer é"])
def test_v1_needs_a_key(api, authorization):
    for method, path in (("GET", "/v1/jobs"), ("GET", "/v1/calculations"), ("POST", CHECK), ("POST", "/v1/no/such")):
        response = api.call(method, path, Authorization=authorization)
        problem(response, 401)
        assert response.headers["WWW-Authenticate"] == "Bearer"


def test_keys_are_not_stored(api, server):
    secret = api.key.rpartition("_")[2].encode()
    assert api.get("/v1/jobs").status == 200
    assert not [file for file in server.data.iterdir() if file.is_file() and secret in file.read_bytes()]


def test_jobs_are_paged_newest_first_and_filtered(api, column):
    made = [api.post(CHECK, column | {"label": f"C{i} 100%", "length_m": 5 + i}).json() for i in range(5)]
    made.append(api.post(WAIT, {"label": "other"}).json())

    def ids(query):
        return [job["id"] for job in api.get(f"/v1/jobs?{query}").json()["jobs"]]

    everything = [job["id"] for job in reversed(made)]
    cursor = api.get("/v1/jobs?limit=4").json()["next_cursor"]
    assert ids("limit=4") + ids(f"limit=4&cursor={cursor}") == everything
    assert api.get("/v1/jobs?limit=6").json()["next_cursor"] is None
    assert ids("calculation=rig/wait") == everything[:1]
    assert ids("verdict=pass") == [made[0]["id"]]
    assert ids("label=c3") == [made[3]["id"]]
    assert ids("label=%25") == everything[1:]
    assert ids("status=queued") == []
    assert ids(f"created_after={made[4]['created_at']}") == everything[:2]
    assert ids(f"created_before={made[1]['created_at']}&created_after=2020-01-01T00:00+02:00") == everything[-1:]
    assert ids("created_before=9999-12-31&created_after=0001-01-01") == everything
    refused = faults(api.get("/v1/jobs?limit=0&cursor=x&stats=1&created_after=monday"))
    assert refused.keys() == {"/limit", "/cursor", "/stats", "/created_after"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_json_is_read_however_it_was_saved(api, column, encoding, line_end):
    saved = json.dumps(column, indent=1, ensure_ascii=False).replace("\n", line_end).encode(encoding)
    job = api.post(CHECK, saved, Content_Type="application/x-www-form-urlencoded").json()
    assert job["input"] == api.post(CHECK, column).json()["input"]


def test_all_faults_come_at_once_and_no_job_is_made(api):
    body = b"""{"section": {"type": "encased", "profile": "HEB 265", "b_mm": true, "h_mm": NaN,
        "bars": [{"count": 2.7, "d_mm": "16", "edge_mm": 1e999}]}, "steel": "S355", "steel": "S235", "lenght_m": 5,
        "loads": [{"N_Ed_kN": 5, "N_G_Ed_kN": 6, "M_y_top_kNm": null}], "a/b~\\ud800": 1}"""
    found = faults(api.post(CHECK, body))
    expected = {
        "/section/profile": "Unknown profile 'HEB 265'. Nearest: HEB 260, HEB 280.",
        "/section/b_mm": "not true",
        "/section/h_mm": "NaN",
        "/section/bars/0/count": "whole number, not 2.7",
        "/section/bars/0/d_mm": "without quotes",
        "/section/bars/0/edge_mm": "Infinity",
        "/steel": "Duplicate",
        "/concrete": "required",
        "/length_m": "required",
        "/lenght_m": "Nearest: length_m",
        "/loads/0/N_G_Ed_kN": "cannot exceed",
        "/loads/0/M_y_top_kNm": "null",
        "/a~1b~0\\ud800": "Unknown field",
    }
    assert found.keys() == expected.keys()
    assert [pointer for pointer, words in expected.items() if words not in found[pointer]] == []
    assert api.get("/v1/jobs").json()["jobs"] == []


@pytest.mark.parametrize(
    ("body", "says"),
    [
        (b"", "empty"),
        (b'{\r"a": 1,\r}', "line 3"),
        (b'{"label": "Kosti\xe6"}', "UTF-8"),
        (b"[" * 100_000, "32 deep"),
        (b'{"seconds": ' + b"9" * 5000 + b"}", "digits"),
    ],
    ids=["empty", "syntax", "code page", "deep", "digits"],
)
def test_unreadable_json_says_why(api, body, says):
    assert says in problem(api.post(WAIT, body), 400)["detail"]


@pytest.mark.parametrize("body", [b"[]", b"null", b"5"])
def test_a_request_must_be_an_object(api, body):
    assert "Expected an object" in faults(api.post(WAIT, body))[""]


def test_a_label_stays_text(api):
    label = "=1+1 <script> #x '; -- č ć đ Ω Ж " + "[" * 40
    assert api.job(api.post(WAIT, {"label": label}).json()["id"])["label"] == label


def test_a_body_past_the_limit_is_refused_chunked_or_not(api):
    padded = b"{}".ljust(documents.MAX_BYTES)
    assert api.post(WAIT, iter([padded])).status == 200
    assert "32 MiB" in problem(api.post(WAIT, iter([padded, b" "])), 413)["detail"]
    connection = http.client.HTTPConnection(api.url.removeprefix("http://"), timeout=10)
    connection.request("POST", WAIT, headers={"Authorization": f"Bearer {api.key}", "Content-Length": str(2**40)})
    assert connection.getresponse().status == 413
    connection.close()


def test_a_refusal_reaches_a_client_that_sends_its_whole_body_first(api):
    connection = http.client.HTTPConnection(api.url.removeprefix("http://"), timeout=10)
    for key, size, status in ((api.key, documents.MAX_BYTES + 1, 413), ("wrong", 20 * 2**20, 401), (api.key, 2, 200)):
        connection.request("POST", WAIT, b"{}".ljust(size), {"Authorization": f"Bearer {key}"})
        with connection.getresponse() as response:
            assert (response.status, bool(response.read())) == (status, True)
    connection.close()


def test_wrong_routes_are_problems(api):
    assert "Nearest: columns/check" in problem(api.post("/v1/columns/chek", {}), 404)["detail"]
    problem(api.get("/nothing"), 404)
    problem(api.get("/v1/jobs/%00"), 404)
    response = api.get(CHECK)
    problem(response, 405)
    assert "POST" in response.headers["Allow"]


def test_the_catalogue_has_runnable_examples(api):
    catalogue = {entry["name"]: entry for entry in api.get("/v1/calculations").json()["calculations"]}
    assert catalogue["columns/check"]["standard"].startswith("EN 1994-1-1")
    assert api.post(CHECK, catalogue["columns/check"]["example"]).json()["verdict"] == "pass"


def test_probes_and_the_viewer_need_no_key_and_no_other_host(api):
    assert api.get("/healthz", Authorization=None).json() == {"status": "ok"}
    assert api.get("/readyz", Authorization=None).json() == {"status": "ok"} | dict.fromkeys(
        ("database", "disk", "broker", "workers"), "up"
    )
    page = api.get("/docs", Authorization=None).data.decode()
    assert "://" not in page
    assert {api.get(asset).status for asset in re.findall('(?:src|href)="(.*?)"', page)} == {200}
