"""Deadlines for slow clients, and each team's cap on requests in flight, against a real server."""

import json
import socket
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
import urllib3

import stanchion
from stanchion import registry
from stanchion.jobs.database import Database
from stanchion.jobs.teams.keys import Teams
from stanchion.settings import Settings
from stanchion.web.in_flight import THREADS, Places, TooManyInFlight
from stanchion.web.pacing import KEYLESS_THREADS
from tests.support import slow_clients
from tests.support.server import METRICS_TOKEN, Api, Server, until
from tests.support.slow_clients import answer_of, answered, begin_upload, connect, head, problem_of
from tests.support.visitor import Visitor

FORM = "application/x-www-form-urlencoded"
NO_PLACE = "urn:stanchion:problem:too-many-requests-in-flight"


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    impatient = {"STANCHION_WEB_PROCESSES": "1", "STANCHION_STALL_SECONDS": "1", "STANCHION_MAX_FILE_MB": "1"}
    patient = {"STANCHION_WEB_PROCESSES": "1", "STANCHION_STALL_SECONDS": "120"}
    folders = [tmp_path_factory.mktemp(name) for name in ("impatient", "patient")]
    with ThreadPoolExecutor(2) as pool:
        started = list(pool.map(lambda folder, env: Server(folder, env=env), folders, (impatient, patient)))
        yield started
        list(pool.map(Server.stop, started))


@pytest.fixture
def impatient(servers):
    """A server that lets a client stall for a second, and takes files of up to 1 MiB."""
    return servers[0]


@pytest.fixture
def patient(servers):
    """A server on which no deadline runs out during a test."""
    return servers[1]


@pytest.fixture
def keep():
    """Keeps a connection open until the test ends."""
    with ExitStack() as stack:
        yield stack.enter_context


def new_team(server, places=None):
    name = uuid.uuid4().hex
    team = server.team(name)
    if places:
        database = Database(Settings(server.data))
        Teams(database).set_limits(name, {"requests_in_flight": places})
        database.engine.dispose()
    return team


def busy_threads(server):
    """The scrape itself is not counted."""
    return Api(server.url, METRICS_TOKEN).metrics()["stanchion_http_busy_threads"] - 1


def large_job(team):
    """Gives the path of a job whose answer is more than the system's buffers take."""
    sweep = {"base": registry.find("columns/check").example, "sweep": {"length_m": [4] * 250}}
    answer = team.post("/v1/columns/check/batch", sweep, Prefer="wait=60")
    assert len(answer.data) > 6 * 10**6
    return answer.headers["Location"]


def test_every_kind_of_slow_request_gets_a_408(impatient, keep):
    team = new_team(impatient)
    cookies = "; ".join(f"{name}={value}" for name, value in Visitor(team.url, team.key).cookies.items())
    form = {"Content_Type": FORM, "Content_Length": 9000, "Cookie": cookies}
    beginnings = [
        b"GET /healthz HTTP/1.1\r\nX-Slow: ",
        head("POST", "/v1/columns/check", team.key, Content_Length=9000),
        head("POST", "/v1/files", team.key, Transfer_Encoding="chunked") + b"ffff\r\n",
        head("POST", "/v1/files", team.key, Content_Length=2**20) + b"1" * 10**6,
        head("POST", "/sign-in", **form),
        head("POST", f"/jobs/{'0' * 32}/cancel", **form),
    ]
    stalled = [keep(connect(team.url, beginning)) for beginning in beginnings]
    trickling = [keep(connect(team.url, beginning)) for beginning in beginnings]
    silent = keep(connect(team.url))
    slow_clients.trickle(trickling, b"1")
    for connections in (stalled, trickling):
        assert [problem_of(connection)["title"] for connection in connections[:4]] == ["Request timeout"] * 4
        pages = [answer_of(connection) for connection in connections[4:]]
        assert [(page.status, b"came too slowly" in page.data) for page in pages] == [(408, True)] * 2
        assert {connection.recv(1) for connection in connections} == {b""}
    assert silent.recv(1) == b""
    assert team.get("/v1/files").json()["files"] == []


def test_an_upload_that_is_too_large_or_breaks_off_leaves_nothing(impatient, keep):
    team = new_team(impatient)
    before = set(impatient.data.glob("files/*/*"))
    whole = b"1" * 2**20
    form, content_type = urllib3.encode_multipart_formdata({"file": ("a", whole + b"1")})
    for body, more in ((whole + b"1", {}), (iter([whole, b"1"]), {}), (form, {"Content_Type": content_type})):
        refused = team.post("/v1/files", body, **more)
        assert (refused.status, "1 MiB" in refused.json()["detail"]) == (413, True)
    connection = keep(connect(team.url, head("POST", "/v1/files", team.key, Content_Length=99) + b"1;2"))
    connection.shutdown(socket.SHUT_WR)
    assert problem_of(connection)["status"] == 400
    until(lambda: set(impatient.data.glob("files/*/*")) <= before)
    assert team.get("/v1/files").json()["files"] == []
    assert team.post("/v1/files", whole).status == 201


def test_a_slow_but_steady_upload_outlasts_the_deadline(impatient):
    def pieces():
        for _ in range(50):
            time.sleep(0.03)
            yield b"1\n" * 250

    assert new_team(impatient).post("/v1/files", pieces()).json()["size"] == 25_000


def test_an_answer_holds_its_place_until_it_is_cut_off_unread(impatient, keep):
    team = new_team(impatient, places=1)
    deaf = keep(connect(team.url, head("GET", large_job(team), team.key), receive_buffer=4096))
    until(lambda: answered([deaf]))
    stanchion.Client(team.url, team.key).upload(__file__)
    assert impatient.lines(message="An answer was cut off, because the client did not read it")
    with pytest.raises(ConnectionResetError):
        answer_of(deaf)


def test_clients_with_no_key_cannot_hold_the_threads(patient, keep):
    beginnings = [
        b"",
        b"GET /healthz HTTP/1.1\r\nX-Slow: ",
        head("POST", "/v1/files", "wrong", Content_Length=10**6),
        head("GET", "/healthz", Content_Length=10**6),
        head("GET", "/healthz", Connection="close"),
    ]
    for beginning in beginnings * (THREADS // 4):
        keep(connect(patient.url, beginning))
    until(lambda: busy_threads(patient) == 0)

    form = head("POST", "/sign-in", Content_Type=FORM, Content_Length=100, Cookie=f"stanchion_form={'0' * 32}")
    forms = [keep(connect(patient.url, form)) for _ in range(KEYLESS_THREADS + 20)]
    until(lambda: len(answered(forms)) >= 20)
    until(lambda: busy_threads(patient) <= KEYLESS_THREADS)
    assert {answer_of(connection).status for connection in answered(forms)} == {408}
    team = new_team(patient)
    assert Visitor(team.url, team.key).get("/jobs").status == 200


def test_requests_that_come_in_pieces_or_together_are_all_answered(patient, keep):
    request = head("GET", "/healthz")
    connection = keep(connect(patient.url))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for byte in request * 2 + head("GET", "/healthz", Content_Length=2):
        connection.sendall(bytes([byte]))
    together = keep(connect(patient.url, request * 2 + head("GET", "/healthz", Connection="close")))
    for own in (connection, together):
        with own.makefile("rb") as answers:
            assert answers.read().count(b'{"status":"ok"}') == 3


@pytest.mark.parametrize(("start", "status"), [(b"GET /", 414), (b"GET / HTTP/1.1\r\nX-Long: ", 431)])
def test_headers_without_end_are_refused(patient, keep, start, status):
    assert problem_of(keep(connect(patient.url, start + b"x" * 100_000)))["status"] == status


def test_teams_at_their_caps_get_429_and_leave_room_for_others(patient, keep, column, tmp_path):
    until(lambda: busy_threads(patient) == 0)
    teams = [new_team(patient) for _ in range(3)]
    visitor = Visitor(patient.url, teams[0].key)
    job_id = teams[0].post("/v1/columns/check", column).json()["id"]
    uploads = [keep(begin_upload(team.url, team.key)) for team in teams for _ in range(64)]
    until(lambda: busy_threads(patient) == len(uploads))

    other = new_team(patient)
    assert (other.post("/v1/columns/check", column).status, other.get("/healthz").status) == (200, 200)
    refused = teams[0].get("/v1/jobs")
    assert (refused.status, refused.headers["Retry-After"], refused.json()["type"]) == (429, "1", NO_PLACE)
    assert "limit of 64 requests in flight" in visitor.get("/jobs").html

    client = stanchion.Client(patient.url, teams[0].key, retry_seconds=0)
    with pytest.raises(TimeoutError):
        client.wait(job_id, timeout=0.1)
    (tmp_path / "large.csv").write_bytes(b"1\n" * 10**7)
    refusals = len(patient.lines(status=429))
    with ThreadPoolExecutor(3) as pool:
        upload = pool.submit(client.upload, tmp_path / "large.csv")
        download = pool.submit(client.download, job_id, "results.csv")
        run = pool.submit(client.run, "columns/check", column)
        until(lambda: len(patient.lines(status=429)) >= refusals + 2 and patient.lines(message="GET /v1/files"))
        for connection in uploads:
            connection.close()
    assert teams[0].get("/v1/files").json()["files"][0]["id"] == upload.result()
    assert b"buckling" in download.result()
    assert run.result()["verdict"] == "pass"
    assert len(patient.lines(message="POST /v1/files", status=429)) == 1


def test_a_burst_of_quick_checks_is_served_past_the_cap(patient, keep):
    team = new_team(patient, places=4)
    request = head("POST", "/v1/rig/wait", team.key, Content_Length=2) + b"{}"
    connections = [keep(connect(team.url, request)) for _ in range(100)]
    assert {answer_of(connection).status for connection in connections} == {200}


def test_32_long_polls_are_held_and_further_ones_are_answered_at_once(patient, keep):
    until(lambda: busy_threads(patient) == 0)
    team = new_team(patient)
    path = f"/v1/jobs/{team.start(600)}"
    polls = [keep(connect(team.url, head("GET", path, team.key, Prefer="wait=60"))) for _ in range(40)]
    until(lambda: len(answered(polls)) == 8)
    assert team.post(f"{path}/cancel").status == 200
    answers = [answer_of(connection) for connection in polls]
    held = [json.loads(answer.data)["status"] for answer in answers if "Preference-Applied" in answer.headers]
    assert held == ["cancelled"] * 32


def test_a_team_takes_at_most_half_of_the_threads_that_others_leave(keep):
    places = Places(threads=16)
    taken = []
    for team_id in range(4):
        taken.append(0)
        with pytest.raises(TooManyInFlight, match="its share"):  # noqa: PT012
            for _ in range(17):
                keep(places.place(team_id, limit=256))
                taken[-1] += 1
    assert taken == [8, 4, 2, 1]
