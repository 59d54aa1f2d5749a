"""Batches and calculations in parts, over HTTP and on real workers."""

import os
import signal

import pytest

from stanchion import Client, calculate, registry
from tests.support.server import until

CHECK = "columns/check/batch"


def waits(api, seconds, count, **headers):
    return api.post("/v1/rig/wait/batch", {"base": {"seconds": seconds}, "cases": [{}] * count}, **headers).json()["id"]


def ended(api, job_id):
    return api.get(f"/v1/jobs/{job_id}/cases?status=succeeded&limit=1000").json()["cases"]


def test_quick_or_queued_a_batch_is_what_the_library_gives(api, column):
    request = {"base": column, "cases": [{"length_m": 4}, {"length_m": 0}, {"length_m": 9}]}
    quick, queued = api.post(f"/v1/{CHECK}", request), api.post(f"/v1/{CHECK}", request, Prefer="respond-async")
    assert (quick.status, queued.status) == (200, 202)
    for job in (quick.json(), api.job(queued.json()["id"], 30)):
        assert job["result"] == calculate(CHECK, request)
        assert (job["calculation"], job["case_count"], job["verdict"]) == ("columns/check", 3, "fail")
        assert (job["label"], job["progress"], job["request"]) == (column["label"], 1, request)
    assert len(api.get("/v1/jobs").json()["jobs"]) == 2


def test_a_large_batch_is_paged_and_each_case_opens_in_full(api, column):
    lengths = [3 + k / 250 for k in range(1100)]
    client = Client(api.url, api.key)
    job = client.run(CHECK, {"base": column, "sweep": {"length_m": lengths}})
    assert set(job["result"]["cases"][0]) == {"label", "verdict", "utilisation"}
    cases = list(client.cases(job["id"], limit="333"))
    assert [case["varied"]["length_m"] for case in cases] == lengths
    failing = [index for index, case in enumerate(job["result"]["cases"]) if case["verdict"] == "fail"]
    assert [case["index"] for case in client.cases(job["id"], verdict="fail")] == failing != []
    case = api.get(f"/v1/jobs/{job['id']}/cases/777").json()
    single = client.run("columns/check", column | {"length_m": lengths[777]})
    assert [case[key] for key in ("request", "input", "result")] == [
        single[key] for key in ("request", "input", "result")
    ]
    assert cases[777]["result"] == single["result"]
    for path in (f"{job['id']}/cases/1100", f"{job['id']}/cases/x", f"{single['id']}/cases"):
        assert api.get(f"/v1/jobs/{path}").status == 404
    client.delete(job["id"])
    assert api.get(f"/v1/jobs/{job['id']}/cases").status == 404


def test_chunks_go_to_all_workers_and_progress_only_rises(api):
    seen = []
    job = Client(api.url, api.key).wait(waits(api, 0.1, 30), progress=seen.append)
    assert len({case["result"]["values"]["pid"] for case in job["result"]["cases"]}) == 2
    assert seen == sorted(seen)
    assert len(set(seen)) > 3


def test_a_fault_of_ours_in_one_case_spares_the_others(api):
    result = api.post("/v1/rig/wait/batch", {"sweep": {"end": ["raising", "diverging", "well"]}}).json()["result"]
    assert [case["status"] for case in result["cases"]] == ["failed", "failed", "succeeded"]
    assert "secret" not in str(result)
    assert result["verdict"] == "incomplete"


def test_cancelling_keeps_what_is_finished(api):
    job_id = waits(api, 0.1, 400)
    before = until(lambda: ended(api, job_id))
    assert api.get(f"/v1/jobs/{job_id}/results.csv").status == 409
    job = api.post(f"/v1/jobs/{job_id}/cancel").json()
    counts, cases = job["result"]["values"], job["result"]["cases"]
    assert (job["status"], job["verdict"], len(cases)) == ("cancelled", "incomplete", 400)
    assert all(cases[case["index"]] == case for case in before)
    assert (cases[-1]["status"], cases[-1]["error"]["title"]) == ("cancelled", "Not run")
    assert counts["no_verdict"] == 400 - counts["not_run"] == round(400 * job["progress"])
    assert api.get(f"/v1/jobs/{job_id}/results.csv").data.count(b",not_run,") == counts["not_run"]
    assert api.job(waits(api, 0.3, 2), 10)["status"] == "succeeded"
    assert api.job(job_id) == job


def test_the_order_of_a_sweep_is_part_of_an_idempotent_request(api):
    sweep = {"seconds": [0, 0.01], "end": ["well", "well"]}
    first, again = (api.post("/v1/rig/wait/batch", {"sweep": sweep}, Idempotency_Key="k").json() for _ in range(2))
    assert first == again
    assert api.post("/v1/rig/wait/batch", {"sweep": dict(reversed(sweep.items()))}, Idempotency_Key="k").status == 422


def test_a_file_that_a_running_batch_names_cannot_be_removed(api):
    file_id = api.post("/v1/files", b"seconds\n" + b"0.2\n" * 100).json()["id"]
    job_id = api.post("/v1/rig/wait/batch", {"table": {"file": file_id}}).json()["id"]
    assert api.call("DELETE", f"/v1/files/{file_id}").status == 409
    api.post(f"/v1/jobs/{job_id}/cancel")
    assert api.call("DELETE", f"/v1/files/{file_id}").status == 204


def test_a_lost_worker_repeats_only_its_chunk_and_a_deadly_case_fails_only_its_own(launch):
    api = launch(env={"STANCHION_LEASE_SECONDS": "1"}).team("a")
    job_id = waits(api, 0.1, 40)
    before = until(lambda: ended(api, job_id))
    os.kill(before[0]["result"]["values"]["pid"], signal.SIGKILL)
    cases = api.job(job_id, 60)["result"]["cases"]
    assert [(case["index"], case["status"]) for case in cases] == [(index, "succeeded") for index in range(40)]
    assert all(cases[case["index"]] == case for case in before)

    deadly = {"base": {"seconds": 0.3}, "sweep": {"end": ["well", "dying", "well"]}}
    result = api.post("/v1/rig/wait/batch", deadly, Prefer="wait=60").json()["result"]
    assert [case["error"] and case["error"]["title"] for case in result["cases"]] == [None, "Worker lost", None]
    assert (result["verdict"], result["values"]["errors"]) == ("incomplete", 1)


def test_a_calculation_in_parts_is_shared_and_combined_in_order(api):
    parts = api.post("/v1/rig/parts", {"seconds": 0.3, "parts": 5}, Prefer="wait=30").json()["result"]["tables"][
        "parts"
    ]
    assert (parts["index"], len(set(parts["pid"]))) == ([0, 1, 2, 3, 4], 2)


@pytest.mark.parametrize("end", ["diverging", "raising"])
def test_a_part_that_fails_fails_the_calculation(api, end):
    job = api.post("/v1/rig/parts", {"seconds": 0.1, "end": end}, Prefer="wait=30").json()
    assert (job["status"], job["result"], job["error"]["status"]) == ("failed", None, 500)


def test_sizing_on_workers_is_sizing_in_one_process(api):
    request = registry.find("columns/size").example
    sizes = [{"b_mm": b, "h_mm": h} for b in range(340, 500, 10) for h in range(340, 500, 5)]
    request = request | {"candidates": request["candidates"] | {"sizes": sizes}}
    answer = api.post("/v1/columns/size", request)
    assert answer.status == 202
    assert api.job(answer.json()["id"], 60)["result"] == calculate("columns/size", request)
