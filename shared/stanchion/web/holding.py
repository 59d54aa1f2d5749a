"""What a request holds until the last byte of its answer has been sent, which is long after its view has returned."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request
from werkzeug.wsgi import ClosingIterator, FileWrapper

from stanchion.web.traffic import TRAFFIC

_HELD = "stanchion.held"
_FILE_BLOCK_BYTES = 2**18


class _LargeBlocks(FileWrapper):
    """Sends a file in large blocks, since a thread must wait for its turn again after each."""

    def __init__(self, file: IO[bytes], buffer_size: int = 0) -> None:
        super().__init__(file, _FILE_BLOCK_BYTES)


@dataclass(frozen=True)
class Holding:
    """Wraps the application. Flask's own `call_on_close` would miss the answers that are files."""

    application: WSGIApplication

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with ExitStack() as held:
            held.enter_context(TRAFFIC.busy_thread())
            environ[_HELD] = held
            environ["wsgi.file_wrapper"] = _LargeBlocks
            answer = self.application(environ, start_response)
            held.callback(getattr(answer, "close", lambda: None))
            # The generator hides the answer's own `close`, whose failure would otherwise leave everything held.
            blocks = (block for block in answer)
            return ClosingIterator(blocks, held.pop_all().close)


def hold(resource: AbstractContextManager[object]) -> None:
    """Enters the context, and leaves it when this request's answer has been sent or its client has gone."""
    held: ExitStack | None = request.environ.get(_HELD)
    if held is not None:
        held.enter_context(resource)
