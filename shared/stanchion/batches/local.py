"""Runs a whole batch in this process."""

from collections.abc import Iterator
from typing import Any

import orjson

from stanchion.batches import chunk, entries, packing
from stanchion.batches.batch import Batch
from stanchion.batches.tally import Tally
from stanchion.calculation import Progress


def chunks(batch: Batch, progress: Progress = lambda _: None) -> Iterator[chunk.Chunk]:
    """Runs the batch's chunks one after the other."""
    for first, items in batch.chunks():

        def report(share: float, first: int = first, size: int = len(items)) -> None:
            progress((first + share * size) / batch.count)

        yield chunk.run(batch.calculation, batch.plan, batch.count, first, items, batch.locate, report)


def execute(batch: Batch) -> dict[str, Any]:
    """Runs the batch, and gives the job's `result`."""
    tallies = []
    cases: list[dict[str, Any]] = []
    for done in chunks(batch):
        tallies.append(done.tally)
        briefs = map(orjson.loads, packing.lines(done.briefs))
        if batch.count > entries.MOST_IN_FULL:
            cases += map(entries.in_short, briefs)
        else:
            cases += map(entries.in_full, briefs, map(packing.parsed, packing.lines(done.results)))
    return Tally.of(tallies).result(batch.count) | {"cases": cases}
