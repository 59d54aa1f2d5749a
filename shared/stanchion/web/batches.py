"""The routes of a batch's cases. Answers are written a block at a time, so their size costs no memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import orjson
from flask import Blueprint, Response

from stanchion.batches.schemas import MAX_CASES
from stanchion.jobs.database.tables import OPEN
from stanchion.jobs.store import long_lists
from stanchion.jobs.store.cases import STATUSES, Cases
from stanchion.jobs.store.team_jobs import Job
from stanchion.results import VERDICTS
from stanchion.schema import Choice, Count
from stanchion.web import isolated
from stanchion.web.requests import Query, case_index, query
from stanchion.web.responses import answer
from stanchion.web.state import stores, team_jobs

blueprint = Blueprint("batches", __name__, url_prefix="/v1/jobs/<job_id>")

_BLOCK_BYTES = 2**18


class CasesQuery(Query):
    status = Choice("Only cases with this status. A failed case is one with an error.", STATUSES, default=None)
    verdict = Choice("Only cases with this verdict.", VERDICTS, default=None)
    limit = Count("The number of cases on a page.", 1, 1000, default=100)
    cursor = Count("The next_cursor of the page before, or the index of a case to start at.", 0, MAX_CASES, default=0)


CASES_QUERY = CasesQuery()


@isolated.view_if_heavy
def answer_stored_job(job_id: str, status_while_open: int = 200) -> Response:
    """Answers with the whole job as it is stored now."""
    job = team_jobs().get(job_id)
    return answer_job(job, status_while_open if job["status"] in OPEN else 200)


def answer_job(job: Job, status: int = 200) -> Response:
    """A batch is stored without its result's cases and its request's long lists, which are put in here."""
    if job["case_count"] is None:
        return answer(job, status)
    database = stores().database

    def pieces() -> Iterator[bytes]:
        yield orjson.dumps({key: job[key] for key in job if key not in ("request", "input", "result")})[:-1]
        for key in ("request", "input"):
            yield f',"{key}":'.encode()
            yield from long_lists.whole(database, job["id"], orjson.dumps(job[key]))
        if job["result"] is None:
            yield b',"result":null}\n'
        else:
            yield b',"result":' + orjson.dumps(job["result"])[:-1] + b',"cases":['
            yield from _listed(Cases(database, job).in_result())
            yield b"]}}\n"

    return Response(_blocks(pieces()), status, mimetype="application/json")


@blueprint.get("/cases")
@isolated.view
def index(job_id: str) -> Response:
    """Answers with a page of cases."""
    wanted = query(CASES_QUERY)
    first = wanted.pop("cursor")
    limit = wanted.pop("limit")
    cases = _cases(job_id).in_full(first, wanted)

    def pieces() -> Iterator[bytes]:
        yield b'{"cases":['
        yield from _listed(islice(cases, limit))
        following = next(cases, None)
        yield b'],"next_cursor":' + orjson.dumps(following and str(following["index"])) + b"}\n"

    return Response(_blocks(pieces()), mimetype="application/json")


@blueprint.get("/cases/<index>")
@isolated.view
def show(job_id: str, index: str) -> Response:
    """Answers with one case, and the request that a single run of it would be sent."""
    return answer(_cases(job_id).one(case_index(index)))


def _cases(job_id: str) -> Cases:
    return Cases(stores().database, team_jobs().summary(job_id))


def _listed(items: Iterable[Any]) -> Iterator[bytes]:
    separator = b""
    for item in items:
        yield separator + orjson.dumps(item)
        separator = b","


def _blocks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    block = bytearray()
    for piece in pieces:
        block += piece
        if len(block) >= _BLOCK_BYTES:
            yield bytes(block)
            block.clear()
    yield bytes(block)
