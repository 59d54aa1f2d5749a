"""Renders a page, under a policy that lets it load nothing from elsewhere and run no inline script."""

from pathlib import Path
from typing import Any

from flask import Response, g, request

from stanchion.reports import html, text
from stanchion.reports.naming import in_words
from stanchion.rounding import utilisation_text
from stanchion.version import __version__
from stanchion.web.responses import answer_error
from stanchion.web.workbench.cookies import form_token

_TEMPLATES = Path(__file__).with_name("templates")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
}
_HELPERS = {
    "verdict_text": text.verdict_text,
    "utilisation_text": utilisation_text,
    "printable": text.printable,
    "subscripted": text.subscripted,
    "in_words": in_words,
}


def page(template: str, status: int = 200, /, **values: Any) -> Response:
    """Renders a template with these values."""
    common = {"team": g.get("team"), "token": form_token(), "path": request.path, "version": __version__}
    body = html.environment(_TEMPLATES).get_template(template).render(**_HELPERS, **common, **values)
    return Response(body.encode(errors="replace"), status, _HEADERS, mimetype="text/html")


def go_to(path: str) -> Response:
    """Redirects the browser. The page's script follows a 204 itself, so that the page is rendered only once."""
    return Response(status=204 if request.headers.get("X-Workbench") else 303, headers={"Location": path})


def error_page(error: Exception) -> Response:
    """Shows the API's answer to an error as a page."""
    answer = answer_error(error)
    shown = page("error.html", answer.status_code, problem=answer.get_json())
    answer.set_data(shown.get_data())
    answer.headers.update(shown.headers)
    return answer


def sheet_style() -> Response:
    return Response(html.style(), mimetype="text/css", headers={"Cache-Control": "no-cache"})
