"""A single job as the tables of a spreadsheet. Numbers are in full, under the API's names."""

from collections.abc import Iterable
from typing import Any

import orjson

from stanchion.batches.changes import leaves
from stanchion.batches.shapes import dotted
from stanchion.reports.printed import Printed
from stanchion.reports.sheet_results import deviation, naming_at
from stanchion.reports.spreadsheets import Cell, Table

_LINE = ("section", "symbol", "title", "formula", "value", "unit", "clause")


def summary(printed: Printed) -> Table:
    """The job's identity, verdict and notes, as names and values."""
    job = printed.job
    result = printed.job["result"] or {}
    facts = [(key, job.get(key)) for key in ("label", "calculation", "id", "case", "created_at", "version", "status")]
    facts += [(key, result.get(key)) for key in ("verdict", "utilisation", "governing")]
    facts += [("deviation", str(deviation(item))) for item in result.get("deviations") or ()]
    facts += [("error", job["error"] and job["error"]["detail"])]
    facts += [("warning", printed.outdated_note)]
    facts += [("warning", warning["message"]) for warning in result.get("warnings", ())]
    facts += [(key, note) for key in ("assumptions", "not_checked") for note in result.get(key, ())]
    return Table("summary", ("name", "value"), [fact for fact in facts if fact[1] is not None])


def tables(printed: Printed) -> list[Table]:
    """The summary, the checks, the values, the result's tables, the inputs and the working."""
    result = printed.job["result"] or {}
    found = [summary(printed)]
    if checks := result.get("checks"):
        keys = list(dict.fromkeys(key for check in checks for key in check))
        found.append(Table("checks", keys, [_cells(map(check.get, keys)) for check in checks], 1))
    if values := result.get("values"):
        described = printed.calculation.values if printed.calculation else {}
        rows = [_cells((path, value, naming_at(path, described).unit)) for path, value in leaves(values)]
        found.append(Table("values", ("name", "value", "unit"), rows))
    for name, columns in result.get("tables", {}).items():
        found.append(Table(name, list(columns), map(_cells, zip(*columns.values(), strict=True))))
    inputs = (_cells((dotted(item.path), item.value, item.naming.unit, item.is_default)) for item in printed.inputs)
    found.append(Table("inputs", ("name", "value", "unit", "default"), inputs))
    if working := result.get("working"):
        found.append(Table("working", _LINE, ([line[key] for key in _LINE] for line in working)))
    return found


def _cells(values: Iterable[Any]) -> list[Cell]:
    return [orjson.dumps(value).decode() if type(value) in (list, dict) else value for value in values]
