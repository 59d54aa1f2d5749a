"""`columns/size`: checks every candidate, some hundreds at once, and ranks those that pass."""

import heapq
import math
from dataclasses import replace
from pathlib import Path

from stanchion.calculation import Calculation, Context, Progress, Split
from stanchion.engineering.standards import EC4
from stanchion.results import Check, Result
from stanchion.schema import Data
from stanchion_columns import check
from stanchion_columns.method.sizing import Candidate, passing_candidates
from stanchion_columns.report import corrections, figures, notes, outputs
from stanchion_columns.request.member import column_from
from stanchion_columns.request.sizing import SizeRequest, Sizing, sizing_from

PART_SECONDS = 0.5
"""The expected time of one part of a search. The workers of a server share the parts."""

_CASES_AT_ONCE = 20_000
_SECTIONS_AT_ONCE = 200


def cost(sizing: Sizing) -> float:
    """The expected time in seconds."""
    return sizing.sections * (1.5e-4 + len(sizing.concretes) * (1e-5 + 2e-6 * len(sizing.member["loads"])))


def parts(sizing: Sizing) -> int:
    """The number of parts of the search."""
    return min(math.ceil(cost(sizing) / PART_SECONDS), sizing.sections, 1000)


def search(sizing: Sizing, part: int, progress: Progress) -> Data:
    """The counts and the best candidates of one part, as plain JSON data."""
    first, last = (sizing.sections * k // parts(sizing) for k in (part, part + 1))
    cases_of_a_section = len(sizing.concretes) * len(sizing.member["loads"])
    at_once = max(1, min(_SECTIONS_AT_ONCE, _CASES_AT_ONCE // cases_of_a_section))
    impossible = 0
    passing = 0
    best: list[Candidate] = []
    for start in range(first, last, at_once):
        progress((start - first) / (last - first))
        tried = [sizing.build(number) for number in range(start, min(start + at_once, last))]
        built = [section for section in tried if section]
        candidates = passing_candidates(sizing, built) if built else []
        impossible += (len(tried) - len(built)) * len(sizing.concretes)
        passing += len(candidates)
        best = heapq.nsmallest(sizing.top, best + candidates)
    return {"impossible": impossible, "passing": passing, "best": [list(candidate) for candidate in best]}


def conclude(sizing: Sizing, found: list[Data], context: Context) -> Result:
    """Rank the best candidates of all parts, and check the first one with its working."""
    best = heapq.nsmallest(sizing.top, (Candidate(*row) for part in found for row in part["best"]))
    values = {"candidates": sizing.sections * len(sizing.concretes)}
    values |= {name: sum(part[name] for part in found) for name in ("impossible", "passing")}
    tables = {"ranking": outputs.ranking_table(sizing, best)}
    if not best:
        reason = f"None of the {values['candidates']:,} candidates passes; {values['impossible']:,} cannot be built."
        failed = Check.condition("candidates", "A candidate passes", f"{EC4} 6.7.3", reason, "fail", load=None)
        checks = [replace(failed, unbounded=True)]
        return Result(checks, values, tables, {"no_candidate": reason}, (), notes.NOT_CHECKED, extra={"best": None})
    winner = best[0]
    section = {"type": sizing.kind} | sizing.section(winner.i_profile, winner.i_size, winner.i_bars)
    request = {"section": section, "concrete": sizing.concretes[winner.i_concrete]} | sizing.member
    result = check.solve(column_from(check.CALCULATION.schema.validated(request)), context)
    return replace(result, values=values, tables=tables, extra={"best": request})


CALCULATION = Calculation(
    name="columns/size",
    title="Sizing of a composite column",
    standard=f"{EC4} 6.7.3",
    description="Checks every combination of profiles, sizes, concretes and bars, and ranks those that pass by "
    "steel, mass or cost.",
    schema=SizeRequest(),
    build=sizing_from,
    solve=Split(parts, search, conclude),
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "size.json",
    values=outputs.SIZE_VALUES,
    tables=outputs.SIZE_TABLES,
    check_keys=outputs.CHECK_KEYS,
    result_keys=outputs.SIZE_KEYS,
    main_values=outputs.main_size_values,
    answers=("best.name",),
    figures=figures.of_size,
    listings=figures.ranking,
    corrections=corrections.OF_MEMBER,
)
