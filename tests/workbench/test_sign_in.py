"""Cookies, links, and forms that come from elsewhere."""

import re
import sqlite3
from contextlib import closing

import pytest

from stanchion.jobs.teams.keys import digest_of
from tests.support.server import command
from tests.support.visitor import Visitor


def test_a_key_signs_in_with_a_cookie_that_is_not_the_key(api):
    visitor = Visitor(api.url)
    asked = visitor.get("/jobs?label=a")
    assert (asked.status, visitor.send(asked, {"key": "stn_wrong"}).faults) == (
        401,
        ["This key is unknown or revoked."],
    )
    entered = visitor.send(asked, {"key": f" {api.key}\n"})
    assert (entered.status, entered.headers["Location"]) == (303, "/jobs?label=a")
    assert re.search("HttpOnly.*SameSite=Lax", entered.headers["Set-Cookie"])
    assert api.key not in str(visitor.cookies)
    home = visitor.get("/")
    assert "Composite column check" in home.html
    assert "default-src 'none'; script-src 'self'; style-src 'self'" in home.headers["Content-Security-Policy"]
    assert visitor.get("/v1/jobs").status == 401


@pytest.mark.parametrize("wanted", ["//example.org", "/\\example.org", "https://example.org", "/\n/x"])
def test_signing_in_leads_to_no_other_site(api, wanted):
    visitor = Visitor(api.url)
    assert visitor.send(visitor.get("/"), {"key": api.key, "wanted": wanted}).headers["Location"] == "/"


def test_signing_out_or_revoking_the_key_ends_it(server, api, visitor):
    other, kept = Visitor(api.url, api.key), dict(visitor.cookies)
    visitor.post("/sign-out")
    visitor.cookies = kept
    assert (visitor.get("/jobs").status, other.get("/jobs").status) == (401, 200)
    command("keys", "revoke", api.key, "--data", server.data)
    assert other.get("/jobs").status == 401


def test_a_link_works_once_and_no_scanner_uses_it_up(server):
    path = re.search(r"Sign in +http://[^/]+(\S+)", server.output)[1]
    scanner, owner = Visitor(server.url), Visitor(server.url)
    assert "Sign in as default" in scanner.get(path).html
    assert "stanchion_sign_in" not in scanner.cookies
    assert owner.send(owner.get(path, Sec_Fetch_Site="cross-site")).status == 303
    assert (owner.get("/jobs").status, scanner.get(path, Sec_Fetch_Site="none").status) == (200, 401)
    assert server.output.count(path.partition("=")[2]) == 1


def test_an_old_link_is_refused_and_a_link_is_no_cookie(server):
    path, visitor = (
        command("keys", "link", "default", "--address", "", "--data", server.data).stdout.strip(),
        Visitor(server.url),
    )
    visitor.cookies["stanchion_sign_in"] = path.partition("=")[2]
    assert (visitor.get(path).status, visitor.get("/jobs").status) == (200, 401)
    with closing(sqlite3.connect(server.data / "stanchion.db", timeout=30)) as database, database:
        database.execute(
            "UPDATE sign_ins SET expires_at = expires_at - 86400e6 WHERE digest = ?",
            [digest_of(path.partition("=")[2])],
        )
    assert visitor.get(path).status == 401


def test_a_form_from_elsewhere_changes_nothing(api, visitor):
    path = f"/jobs/{api.post('/v1/rig/wait', {}).json()['id']}/delete"
    refused = [
        visitor.call("POST", path),
        visitor.call("POST", path, {"token": "č" * 32}),
        visitor.post(path, Sec_Fetch_Site="same-site"),
        visitor.post(path, Origin="http://127.0.0.1:1"),
        visitor.call("POST", "/sign-in", {"key": api.key}),
    ]
    assert [page.status for page in refused] == [403] * 5
    assert (visitor.post(path, Origin=api.url).status, api.get("/v1/jobs").json()["jobs"]) == (303, [])
