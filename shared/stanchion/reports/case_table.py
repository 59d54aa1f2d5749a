"""A batch as one table: a row a case."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import orjson

from stanchion.batches.changes import value_at
from stanchion.batches.plan import Case, Plan
from stanchion.batches.shapes import Shape, dotted
from stanchion.batches.tally import Tally
from stanchion.errors import InvalidInput
from stanchion.reports.spreadsheets import Cell, Table

_OUTCOME = ("verdict", "utilisation", "governing", "message", "warnings")
_UNSOLVED = {"failed": "error", "cancelled": "not_run"}


def case_table(plan: Plan, shape: Shape, tally: Tally, cases: Iterable[tuple[Case, Mapping[str, Any]]]) -> Table:
    """A row for each case: its number, the inputs that vary, its outcome and its main values.

    A case that does not change an input shows the base's value. A value that has the name of an earlier column gets
    the prefix `values.`.
    """
    place = ("case", "row") if plan.headings else ("case",)
    in_schedule = {dotted(heading.steps): number for number, heading in enumerate(plan.headings)}
    paths = sorted(tally.varied, key=lambda path: in_schedule.get(path, len(in_schedule)))
    inputs = {path: _steps(path) for path in paths if path != "label"}
    headers = [*place, "label", *inputs, *_OUTCOME]
    headers += [f"values.{name}" if name in headers else name for name in tally.values]

    def rows() -> Iterator[list[Cell]]:
        for case, brief in cases:
            varied = brief["varied"]
            error = brief["error"]
            request = None
            if not inputs.keys() <= varied.keys():
                with suppress(InvalidInput):
                    request = plan.request(case, shape)
            cells = [*(brief["index"], brief["row"])[: len(place)], brief["label"]]
            cells += [varied[path] if path in varied else value_at(request, steps) for path, steps in inputs.items()]
            cells += [_UNSOLVED.get(brief["status"], brief["verdict"]), brief["utilisation"], brief["governing"]]
            cells += [error["detail"] if error else brief["reason"], " ".join(brief["warnings"]) or None]
            cells += map(brief["values"].get, tally.values)
            yield [orjson.dumps(cell).decode() if type(cell) in (list, dict) else cell for cell in cells]

    return Table("Cases", headers, rows(), frozen_columns=len(place) + 1)


def _steps(path: str) -> tuple[str | int, ...]:
    return tuple(int(step) if step.isascii() and step.isdigit() and len(step) < 9 else step for step in path.split("."))
