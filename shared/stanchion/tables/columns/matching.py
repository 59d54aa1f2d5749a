"""Decides which of a file's columns are the wanted ones, for measured tables, typed tables and schedules alike.

The map comes first, and the other columns are found by their headers. Everything that is then unclear is asked about
in one answer.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from stanchion.tables.columns import column_units, header_scores, typed_names
from stanchion.tables.columns.column_units import NoUnit, UnclearUnit
from stanchion.tables.columns.detection import Detector
from stanchion.tables.columns.header_scores import Candidate, Rank
from stanchion.tables.columns.headers import Header, letters
from stanchion.tables.columns.questions import Question, Unmatched, columns_called
from stanchion.tables.columns.units import Unit
from stanchion.tables.columns.wanted import CHANNELS, NONE, Column, Form, NamedColumn, Source

_MOST_GUESSES = 60
"""A schedule's unknown headers are compared with all of its fields, so only so many get a nearest one."""


_MAP_THEM = "Put only the columns that should be used into the map."


def _never(_: int) -> bool:
    return False


@dataclass(frozen=True)
class Matcher:
    """Matches the `headers` of one table. `column_map` is the request's map.

    `filled` indexes the columns that may be taken, `blank` those with no cells so far, and `non_numeric` those of the
    filled ones that hold no numbers. `is_constant` tells whether a column never changes, and `has_units` whether each
    of its numbers has a unit of its own.

    In a table that `is_schedule`, every filled column must be taken, and the map may give one column for several
    fields. `ignored` is its request's list of columns to leave out.
    """

    headers: Sequence[Header]
    filled: Sequence[int]
    blank: Sequence[int]
    column_map: Mapping[str, Any]
    is_constant: Callable[[int], bool] = _never
    non_numeric: Collection[int] = ()
    has_units: Callable[[int], bool] = _never
    is_schedule: bool = False
    ignored: Sequence[str | int] = ()

    def match(self, forms: Sequence[Form]) -> dict[str, Source]:
        """Matches by the first form that has every name of the map, and all of whose columns the file has.

        Raises `Unmatched`.
        """
        fitting = [form for form in forms if self.mapped.keys() <= {n for item in form.columns for n in item.names}]
        if not fitting:
            raise Unmatched(f"The calculation cannot use the map's columns {', '.join(self.column_map)} together.")
        attempts = [_Attempt(self, form) for form in fitting]
        complete = [attempt for attempt in attempts if not attempt.missing]
        if not complete:
            closest = min(attempts, key=lambda attempt: len(attempt.missing))
            lacks = [attempt.missing for attempt in attempts if len(attempt.missing) == len(closest.missing)]
            wanted = " or ".join(dict.fromkeys(" and ".join(item.name for item in items) for items in lacks))
            closest.question.add_cause(f"No column was recognised as {wanted}.")
            return closest.result()
        if complete[0].needs_translation:
            for attempt in complete[1:]:
                if not attempt.needs_translation and attempt.is_clear:
                    return attempt.result()
        return complete[0].result()

    @cached_property
    def mapped(self) -> dict[str, list[int]]:
        """The columns that each entry of the map names. A sound entry names one."""
        entries = {name: entry for name, entry in self.column_map.items() if entry != NONE}
        return {name: columns_called(entry["column"], self.headers) for name, entry in entries.items()}

    @cached_property
    def detector(self) -> Detector:
        """The detector that chooses among a machine's channels. It reads each column only once."""
        return Detector(self.headers, cache(lambda index: self.has_cells(index) and not self.is_constant(index)))

    def has_cells(self, index: int) -> bool:
        """Tells whether a column could be read at all."""
        return index in self.filled or index in self.blank


class _Attempt:
    """The matching of one form. `missing` are its required columns for which the file has no candidate."""

    def __init__(self, matcher: Matcher, form: Form) -> None:
        self._matcher = matcher
        self._headers = matcher.headers
        self._detector = matcher.detector
        self._form = form
        self._found: dict[str, Source] = {}
        self._asked: set[str] = set()
        self.question = Question(matcher.headers, matcher.column_map)
        self._open = [item for item in form.columns if matcher.column_map.keys().isdisjoint(item.names)]
        mapped = {places[0] for places in matcher.mapped.values() if len(places) == 1}
        self._free = [index for index in matcher.filled if index not in mapped]
        self._free_blank = [index for index in matcher.blank if index not in mapped]
        self._claims = typed_names.Names(form.columns).claims({index: self._headers[index] for index in self._free})
        unmapped = [item for item in form.required if matcher.mapped.keys().isdisjoint(item.names)]
        found = [self._candidates(item, self._free) if item in self._open else [] for item in unmapped]
        self.missing = [item for item, candidates in zip(unmapped, found, strict=True) if not candidates]
        self.needs_translation = any(all(item.is_translated for item in candidates) for candidates in found)

    @cached_property
    def is_clear(self) -> bool:
        """Whether the form is matched with no question. The matching is done when this is first asked."""
        for column in self._form.columns:
            for name in column.names:
                if name in self._matcher.mapped:
                    self._take_mapped(column, name)
        for column in self._open:
            self._detect(column)
        self._ask_about_shared_columns()
        for column in self.missing:
            self._offer_missing(column)
        for column in self._open:
            if not (isinstance(column, NamedColumn) or column.if_plain or column.name in self._asked):
                self._ask_about_other_channels(column)
        self._ask_about_other_headers()
        return not self.question

    def result(self) -> dict[str, Source]:
        """Gives where each wanted column is. Raises `Unmatched`."""
        if self.is_clear:
            return self._found
        positions = [source.position for source in self._found.values()]
        missing = [column.name for column in self.missing]
        raise self.question.refusal(positions, missing=missing, ignored=self._matcher.ignored)

    def _candidates(self, column: Column, free: Sequence[int]) -> list[Candidate]:
        if not isinstance(column, NamedColumn):
            return self._detector.candidates(column, free)
        found = [Candidate(Rank.WHOLE_NAME, index) for index, claim in self._claims.items() if claim == [column]]
        if column.is_label and found[1:]:
            order = [letters(column.name), *typed_names.spellings(column)]
            names = {item: letters(self._headers[item.at].name) for item in found}
            return [min(found, key=lambda item: order.index(names[item]) if names[item] in order else 0)]
        return found

    def _take_mapped(self, column: Column, name: str) -> None:
        places = self._matcher.mapped[name]
        if len(places) == 1:
            self._take(column, name, places[0])
            return
        problem = "several columns have that name, so give its number" if places else "there is no such column"
        self.question.add_cause(
            f"The map gives {self._matcher.column_map[name]['column']!r} for {name}, but {problem}."
        )
        self._offer(column, name, places)
        self.question.asked_about.update(places)

    def _detect(self, column: Column) -> None:
        found = self._candidates(column, self._free + self._free_blank if column.sparse else self._free)
        if column.if_plain:
            found = [item for item in found if item.rank < Rank.NO_UNIT and item.at not in self._matcher.non_numeric]
        chosen = self._detector.best(column, found)[: 1 if column.if_plain else None]
        places = {column.channel(item.channel) if item.channel else column.name: item.at for item in chosen}
        indices = sorted(item.at for item in chosen)
        if len(places) < len(chosen):
            self.question.add_cause(f"Several columns could be {column.name}: {self.question.listed(indices)}.")
            if column.channels:
                left = [index for index in self._left() if index not in indices and self._matcher.has_cells(index)]
                indices = sorted(indices + self._detector.other_lengths(column, indices, left, are_numbered=True))
        elif differing := self._detector.other_movements(column, indices):
            self.question.add_cause(
                f"{column.name} is the mean of its channels, but {self.question.listed(differing)} may measure another "
                f"movement than the others. {_MAP_THEM}"
            )
        else:
            for name, index in places.items():
                self._take(column, name, index)
            return
        self._offer_among(column, indices)
        self.question.asked_about.update(indices)

    def _take(self, column: Column, name: str, index: int) -> None:
        unit = None
        try:
            unit = self._unit(column, name, index)
        except UnclearUnit as error:
            self.question.add_cause(str(error))
            self.question.offer(name, [index], column_units.unit_choices(column))
            self._allow_none(column)
        is_machine_travel = header_scores.is_machine_travel(column, self._headers[index])
        if measured_on := self._entry(name).get("measured_on"):
            is_machine_travel = measured_on == "machine"
            if not column.machine:
                self.question.add_cause(f'The map gives "measured_on" for {name}, but only a displacement takes it.')
        self._found[name] = Source(column, index, unit, is_machine_travel)

    def _entry(self, name: str) -> Mapping[str, Any]:
        entry: Mapping[str, Any] = self._matcher.column_map[name] if name in self._matcher.mapped else {}
        return entry

    def _unit(self, column: Column, name: str, index: int) -> Unit | None:
        """Gives a column's unit from the map, or else from its header. Raises `UnclearUnit`."""
        if stated := self._entry(name).get("unit"):
            return column_units.stated_unit(column, name, stated)
        try:
            if self._matcher.is_schedule:
                return column_units.schedule_unit(column, self._headers[index], is_mapped=name in self._matcher.mapped)
            return column_units.header_unit(column, self._headers[index])
        except NoUnit:
            if self._matcher.has_units(index):
                return None
            raise

    def _ask_about_shared_columns(self) -> None:
        users: dict[int, list[str]] = {}
        for name, source in self._found.items():
            users.setdefault(source.position, []).append(name)
        for index, names in users.items():
            if len(names) > 1 and not self._matcher.is_schedule:
                self.question.add_cause(f"{self.question.listed([index])} would serve twice: as {' and '.join(names)}.")
                for name in names:
                    self._offer(self._found[name].column, name, [])

    def _offer_missing(self, column: Column) -> None:
        left = self._left()
        if isinstance(column, NamedColumn):
            alike = [index for index in left if typed_names.near_misses(self._headers[index], [column])]
        else:
            alike = self._detector.look_alikes(column, [index for index in left if self._matcher.has_cells(index)])
        self._offer_among(column, alike)

    def _ask_about_other_channels(self, column: Column) -> None:
        """Asks about the columns that are left over and yet look like a wanted one."""
        names = [name for name, source in self._found.items() if source.column is column]
        taken = [self._found[name].position for name in names]
        left = self._left()
        readable = [index for index in left if self._matcher.has_cells(index)]
        if taken and column.channels:
            if other_lengths := self._detector.other_lengths(
                column, taken, readable, are_numbered=names != [column.name]
            ):
                self._ask_about_other_lengths(column, taken, other_lengths, are_numbered=names != [column.name])
                return
            dead = self._detector.dead(column, taken, readable)
            self._found[names[0]] = self._found[names[0]]._replace(dead=dead)
        if taken and not column.sole:
            if moving := self._detector.substitutes(column, taken, readable):
                listed = self.question.listed
                self.question.add_cause(f"{listed(taken)} never changes, so {listed(moving)} could be {column.name}.")
                self._offer_among(column, moving)
        elif alike := self._detector.look_alikes(column, left):
            self._ask_about_look_alikes(column, taken, alike)

    def _ask_about_other_lengths(
        self, column: Column, taken: list[int], other_lengths: list[int], *, are_numbered: bool
    ) -> None:
        listed = self.question.listed
        self.question.add_cause(
            f"It is not clear whether {column.name} is {listed(taken)} alone. "
            f"The file also has {listed(other_lengths)}. {_MAP_THEM}"
        )
        is_replaced = not are_numbered and not header_scores.is_transducer(column, self._headers[taken[0]])
        if is_replaced and all(self._headers[index].title for index in other_lengths):
            self._offer_channels(column, other_lengths)
        else:
            self._offer_channels(column, sorted(taken + other_lengths))

    def _ask_about_look_alikes(self, column: Column, taken: list[int], alike: list[int]) -> None:
        self.question.add_cause(f"{self.question.listed(taken + alike)} could be {column.name}.")
        if non_numeric := [index for index in alike if not self._matcher.has_cells(index)]:
            self.question.add_cause(
                f"Only numbers can be read, and there are none in {self.question.listed(non_numeric)}."
            )
        readable = [index for index in taken + alike if index not in non_numeric]
        likely = [index for index in readable if not header_scores.is_unlike(column, self._headers[index])]
        if likely:
            self._offer_among(column, likely)
        else:
            self.question.offer_none(column.name)
            self._allow_none(column)

    def _ask_about_other_headers(self) -> None:
        """Asks about the typed headers that name no column, or several: a typo must not fall back on a default."""
        unfilled = [item for item in self._open if isinstance(item, NamedColumn) and item.name not in self._found]
        if not self._matcher.is_schedule:
            unfilled = [item for item in unfilled if not item.is_label]
        for count, index in enumerate(index for index in self._left() if index in self._free):
            item = self._headers[index]
            claim: Sequence[Column] = self._claims.get(index, [])
            if len(claim) > 1:
                self.question.add_cause(f"{str(item)!r} could be {' or '.join(column.name for column in claim)}.")
                self.question.offer(f"<{' or '.join(column.name for column in claim)}>", [index])
                continue
            columns = [column for column in unfilled if column.name not in self._asked]
            if self._matcher.is_schedule:
                near = typed_names.near_misses(item, columns) if count < _MOST_GUESSES and not claim else []
                self._ask_about_unknown_header(index, claim, near)
            elif near := typed_names.near_misses(item, columns):
                self.question.add_cause(f"{item.title!r} could be {' or '.join(column.name for column in near)}.")
                self._offer(near[0], near[0].name, [index])
                for column in near:
                    self._allow_none(column)

    def _ask_about_unknown_header(self, index: int, claim: Sequence[Column], near: Sequence[Column]) -> None:
        title = self._headers[index].title[:80]
        cause = f"The map gives another column for {claim[0].name}." if claim else f"Unknown field {title!r}."
        nearest = f" Nearest: {near[0].name}." if near else ""
        self.question.add_cause(f"In column {index + 1} ({title}): {cause}{nearest}")
        if near:
            self._offer(near[0], near[0].name, [index])
        else:
            self.question.offer_to_ignore(index)

    def _offer_among(self, column: Column, indices: list[int]) -> None:
        """Offers the transducers among some columns as channels, or else leave the choice to the user."""
        transducers = [index for index in indices if header_scores.is_transducer(column, self._headers[index])]
        others = [self._headers[index] for index in indices if index not in transducers]
        if column.channels and transducers and all(header_scores.is_machine_travel(column, item) for item in others):
            self._offer_channels(column, transducers)
        else:
            self._offer(column, column.name, indices)

    def _offer_channels(self, column: Column, indices: list[int]) -> None:
        for name in column.names:
            self.question.withdraw(name)
        differing = self._detector.other_movements(column, indices)
        self.question.asked_about.update(differing)
        indices = [index for index in indices if index not in differing] or indices
        names = map(column.channel, CHANNELS) if len(indices) > 1 else [column.name]
        for name, index in zip(names, indices, strict=False):
            self._offer(column, name, [index])

    def _offer(self, column: Column, name: str, choices: Sequence[int]) -> None:
        """Offers a choice of columns, with a unit to fill in unless each of them has one."""
        has_unit = bool(choices) or (not isinstance(column, NamedColumn) and not column.own.unit)
        has_unit = has_unit and all(self._has_unit(column, name, index) for index in choices)
        self.question.offer(name, choices, () if has_unit else column_units.unit_choices(column))
        self._allow_none(column)

    def _has_unit(self, column: Column, name: str, index: int) -> bool:
        try:
            self._unit(column, name, index)
        except UnclearUnit:
            return False
        return True

    def _allow_none(self, column: Column) -> None:
        self._asked.add(column.name)
        if column not in self._form.required and not self._matcher.is_schedule:
            self.question.allow_none(column.name)

    def _left(self) -> list[int]:
        """Gives the columns that are neither taken nor dealt with by a question."""
        used = {source.position for source in self._found.values()} | self.question.asked_about
        return [index for index in range(len(self._headers)) if index not in used]
