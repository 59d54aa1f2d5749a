"""Finds records that stand for separate measurements but hold the same readings."""

from collections.abc import Iterable, Mapping

import numpy as np

from stanchion.tables import Columns, Table
from stanchion.tables.field import Measured
from stanchion_fastenings.columns import TIME


def numbered(word: str, records: Iterable[Measured]) -> dict[str, Table]:
    return {f"{word} {number}": record.table for number, record in enumerate(records, 1)}


def warning(tables: Mapping[str, Table], earlier: Mapping[str, Table] | None = None) -> dict[str, str]:
    """Compares each table with those before it, or else with the `earlier` ones. The keys name them in the message."""
    names, every = list(tables), {**(earlier or {}), **tables}
    if len(every) < 2:
        return {}
    heads, repeats = {name: next(table.chunks()) for name, table in every.items()}, []
    for index, name in enumerate(names):
        for other in names[:index] if earlier is None else earlier:
            if _start_alike(heads[name], heads[other]) and _are_equal(every[name].whole(), every[other].whole()):
                repeats.append(f"{name} repeats {other}")
                break
    message = f"The same readings count more than once: {', '.join(repeats)}. Give each measurement's own record."
    return {"duplicate_record": message} if repeats else {}


def _start_alike(one: Columns, other: Columns) -> bool:
    """Tells most records apart without joining their chunks."""
    rows = min(1000, *(len(values) for values in (*one.values(), *other.values())))
    return _are_equal(*({name: values[:rows] for name, values in head.items()} for head in (one, other)))


def _are_equal(one: Columns, other: Columns) -> bool:
    names = (one.keys() | other.keys()) - {TIME.name}
    return all(name in one and name in other and np.array_equal(one[name], other[name]) for name in names)
