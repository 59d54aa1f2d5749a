"""The pages on which a calculation is picked, filled in and run."""

from itertools import groupby
from typing import Any

from flask import Blueprint, Response, g, request

from stanchion import registry
from stanchion.batches import SUFFIX
from stanchion.batches.shapes import shape_of
from stanchion.calculation import Calculation
from stanchion.errors import InvalidInput
from stanchion.jobs.database import Unavailable
from stanchion.jobs.queue.submit import submit
from stanchion.jobs.store import printed
from stanchion.jobs.store.team_jobs import Filters, NoSuchJob
from stanchion.jobs.teams.limits import OverLimit
from stanchion.web import isolated
from stanchion.web.requests import case_index
from stanchion.web.responses import problem_of
from stanchion.web.state import scratch_space, stores, team_jobs
from stanchion.web.workbench import draft, large_forms, uploads
from stanchion.web.workbench.form import Form, draft_of
from stanchion.web.workbench.history import titles
from stanchion.web.workbench.nodes import FormState
from stanchion.web.workbench.pages import go_to, page
from stanchion.web.workbench.snippets import snippets

blueprint = Blueprint("editing", __name__)


@blueprint.get("/")
def home() -> Response:
    services = [(name, list(own)) for name, own in groupby(registry.calculations(), lambda item: item.service)]
    return page("home.html", services=services, jobs=team_jobs().page(Filters(5))[0], titles=titles())


@blueprint.get("/new/<service>/<name>")
@isolated.view
def start(service: str, name: str) -> Response:
    """Opens a form with the example, with an earlier job's request, or empty."""
    calculation = registry.find(f"{service}/{name}")
    sent = {} if "empty" in request.args else calculation.example
    is_batch = False
    if job_id := request.args.get("from"):
        if (job := team_jobs().summary(job_id))["calculation"] != calculation.name:
            raise NoSuchJob
        case = case_index(request.args["case"]) if "case" in request.args else None
        sent = printed.request_of(team_jobs(), job_id, case, draft.MOST_BYTES // 2)
        if sent is None:
            raise draft.TooLarge
        is_batch = job["case_count"] is not None and case is None
    typed = draft_of(calculation, sent, is_batch=is_batch)
    form = Form(calculation, FormState(typed, example=dict(typed) if sent is calculation.example else {}))
    form.keep_file_faults()
    return _page(form)


@blueprint.post("/new/<service>/<name>")
@large_forms.view
def send(service: str, name: str) -> Response:
    """Runs a form, or shows it again after an upload or a button."""
    calculation = registry.find(f"{service}/{name}")
    state = FormState(_draft())
    action = request.form.get("do", "run")
    state.example = draft_of(calculation, calculation.example) if "example" in request.form else {}
    has_new_files = uploads.store(state)
    refused = dict(state.faults)
    if has_new_files or action not in ("run", "code"):
        state.focus = draft.act(state.draft, action) or state.focus
        (form := Form(calculation, state).without_replaced_examples()).keep_file_faults()
        form.state.faults |= refused
        return _page(form)
    form = Form(calculation, state).without_replaced_examples()
    try:
        with scratch_space():
            if (prepared := form.prepare()) is None:
                return _page(form, 422)
            if action == "code":
                return _page(form, code=snippets(calculation.name + SUFFIX * bool(form.batch), form.request))
            job = submit(team_jobs(), stores().broker, prepared, queue=False, key=None)
    except InvalidInput as invalid:
        form.report(invalid.errors)
        return _page(form, 422)
    except (OverLimit, Unavailable) as error:
        form.state.faults[""].append((why := problem_of(error))["detail"])
        return _page(form, why["status"])
    g.facts["job_id"] = job["id"]
    return go_to(f"/jobs/{job['id']}")


@blueprint.post("/new/<service>/<name>/drawing")
@large_forms.view
def drawing(service: str, name: str) -> Response:
    return page("drawing.html", drawing=_drawing(Form(registry.find(f"{service}/{name}"), FormState(_draft()))))


def _draft() -> draft.Draft:
    """The draft that was sent. The ticked boxes of one field share a key."""
    typed = {key: "; ".join(texts) for key, texts in request.form.lists() if key.startswith(("/", "batch/"))}
    if len(typed) > draft.MOST_FIELDS:
        raise draft.TooLarge
    return {key: text.replace("\r\n", "\n") for key, text in typed.items()}


def _drawing(form: Form) -> dict[str, Any] | None:
    """The sketch of the input. While there is a fault there is no sketch, because an old one would mislead."""
    if not (sketch := form.calculation.sketch):
        return None
    faults = [(at, detail) for at, details in form.state.faults.items() for detail in details if at.startswith("/")]
    if isinstance(loaded := form.loaded, InvalidInput) or faults:
        errors = loaded.errors if isinstance(loaded, InvalidInput) else []
        at, detail = [*faults, *((error["pointer"], error["detail"]) for error in errors)][0]
        return {"svg": None, "waits_for": f"{at[1:].replace('/', ' ')}: {detail}"}
    from stanchion.reports.drawing import svg

    plot = sketch(loaded)
    return {"svg": svg(plot), "title": plot.title}


def _page(form: Form, status: int = 200, *, code: dict[str, str] | None = None) -> Response:
    drawn = _drawing(form)
    root, of_batch = form.nodes()
    paths = _paths(form.calculation, form.base) if of_batch[0].more["file"] else []
    values: dict[str, Any] = {
        "is_sent": request.method == "POST",
        "root": root,
        "of_batch": of_batch,
        "drawing": drawn,
        "code": code,
        "paths": paths,
    }
    return page(
        "form.html", status, calculation=form.calculation, state=form.state, is_batch=bool(form.batch), **values
    )


def _paths(calculation: Calculation[Any], base: Any) -> list[str]:
    return list(shape_of(calculation.schema).paths(base))
