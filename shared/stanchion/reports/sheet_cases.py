"""The summary table of a batch's sheet."""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any

from stanchion.batches.plan import Plan
from stanchion.reports import text
from stanchion.reports.blocks import Block, alignment
from stanchion.reports.sheet_results import Column, cells_under, in_bands
from stanchion.reports.spreadsheets import Table

MOST_CASES = 1000
_MOST_INPUTS = 24
_MOST_VALUES = 8
_WORST_FIRST = ("error", "out_of_scope", "fail", "incomplete", "pass", None, "not_run")


def counts(result: Mapping[str, Any]) -> str:
    """A sentence with the number of cases of each outcome."""
    found = dict(result["values"])
    total = found.pop("cases")
    names = {"no_verdict": "with no verdict", "errors": "with an error"}
    parts = [f"{count:,} {names.get(kind, kind.replace('_', ' '))}" for kind, count in found.items() if count]
    return f"{total:,} case{'s' * (total != 1)}: {', '.join(parts)}."


def varying(plan: Plan, table: Table) -> Callable[[Sequence[str | int]], bool]:
    """A function that says whether an input varies between cases, or lies in a part that the cases replace."""
    paths = [
        header.split(".") for header in table.headers[table.headers.index("label") + 1 : table.headers.index("verdict")]
    ]
    whole = [list(map(str, steps)) for axis in plan.axes for steps in axis.paths]
    whole += [list(map(str, heading.steps)) for heading in plan.headings]
    if not whole:  # a listed case replaces a list, not its items
        whole = [list(takewhile(lambda step: not step.isdecimal(), path)) for path in paths]
    replaced = {tuple(path[:-1] if path[-1:] == ["type"] else path) for path in (*paths, *whole)}
    return lambda steps: any(tuple(map(str, steps[:length])) in replaced for length in range(len(steps) + 1))


def blocks(table: Table, count: int, is_labelled: bool) -> Iterator[Block]:
    """The table of cases, with the outcome before the inputs that vary. A large batch shows its worst cases.

    The labels of a sweep only repeat its inputs, so a sweep is not `is_labelled`.
    """
    at = {header: place for place, header in enumerate(table.headers)}

    def badness(row: Sequence[Any]) -> tuple[int, float]:
        verdict = row[at["verdict"]]
        utilisation = row[at["utilisation"]]
        missing = 0 if verdict in ("pass", None) else float("inf")
        return -_WORST_FIRST.index(verdict), missing if utilisation is None else utilisation

    rows = sorted(heapq.nlargest(MOST_CASES, table.rows, badness), key=lambda row: row[0] or 0)

    def columns(places: Sequence[int]) -> list[Column]:
        found = [(table.headers[place], [row[place] for row in rows]) for place in places]
        return [
            (text.plain(header.replace(".", ".\u200b")), alignment(own), cells_under(header, own))
            for header, own in found
            if any(value is not None for value in own)
        ]

    inputs = range(at["label"] + 1, at["verdict"])
    values = range(at["warnings"] + 1, len(at))
    is_analysis = all(row[at["utilisation"]] is None for row in rows)
    shown = values[:_MOST_VALUES] if is_analysis or len(values) <= _MOST_VALUES else ()
    title = text.plain(f"The {MOST_CASES:,} worst of {count:,} cases") if count > MOST_CASES else None
    note = "The spreadsheet has every case and main value. Each case's own sheet has its assumptions and working."
    note += f" These are the first {_MOST_INPUTS} of {len(inputs)} inputs." * (len(inputs) > _MOST_INPUTS)
    outcome = range(at["verdict"], at["message"])
    messages = (at["message"], at["warnings"])
    first = [*range(at["label"] + is_labelled), *outcome, *shown, *inputs[:_MOST_INPUTS]]
    yield from in_bands(title, columns(first), text.plain(note))
    rows = [row for row in rows if any(row[place] for place in messages)]
    if rows:
        yield from in_bands(text.plain("Messages and warnings"), columns([0, *messages]), None)
