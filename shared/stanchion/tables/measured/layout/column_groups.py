"""Finds specimens that stand side by side, each with the same columns."""

import re
from collections import defaultdict
from itertools import pairwise

from stanchion.tables.cells import as_text, cell_at
from stanchion.tables.columns.headers import Header
from stanchion.tables.columns.vocabulary import SENSORS, fold, mentions
from stanchion.tables.files.blocks import Block
from stanchion.tables.files.sheet import Specimen

_MARK = re.compile(r"[0-9]+|(?<![^\W\d_])[A-Z]$")
"""What tells one specimen's column from another's: digits, or a last capital that stands alone."""


def bare_name(header: Header) -> str:
    """Gives a column's name without the number or the letter of its specimen."""
    return " ".join(re.findall(r"[^\W_]+", fold(_MARK.sub(" ", header.name))))


def side_by_side(block: Block) -> list[Specimen]:
    """Lists the groups of columns, or nothing if there are not several.

    Each group has its own force and at least one other quantity. In a table with no force, each group has two
    columns under the very same names. Columns that stand only once belong to every group.
    """
    repeated = defaultdict[tuple[str, str], list[int]](list)
    for index, header in enumerate(block.headers):
        if header.title:
            repeated[bare_name(header), header.unit.kind if header.unit else ""].append(index)
    count = _count_of_groups(block, repeated)
    if count < 2:
        return []
    groups = [list[int]() for _ in range(count)]
    shared = []
    for columns in repeated.values():
        if len(columns) % count:
            shared += columns
            continue
        for place, index in enumerate(columns):
            groups[place * count // len(columns)].append(index)
    if _interleave(groups) and _are_channels_of_one_rig(block, groups):
        return []
    shared = [index for index in shared if not _joins_its_neighbours(block, index, groups)]
    return [
        Specimen(name, block.first_row, None, columns=frozenset(group), shared_columns=frozenset(shared))
        for group, name in zip(groups, _names(block, groups), strict=True)
    ]


def _count_of_groups(block: Block, repeated: dict[tuple[str, str], list[int]]) -> int:
    counts = [(kind, len(columns)) for (_, kind), columns in repeated.items()]
    if forces := [count for kind, count in counts if kind == "force"]:
        others = [count for kind, count in counts if kind not in ("force", "time", "")]
        others = others or [count for kind, count in counts if kind == "time"]
        return min(forces) if any(count % min(forces) == 0 for count in others) else 0
    if any(count == 1 for kind, count in counts if kind not in ("time", "")):
        return 0
    same_names = [
        len(columns)
        for columns in repeated.values()
        if len(columns) > 1 and len({block.headers[index].title for index in columns}) == 1
    ]
    return min(same_names) if len(same_names) > 1 else 0


def _interleave(groups: list[list[int]]) -> bool:
    return any(max(left) > min(right) for left, right in pairwise(groups))


def _are_channels_of_one_rig(block: Block, groups: list[list[int]]) -> bool:
    """`Force 1, Force 2, LVDT 1, LVDT 2` are the channels of one test, and so are `Force` and `Force 2`."""
    first, second = ([block.headers[index] for index in sorted(group)] for group in groups[:2])
    differing = [header for header, other in zip(first, second, strict=True) if header.title != other.title]
    return any(mentions(header.words, SENSORS) or not _MARK.search(header.name) for header in differing)


def _joins_its_neighbours(block: Block, index: int, groups: list[list[int]]) -> bool:
    """Adds a column that only some specimens have to the group that it stands in, if the groups do not interleave."""
    unit = block.headers[index].unit
    is_last = index > max(groups[-1]) and not (unit and unit.kind == "length")
    if _interleave(groups) or index < min(groups[0]) or is_last:
        return False
    next(group for group in reversed(groups) if min(group) < index).append(index)
    return True


def _names(block: Block, groups: list[list[int]]) -> list[str | None]:
    """Takes the nearest row above the header that has one text for each group."""
    for row in reversed(block.heading):
        texts = [{as_text(cell_at(row, index)) for index in group} - {""} for group in groups]
        if all(len(found) == 1 for found in texts):
            return [found.pop()[:200] for found in texts]
    return [None] * len(groups)
