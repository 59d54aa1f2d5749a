"""The routes of a job's sheet, spreadsheets and figures. A batch has them, and so has each of its cases."""

from dataclasses import dataclass, replace
from functools import partial
from typing import IO

import orjson
from flask import Blueprint, Response, request

from stanchion.figures import Plot
from stanchion.isolation.cache import Entry
from stanchion.jobs.database.tables import OPEN
from stanchion.jobs.store.printed import NotEnded, printed
from stanchion.reports import formats, html
from stanchion.reports.printed import Printed, drawn
from stanchion.schema import Text
from stanchion.web import isolated, kept
from stanchion.web.requests import Query, case_index, query
from stanchion.web.state import team_files, team_jobs

blueprint = Blueprint("documents", __name__)

_PLAIN_BYTES = "application/octet-stream"
_FIGURE_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class _CsvQuery(Query):
    table = Text("Only this table, such as checks, with no title above its headers.", longest=200, default=None)


CSV_QUERY = _CsvQuery()


@dataclass(frozen=True)
class Subject:
    """A job, or one case of a batch, whose documents can be made. `state` changes if a restored job is run again."""

    job_id: str
    case: int | None
    state: tuple[str | None, ...]

    @classmethod
    def find(cls, job_id: str, index: str | None) -> "Subject":
        """Looks the job up as the request's team. Raises `NoSuchJob` or `NotEnded`."""
        job = team_jobs().summary(job_id)
        if index is None and job["status"] in OPEN:
            raise NotEnded
        case = None if index is None else case_index(index)
        return cls(job["id"], case, (job["status"], job["version"], job["started_at"], job["ended_at"]))

    @property
    def stem(self) -> str:
        """Names it in the name of a download."""
        return self.job_id if self.case is None else f"{self.job_id}-{self.case}"

    def entry(self, *key: object) -> Entry:
        """Gives the place of one of its documents in the team's cache."""
        return kept.entry(self.job_id, self.case, self.state, *key)

    def printed(self) -> Printed:
        """Loads the whole job, which is for an isolated process. Its sheets and pages share each drawn figure."""
        return replace(printed(team_jobs(), team_files(), self.job_id, self.case), draw=self._draw)

    def _draw(self, name: str, plot: Plot) -> str:
        return str(kept.value(self.entry("drawing", name), partial(drawn, name, plot)))


@blueprint.get("/<job_id>/report.<any(html, pdf):sheet_kind>")
@blueprint.get("/<job_id>/cases/<index>/report.<any(html, pdf):sheet_kind>")
def report(job_id: str, sheet_kind: str, index: str | None = None) -> Response:
    """Answers with the calculation sheet."""
    subject = Subject.find(job_id, index)
    response = _document(subject, sheet_kind, formats.MEDIA_TYPES[sheet_kind])
    response.headers["Content-Disposition"] = f'inline; filename="report-{subject.stem}.{sheet_kind}"'
    if sheet_kind == "html":
        response.headers["Content-Security-Policy"] = html.policy()
    return response


@blueprint.get("/<job_id>/results.<any(csv, xlsx):kind>")
@blueprint.get("/<job_id>/cases/<index>/results.<any(csv, xlsx):kind>")
def results(job_id: str, kind: str, index: str | None = None) -> Response:
    """Answers with the result's tables as a spreadsheet."""
    subject = Subject.find(job_id, index)
    table = query(CSV_QUERY).get("table") if kind == "csv" else None
    response = _document(subject, kind, formats.MEDIA_TYPES[kind], table)
    response.headers["Content-Disposition"] = f'attachment; filename="results-{subject.stem}.{kind}"'
    return response


@blueprint.get("/<job_id>/figures")
@blueprint.get("/<job_id>/cases/<index>/figures")
def figures(job_id: str, index: str | None = None) -> Response:
    """Lists the names and titles of the figures."""
    return _document(Subject.find(job_id, index), "figures", "application/json")


@blueprint.get("/<job_id>/figures/<figure>.svg")
@blueprint.get("/<job_id>/cases/<index>/figures/<figure>.svg")
def figure(job_id: str, figure: str, index: str | None = None) -> Response:
    """Answers with one figure."""
    response = _document(Subject.find(job_id, index), "svg", "image/svg+xml", figure)
    response.headers["Content-Security-Policy"] = _FIGURE_POLICY
    return response


@blueprint.after_request
def _as_plain_bytes(response: Response) -> Response:
    """Some generated clients know only one binary media type. They get the same bytes under that type."""
    own_type = response.mimetype or ""
    if response.status_code == 200 and own_type != "application/json" and not own_type.startswith("text/"):
        response.vary.add("Accept")
        if request.accept_mimetypes[_PLAIN_BYTES] > request.accept_mimetypes[own_type]:
            response.content_type = _PLAIN_BYTES
    return response


def _document(subject: Subject, kind: str, media_type: str, part: str | None = None) -> Response:
    """`part` names one table of a CSV file, or one figure."""
    file = kept.document(subject.entry(kind, part), partial(_write, subject, kind, part), is_bulk=True)
    response = isolated.response_of(file)
    response.mimetype = media_type
    return response


def _write(subject: Subject, kind: str, part: str | None, file: IO[bytes]) -> kept.FileNames:
    names: dict[str, str | None] = {}

    def file_name(file_id: str) -> str | None:
        return names.setdefault(file_id, team_files().name_of(file_id))

    job = replace(subject.printed(), file_name=file_name)
    if kind == "figures":
        listed = [{"name": name, "title": plot.title} for name, plot in (job.plots or {}).items()]
        file.write(orjson.dumps({"figures": listed}, option=orjson.OPT_APPEND_NEWLINE))
    elif kind == "svg":
        file.write(formats.figure(job, part or "").encode())
    elif kind == "csv":
        file.writelines(formats.csv_blocks(job, part))
    else:
        formats.write(job, kind, file)
    return names
