"""Runs some cases of a batch.

Each case has an input, a result, and a brief: the summary that lists and spreadsheets show. The three are stored
apart, so that one can be read without the others.
"""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from stanchion import running
from stanchion.answers import Problem
from stanchion.batches.changes import leaves
from stanchion.batches.entries import MOST_IN_FULL
from stanchion.batches.packing import Packer, as_line
from stanchion.batches.plan import Case, Plan
from stanchion.batches.shapes import shape_of
from stanchion.batches.tally import Tally, warnings_of
from stanchion.calculation import Calculation, Progress, all_values, part_of
from stanchion.errors import CalculationFailed, InvalidInput, StanchionError, problem
from stanchion.tables.sources import Locate
from stanchion.working import rows_of

logger = logging.getLogger(__name__)

Brief = dict[str, Any]

_FAULTS_IN_A_LINE = 5


@dataclass(frozen=True)
class Chunk:
    """The cases of a chunk that has run: their tally, and their packed briefs, inputs and results."""

    tally: Tally
    briefs: bytes
    inputs: bytes
    results: bytes

    @property
    def size(self) -> int:
        return len(self.briefs) + len(self.inputs) + len(self.results)


def run(
    calculation: Calculation[Any],
    plan: Plan,
    count: int,
    first: int,
    items: Sequence[Any],
    locate: Locate,
    progress: Progress,
    count_bytes: Callable[[int], None] = lambda _: None,
) -> Chunk:
    """Runs the `items` from the index `first` on, of a batch of `count` cases.

    `count_bytes` is told the size of each case's result. Like `progress`, it may raise to stop the chunk.
    """
    # A calculation's own `main_values` may look at the working.
    keeps_rows = count > MOST_IN_FULL and calculation.main_values is all_values
    shape = shape_of(calculation.schema)
    tally = Tally()
    briefs = Packer()
    inputs = Packer()
    results = Packer()
    tally.batch_warnings |= plan.warnings
    for place, case in enumerate(plan.cases(first, items)):
        progress(place / len(items))
        given = result = None
        line = as_line(None)
        try:
            prepared = running.prepare(calculation, plan.request(case, shape), locate)
            given = prepared.input
            result, working = running.solved(prepared, part_of(progress, place, len(items)))
            if not keeps_rows:
                result["working"] = working.as_list()
            brief = _solved(case, result, calculation)
            line = as_line((result, rows_of(working)) if keeps_rows else result)
        except InvalidInput as error:
            brief = unsolved(case, "failed", error.problem | {"detail": _in_a_line(error.errors)})
        except CalculationFailed as error:
            brief = unsolved(case, "failed", error.problem)
        except StanchionError:
            raise
        except Exception:
            logger.exception("Case %s of a batch of %s failed", case.index, calculation.name)
            why = problem(500, "Internal error", "A fault in Stanchion stopped this case. The log describes it.")
            given = result = None
            brief = unsolved(case, "failed", why)
        count_bytes(len(line))
        tally.add(brief, result)
        briefs.add(as_line(brief))
        inputs.add(as_line(given))
        results.add(line)
    return Chunk(tally, briefs.packed(), inputs.packed(), results.packed())


def unsolved(case: Case, status: str, why: Problem | None) -> Brief:
    """Makes the brief of a case that has no result."""
    where = f"Case {case.index}" if case.row is None else f"Row {case.row}"
    return {
        "index": case.index,
        "row": case.row,
        "label": case.label,
        "status": status,
        "verdict": None,
        "utilisation": None,
        "governing": None,
        "varied": case.varied,
        "error": why and why | {"detail": f"{where}: {why['detail']}"},
        "reason": None,
        "warnings": [],
        "values": {},
    }


def _solved(case: Case, result: dict[str, Any], calculation: Calculation[Any]) -> Brief:
    brief = unsolved(case, "succeeded", None) | {key: result[key] for key in ("verdict", "utilisation", "governing")}
    brief["reason"] = next((check["reason"] for check in result["checks"] if check["id"] == result["governing"]), None)
    brief["warnings"] = [warning["id"] for warning in warnings_of(result)]
    brief["values"] = dict(leaves(calculation.main_values(result)))
    return brief


def _in_a_line(errors: Sequence[Mapping[str, str]]) -> str:
    sentences = []
    for error in errors[:_FAULTS_IN_A_LINE]:
        path = error["pointer"][1:].replace("/", ".")
        sentences.append(f"{path}: {error['detail']}" if path else error["detail"])
    if len(errors) > _FAULTS_IN_A_LINE:
        sentences.append(f"And {len(errors) - _FAULTS_IN_A_LINE} more.")
    return " ".join(sentences)
