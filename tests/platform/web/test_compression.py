"""gzip for large answers."""

import gzip
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import stanchion
from tests.support.slow_clients import answer_of, connect, head
from tests.support.visitor import Visitor


def get(api, path, accepted="gzip", **headers):
    """Gives the answer as it was sent, not unpacked."""
    with connect(api.url, head("GET", path, api.key, Accept_Encoding=accepted, **headers)) as connection:
        return answer_of(connection)


@pytest.mark.parametrize(
    ("accepted", "is_compressed"),
    [
        ("gzip, deflate, br", True),
        ("GZIP;q=0.1", True),
        ("*", True),
        ("identity;q=0.5, gzip", True),
        ("", False),
        ("br", False),
        ("gzip;q=0", False),
        ("*, gzip;q=0", False),
        ("gzip;q=0.5, identity", False),
    ],
)
def test_the_weights_of_accept_encoding_decide(api, accepted, is_compressed):
    """The rules are those of RFC 9110, 12.5.3."""
    answer = get(api, "/v1/calculations", accepted)
    assert answer.headers["Vary"] == "Accept-Encoding"
    assert answer.headers["Content-Encoding"] == ("gzip" if is_compressed else None)
    assert int(answer.headers["Content-Length"]) == len(answer.data)
    assert json.loads(gzip.decompress(answer.data) if is_compressed else answer.data)["calculations"]


def test_streamed_answers_and_files_unpack_to_the_plain_ones(api, column):
    job = api.post("/v1/columns/check/batch", {"base": column, "cases": [{}] * 20}, Prefer="wait=60").headers[
        "Location"
    ]
    for path in (job, f"{job}/cases", f"{job}/results.csv", f"{job}/report.html", "/static/workbench.css"):
        plain = get(api, path, "identity").data
        packed = get(api, path).data
        assert gzip.decompress(packed) == plain
        assert len(packed) < len(plain) / 2
    for path in ("/healthz", f"{job}/results.xlsx"):
        assert get(api, path).headers["Content-Encoding"] is None


def test_a_static_file_can_still_be_revalidated_and_read_in_part(api):
    tag = get(api, "/static/workbench.css").headers["ETag"]
    assert tag.startswith("W/")
    assert get(api, "/static/workbench.css", If_None_Match=tag).status == 304
    part = get(api, "/static/workbench.css", Range="bytes=0-2999")
    assert (part.status, len(part.data), part.headers["Content-Encoding"]) == (206, 3000, None)


def test_a_page_with_the_form_token_is_not_compressed(api, column):
    job_id = api.post("/v1/columns/check", column).json()["id"]
    visitor = Visitor(api.url, api.key)
    for path in ("/jobs?label=guess", f"/jobs/{job_id}", f"/jobs/{job_id}/report.html"):
        page = visitor.get(path, Accept_Encoding="gzip")
        assert (page.status, len(page.html) > 2048) == (200, True)
        assert ("Content-Encoding" in page.headers) != (visitor.cookies["stanchion_form"] in page.html)


def test_the_client_asks_for_gzip_and_unpacks_it():
    class Echo(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            self.wfile.write(gzip.compress(self.headers["Accept-Encoding"].encode()))

    with HTTPServer(("127.0.0.1", 0), Echo) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        client = stanchion.Client(f"http://127.0.0.1:{server.server_port}", "key")
        assert client.download("1", "results.csv") == b"gzip"
