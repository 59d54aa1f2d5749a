"""The control of a TABLE: pasted cells, or a file with how it was read and which column is which."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from stanchion.reports.naming import naming
from stanchion.tables.columns.wanted import NONE
from stanchion.tables.files.sheet import ALL
from stanchion.web.workbench import typed
from stanchion.web.workbench.draft import Draft
from stanchion.web.workbench.fields import ABSENT, Control
from stanchion.web.workbench.nodes import FormState, Node

_OPTIONS = ("sheet", "decimal", "encoding", "specimen", "dt_s", "unit")
_CHANNEL = re.compile(r"[^_]+_[0-9]_.*")


def fill_file(table: Mapping[str, Any], at: str, draft: Draft) -> None:
    """Writes a table's file and its reading options into the draft."""
    draft |= {f"{at}@{name}": str(table[name]) for name in ("file", *_OPTIONS) if table.get(name)}
    if isinstance(specimen := table.get("specimen"), str) and specimen != ALL:
        draft[f"{at}@specimen"] = f"={specimen}"


def read_file(at: str, state: FormState) -> dict[str, Any]:
    """The file at a place, with its reading options. The result is empty if there is no file."""
    found: dict[str, Any] = {name: text for name in ("file", *_OPTIONS) if (text := state.draft.get(f"{at}@{name}"))}
    if "dt_s" in found:
        with suppress(ValueError):  # the request's own check refuses what is no number
            found["dt_s"] = typed.number(found["dt_s"], has_commas=True)
    if "specimen" in found:
        found["specimen"] = _name_or_number(found["specimen"])
    return found if "file" in found else {}


def _name_or_number(text: str) -> str | int:
    """A form's value starts with = where it is a name, since a name may look like a number."""
    return int(text) if re.fullmatch("[0-9]{1,6}", text) else text.removeprefix("=")


def _specimen_options(file: Mapping[str, Any], chosen: str) -> list[tuple[str, str]]:
    """Lists the values and the words of the choice of a specimen, or nothing if the file has only one."""
    specimens = file.get("specimens", [])
    # Sheets that each hold one specimen are chosen as sheets.
    if len({specimen["sheet"] for specimen in specimens}) == len(specimens) and not chosen:
        specimens = []
    # A file that is too long to be searched may still need to be declared one test.
    if not (specimens or chosen or file.get("rows_estimated")):
        return []
    names = [specimen["name"] for specimen in specimens]
    options = {"": "Choose one" if specimens else "As the file shows"}
    for specimen in specimens:
        name = specimen["name"]
        value = f"={name}" if name and names.count(name) == 1 else str(specimen["number"])
        value = chosen if specimen["number"] == file["specimen"] else value
        place = f"from row {specimen['first_row']}"
        if specimen["columns"]:
            place = f"columns {', '.join(map(str, specimen['columns']))}"
        options[value] = f"{specimen['number']}: {name} ({place})" if name else f"{specimen['number']}: {place}"
    options[ALL] = "The whole file is one test"
    options.setdefault(chosen, chosen.removeprefix("="))
    return list(options.items())


def show_file(node: Node, state: FormState, headers: tuple[str, ...] = ()) -> dict[str, Any]:
    """Put the file's description into the node, and return it. `headers` are those that a typed table may have."""
    table = read_file(node.at, state)
    file = state.files(node.at, table, headers) if table else {}
    if file.get("problem"):
        file["problem"] = node.in_form_words(file["problem"])
    node.more |= {"file": file, "options": {name: state.show(f"{node.at}@{name}") for name in _OPTIONS if file}}
    node.is_used |= bool(table)
    return file


class TableControl(Control):
    """Measured or typed data, as pasted cells or as an uploaded file."""

    @property
    def _columns(self) -> dict[str, Any]:
        found: dict[str, Any] = self.schema["anyOf"][0]["properties"]["columns"]["properties"]
        return found

    def fill(self, value: Any, at: str, draft: Draft) -> None:
        if not isinstance(value, dict):
            return
        if isinstance(columns := value.get("columns"), dict) and all(type(item) is list for item in columns.values()):
            draft[f"{at}@text"] = typed.table_text(columns)
        fill_file(value, at, draft)
        for name, entry in value["map"].items() if isinstance(value.get("map"), dict) else ():
            column = entry.get("column") if isinstance(entry, dict) else None
            draft[f"{at}@map {name}"] = f"={column}" if isinstance(column, str) else typed.written(column) or NONE
            draft[f"{at}@unit {name}"] = str((isinstance(entry, dict) and entry.get("unit")) or "")
            if isinstance(entry, dict) and entry.get("measured_on"):
                draft[f"{at}@measured_on {name}"] = str(entry["measured_on"])

    def read(self, at: str, state: FormState) -> Any:
        state.visit()
        state.records[at] = state.is_example(f"{at}@text") and not read_file(at, state)
        if table := read_file(at, state):
            if entries := {name: entry for name in self._columns if (entry := self._entry(name, at, state))}:
                table["map"] = entries
            state.tables[at] = table
            return table
        try:
            text = state.draft.get(f"{at}@text", "")
            return {"columns": typed.table(text, self._columns)} if text.strip() else ABSENT
        except ValueError as error:
            state.faults[at].append(str(error))
            return ABSENT

    def _entry(self, name: str, at: str, state: FormState) -> Any:
        column = state.text(f"{at}@map {name}")
        unit = state.text(f"{at}@unit {name}")
        measured_on = state.text(f"{at}@measured_on {name}")
        if unit and not column:
            state.faults[at].append(f"Choose the column of {name} that the unit {unit[:40]} is for.")
        if measured_on and not column:
            state.faults[at].append(f"Choose the column of {name}, to say where it was measured.")
        if column in ("", NONE):
            return column
        entry = {"column": _name_or_number(column), "unit": unit, "measured_on": measured_on}
        return {key: value for key, value in entry.items() if value != "" or key == "column"}

    def show(self, at: str, state: FormState) -> Node:
        state.visit()
        node = self.node("table", at, key=f"{at}@text")
        node.more["is_measured"] = "x-typed" not in self.schema
        if file := show_file(node, state, tuple(self.schema.get("x-typed", ()))):
            has_columns = file.get("format") != "accelerogram"
            node.more["map"] = [self._choice(name, at, file, state) for name in self._columns if has_columns]
            chosen = node.more["options"]["specimen"]
            node.more["specimens"] = _specimen_options(file, chosen) if node.more["is_measured"] else []
            node.more["bare_units"] = self.schema["anyOf"][1]["properties"].get("unit", {}).get("enum", [])
        else:
            node.text = state.show(node.key)
            node.is_used = bool(node.text)
            node.more["is_example"] = state.is_example(node.key)
            node.placeholder = "\t".join(name for name in self._columns if not _CHANNEL.fullmatch(name))
        return state.settle(node)

    def _has_a_place(self, name: str) -> bool:
        """Tells whether a column is a displacement that may be a transducer's or the machine's own travel."""
        return (
            "x-typed" not in self.schema
            and any(
                _CHANNEL.fullmatch(other) and re.sub("_[0-9]_", "_", other) == re.sub("_[0-9]_", "_", name)
                for other in self._columns
            )
            and name.endswith("_mm")
        )

    def _choice(self, name: str, at: str, file: Mapping[str, Any], state: FormState) -> dict[str, Any]:
        chosen = state.show(f"{at}@map {name}")
        unit = state.show(f"{at}@unit {name}")
        found = next((item for item in file["matched"] or () if item["name"] == name), None)
        automatic = f"Found: {found['column']}" if found and not chosen else "By its header"
        if not (found or chosen or file["matched"] is None):
            is_split = any(re.sub("_[0-9]_", "_", item["name"]) == name for item in file["matched"])
            automatic = "Found as the transducers below" if is_split else "Not found"
        options = {"": automatic} | {
            str(item["number"]): f"{item['number']}: {item['header']}" for item in file["columns"]
        }
        options = (
            options | {NONE: "Not in this file"} | ({} if chosen in (*options, NONE) else {chosen: chosen.lstrip("=")})
        )
        return {
            "name": name,
            "naming": naming(name, self._columns[name]),
            "options": list(options.items()),
            "chosen": chosen,
            "unit": unit,
            "measured_on": state.show(f"{at}@measured_on {name}") if self._has_a_place(name) else None,
            "is_numeric": typed.is_numeric(self._columns[name]["items"]),
            "found_unit": (found and found["unit"]) or "",
            "is_folded": bool(_CHANNEL.fullmatch(name)) and not (found or chosen or unit),
        }
