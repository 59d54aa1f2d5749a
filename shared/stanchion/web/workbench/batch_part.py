"""The part of a form that makes a batch of it: a schedule in a file, or cases or a sweep as JSON."""

import re
from collections.abc import Mapping
from typing import Any

from stanchion.batches import FORMS
from stanchion.reports.naming import naming
from stanchion.web.workbench.draft import Draft
from stanchion.web.workbench.fields import ABSENT, Field
from stanchion.web.workbench.nodes import FormState, Node
from stanchion.web.workbench.table_field import fill_file, read_file, show_file

SCHEDULE = "batch/table"
LISTED = "batch/listed"
_IGNORED = "-"

_EXPLAINED = 'For example, {"sweep": {"dotted.path": [1, 2, 3]}} or {"cases": [{…}, {…}]}.'
_LISTED = Field({}, naming("sweep_or_cases", {"description": _EXPLAINED}), False)


def fill(request: Mapping[str, Any], draft: Draft) -> None:
    """Writes a batch into the draft. A table that names its columns by header is written as JSON."""
    own = {form: request[form] for form in FORMS if form in request}
    if own.get("table", {}).keys() & {"file"} and not own["table"].keys() & {"map", "ignore"}:
        fill_file(own["table"], SCHEDULE, draft)
    elif "file" in own.get("table", {}) and _is_by_number(table := own["table"]):
        fill_file(table, SCHEDULE, draft)
        draft |= {f"{SCHEDULE}@path {number}": _IGNORED for number in table.get("ignore", ())}
        for path, entry in table.get("map", {}).items():
            draft[f"{SCHEDULE}@path {entry['column']}"] = path
            draft[f"{SCHEDULE}@unit {entry['column']}"] = entry.get("unit") or ""
    else:
        _LISTED.fill(own, LISTED, draft)


def _is_by_number(table: Mapping[str, Any]) -> bool:
    columns = [*table.get("ignore", ()), *(entry["column"] for entry in table.get("map", {}).values())]
    return all(type(column) is int for column in columns) and len(set(columns)) == len(columns)


def read(state: FormState) -> dict[str, Any]:
    """The batch's keys other than `base`. There are none if the form is not a batch."""
    if not (table := read_file(SCHEDULE, state)):
        listed = _LISTED.read(LISTED, state)
        if listed is not ABSENT and not (isinstance(listed, dict) and listed and listed.keys() <= set(FORMS)):
            state.faults[LISTED].append('Give an object with one of "sweep", "cases" and "table".')
            return {}
        return {} if listed is ABSENT else listed
    if state.text(LISTED):
        state.faults[LISTED].append(
            "A batch cannot have both a schedule and JSON. Clear this field, or remove the file."
        )
    for key in list(state.draft):
        if found := re.fullmatch(f"{SCHEDULE}@path ([0-9]{{1,4}})", key):
            number = int(found[1])
            path = state.text(key)
            unit = state.text(f"{SCHEDULE}@unit {found[1]}")
            if path == _IGNORED:
                table.setdefault("ignore", []).append(number)
            elif path in table.get("map", ()):
                state.faults[SCHEDULE].append(f"Two columns are given for {path[:80]}.")
            elif path:
                table.setdefault("map", {})[path] = {"column": number} | ({"unit": unit} if unit else {})
            elif unit:
                state.faults[SCHEDULE].append(f"Choose the field of column {number} that the unit {unit[:40]} is for.")
    return {"table": table}


def place_of(pointer: str, state: FormState) -> str:
    """The place in the form at which a fault of the batch is shown."""
    if pointer.startswith(("/base/", "/label")):
        return pointer.removeprefix("/base")
    return SCHEDULE + pointer.removeprefix("/table") if read_file(SCHEDULE, state) else LISTED + pointer


def show(state: FormState) -> list[Node]:
    """The nodes of the schedule and of the JSON field."""
    schedule = Node("schedule", SCHEDULE, naming("schedule", {}))
    if file := show_file(schedule, state):
        schedule.more["map"] = [
            column | {key: state.show(f"{SCHEDULE}@{key} {column['number']}") for key in ("path", "unit")}
            for column in file["columns"]
        ]
    return [state.settle(schedule), _LISTED.show(LISTED, state)]
