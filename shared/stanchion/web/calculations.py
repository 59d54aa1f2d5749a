"""The routes that list and run calculations."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from flask import Blueprint, Response, after_this_request, g, request, url_for
from werkzeug.exceptions import BadRequest, NotFound

from stanchion import documents, registry, running
from stanchion.batches import SUFFIX, batch, intake
from stanchion.calculation import Calculation
from stanchion.isolation import light
from stanchion.jobs.database.tables import OPEN
from stanchion.jobs.queue.submit import submit
from stanchion.jobs.store.idempotency import first_job_id
from stanchion.jobs.store.team_jobs import Job, summary_of
from stanchion.web import isolated
from stanchion.web.batches import answer_job, answer_stored_job
from stanchion.web.prefer import preferences, wait_for, with_applied
from stanchion.web.requests import body_blocks
from stanchion.web.responses import answer, answer_error
from stanchion.web.state import stores, team_files, team_jobs
from stanchion.web.workbench.pages import error_page

MAX_IDEMPOTENCY_KEY = 255

_INSTANT_BYTES = 2**12
"""A smaller body is validated so quickly that its request takes no turn."""

_CATALOGUE_KEYS = ("name", "title", "standard", "description", "example")


def blueprint(calculations: Sequence[Calculation[Any]]) -> Blueprint:
    """Makes the single route and the batch route of each calculation."""
    routes = Blueprint("calculations", __name__, url_prefix="/v1")
    for calculation in calculations:
        for name in (calculation.name, calculation.name + SUFFIX):
            routes.add_url_rule(f"/{name}", name, partial(_run, name), methods=["POST"])
    routes.add_url_rule("/calculations", "catalogue", _catalogue)
    routes.app_errorhandler(NotFound)(_not_found)
    return routes


def _catalogue() -> Response:
    """Lists every installed calculation, since a proxy sends this route to only one of the services."""
    entries = [{key: getattr(item, key) for key in _CATALOGUE_KEYS} for item in registry.calculations()]
    return answer({"calculations": entries})


def _run(name: str) -> Response:
    """`name` is that of the calculation, and ends in `/batch` for a batch."""
    prefer = preferences()
    with isolated.spooled(_body()) as body:
        job = _accept(name, body, queue=prefer.respond_async, key=_idempotency_key())
    job_id = g.facts["job_id"] = job["id"]
    applied = ["respond-async"] if prefer.respond_async else []

    @after_this_request
    def locate(response: Response) -> Response:
        """The job is stored now, so even a refusal of its answer says where it is."""
        response.headers["Location"] = url_for("jobs.show", job_id=job_id)
        return response

    if prefer.wait and job["status"] in OPEN:
        job = summary_of(job)
        if wait_for(team_jobs(), job_id, prefer.wait):
            job = team_jobs().summary(job_id)
            applied.append(f"wait={prefer.wait}")
    status = 202 if job["status"] in OPEN else 200
    if prefer.is_minimal:
        response = answer(summary_of(job), status)
        applied.append("return=minimal")
    elif "result" in job:
        response = answer_job(job, status)
    else:
        response = answer_stored_job(job_id, status_while_open=202)
    if prefer.respond_async:
        response.status_code = 202
    return with_applied(response, applied)


def _accept(name: str, body: IO[bytes], *, queue: bool, key: str | None) -> Job:
    """Gives the whole job if this process could take the request, and its summary if an isolated process did."""
    if not name.endswith(SUFFIX) and body.tell() <= isolated.LIGHT_BODY_BYTES:
        body.seek(0)
        with suppress(light.Heavy):
            return light.attempt(partial(_submit, name, body, queue, key))
    return isolated.call(partial(_submit_isolated, name, queue, key), body)


def _submit_isolated(name: str, queue: bool, key: str | None) -> Job:
    return summary_of(_submit(name, request.input_stream, queue, key))


def _submit(name: str, body: IO[bytes], queue: bool, key: str | None) -> Job:
    jobs = team_jobs()
    is_batch = name.endswith(SUFFIX)
    document = intake.read(body) if is_batch else documents.read(body.read(), is_bounded=True)
    if first_id := first_job_id(jobs, key, name, document):
        return jobs.summary(first_id)
    calculation = registry.find(name.removesuffix(SUFFIX))
    prepared: running.Prepared | batch.Batch
    if is_batch:
        prepared = batch.prepare(calculation, document, _locate)
    else:
        with light.turn(jobs.team_id) if body.tell() > _INSTANT_BYTES else nullcontext():
            prepared = light.bounded(partial(running.prepare, calculation, document, _locate))
    return submit(jobs, stores().broker, prepared, queue=queue, key=key)


def _locate(table: Mapping[str, Any]) -> Path:
    """No file is read in the web process, since its size does not tell what reading it takes."""
    light.needs_isolation()
    return team_files().locate(table)


def _body() -> Iterator[bytes]:
    """The bytes are counted, since a chunked body states no length."""
    if (request.content_length or 0) > documents.MAX_BYTES:
        raise documents.TooLarge
    size = 0
    for block in body_blocks():
        if (size := size + len(block)) > documents.MAX_BYTES:
            raise documents.TooLarge
        yield block


def _idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key is not None and not (0 < len(key) <= MAX_IDEMPOTENCY_KEY and key.isascii() and key.isprintable()):
        raise BadRequest(f"Idempotency-Key must be 1 to {MAX_IDEMPOTENCY_KEY} printable ASCII characters.")
    return key


def _not_found(error: NotFound) -> Response:
    """A POST to an unknown place under /v1 is most likely a mistyped calculation."""
    if not request.path.startswith("/v1/") and request.accept_mimetypes.best == "text/html":
        return error_page(NotFound("There is no such page."))
    if request.method != "POST" or not request.path.startswith("/v1/"):
        return answer_error(NotFound("There is no such route. /docs lists them."))
    try:
        calculation = registry.find(request.path.removeprefix("/v1/").removesuffix(SUFFIX))
    except LookupError as unknown:
        return answer_error(unknown)
    return answer_error(NotFound(f"This process does not serve the {calculation.service} service."))
