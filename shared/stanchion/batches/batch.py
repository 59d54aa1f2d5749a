"""Validates a batch and cuts it into chunks. Its cases are counted here, but expanded only where they run."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice, repeat
from typing import Any

import orjson

from stanchion import running
from stanchion.batches.plan import Axis, Heading, Plan
from stanchion.batches.schedule import Schedule
from stanchion.batches.schemas import BATCH_REQUEST, MAX_CASES, too_many
from stanchion.batches.shapes import BadPath, Shape, Steps, dotted, shape_of
from stanchion.batches.spool import as_json
from stanchion.calculation import QUICK_SECONDS, Calculation
from stanchion.documents import MAX_FAULTS, Document
from stanchion.errors import InvalidInput, fault_at
from stanchion.schema import Data
from stanchion.tables import sources
from stanchion.tables.errors import BadFile
from stanchion.tables.field import unequal_lengths

CHUNK_SECONDS = 0.5
"""A lost worker costs about this time, and another job waits this long behind a batch."""

MAX_CHUNKS = 2000

_FEWEST_AT_THE_END = 100

_CASE_SECONDS = 0.001
"""Every case takes this time, in addition to its calculation's own estimate."""

_PRICED = 100
"""A batch of up to so many cases may be a quick one. Of a larger one, this many are looked at."""

_MOST_PATHS = 10_000
"""The most paths that one key of a sweep may vary together."""

Items = Callable[[], Iterable[Any]]
Faults = list[dict[str, str]]


@dataclass(frozen=True)
class Batch:
    """A valid batch of `count` cases. `items` reads the cases' own items of the `plan`, from the first."""

    calculation: Calculation[Any]
    sent: Any
    input: Data
    plan: Plan
    count: int
    items: Items
    locate: sources.Locate

    @property
    def is_quick(self) -> bool:
        """Whether the batch is small enough to be answered within its request."""
        return len(self._costs) == self.count and sum(self._costs) <= QUICK_SECONDS

    def chunks(self) -> Iterator[tuple[int, list[Any]]]:
        """Yields each chunk's first index and its items. The last chunks are short, so that workers end together."""
        full = max(1, int(CHUNK_SECONDS / max(self._costs)), math.ceil(self.count / MAX_CHUNKS))
        items = iter(self.items())
        first = 0
        while first < self.count:
            size = min(full, max(_FEWEST_AT_THE_END, (self.count - first) // 3))
            yield first, list(islice(items, size))
            first += size

    @cached_property
    def _costs(self) -> list[float]:
        """The seconds of some cases, spread over the batch. No more are estimated once the batch cannot be quick."""
        shape = shape_of(self.calculation.schema)
        costs: list[float] = []
        step = math.ceil(self.count / _PRICED)
        # A file is read from its start, so only its first rows are looked at.
        items = enumerate(islice(self.items(), _PRICED if self.plan.headings else None))
        picked = [entry for entry in items if self.plan.headings or entry[0] % step == 0]
        for index, item in [picked[-1], *picked[:-1]]:
            costs.append(_CASE_SECONDS)
            with suppress(InvalidInput):
                request = self.plan.request(next(self.plan.cases(index, [item])), shape)
                costs[-1] += running.prepare(self.calculation, request, self.locate).cost
                costs[-1] += 5e-8 * len(orjson.dumps(request))
            if sum(costs) > QUICK_SECONDS:
                break
        return costs


def prepare(calculation: Calculation[Any], request: Any, locate: sources.Locate = sources.local) -> Batch:
    """Validates a batch, or a `Document` that holds one. Raises `InvalidInput` for what is wrong with all its cases."""
    document = request if isinstance(request, Document) else Document(request)
    sent = as_json(document.value, is_parsed=document is request)
    shape = shape_of(calculation.schema)
    try:
        data = BATCH_REQUEST.validated(sent)
    except InvalidInput as invalid:
        raise InvalidInput(document.faults + invalid.errors) from None
    base = data["base"]
    faults = document.faults + [
        fault_at(("base", *at), why) for at, why in islice(shape.unknown_keys(base), MAX_FAULTS)
    ]
    try:
        plan, total, items = _cases(base, data, shape, locate)
    except InvalidInput as invalid:
        raise InvalidInput(faults + invalid.errors) from None
    if faults:
        raise InvalidInput(faults)
    if data.get("label") is None and "label" in base:
        with suppress(InvalidInput):
            data["label"] = BATCH_REQUEST.validated({"label": base["label"], "cases": [{}]})["label"]
    return Batch(calculation, sent, data, plan, total, items, locate)


def _cases(base: Data, data: Data, shape: Shape, locate: sources.Locate) -> tuple[Plan, int, Items]:
    if "cases" in data:
        return Plan(base), len(data["cases"]), lambda: data["cases"]
    if "sweep" in data:
        return _sweep(base, data["sweep"], shape)
    if "columns" in data["table"]:
        return _inline(base, data["table"]["columns"], shape)
    return _schedule(base, data["table"], shape, locate)


def _sweep(base: Data, sweep: Mapping[str, list[Any]], shape: Shape) -> tuple[Plan, int, Items]:
    total = math.prod(map(len, sweep.values()))
    if total > MAX_CASES:
        raise InvalidInput([fault_at(["sweep"], too_many(f"{total:,}" if total < 1e15 else "far more"))])
    if any(key.count(",") >= _MOST_PATHS for key in sweep):
        raise InvalidInput([fault_at(["sweep"], f"One key may name at most {_MOST_PATHS:,} paths.")])
    places, faults = _places({key: key.split(",") for key in sweep}, shape, ("sweep",))
    axes = []
    for key, paths in places.items():
        points = [value if len(paths) > 1 and isinstance(value, list) else [value] * len(paths) for value in sweep[key]]
        if (odd := next((k for k, point in enumerate(points) if len(point) != len(paths)), None)) is not None:
            faults.append(fault_at(("sweep", key, odd), f"Give {len(paths)} values, or one value for all the paths."))
        axes.append(Axis(paths, points))
    if faults:
        raise InvalidInput(faults)
    return Plan(base, axes), total, lambda: repeat(None, total)


def _inline(base: Data, columns: Mapping[str, list[Any]], shape: Shape) -> tuple[Plan, int, Items]:
    at = ("table", "columns")
    places, faults = _places({key: [key] for key in columns if not key.startswith("#")}, shape, at)
    if fault := unequal_lengths(columns):
        faults.append(fault_at(at, fault))
    if faults or not places:
        raise InvalidInput(faults or [fault_at(at, "Every column is a note.")])

    def items() -> Iterator[Any]:
        return zip(count(1), zip(*(columns[key] for key in places), strict=True), repeat(None))

    fields = [shape.find(key) for key in places]
    headings = [Heading(steps, sorted(field.kinds), unit=field.unit) for steps, field in fields]
    return Plan(base, headings=headings), len(next(iter(columns.values()))), items


def _schedule(base: Data, table: Data, shape: Shape, locate: sources.Locate) -> tuple[Plan, int, Items]:
    try:
        schedule = Schedule(locate(table), table, shape, MAX_CASES)
    except (BadFile, OSError) as error:
        detail = f"The file cannot be read: {error.strerror}." if isinstance(error, OSError) else str(error)
        raise InvalidInput([fault_at(["table"], detail)]) from None
    if not 0 < schedule.count <= MAX_CASES:
        detail = too_many("more") if schedule.count else "The schedule has headers but no rows."
        raise InvalidInput([fault_at(["table"], detail)])
    return Plan(base, headings=schedule.headings, warnings=schedule.warnings), schedule.count, schedule.items


def _places(paths: Mapping[str, list[str]], shape: Shape, at: Steps) -> tuple[dict[str, list[Steps]], Faults]:
    """Gives the places that each key names, and the faults of the keys."""
    places = {}
    faults: Faults = []
    seen: set[Steps] = set()
    for key, names in paths.items():
        if len(faults) >= MAX_FAULTS:
            break
        try:
            found = [shape.find(name)[0] for name in names]
        except BadPath as error:
            faults.append(fault_at((*at, key), str(error)))
            continue
        for steps in found:
            if steps in seen:
                faults.append(fault_at((*at, key), f"{dotted(steps)} is given twice."))
            seen.add(steps)
        places[key] = found
        del faults[MAX_FAULTS:]
    return places, faults
