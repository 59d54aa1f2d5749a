"""The files that are dropped on a form: storing them, and saying how they are read."""

from collections.abc import Mapping
from dataclasses import astuple
from functools import partial
from typing import Any

from flask import request

from stanchion.batches import schedule
from stanchion.batches.shapes import shape_of
from stanchion.calculation import Calculation
from stanchion.errors import StanchionError
from stanchion.jobs.uploads.team_files import NoSuchFile
from stanchion.tables.errors import Advice, Message, Topic
from stanchion.tables.field import table_field
from stanchion.tables.files.accelerograms.record import IN_G
from stanchion.tables.files.encodings import ENCODINGS
from stanchion.tables.files.options import Options
from stanchion.tables.measured.preview import field_problem, preview
from stanchion.tables.typed import spreadsheet
from stanchion.web import kept
from stanchion.web.state import stores, team_files
from stanchion.web.workbench import draft
from stanchion.web.workbench.nodes import FormState

_UPLOAD = "@upload"


def store(state: FormState) -> bool:
    """Stores the form's uploads, and says whether there were any. A refused upload gets a fault at its place."""
    files = team_files()
    came = False
    for key, upload in request.files.items():
        if key.endswith(_UPLOAD) and upload.filename:
            came = True
            at = key.removesuffix(_UPLOAD)
            name = "".join(filter(str.isprintable, upload.filename))[-255:]
            try:
                received = files.receive(
                    iter(partial(upload.stream.read, 2**18), b""), stores().settings.max_file_bytes
                )
                file_id = files.add(received, name)["id"]
            except StanchionError as error:
                state.faults[at].append(f"{name} was not stored. {str(error).partition(': send')[0]}")
                continue
            draft.forget_file(state.draft, at)
            state.draft[f"{at}@file"] = file_id
            state.focus = at
    return came


def describe(
    table: Mapping[str, Any], headers: tuple[str, ...], schedule_of: Calculation[Any] | None = None
) -> dict[str, Any]:
    """Describes a file as `GET /v1/files/<id>` does, as a typed table if it has `headers`, or as a schedule."""
    encoding = table.get("encoding") if table.get("encoding") in ENCODINGS else None
    options = Options(
        table.get("sheet"),
        encoding,
        table.get("decimal") if table.get("decimal") in (".", ",") else None,
        table.get("specimen"),
        dt_s=table.get("dt_s") if isinstance(table.get("dt_s"), int | float) else None,
        unit=table.get("unit") if table.get("unit") in IN_G else None,
    )
    try:
        file = team_files().get(table["file"])
        entry = kept.entry(file["id"], "form preview", astuple(options), headers, schedule_of and schedule_of.name)
        found: dict[str, Any] = kept.value(entry, partial(_read, file["id"], options, headers, schedule_of))
    except NoSuchFile:
        return {"name": "A file that has been removed", "is_gone": True, "columns": [], "matched": None}
    found["problem"] = _from_json(found["problem"])
    return {**file, "is_gone": False, "matched": None, "encodings": ENCODINGS, **found}


def problem(calculation: Calculation[Any], at: str, table: Mapping[str, Any]) -> str | None:
    """Says what a run would refuse in the measured table at a place in the form, also far down in a long file."""
    field = table_field(calculation.schema, at)
    if field is None:
        return None
    files = team_files()
    try:
        entry = kept.entry(files.get(table["file"])["id"], "form problem", calculation.name, at, table)
        found = kept.value(entry, lambda: _as_json(field_problem(field, table, lambda _: files.path(table["file"]))))
    except NoSuchFile:
        return None
    return _from_json(found)


def _read(
    file_id: str, options: Options, headers: tuple[str, ...], schedule_of: Calculation[Any] | None
) -> Mapping[str, Any]:
    path = team_files().path(file_id)
    if schedule_of is not None:
        found = schedule.preview(path, options, shape_of(schedule_of.schema))
    elif headers:
        found = spreadsheet.preview(path, options, headers)
    else:
        found = preview(path, options, finds_problems=False)
    return found | {"problem": _as_json(found["problem"])}


def _as_json(problem: str | None) -> list[str | list[str]]:
    """Gives a problem by its parts, so that its advice keeps its topic in the cache."""
    return [part if isinstance(part, str) else [part.topic.value, part.words] for part in Message(problem or "").parts]


def _from_json(parts: list[str | list[str]]) -> str | None:
    return Message(*(part if isinstance(part, str) else Advice(Topic(part[0]), part[1]) for part in parts)) or None
