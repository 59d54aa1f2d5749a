"""While one team does something heavy, another team's quick checks stay quick, and the web process stays small.

`make bench` runs the same scenarios at their full sizes.
"""

import re
import uuid
from pathlib import Path

import pytest

from tests.support import neighbours
from tests.support.outside import Nginx
from tests.support.server import ROOT, Api, Server

SIZES = neighbours.Sizes(sheets=4, workbook_rows=100_000, tendon_segments=300, tendon_sections=100)

ATTEMPTS = 3
"""Other tests on the same cores can delay a check too. A stall that the scenario causes comes in every attempt."""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    env = {"STANCHION_WEB_PROCESSES": "1", "STANCHION_STALL_SECONDS": "1"}
    started = Server(tmp_path_factory.mktemp("neighbours"), env=env)
    yield started
    started.stop()


@pytest.fixture(scope="module")
def proxy(server, tmp_path_factory):
    names = re.findall(r" (\w+):8000;", (ROOT / "deploy" / "nginx.conf").read_text())
    started = Nginx(tmp_path_factory.mktemp("proxy"), dict.fromkeys(names, server.url))
    yield started
    started.stop()


def assert_no_stall(server, url, scenario, expected):
    (web,) = server.child("gunicorn").children()
    missed = []
    for _ in range(ATTEMPTS):
        first = neighbours.patient_team(url, server.team(uuid.uuid4().hex).key)
        other = Api(url, server.team(uuid.uuid4().hex).key)
        outcome = neighbours.observe(scenario(first, SIZES), other)
        assert outcome.got == expected
        assert peak_megabytes(web) <= neighbours.MOST_MEGABYTES
        if outcome.slowest <= outcome.limit:
            return
        missed.append(f"{outcome.slowest:.2f} s against {outcome.limit:.2f} s")
    pytest.fail(f"The other team's slowest check took {', '.join(missed)}.")


def peak_megabytes(process):
    status = Path(f"/proc/{process.pid}/status")
    if status.exists():
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) * 1024 / 1e6
    return process.memory_info().rss / 1e6


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        (neighbours.swelling_workbooks, "2 × refused"),
        (neighbours.stalled_uploads, "64 × 408"),
        (neighbours.trickling_uploads, "64 × 408"),
        (neighbours.many_pdfs, "70 × PDF"),
        (neighbours.long_workbook, "202, then 100,000 rows read"),
        (neighbours.empty_objects, "422"),
        (neighbours.tendon_sweep, "202, then 45 results"),
    ],
    ids=lambda value: getattr(value, "__name__", "gets"),
)
def test_one_team_does_not_stall_another(server, scenario, expected):
    assert_no_stall(server, server.url, scenario, expected)


@pytest.mark.parametrize("scenario", [neighbours.stalled_uploads, neighbours.trickling_uploads])
def test_slow_uploads_stall_nobody_through_the_proxy(server, proxy, scenario):
    assert_no_stall(server, proxy.url, scenario, "64 × 408")


def test_the_proxy_gives_each_services_own_metrics(server, proxy):
    team = Api(proxy.url, server.team(uuid.uuid4().hex).key)
    team.get("/v1/jobs")
    own = team.get("/metrics/walls").data
    assert b'stanchion_http_requests_total{method="GET",route="/v1/jobs",status="200"} 1.0' in own
    assert b"stanchion_queue_depth" not in own
    assert b"stanchion_queue_depth" in team.get("/metrics").data
    assert team.get("/metrics/walls", Authorization=None).status == 401
