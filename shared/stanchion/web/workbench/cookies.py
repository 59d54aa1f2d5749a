"""The two cookies: who is signed in, and the token that shows a form to have come from one of our own pages."""

import hmac
import re
import secrets
from urllib.parse import urlsplit

from flask import Response, after_this_request, g, request
from werkzeug.exceptions import Forbidden

from stanchion.jobs.teams.sign_ins import SECONDS

SIGN_IN = "stanchion_sign_in"
_FORM = "stanchion_form"

_NOT_OURS = "This form did not come from this site, or cookies are off. Load the page again and resend it."


def is_secure() -> bool:
    return request.is_secure or request.headers.get("X-Forwarded-Proto", "").startswith("https")


def set_cookie(name: str, value: str, seconds: int = SECONDS["browser"]) -> None:
    @after_this_request
    def add(response: Response) -> Response:
        response.set_cookie(name, value, seconds if value else 0, secure=is_secure(), httponly=True, samesite="Lax")
        return response


def form_token() -> str:
    """It outlives a sign-in, so that a form left open can still be sent after the next."""
    if "form_token" not in g:
        known = request.cookies.get(_FORM, "")
        g.form_token = known if re.fullmatch("[0-9a-f]{32}", known) else secrets.token_hex(16)
        set_cookie(_FORM, g.form_token, 12 * SECONDS["browser"])
    return str(g.form_token)


def check_origin() -> None:
    """Refuses a form that is not from one of our pages. It reads the form, whose size must have been limited."""
    check_site()
    known = request.cookies.get(_FORM, "")
    if not hmac.compare_digest(known.encode(), request.form.get("token", "").encode()):
        raise Forbidden(_NOT_OURS)


def check_site() -> None:
    """Does the part of `check_origin` that needs only the headers.

    Another port or subdomain can set our cookies, so the browser's word on the form's origin counts too.
    """
    site = request.headers.get("Sec-Fetch-Site")
    origin = request.headers.get("Origin")
    hosts = request.host, request.headers.get("X-Forwarded-Host")
    is_ours = site == "same-origin" if site else origin is None or urlsplit(origin).netloc in hosts
    if not (is_ours and request.cookies.get(_FORM)):
        raise Forbidden(_NOT_OURS)
