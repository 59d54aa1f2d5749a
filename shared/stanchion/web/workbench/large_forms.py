"""A calculation's form, which may be large and bring files. It is parsed only in an isolated process."""

from collections.abc import Callable
from functools import partial, wraps

from flask import Response, current_app, g, request

from stanchion.web import isolated
from stanchion.web.requests import body_blocks
from stanchion.web.state import stores
from stanchion.web.workbench import cookies, draft

View = Callable[..., Response]

_views: set[View] = set()


def view(function: View) -> View:
    """Decorates the view of such a form. The form's origin is checked before the view runs."""

    @wraps(function)
    def with_form(**path: str) -> Response:
        _limit_size()
        if g.get("is_isolated"):
            cookies.check_origin()
            return function(**path)
        cookies.check_site()
        with isolated.spooled(body_blocks()) as body:
            return isolated.answer(partial(with_form, **path), body)

    _views.add(with_form)
    return with_form


def is_expected() -> bool:
    """Tells whether the request's view takes such a form, and so checks its origin by itself."""
    return current_app.view_functions[request.endpoint or ""] in _views


def _limit_size() -> None:
    has_files = request.mimetype == "multipart/form-data"
    request.max_form_parts = draft.MOST_FIELDS
    request.max_form_memory_size = draft.MOST_BYTES
    request.max_content_length = draft.MOST_BYTES + has_files * stores().settings.max_file_bytes
