"""A job as its documents see it, whether it is stored on a server or has just run in this process."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import orjson

from stanchion import registry
from stanchion.batches.plan import Plan
from stanchion.calculation import Calculation, Correction
from stanchion.errors import UnknownCalculation
from stanchion.figures import Plot
from stanchion.reports import sheet_inputs, sheet_working, sweep_figures
from stanchion.reports.naming import titles_in
from stanchion.reports.spreadsheets import Table
from stanchion.reports.text import Text
from stanchion.schema.base import JsonSchema
from stanchion.version import __version__

logger = logging.getLogger(__name__)


def drawn(name: str, plot: Plot) -> str:
    """Draws a job's figure as SVG. matplotlib is slow to import, so it is loaded only now."""
    from stanchion.reports.drawing import svg

    return svg(plot)


@dataclass(frozen=True)
class BatchCases:
    """The cases of a batch. `table` reads a row for each case, and `solved` reads each case's input and result."""

    plan: Plan
    table: Callable[[], Table]
    solved: Callable[[], Iterator[tuple[Any, Any]]]


@dataclass(frozen=True)
class Printed:
    """A job to be printed. `job` has the API's keys.

    Its `id` is None if the job is not stored. It has the key `case` if it is one case of a batch.
    """

    job: Mapping[str, Any]
    cases: BatchCases | None = None
    file_name: Callable[[str], str | None] = lambda _: None
    draw: Callable[[str, Plot], str] = drawn

    @classmethod
    def local(cls, name: str, request: Any, given: Any, result: Any, cases: BatchCases | None = None) -> "Printed":
        """A job that has just run in this process. `given` is its input with the defaults."""
        job = {"id": None, "calculation": name, "label": given.get("label"), "status": "succeeded", "error": None}
        job |= {"version": __version__, "created_at": datetime.now(UTC).isoformat()}
        documents = {"request": request, "input": None if cases else given, "result": result}
        return cls(job | orjson.loads(orjson.dumps(documents)), cases)

    @cached_property
    def calculation(self) -> Calculation[Any] | None:
        """The job's calculation. It is None if the service is no longer installed."""
        try:
            return registry.find(self.job["calculation"])
        except UnknownCalculation:
            return None

    @cached_property
    def corrections(self) -> list[Correction]:
        """What has been corrected in the calculation since this result was computed."""
        if not (self.calculation and self.job["result"]):
            return []
        return self.calculation.corrections_since(self.job["version"])

    @cached_property
    def outdated_note(self) -> str | None:
        if not self.corrections:
            return None
        return (
            f"Stanchion {self.job['version']} computed this result, and the calculation has been corrected since. "
            "Run the job again before you rely on it."
        )

    @cached_property
    def wrong_lines(self) -> list[Text]:
        """A sentence for each line of the working whose formula does not give its value."""
        return sheet_working.wrong_lines((self.job["result"] or {}).get("working") or ())

    @cached_property
    def schema(self) -> JsonSchema:
        return self.calculation.request_schema if self.calculation else {}

    @cached_property
    def input_titles(self) -> dict[str, str]:
        return titles_in(self.schema)

    @cached_property
    def titles(self) -> dict[str, str]:
        """The titles of the options that a request lists, such as models. A result names its groups by them."""
        return titles_in(self.schema, listed_only=True)

    @cached_property
    def inputs(self) -> list[sheet_inputs.Entry]:
        if not isinstance(given := self.job["input"] or self.job["request"], dict):
            return []
        entries = sheet_inputs.entries(given, self.job["request"], self.schema)
        return [sheet_inputs.in_words(entry, self.file_name) for entry in entries]

    @cached_property
    def plots(self) -> Mapping[str, Plot] | None:
        """The job's figures. It is None if they could not be made, so that the rest of the sheet is still printed."""
        if not (self.calculation and self.job["result"]):
            return {}
        try:
            if self.cases:
                return sweep_figures.plots(self.calculation, self.cases.plan, self.cases.table, self.cases.solved)
            return self.calculation.figures(self.job["input"], self.job["result"])
        except (ArithmeticError, LookupError, TypeError, ValueError):
            logger.exception("The figures of a job of %s cannot be made", self.calculation.name)
            return None
