"""The pages of a team's jobs: the history, a job under way, its sheet, and a batch's cases."""

from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import Any
from urllib.parse import urlencode

import orjson
from flask import Blueprint, Response, g, request

from stanchion import registry, running
from stanchion.batches import SUFFIX, batch, intake
from stanchion.jobs.database.tables import OPEN, STATUSES
from stanchion.jobs.queue.submit import submit
from stanchion.jobs.store import printed
from stanchion.jobs.store.cases import Cases
from stanchion.jobs.store.team_jobs import Filters, Job
from stanchion.reports.sheet import sheet_of
from stanchion.results import VERDICTS
from stanchion.web import isolated, kept
from stanchion.web.batches import CASES_QUERY
from stanchion.web.documents import Subject
from stanchion.web.jobs import LIST_QUERY
from stanchion.web.requests import case_index, query
from stanchion.web.responses import answer
from stanchion.web.state import scratch_space, stores, team_files, team_jobs
from stanchion.web.workbench import snippets
from stanchion.web.workbench.pages import go_to, page

blueprint = Blueprint("history", __name__, url_prefix="/jobs")


def titles() -> dict[str, str]:
    return {item.name: item.title for item in registry.calculations()}


@blueprint.get("")
def index() -> Response:
    asked = _asked()
    jobs, cursor = team_jobs().page(Filters(**query(LIST_QUERY, asked)))
    choices = {"verdicts": VERDICTS, "statuses": STATUSES, "titles": titles()}
    return page("history.html", jobs=jobs, asked=asked, following=_following(asked, cursor), **choices)


@blueprint.get("/<job_id>")
@blueprint.get("/<job_id>/cases/<index>")
def show(job_id: str, index: str | None = None) -> Response:
    """Shows a job's sheet, or its progress while it is under way."""
    job = team_jobs().summary(job_id)
    if index is None and job["status"] in OPEN:
        return page("running.html", job=job, title=titles().get(job["calculation"], job["calculation"]))
    return _sheet_page(job, Subject.find(job_id, index))


@isolated.view
def _sheet_page(job: Job, subject: Subject) -> Response:
    jobs = team_jobs()
    job_id = subject.job_id
    case = subject.case
    stored = subject.printed()
    name = job["calculation"] + SUFFIX * (job["case_count"] is not None and case is None)
    code = snippets.snippets(name, sent) if (sent := printed.request_of(jobs, job_id, case, snippets.LONGEST)) else {}
    here = f"/jobs/{job_id}" + f"/cases/{case}" * (case is not None)
    shown = {"sheet": sheet_of(stored), "corrections": stored.corrections, "code": code}
    return page("job.html", job=job, case=case, here=here, can_edit=job["calculation"] in titles(), **shown)


@blueprint.post("/<job_id>/run-again")
@blueprint.post("/<job_id>/cases/<index>/run-again")
@isolated.view
def run_again(job_id: str, index: str | None = None) -> Response:
    """Submits the same request as a new job. The earlier job stays as it is."""
    jobs = team_jobs()
    job = jobs.summary(job_id)
    calculation = registry.find(job["calculation"])
    locate = team_files().locate
    prepared: running.Prepared | batch.Batch
    with scratch_space(), SpooledTemporaryFile(2**18) as file:
        if index is not None:
            sent = Cases(jobs.database, job).one(case_index(index))["request"]
            prepared = running.prepare(calculation, sent, locate)
        elif job["case_count"] is None:
            prepared = running.prepare(calculation, orjson.loads(b"".join(printed.request_text(jobs, job_id))), locate)
        else:
            file.writelines(printed.request_text(jobs, job_id))
            prepared = batch.prepare(calculation, intake.read(file), locate)
        new_id = submit(jobs, stores().broker, prepared, queue=False, key=None)["id"]
    g.facts["job_id"] = new_id
    return go_to(f"/jobs/{new_id}")


@blueprint.get("/<job_id>/progress")
def progress(job_id: str) -> Response:
    job = team_jobs().summary(job_id)
    return answer({"status": job["status"], "progress": job["progress"], "has_ended": job["status"] not in OPEN})


@blueprint.get("/<job_id>/cases")
@isolated.view
def cases(job_id: str) -> Response:
    job = team_jobs().summary(job_id)
    wanted = query(CASES_QUERY, asked := _asked())
    first = wanted.pop("cursor")
    limit = wanted.pop("limit")
    found = (case | {"result": None} for case in Cases(stores().database, job).in_full(first, wanted))
    listed = list(islice(found, limit + 1))
    following = _following(asked, listed[limit]["index"] if len(listed) > limit else None)
    return page("cases.html", job=job, cases=listed[:limit], asked=asked, following=following, verdicts=VERDICTS)


@blueprint.post("/<job_id>/cancel")
def cancel(job_id: str) -> Response:
    return go_to(f"/jobs/{team_jobs().cancel(job_id)['id']}")


@blueprint.post("/<job_id>/delete")
def remove(job_id: str) -> Response:
    team_jobs().remove(job_id)
    kept.team_cache().forget(job_id)
    return go_to("/jobs")


def _asked() -> dict[str, str]:
    """A search form sends its empty fields too."""
    return {name: text.strip() for name, text in request.args.items() if text.strip()}


def _following(asked: dict[str, str], cursor: Any) -> str | None:
    return None if cursor is None else f"?{urlencode(asked | {'cursor': cursor})}"
