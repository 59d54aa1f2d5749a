"""Signing in with a team's key or a printed link, and out again."""

import re

from flask import Blueprint, Response, request

from stanchion.jobs.teams.sign_ins import SignIns
from stanchion.web.state import admit, stores
from stanchion.web.workbench import cookies, large_forms
from stanchion.web.workbench.pages import go_to, page

blueprint = Blueprint("sign_in", __name__)

_OWN_PATH = re.compile(r"/(?!/)[\w/.?=&%+-]{0,2000}", re.ASCII)
_SPENT = "This link has been used, or is over a day old. Enter the team's key, or ask for a new link."


def require_team() -> Response | None:
    """Admits the team of a signed-in browser. Any other browser gets the sign-in page."""
    token = request.cookies.get(cookies.SIGN_IN)
    if not (team := token and _sign_ins().team_of(token)):
        wanted = request.full_path.rstrip("?") if request.method == "GET" else "/"
        return _page(200 if request.path == "/" else 401, wanted)
    admit(team)
    if request.method == "POST" and not large_forms.is_expected():
        _small_form()
    return None


@blueprint.get("/sign-in")
def show() -> Response:
    """A link signs in at once only if it was typed or opened from a terminal: no page or mail scanner can use it."""
    if not (link := request.args.get("link")):
        return _page(200)
    if request.method == "GET" and request.headers.get("Sec-Fetch-Site") == "none":
        return _enter(_sign_ins().with_link(link), "/") or _page(401, fault=_SPENT)
    if team := _sign_ins().team_of(link, "link"):
        return page("sign_in.html", link=link, link_team=team.name, wanted="/", fault="")
    return _page(401, fault=_SPENT)


@blueprint.post("/sign-in")
def enter() -> Response:
    _small_form()
    wanted = request.form.get("wanted", "/")
    if link := request.form.get("link"):
        return _enter(_sign_ins().with_link(link), wanted) or _page(401, wanted, _SPENT)
    token = _sign_ins().with_key(request.form.get("key", "").strip())
    return _enter(token, wanted) or _page(401, wanted, "This key is unknown or revoked.")


@blueprint.post("/sign-out")
def leave() -> Response:
    _small_form()
    if (token := request.cookies.get(cookies.SIGN_IN)) and _sign_ins().team_of(token):
        _sign_ins().end(token)
    cookies.set_cookie(cookies.SIGN_IN, "")
    return go_to("/")


def _small_form() -> None:
    request.max_content_length = 2**14
    cookies.check_origin()


def _enter(token: str | None, wanted: str) -> Response | None:
    if token is None:
        return None
    cookies.set_cookie(cookies.SIGN_IN, token)
    return go_to(wanted if _OWN_PATH.fullmatch(wanted) else "/")


def _page(status: int, wanted: str = "/", fault: str = "") -> Response:
    return page("sign_in.html", status, link=None, wanted=wanted, fault=fault)


def _sign_ins() -> SignIns:
    return SignIns(stores().database)
