"""One calculation's form in one request: from the draft to a request, and to the nodes of a page."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from stanchion import registry, running
from stanchion.batches import batch
from stanchion.calculation import Calculation
from stanchion.errors import InvalidInput, pointer
from stanchion.reports.naming import naming
from stanchion.schema import Data
from stanchion.tables import sources
from stanchion.tables.field import Measured, table_field
from stanchion.web.state import team_files
from stanchion.web.workbench import batch_part, uploads
from stanchion.web.workbench.controls import Members
from stanchion.web.workbench.draft import MOST_BYTES, MOST_FIELDS, Draft, TooLarge
from stanchion.web.workbench.nodes import FormState, Node


@cache
def controls_of(name: str) -> Members:
    """The controls of a calculation's form."""
    calculation = registry.find(name)
    return Members(calculation.request_schema, naming("request", {}), True, [calculation.example])


def draft_of(calculation: Calculation[Any], request: Any, *, is_batch: bool = False) -> Draft:
    """A draft that holds this request. Raises `TooLarge`."""
    draft: Draft = {}
    controls_of(calculation.name).fill(request.get("base", {}) if is_batch else request, "", draft)
    if is_batch:
        batch_part.fill(request, draft)
        draft |= {"/label": request["label"]} if request.get("label") else {}
    if len(draft) > MOST_FIELDS // 2 or sum(map(len, draft.values())) > MOST_BYTES // 2:
        raise TooLarge
    return draft


class Form:
    """Reads a draft as a request, and lays it out as a page."""

    def __init__(self, calculation: Calculation[Any], state: FormState) -> None:
        self.calculation = calculation
        self.state = state
        self._controls = controls_of(calculation.name)
        self._matched: dict[str, Any] = {}
        self.base = self._controls.read("", state)
        self.batch = batch_part.read(state)
        state.files = self._describe
        for at in [at for at, is_example in state.records.items() if is_example and not all(state.records.values())]:
            state.faults[at].append("This field still contains example data. Replace it with your own, or remove it.")

    def without_replaced_examples(self) -> "Form":
        """Clears the example's values that a schedule replaces, so that an empty cell cannot fall back on them."""
        if not (self.state.example and self.batch.get("table", {}).get("file")):
            return self
        try:
            headings = batch.prepare(self.calculation, self.request, team_files().locate).plan.headings
        except InvalidInput:
            return self
        for heading in headings:
            if self.state.is_example(key := pointer(heading.steps)) and key != "/label":
                self.state.draft[key] = ""
        return Form(self.calculation, replace(self.state, faults=defaultdict(list)))

    @property
    def request(self) -> Any:
        return {"base": self.base, **self.batch} if self.batch else self.base

    def prepare(self) -> running.Prepared | batch.Batch | None:
        """The valid request. It is None if there is a fault, and the state then holds all faults."""
        try:
            prepared = (batch.prepare if self.batch else running.prepare)(
                self.calculation, self.request, team_files().locate
            )
        except InvalidInput as invalid:
            self.report(invalid.errors)
            return None
        return None if self.state.faults else prepared

    def report(self, errors: Iterable[Mapping[str, str]]) -> None:
        """Adds the request's faults. A field whose text could not be read is not also reported as missing."""
        unread = set(self.state.faults)
        for error in errors:
            at = batch_part.place_of(error["pointer"], self.state) if self.batch else error["pointer"]
            if at not in unread:
                self.state.faults[at].append(error["detail"])

    @cached_property
    def loaded(self) -> Data | InvalidInput:
        """The base with its defaults. Reading it also shows which columns its files are found to have."""
        found: Data | InvalidInput
        with sources.reading_from(team_files().locate) as reading:
            try:
                found = self.calculation.schema.validated(self.base)
            except InvalidInput as invalid:
                found = invalid
        for at, table in self.state.tables.items():
            measured = next((measured for given, measured in reading.opened.values() if given is table), None)
            if isinstance(measured, Measured) and (how := measured.table.reading()):
                self._matched[at] = how["columns"]
        return found

    def keep_file_faults(self) -> None:
        """Keeps only the faults of files. A form that has not been run is unfinished, so other faults can wait."""
        if self.batch.get("table", {}).get("file"):
            self.prepare()
        if self.state.tables and isinstance(self.loaded, InvalidInput):
            places = tuple(self.state.tables)
            for error in self.loaded.errors:
                if error["pointer"].startswith(places) and error["detail"] not in self.state.faults[error["pointer"]]:
                    self.state.faults[error["pointer"]].append(error["detail"])
        for at in list(self.state.faults):
            if not at.startswith((*self.state.tables, batch_part.SCHEDULE)):
                del self.state.faults[at]

    def nodes(self) -> tuple[Node, list[Node]]:
        """The nodes of the request, and the nodes of the batch."""
        of_batch = batch_part.show(self.state)
        return self._controls.show("", self.state), of_batch

    def _describe(self, at: str, table: Mapping[str, Any], headers: tuple[str, ...]) -> dict[str, Any]:
        if at == batch_part.SCHEDULE:
            return uploads.describe(table, headers, self.calculation)
        found = uploads.describe(table, headers) | {"matched": self.loaded and self._matched.get(at)}
        if table_field(self.calculation.schema, at) and not headers and at in self.state.tables:
            is_told = bool(self.state.faults.get(at))
            found["problem"] = None if is_told else uploads.problem(self.calculation, at, self.state.tables[at])
        return found
