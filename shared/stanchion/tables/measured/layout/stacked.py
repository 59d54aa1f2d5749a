"""Decides which of the parts of a file, one below the other, are different specimens."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from stanchion.tables.cells import Row, as_text, cell_at
from stanchion.tables.errors import BadFile
from stanchion.tables.files import clocks
from stanchion.tables.files.blocks import Block
from stanchion.tables.files.sheet import Specimen
from stanchion.tables.measured.layout import titles
from stanchion.tables.measured.layout.column_groups import bare_name
from stanchion.tables.measured.layout.parts import MOST_SPECIMENS, Part, Parts

_END = 2**62
_FEWEST_ROWS = 3
_FEWEST_ROWS_IF_RENAMED = 10
_LEAST_SHARE_IF_RENAMED = 0.2
_NEAR = 0.1
"""Of a column's range."""

_RESULT = re.compile(r"max|min|peak|break|bruch|yield|mean|mittel|\bat\b", re.IGNORECASE)


@dataclass
class Stack:
    """The specimens of a table. `doubtful` lists the first rows of blocks that were joined with no proof."""

    specimens: list[Specimen]
    doubtful: list[int] = field(default_factory=list)


def are_alike(main: Block, other: Block) -> bool:
    """Tells whether another table could be the same test on another specimen, and is not a table of results."""
    if not (main.has_names and other.has_names and other.rank[0]) or other.count < min(_FEWEST_ROWS, main.count):
        return False
    if list(map(bare_name, main.headers)) == list(map(bare_name, other.headers)):
        return True
    names = _quantities(main)
    other_names = _quantities(other)
    if other.count < max(_FEWEST_ROWS_IF_RENAMED, _LEAST_SHARE_IF_RENAMED * main.count):
        return False
    if any(_RESULT.search(name) for name, _ in set(names) ^ set(other_names)):
        return False
    shared_kinds = {kind for _, kind in set(names) & set(other_names)} - {"time"}
    same_kinds = sorted(kind for _, kind in names) == sorted(kind for _, kind in other_names)
    return len(shared_kinds) > 1 or (same_kinds and len(names) > 1)


def stack(main: Block, blocks: Iterable[Block], parts: Parts) -> Stack:
    """Finds the specimens in the table `main` and in those like it. There is at least one."""
    if by_column := _by_column(main, parts):
        return Stack(by_column)
    own = parts.of(main)
    # The tables of an MTS file are acquisitions of one test, which run side by side.
    has_rivals = titles.acquisition_time(own[0].heading) is None
    family = {id(block) for block in blocks if block is main or (has_rivals and are_alike(main, block))}
    stretches = _stretches([part for part in parts.found if id(part.block) in family and part.cause != "column"])
    verdicts = [_begins_a_specimen(before, after) for before, after in pairwise(stretches)]
    open_ones = [after.part for after, verdict in zip(stretches[1:], verdicts, strict=True) if verdict is None]
    do_all_start_afresh = all(_starts_afresh(part, own[0].first) for part in open_ones)
    groups = [stretches[:1]]
    for stretch, verdict in zip(stretches[1:], verdicts, strict=True):
        if verdict or (verdict is None and do_all_start_afresh):
            groups.append([])
        groups[-1].append(stretch)
    doubtful = [] if do_all_start_afresh else [part.first.number for part in open_ones]
    _check_count(len(groups))
    return Stack([_specimen(group, _name(group[0].part)) for group in groups], doubtful)


@dataclass(frozen=True)
class _Stretch:
    """A part with its extent. It ends above the row `stop`, and `last` is its last row of data."""

    part: Part
    stop: int
    count: int
    last: Row


def _stretches(parts: Sequence[Part]) -> list[_Stretch]:
    found = []
    following: dict[int, Part] = {}
    stop = _END
    for part in reversed(parts):
        block = part.block
        after = following.get(id(block))
        count = (after.index if after else block.count) - part.index
        last = after.before if after and after.before else block.last
        found.append(_Stretch(part, stop, count, last))
        following[id(block)] = part
        stop = part.cut
    return found[::-1]


def _by_column(main: Block, parts: Parts) -> list[Specimen]:
    if main.label_column is None:
        return []
    groups = defaultdict[str, list[_Stretch]](list)
    for stretch in _stretches(parts.of(main)):
        groups[stretch.part.label].append(stretch)
    values = [clocks.rough_number(label) for label in groups]
    # A measurement under a name such as `Probe` has fractions, and returns to values that it has had.
    has_fractions = any(value is not None and not value.is_integer() for value in values)
    is_measured = has_fractions and sum(map(len, groups.values())) > len(groups)
    if is_measured or not 1 < len(groups) <= main.count / _FEWEST_ROWS:
        return []
    if not parts.is_complete:
        raise BadFile("The rows of several specimens alternate too often. Sort the rows by their specimen.")
    return [_specimen(group, label or None) for label, group in groups.items()]


def _begins_a_specimen(before: _Stretch, after: _Stretch) -> bool | None:
    """Gives None if neither a clock nor a title tells."""
    part = after.part
    block = part.block
    if block is not before.part.block or titles.opens_a_file(part.heading):
        return True
    name = titles.specimen_name(part.heading)
    if name and name != titles.specimen_name(before.part.heading):
        return True
    if part.cause == "restart":
        return after.count >= _FEWEST_ROWS and clocks.trend(block.clocks, part.first, after.last) > 0
    assert part.before is not None
    if trend := clocks.trend(block.clocks, part.before, part.first) or _row_number_trend(
        block, part.before, part.first
    ):
        return trend < 0
    if part.cause == "title":
        return False
    earlier = titles.acquisition_time(before.part.heading)
    later = titles.acquisition_time(part.heading)
    if earlier is not None and later is not None:
        return later < earlier
    if block.kind == "stamp":
        return block.lead_of(part.first) == block.lead_of(before.part.first) != block.lead_of(part.before)
    title = titles.title_of(part.heading)
    if name or titles.names_a_stage(title):
        return False
    return True if title and title != titles.title_of(before.part.heading) else None


def _row_number_trend(block: Block, before: Row, after: Row) -> int:
    """A first column that goes up by one in each row is a counter, whatever its name is."""
    values = [clocks.rough_number(block.lead_of(row)) for row in block.sample[:_FEWEST_ROWS]]
    if block.headers[block.lead].unit or values not in ([0, 1, 2], [1, 2, 3]):
        return 0
    return clocks.trend([block.lead], before, after)


def _starts_afresh(part: Part, start: Row) -> bool:
    """Tells whether a block is set apart from the one before it, and begins with the table's first force."""
    block = part.block
    assert part.before is not None
    forces = [index for index, header in enumerate(block.headers) if header.unit and header.unit.kind == "force"]
    is_set_apart = part.follows_blank
    for index in block.numeric_columns():
        values = [value for row in block.sample if (value := clocks.rough_number(cell_at(row, index))) is not None]
        first, before, now = (clocks.rough_number(cell_at(row, index)) for row in (start, part.before, part.first))
        if first is None or before is None or now is None or len(values) < 2:
            continue
        near = _NEAR * (max(values) - min(values))
        if (index in forces or not forces) and abs(now - first) > near:
            return False
        steps = sorted(abs(later - earlier) for earlier, later in pairwise(values))
        is_set_apart |= abs(now - before) > max(near, 2 * steps[int(0.9 * (len(steps) - 1))])
    return is_set_apart


def _specimen(group: Sequence[_Stretch], name: str | None) -> Specimen:
    first = group[0].part
    rows = [first.header, range(first.first.number, group[0].stop)]
    rows += [range(stretch.part.cut, stretch.stop) for stretch in group[1:]]
    count = sum(stretch.count for stretch in group)
    return Specimen(name, first.first.number, count, _joined(rows), first.block.key)


def _joined(spans: Sequence[range]) -> tuple[range, ...]:
    joined = list(spans[:1])
    for span in spans[1:]:
        if span.start == joined[-1].stop:
            joined[-1] = range(joined[-1].start, span.stop)
        else:
            joined.append(span)
    return tuple(joined)


def _name(part: Part) -> str | None:
    """A title counts as a name only if it is a single cell."""
    if name := titles.specimen_name(part.heading):
        return name
    is_title = part.heading and len({as_text(cell) for cell in part.heading[-1].cells} - {""}) == 1
    return titles.title_of(part.heading) if is_title else None


def _quantities(block: Block) -> list[tuple[str, str]]:
    return [(bare_name(header), header.unit.kind) for header in block.headers if header.unit]


def _check_count(count: int) -> None:
    if count > MOST_SPECIMENS:
        raise BadFile(
            f"The record starts again {count - 1:,} times, and a file may hold {MOST_SPECIMENS:,} specimens. "
            'If it is all one test, add "specimen": "all".'
        )
