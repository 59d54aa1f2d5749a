"""Chooses among the channels of a machine's file by their headers, and by whether they move."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from stanchion.tables.columns import header_scores
from stanchion.tables.columns.header_scores import Candidate, Rank, channel_name
from stanchion.tables.columns.headers import Header
from stanchion.tables.columns.vocabulary import mentions
from stanchion.tables.columns.wanted import CHANNELS, Column

_MAY_BE_STEADY = ("voltage", "current", "resistance", "temperature")


@dataclass(frozen=True)
class Detector:
    """Chooses among a file's columns. `moves` tells whether a column's numbers change, and may read the whole file."""

    headers: Sequence[Header]
    moves: Callable[[int], bool]

    def candidates(self, column: Column, free: Sequence[int]) -> list[Candidate]:
        """Gives the free columns that could be the wanted one. A spare input that never changes is left out."""
        scored = [found for index in free if (found := header_scores.candidate(column, self.headers[index], index))]
        named = [found for found in scored if found.rank <= Rank.NO_UNIT]
        by_input = [found for found in scored if column.channels and found.rank == Rank.INPUT_ONLY]
        if named:
            return named + by_input
        moving = [found for found in scored if self.moves(found.at)]
        return self._numbered_only(moving) or moving

    def best(self, column: Column, found: list[Candidate]) -> list[Candidate]:
        """Gives the candidates to take. If two have the same channel number, or none, the choice is not clear.

        A translated name never displaces one with the column's usual words unasked.
        """
        if column.channels and len(found) > 1:
            live = [item for item in found if self._is_live(column, item.at)]
            has_name = any(header_scores.transducer_name(column, self.headers[item.at]) is not None for item in live)
            found = live if has_name or any(item.rank <= Rank.NO_UNIT for item in live) else found
        if numbered := [item for item in found if item.channel] or self._numbered_by_input(column, found):
            return numbered
        best = _best_ranked(found)
        if usual := _best_ranked([item for item in found if not item.is_translated]):
            if usual[0].rank == best[0].rank or (usual[0].rank == Rank.LAST_RESORT and not column.channels):
                best = usual
            elif usual[0].rank < Rank.LAST_RESORT:
                best += usual
        # One live length beside a dead one may be half of a pair, so that stays a question.
        if len(best) > 1 and _must_move(column) and not _is_length(column):
            best = [item for item in best if self._is_live(column, item.at)] or best
        return best

    def other_movements(self, column: Column, chosen: Sequence[int]) -> list[int]:
        """Gives the channels whose names show another movement than the rest, as Lateral LVDT 3 does beside LVDT 1."""
        differing = set()
        for words in column.apart:
            marked = [index for index in chosen if mentions(self.headers[index].words, words)]
            if len(marked) < len(chosen):
                differing.update(marked)
        return sorted(differing)

    def look_alikes(self, column: Column, left: Sequence[int]) -> list[int]:
        """Gives the columns that look like a wanted one without being taken for it."""
        alike = [index for index in left if header_scores.resembles(column, self.headers[index])]
        return [index for index in alike if self.moves(index)] if column.channels else alike

    def substitutes(self, column: Column, taken: Sequence[int], left: Sequence[int]) -> list[int]:
        """Gives the moving columns that look like a wanted one, if those that were taken for it never change."""
        alike = [index for index in left if header_scores.resembles(column, self.headers[index])]
        alike = [index for index in alike if not header_scores.has_other_qualifier(column, self.headers[index])]
        if not (alike and _must_move(column)) or any(self._is_live(column, index) for index in taken):
            return []
        return [index for index in alike if self.moves(index)]

    def other_lengths(
        self, column: Column, taken: Sequence[int], left: Sequence[int], *, are_numbered: bool
    ) -> list[int]:
        """Gives the other lengths that may be the specimen's movement.

        A dead transducer is passed over for live ones, but never for the machine's travel.
        """
        chosen = None if are_numbered else self.headers[taken[0]]
        other_lengths = []
        for index in left:
            item = self.headers[index]
            if header_scores.is_transducer(column, item):
                is_other_length = not are_numbered or self.moves(index)
            else:
                is_other_length = header_scores.is_other_travel(column, item, chosen) and self.moves(index)
            if is_other_length:
                other_lengths.append(index)
        return other_lengths

    def dead(self, column: Column, taken: Sequence[int], left: Sequence[int]) -> tuple[str, ...]:
        """Gives the headers of the transducers that were left out because they never change."""
        stems = {header_scores.stem(self.headers[index]) for index in taken} - {""}
        dead = []
        for index in left:
            item = self.headers[index]
            is_same_kind = header_scores.stem(item) in stems
            if header_scores.is_transducer(column, item):
                is_same_kind = is_same_kind or header_scores.transducer_name(column, item) is not None
            else:
                is_same_kind = is_same_kind and channel_name(item.name).input is not None
            if is_same_kind and header_scores.resembles(column, item) and not self.moves(index):
                dead.append(str(item))
        return tuple(dead)

    def _numbered_only(self, found: list[Candidate]) -> list[Candidate]:
        """Gives the lengths as transducers, if all of them are named by nothing but a number, as CH 1 and CH 2 are."""
        numbered = []
        for item in found:
            header = self.headers[item.at]
            number = channel_name(header.name).input
            if item.rank != Rank.INPUT_ONLY or len(header.words) != 2 or number is None or number not in CHANNELS:
                return []
            numbered.append(Candidate(Rank.PART_OF_NAME, item.at, number))
        return numbered

    def _numbered_by_input(self, column: Column, found: list[Candidate]) -> list[Candidate]:
        """Gives the lengths of one name that only their inputs tell apart, as LVDT CH=3 and LVDT CH=4."""
        if not column.channels:
            return []
        inputs: dict[Candidate, int] = {}
        names = set()
        for item in found:
            number = channel_name(self.headers[item.at].name).input
            transducer_name = header_scores.transducer_name(column, self.headers[item.at])
            if number is not None and transducer_name is not None:
                inputs[item] = number
                names.add(transducer_name)
        if len(names) != 1 or len(inputs) > len(CHANNELS) or len(set(inputs.values())) < len(inputs):
            return []
        if len(inputs) == 1 and not header_scores.is_transducer(column, self.headers[next(iter(inputs)).at]):
            return list(inputs)
        numbers = inputs.values() if set(inputs.values()) <= set(CHANNELS) else CHANNELS
        return [item._replace(channel=number) for item, number in zip(inputs, numbers, strict=False)]

    def _is_live(self, column: Column, index: int) -> bool:
        """A column with Stanchion's own name is always taken, so that the calculation judges it."""
        return header_scores.is_own_name(column, self.headers[index]) or self.moves(index)


def _best_ranked(found: list[Candidate]) -> list[Candidate]:
    best = min((item.rank for item in found), default=None)
    return [item for item in found if item.rank == best]


def _is_length(column: Column) -> bool:
    return column.own.unit is not None and column.own.unit.kind == "length"


def _must_move(column: Column) -> bool:
    """A supply, a temperature and the peaks of a controlled load may all be steady in a sound record."""
    if not {"max", "min"}.isdisjoint(column.own.words):
        return False
    return column.own.unit is None or column.own.unit.kind not in _MAY_BE_STEADY
