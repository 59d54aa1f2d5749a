"""The routes of a team's uploaded files."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import IO, Any

from flask import Blueprint, Response, request, url_for
from werkzeug.exceptions import BadRequest
from werkzeug.sansio import multipart

from stanchion import registry
from stanchion.errors import InvalidInput, UnknownCalculation, fault_at
from stanchion.jobs.teams.limits import check_room
from stanchion.jobs.uploads.team_files import FileTooLarge
from stanchion.schema import Choice, Count, Number, Text
from stanchion.tables.field import TableField, table_field, table_fields
from stanchion.tables.files.accelerograms.record import IN_G, LONGEST_STEP_S, SHORTEST_STEP_S
from stanchion.tables.files.encodings import ENCODINGS
from stanchion.tables.files.options import Options
from stanchion.tables.measured.preview import field_problem, preview
from stanchion.web import isolated, kept
from stanchion.web.requests import Cursor, Query, body_blocks, query
from stanchion.web.responses import answer
from stanchion.web.state import stores, team, team_files

blueprint = Blueprint("files", __name__, url_prefix="/v1/files")

_FORM_BYTES = 2**20
"""Allowed beyond the file itself, for a form's boundaries and other fields."""


class _UploadQuery(Query):
    name = Text("The file's name in lists. The default is a form's own file name.", longest=255, default=None)


class _ListQuery(Query):
    limit = Count("The number of files on a page.", 1, 1000, default=50)
    cursor = Cursor(78)


class _ReadQuery(Query):
    sheet = Text("The workbook's sheet. The default is the sheet with the longest table.", longest=200, default=None)
    decimal = Choice("The decimal mark.", ".,", default=None)
    encoding = Choice("The encoding of a text file with no byte-order mark.", ENCODINGS, default=None)
    specimen = Text(
        'The specimen\'s name or its number from 1, or "all" if the file is one test.', longest=200, default=None
    )
    calculation = Text(
        "A calculation, such as fastenings/static-stiffness. `problem` is then what its run would refuse in the file.",
        longest=200,
        default=None,
    )
    field = Text(
        "The calculation's field that takes the file, such as /record. It is needed if there are several.",
        longest=200,
        default=None,
    )
    dt_s = Number("Time step, to read the file as bare accelerations.", SHORTEST_STEP_S, LONGEST_STEP_S, default=None)
    unit = Choice("Unit, to read the file as bare accelerations.", tuple(IN_G), default=None)


UPLOAD_QUERY = _UploadQuery()
LIST_QUERY = _ListQuery()
READ_QUERY = _ReadQuery()


@blueprint.post("")
def upload() -> Response:
    """Stores the body, or the one file of a multipart form."""
    limit = stores().settings.max_file_bytes
    names = [query(UPLOAD_QUERY).get("name")]
    is_form = request.mimetype == "multipart/form-data"
    least_size = (request.content_length or 0) - (_FORM_BYTES if is_form else 0)
    if least_size > limit:
        raise FileTooLarge(limit)
    check_room(team().limits, team().stored_bytes + least_size)
    received = team_files().receive(_file_of_form(names, limit) if is_form else body_blocks(), limit)
    stored = team_files().add(received, next(filter(None, names), None))
    response = answer(stored, 201)
    response.headers["Location"] = url_for("files.show", file_id=stored["id"])
    return response


@blueprint.get("")
def index() -> Response:
    asked = query(LIST_QUERY)
    files, cursor = team_files().page(asked["limit"], asked.get("cursor"))
    return answer({"files": files, "next_cursor": cursor})


@blueprint.get("/<file_id>")
def show(file_id: str) -> Response:
    """Answers with the file and how it is read."""
    asked = dict(query(READ_QUERY))
    _table_field(asked.get("calculation"), asked.get("field"))  # a faulty query is refused at once
    stored = team_files().get(file_id)
    file = kept.document(kept.entry(file_id, stored, asked), partial(_write_preview, stored, asked), is_bulk=False)
    response = isolated.response_of(file)
    response.mimetype = "application/json"
    return response


@blueprint.delete("/<file_id>")
def remove(file_id: str) -> Response:
    team_files().remove(file_id)
    kept.team_cache().forget(file_id)
    return Response(status=204)


def _write_preview(stored: Mapping[str, Any], asked: dict[str, Any], output: IO[bytes]) -> kept.FileNames:
    files = team_files()
    field = _table_field(asked.pop("calculation", None), asked.pop("field", None))
    found = {**stored, **preview(files.path(stored["id"]), Options(**asked), finds_problems=field is None)}
    if field:
        found["problem"] = field_problem(field, {"file": stored["id"], **asked}, files.locate)
    output.write(answer(found).get_data())
    return {}


def _table_field(name: str | None, place: str | None) -> TableField | None:
    """Finds the field that a preview is for. Raises `InvalidInput` if the query names none."""
    if name is None:
        if place is not None:
            raise _bad_parameter("field", 'A field belongs to a calculation. Give "calculation" too.')
        return None
    try:
        schema = registry.find(name).schema
    except UnknownCalculation as error:
        raise _bad_parameter("calculation", str(error)) from None
    fields = table_fields(schema)
    if not fields:
        raise _bad_parameter("calculation", f"{name} reads no file.")
    if place is None and len(fields) == 1:
        return next(iter(fields.values()))
    if place is None or (field := table_field(schema, place)) is None:
        raise _bad_parameter("field", f"Give one of the fields of {name} that take a file: {', '.join(fields)}.")
    return field


def _bad_parameter(name: str, detail: str) -> InvalidInput:
    return InvalidInput([fault_at([name], detail)])


def _file_of_form(names: list[str | None], limit: int) -> Iterator[bytes]:
    """Gives the content of a form's one file as it arrives. Its name is added to `names`."""
    if not (boundary := request.mimetype_params.get("boundary")):
        raise BadRequest("The multipart form's Content-Type has no boundary.")
    decoder = multipart.MultipartDecoder(boundary.encode(), 8 * _FORM_BYTES, max_parts=100)
    blocks = body_blocks()
    is_in_file = False
    size = 0
    try:
        while not isinstance(event := decoder.next_event(), multipart.Epilogue):
            if isinstance(event, multipart.NeedData):
                decoder.receive_data(block := next(blocks, None))
                if (size := size + len(block or b"")) > limit + _FORM_BYTES:
                    raise FileTooLarge(limit)
            elif isinstance(event, multipart.Field):
                is_in_file = False
            elif isinstance(event, multipart.File):
                if len(names) > 1:
                    raise BadRequest("Send one file at a time.")
                names.append("".join(filter(str.isprintable, event.filename))[-255:])
                is_in_file = True
            elif isinstance(event, multipart.Data) and is_in_file:
                yield event.data
    except ValueError:
        raise BadRequest("The multipart form is malformed or incomplete.") from None
