"""Runs a part of a request in an isolated process, with the same request, team and error handlers as here.

The web process identifies the team, receives the body and sends the answer. Both pass through temporary files, so a
slow client never holds an isolated process.
"""

import importlib
import io
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial, wraps
from tempfile import SpooledTemporaryFile, TemporaryFile
from typing import IO, Any, ParamSpec, TypeVar

from flask import Flask, Response, abort, current_app, g, request
from werkzeug.wsgi import FileWrapper

from stanchion import logs, registry
from stanchion.isolation import light
from stanchion.isolation.cache import code_digest
from stanchion.isolation.child import Handler
from stanchion.isolation.errors import NoTurn, ProcessLost
from stanchion.isolation.pool import Pool
from stanchion.isolation.process import Limits
from stanchion.jobs.database import Unavailable
from stanchion.jobs.teams.keys import Team
from stanchion.settings import Settings
from stanchion.web.in_flight import TooManyInFlight
from stanchion.web.state import scratch_space, team

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

LIGHT_BODY_BYTES = 2**16
"""A larger body is parsed only in an isolated process."""

_EXTENSION = "stanchion.isolation"
_BLOCK_BYTES = 2**18
_WARM_AFTER_SECONDS = 10


@dataclass(frozen=True)
class _Task:
    work: Callable[[IO[bytes]], Any]
    environ: dict[str, Any]
    team: Team
    facts: dict[str, Any]


@dataclass(frozen=True)
class _Head:
    """A response without its body."""

    status: int
    headers: list[tuple[str, str]]


@dataclass(frozen=True)
class _Reply:
    """Has the work's `value`, or the head of the `refusal` that an error handler has written."""

    value: Any
    refusal: _Head | None
    facts: dict[str, Any]


@dataclass(frozen=True)
class _Program:
    """Builds the web process's application again in each isolated process."""

    services: Sequence[str]
    settings: Settings

    def load(self) -> None:
        logs.set_up(self.settings.log_level)
        code_digest()
        registry.calculations(self.services)
        for module in ("stanchion.web.app", "stanchion.reports.drawing"):
            importlib.import_module(module)

    def start(self) -> Handler:
        from stanchion.web.app import create_app

        app = create_app(self.services, self.settings)
        # The web process has admitted the request, and it will log, count and compress the answer.
        app.after_request_funcs.clear()
        app.teardown_request_funcs.clear()
        return partial(_handle, app)


def set_up(app: Flask, services: Sequence[str], settings: Settings) -> None:
    """Gives the application its pool. No process starts until one is needed."""
    code_digest()  # of the code that this process has loaded, whatever is installed later
    limits = Limits(settings.isolated_seconds, settings.isolated_memory_bytes)
    app.extensions[_EXTENSION] = Pool(_Program(services, settings), settings.isolated_processes, limits)


def warm_soon(app: Flask) -> None:
    """Has the pool import the services in the background, once the server's own start is over."""
    if _EXTENSION not in app.extensions:  # the benchmarks run another application in the same kind of process
        return
    timer = threading.Timer(_WARM_AFTER_SECONDS, app.extensions[_EXTENSION].warm)
    timer.daemon = True
    timer.start()


def view(function: Callable[Arguments, Response]) -> Callable[Arguments, Response]:
    """Decorates a function of a module, so that it always answers from an isolated process. It gets no body."""

    @wraps(function)
    def isolated(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Response:
        if g.get("is_isolated"):
            return function(*args, **kwargs)
        return answer(partial(isolated, *args, **kwargs))

    return isolated


def view_if_heavy(function: Callable[Arguments, Response]) -> Callable[Arguments, Response]:
    """Decorates a function of a module, so that it starts again in an isolated process if it proves heavy."""

    @wraps(function)
    def light_first(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Response:
        if g.get("is_isolated"):
            return function(*args, **kwargs)
        try:
            return light.attempt(partial(function, *args, **kwargs))
        except light.Heavy:
            return answer(partial(light_first, *args, **kwargs))

    return light_first


def answer(respond: Callable[[], Response], body: IO[bytes] | None = None) -> Response:
    """Gives the response that `respond` makes in an isolated process, where `body` is the request's body."""
    head, file = write(partial(_write_answer, respond), body)
    return response_of(file, head.status, head.headers)


def call(function: Callable[[], Value], body: IO[bytes] | None = None) -> Value:
    """Gives what `function` returns in an isolated process. The value must be small."""
    value, file = write(partial(_without_output, function), body)
    file.close()
    return value


def write(
    work: Callable[[IO[bytes]], Value], body: IO[bytes] | None = None, *, is_bulk: bool = False
) -> tuple[Value, IO[bytes]]:
    """Calls `work` with a file in an isolated process. Gives its value and that file, which the caller closes.

    `work` and its value are pickled. If it raises an error, the request ends with the usual answer to that error.
    """
    task = _Task(work, _plain_environ(), team(), dict(g.facts))
    with ExitStack() as until_done:
        with scratch_space():
            output = until_done.enter_context(TemporaryFile())
            if body:
                body.fileno()  # moves a spooled body to the disk
                body.flush()
        reply = _ask(task, [output, body] if body else [output], is_bulk)
        output.seek(0)
        until_done.pop_all()
    g.facts.update(reply.facts)
    if reply.refusal:
        abort(response_of(output, reply.refusal.status, reply.refusal.headers))
    return reply.value, output


@contextmanager
def spooled(blocks: Iterable[bytes]) -> Iterator[IO[bytes]]:
    """Receives a body. One that is not light goes to a temporary file."""
    with SpooledTemporaryFile(LIGHT_BODY_BYTES) as file:
        for block in blocks:
            with scratch_space():
                file.write(block)
        yield file


def response_of(file: IO[bytes], status: int = 200, headers: Iterable[tuple[str, str]] = ()) -> Response:
    """Answers with the rest of a file, and closes it. A long one is sent a block at a time."""
    size = os.fstat(file.fileno()).st_size - file.tell()
    if size <= _BLOCK_BYTES:
        with file:
            return Response(file.read(), status, list(headers))
    response = Response(FileWrapper(file, _BLOCK_BYTES), status, list(headers))
    response.content_length = size
    return response


def _ask(task: _Task, files: list[IO[bytes]], is_bulk: bool) -> _Reply:
    pool: Pool = current_app.extensions[_EXTENSION]
    try:
        reply: _Reply = pool.run(task.team.id, task, files, is_bulk=is_bulk)
    except NoTurn:
        raise TooManyInFlight("This request has waited too long behind other heavy requests. Send it again.") from None
    except ProcessLost as error:
        raise Unavailable(str(error)) from error
    return reply


def _plain_environ() -> dict[str, Any]:
    """Gives the request's line and headers, without the server's objects and the way in which the body came."""
    environ = {name: value for name, value in request.environ.items() if isinstance(value, str)}
    environ.pop("HTTP_TRANSFER_ENCODING", None)
    return environ


def _handle(app: Flask, task: _Task, files: list[IO[bytes]]) -> _Reply:
    """Runs in the isolated process."""
    output = files[0]
    body = files[1] if len(files) > 1 else io.BytesIO()
    size = body.seek(0, os.SEEK_END)
    body.seek(0)
    environ = task.environ | {"wsgi.input": body, "wsgi.errors": sys.stderr, "CONTENT_LENGTH": str(size)}
    with app.request_context(environ), logs.context(**task.facts):
        g.is_isolated = True
        g.team = task.team
        g.facts = task.facts
        try:
            with scratch_space():
                value = task.work(output)
                output.flush()
        except MemoryError:
            raise
        except Exception as error:  # noqa: BLE001  # the application's own handlers answer it
            output.seek(0)
            output.truncate()
            refusal = app.make_response(app.handle_user_exception(error))
            return _Reply(None, _write_answer(lambda: refusal, output), g.facts)
        return _Reply(value, None, g.facts)


def _write_answer(respond: Callable[[], Response], output: IO[bytes]) -> _Head:
    with current_app.process_response(respond()) as response:
        output.writelines(response.iter_encoded())
        return _Head(response.status_code, list(response.headers))


def _without_output(function: Callable[[], Value], _: IO[bytes]) -> Value:
    return function()
