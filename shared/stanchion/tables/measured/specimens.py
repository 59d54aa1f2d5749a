"""Finds the specimens of a file, side by side or below each other, and the one that a request picks."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from stanchion.tables.cells import Row, as_text, cell_at
from stanchion.tables.columns.headers import Header
from stanchion.tables.columns.vocabulary import SENSORS, fold, mentions
from stanchion.tables.errors import BadFile
from stanchion.tables.files import clocks
from stanchion.tables.files.blocks import Block
from stanchion.tables.files.sheet import MOST_SURVEYED_ROWS, Sheet, Specimen, is_confusable, listed
from stanchion.tables.measured.layout import titles
from stanchion.tables.measured.layout.parts import MOST_SPECIMENS, Part, Parts

_SPECIMEN_MARK = re.compile(r"[0-9]+|(?<![^\W\d_])[A-Z]$")
"""What tells one specimen's column from another's: digits, or a last capital that stands alone."""

_END = 2**62
_FEWEST_ROWS = 3
_FEWEST_ROWS_IF_RENAMED = 10
_LEAST_SHARE_IF_RENAMED = 0.2
_NEAR = 0.1
"""Two values are near each other within this share of their column's range."""

_RESULT = re.compile(r"max|min|peak|break|bruch|yield|mean|mittel|\bat\b", re.IGNORECASE)


class Choice(NamedTuple):
    """A specimen, and the sheet that holds it."""

    sheet: Sheet
    specimen: Specimen


def choices(sheets: Sequence[Sheet], likely: Sequence[Sheet] = ()) -> list[Choice]:
    """Lists the specimens in the order of the file.

    They are those of the `likely` sheets, or else of the longest one, and of the sheets that are like it.
    """
    main = max(likely or sheets, key=lambda sheet: sheet.expected_rows)
    family = [sheet for sheet in sheets if sheet is main or sheet in likely or _are_alike(main.block, sheet.block)]
    found = []
    for sheet in family:
        own = sheet.specimens() or [Specimen(None, sheet.facts().get("first_row", sheet.block.first_row), None)]
        for place, specimen in enumerate(own, 1):
            name = specimen.name
            if len(family) > 1:
                name = sheet.name if len(own) == 1 else f"{sheet.name}: {name or place}"
            found.append(Choice(sheet, replace(specimen, name=name)))
    return found


def place_of(wanted: int | str, found: Sequence[Choice]) -> int:
    """Gives the index of the specimen with this name, or with this number from 1. Raises `BadFile`."""
    if len(found) == 1 and found[0].sheet.expected_rows > MOST_SURVEYED_ROWS:
        raise BadFile(
            f"A specimen can be picked only from a file of up to {MOST_SURVEYED_ROWS:,} rows. "
            'Save the specimen as a file of its own, and leave "specimen" out.'
        )
    names = [_normalised(choice.specimen.name or choice.sheet.name or "") for choice in found]
    named = [index for index, name in enumerate(names) if name == _normalised(str(wanted))]
    known = listed([choice.specimen for choice in found])
    if isinstance(wanted, str) and len(named) == 1:
        return named[0]
    if isinstance(wanted, str) and named:
        raise BadFile(f"Several specimens are named {wanted!r}. Give the number of one: {known}.")
    number = int(wanted) if str(wanted).isascii() and str(wanted).isdigit() else 0
    if not 1 <= number <= len(found):
        raise BadFile(f"The file has no specimen {wanted!r}. It has {known}.")
    if is_confusable(number, [choice.specimen for choice in found]):
        raise BadFile(
            f"Specimen {number} may be the one in that place, or the one with {number} in its name. "
            f"Give its name in quotation marks: {known}."
        )
    return number - 1


def opened(found: Sequence[Choice], index: int, verb: str = "read") -> Sheet:
    """Opens one specimen as a table of its own, which says in its notes which one it is."""
    sheet, specimen = found[index]
    if len(found) == 1:
        return sheet
    own = sheet.only(specimen)
    own.opening_notes.insert(
        0, f"The file holds {len(found)} specimens. Only specimen {specimen.shown(index + 1)} is {verb}."
    )
    return own


def _normalised(name: str) -> str:
    return " ".join(fold(name).split())


def _bare_name(header: Header) -> str:
    """Gives a column's name without the number or the letter of its specimen."""
    return " ".join(re.findall(r"[^\W_]+", fold(_SPECIMEN_MARK.sub(" ", header.name))))


def side_by_side(block: Block) -> list[Specimen]:
    """Lists the groups of columns, or nothing if there are not several.

    Each group has its own force and at least one other quantity. In a table with no force, each group has two
    columns under the very same names. Columns that stand only once belong to every group.
    """
    repeated = defaultdict[tuple[str, str], list[int]](list)
    for index, header in enumerate(block.headers):
        if header.title:
            repeated[_bare_name(header), header.unit.kind if header.unit else ""].append(index)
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
        for group, name in zip(groups, _group_names(block, groups), strict=True)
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
    return any(mentions(header.words, SENSORS) or not _SPECIMEN_MARK.search(header.name) for header in differing)


def _joins_its_neighbours(block: Block, index: int, groups: list[list[int]]) -> bool:
    """Adds a column that only some specimens have to the group that it stands in, if the groups do not interleave."""
    unit = block.headers[index].unit
    is_last = index > max(groups[-1]) and not (unit and unit.kind == "length")
    if _interleave(groups) or index < min(groups[0]) or is_last:
        return False
    next(group for group in reversed(groups) if min(group) < index).append(index)
    return True


def _group_names(block: Block, groups: list[list[int]]) -> list[str | None]:
    """Takes the nearest row above the header that has one text for each group."""
    for row in reversed(block.heading):
        texts = [{as_text(cell_at(row, index)) for index in group} - {""} for group in groups]
        if all(len(found) == 1 for found in texts):
            return [found.pop()[:200] for found in texts]
    return [None] * len(groups)


@dataclass
class Stack:
    """The specimens of a table. `unproven_joins` lists the first rows of blocks that were joined with no proof."""

    specimens: list[Specimen]
    unproven_joins: list[int] = field(default_factory=list)


def _are_alike(main: Block, other: Block) -> bool:
    """Tells whether another table could be the same test on another specimen, and is not a table of results."""
    if not (main.has_names and other.has_names and other.is_table) or other.count < min(_FEWEST_ROWS, main.count):
        return False
    if list(map(_bare_name, main.headers)) == list(map(_bare_name, other.headers)):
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
    may_have_others = titles.acquisition_time(own[0].heading) is None
    family = {id(block) for block in blocks if block is main or (may_have_others and _are_alike(main, block))}
    stretches = _stretches([part for part in parts.found if id(part.block) in family and part.cause != "column"])
    verdicts = [_begins_a_specimen(before, after) for before, after in pairwise(stretches)]
    undecided = [after.part for after, verdict in zip(stretches[1:], verdicts, strict=True) if verdict is None]
    do_all_start_again = all(_starts_again(part, own[0].first) for part in undecided)
    groups = [stretches[:1]]
    for stretch, verdict in zip(stretches[1:], verdicts, strict=True):
        if verdict or (verdict is None and do_all_start_again):
            groups.append([])
        groups[-1].append(stretch)
    unproven_joins = [] if do_all_start_again else [part.first.number for part in undecided]
    if len(groups) > MOST_SPECIMENS:
        raise BadFile(
            f"The record starts again {len(groups) - 1:,} times, and a file may hold {MOST_SPECIMENS:,} specimens. "
            'If it is all one test, add "specimen": "all".'
        )
    return Stack([_specimen(group, _part_name(group[0].part)) for group in groups], unproven_joins)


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
    """Tells whether a stretch begins another specimen. Gives None if neither a clock nor a title tells."""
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
    trend = clocks.trend(block.clocks, part.before, part.first) or _row_number_trend(block, part.before, part.first)
    if trend:
        return trend < 0
    if part.cause == "title":
        return False
    earlier = titles.acquisition_time(before.part.heading)
    later = titles.acquisition_time(part.heading)
    if earlier is not None and later is not None:
        return later < earlier
    if block.kind == "stamp":
        return block.lead_cell(part.first) == block.lead_cell(before.part.first) != block.lead_cell(part.before)
    title = titles.title_of(part.heading)
    if name or titles.names_a_stage(title):
        return False
    return True if title and title != titles.title_of(before.part.heading) else None


def _row_number_trend(block: Block, before: Row, after: Row) -> int:
    """A first column that goes up by one in each row is a counter, whatever its name is."""
    values = [clocks.rough_number(block.lead_cell(row)) for row in block.sample[:_FEWEST_ROWS]]
    if block.headers[block.lead_column].unit or values not in ([0, 1, 2], [1, 2, 3]):
        return 0
    return clocks.trend([block.lead_column], before, after)


def _starts_again(part: Part, start: Row) -> bool:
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


def _part_name(part: Part) -> str | None:
    """A title counts as a name only if it is a single cell."""
    if name := titles.specimen_name(part.heading):
        return name
    is_title = part.heading and len({as_text(cell) for cell in part.heading[-1].cells} - {""}) == 1
    return titles.title_of(part.heading) if is_title else None


def _quantities(block: Block) -> list[tuple[str, str]]:
    return [(_bare_name(header), header.unit.kind) for header in block.headers if header.unit]
