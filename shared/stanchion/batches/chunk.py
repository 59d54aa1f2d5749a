"""Runs some cases of a batch, and reads them back.

Each case has a brief, which is what lists and spreadsheets show, and its whole input and result. The three are kept
apart as compressed JSON lines, so that one is read without the others, a line at a time.
"""

import io
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import orjson
import zstandard

from stanchion import running
from stanchion.batches.changes import leaves
from stanchion.batches.plan import Case, Plan
from stanchion.batches.shapes import shape_of
from stanchion.batches.tally import Tally
from stanchion.calculation import Calculation, Progress, part_of
from stanchion.errors import CalculationFailed, InvalidInput, Problem, StanchionError, problem
from stanchion.tables.sources import Locate

logger = logging.getLogger(__name__)

Brief = dict[str, Any]

_FAULTS_IN_A_LINE = 5


@dataclass(frozen=True)
class Chunk:
    tally: Tally
    briefs: bytes
    inputs: bytes
    results: bytes

    @property
    def size(self) -> int:
        return len(self.briefs) + len(self.inputs) + len(self.results)


class _Lines:
    def __init__(self) -> None:
        self._compressor, self._blocks = zstandard.ZstdCompressor(level=1).compressobj(), list[bytes]()

    def add(self, value: Any) -> None:
        self._blocks.append(self._compressor.compress(orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE)))

    def packed(self) -> bytes:
        return b"".join([*self._blocks, self._compressor.flush()])


def lines(packed: bytes) -> Iterator[bytes]:
    with io.BufferedReader(zstandard.ZstdDecompressor().stream_reader(packed), 2**17) as reader:
        yield from (line.rstrip(b"\n") for line in reader)


def run(
    calculation: Calculation[Any], plan: Plan, first: int, items: Sequence[Any], locate: Locate, progress: Progress
) -> Chunk:
    shape, tally, briefs, inputs, results = shape_of(calculation.schema), Tally(), _Lines(), _Lines(), _Lines()
    for place, case in enumerate(plan.cases(first, items)):
        progress(place / len(items))
        given = result = None
        try:
            prepared = running.prepare(calculation, plan.request(case, shape), locate)
            given, result = prepared.input, running.execute(prepared, part_of(progress, place, len(items)))
            brief = _solved(case, result, calculation)
        except InvalidInput as error:
            brief = unsolved(case, "failed", error.problem | {"detail": _in_a_line(error.errors)})
        except CalculationFailed as error:
            brief = unsolved(case, "failed", error.problem)
        except StanchionError:
            raise
        except Exception:
            logger.exception("Case %s of a batch of %s failed", case.index, calculation.name)
            why = problem(500, "Internal error", "A fault in Stanchion stopped this case. The log has it.")
            given, result, brief = None, None, unsolved(case, "failed", why)
        tally.add(brief, result)
        briefs.add(brief)
        inputs.add(given)
        results.add(result)
    return Chunk(tally, briefs.packed(), inputs.packed(), results.packed())


def unsolved(case: Case, status: str, why: Problem | None) -> Brief:
    """The brief of a case that has no result."""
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
    brief["warnings"] = [warning["id"] for warning in result["warnings"]]
    brief["values"] = dict(leaves(calculation.main_values(result)))
    return brief


def _in_a_line(errors: Sequence[dict[str, str]]) -> str:
    def told(some: Iterable[dict[str, str]]) -> Iterator[str]:
        for error in some:
            path = error["pointer"][1:].replace("/", ".")
            yield f"{path}: {error['detail']}" if path else error["detail"]

    more = len(errors) - _FAULTS_IN_A_LINE
    return " ".join([*told(errors[:_FAULTS_IN_A_LINE]), *[f"And {more} more."] * (more > 0)])
