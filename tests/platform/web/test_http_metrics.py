"""The counts of HTTP requests in /metrics."""

from concurrent.futures import ThreadPoolExecutor

from stanchion.web.in_flight import THREADS
from stanchion.web.traffic import NO_TEAM, Labels, Traffic
from tests.support.server import METRICS_TOKEN, Api, until

REQUESTS = "stanchion_http_requests_total"
DURATION = "stanchion_http_request_duration_seconds"


def http_figures(api):
    return {name: value for name, value in api.metrics().items() if name.startswith("stanchion_http")}


def test_a_team_sees_its_own_requests_by_route_and_nothing_of_others(api, server):
    for number in range(3):
        api.get(f"/v1/jobs/{number}")
        api.call(f"VERB{number}", f"/v1/no/such/{number}")
    api.post("/v1/rig/wait", {"seconds": 0.3}, Prefer="wait=30")
    figures = http_figures(api)
    assert {name: value for name, value in figures.items() if name.startswith(REQUESTS)} == {
        f"{REQUESTS} GET /v1/jobs/<job_id> 404": 3,
        f"{REQUESTS} other none 404": 3,
        f"{REQUESTS} POST /v1/rig/wait 200": 1,
    }
    assert [figures[f"{DURATION}_bucket {bound} POST /v1/rig/wait"] for bound in ("0.25", "60", "+Inf")] == [0, 1, 1]
    assert figures[f"{DURATION}_sum POST /v1/rig/wait"] >= 0.3
    assert http_figures(server.team("one that has sent nothing")) == {}
    assert api.get("/metrics?only=jobs").status == 422


def test_the_counts_of_all_web_processes_add_up_and_outlive_them(server, api):
    """The shared server has two web processes, and replaces the one that is killed."""
    operator = Api(server.url, METRICS_TOKEN)
    sent = []
    headers = {"Connection": "close", "X_Request_Id": "counted-in-all"}

    def send_until_so_many_processes_answered(count):
        def send():
            with ThreadPoolExecutor(8) as pool:
                sent.extend(pool.map(lambda _: Api(server.url, api.key).get("/v1/jobs", **headers), range(16)))
            return len({line["pid"] for line in server.lines(request_id="counted-in-all")}) >= count

        until(send, 60)

    send_until_so_many_processes_answered(2)
    victim = server.child("gunicorn").children()[0]
    victim.kill()
    until(lambda: not victim.is_running())
    send_until_so_many_processes_answered(3)
    figures = api.metrics()
    assert figures[f"{REQUESTS} GET /v1/jobs 200"] == figures[f"{DURATION}_count GET /v1/jobs"] == len(sent)
    assert operator.metrics()["stanchion_http_threads"] == 2 * THREADS
    until(lambda: operator.metrics()["stanchion_http_busy_threads"] == 1)


def test_no_request_is_lost_when_the_rows_run_out():
    traffic = Traffic()
    for team_id in range(1, 40_001):
        traffic.count(Labels(team_id, "GET", "/v1/jobs", 200), 0.001)
    counts = list(traffic.counts(None))
    assert sum(count.buckets[0] for count in counts) == 40_000
    assert counts[-1].labels == Labels(NO_TEAM, "GET", "/v1/jobs", 200)
