"""Scores how well the header of a machine's channel fits a wanted column."""

import re
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from stanchion.tables.columns import vocabulary
from stanchion.tables.columns.headers import Header
from stanchion.tables.columns.units import count_unit
from stanchion.tables.columns.vocabulary import Words, fold, mentions, plain, spellings, words_of
from stanchion.tables.columns.wanted import CHANNELS, Column

_INPUT = re.compile(
    r"(?:(?<![a-z])(?:ch|chan|channel|kanal|canal|canale|voie|ai)|通道|^c(?=_[0-9]+_))[\s=:._#-]*([0-9]+)"
)
_DEVICE = re.compile(r"(?<![a-z])(?:amp|dev|c?daq|mod|slot|mx[0-9]+[a-z]?)[\s_-]*[0-9]+")
_SERIAL_NUMBER = re.compile(r"(?:(?<![a-z])(?:s/?n|serial)\W*[0-9]+|[0-9]{5,})(?:[-./][0-9]+)*")

# WaveMatrix writes Name(Controller:Channel), and the controller may have brackets of its own.
_WAVEMATRIX = re.compile(r"([^()]+)\(.*:([^():]*)\)(.*)")


class ChannelName(NamedTuple):
    """A channel's name without its input, its device and its serial number. `is_tagged` says that it had any.

    `words` say what is measured. `input` is the number of the amplifier's input, if that follows the name or stands
    alone.
    """

    words: Words
    is_tagged: bool
    input: int | None
    has_serial_number: bool


@lru_cache(4096)
def channel_name(name: str) -> ChannelName:
    """Takes apart the name of a header, such as "LVDT 1 CH=6" or "Load(Linear:Load)"."""
    text = plain(name)
    if source := _WAVEMATRIX.fullmatch(text):
        more = [word for word in words_of(source[2]) if word not in words_of(source[1])]
        text = " ".join([source[1], *more, source[3]])
    text, serial_numbers = _SERIAL_NUMBER.subn(" ", text)
    number = None
    if found := _INPUT.search(text):
        text = _DEVICE.sub(" ", _INPUT.sub(" ", text))
        is_prefix = found.start() == 0 and bool(words_of(text))
        number = None if is_prefix else int(found[1])
    words = words_of(text)
    return ChannelName(words, words != words_of(name), number, serial_numbers > 0)


class Rank(IntEnum):
    """How well a header fits a column. The least is the best."""

    WHOLE_NAME = auto()
    TOTAL = auto()
    PART_OF_NAME = auto()
    LAST_RESORT = auto()
    NO_UNIT = auto()
    MACHINE_PART = auto()
    SPARE_MACHINE_PART = auto()
    SENSOR_ONLY = auto()
    INPUT_ONLY = auto()


class Candidate(NamedTuple):
    """A file's column that could be a wanted one. `at` is its index, and `channel` is 0 if it has no number."""

    rank: Rank
    at: int
    channel: int = 0
    is_translated: bool = False


def _meanings(**groups: Words) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in spellings(words)}


_EXTREMES = _meanings(max=("max", "maximum", "peak"), min=("min", "minimum", "valley"))

_FACES = _meanings(top=("top", "upper", "oben"), bottom=("bottom", "lower", "unten"))
_TRANSLATED_FACES = vocabulary.translations(("top", "bottom"))
_SIDES = spellings(("left", "right", "links", "rechts", "front", "rear", "vorn", "hinten"))
_PLACES = (*_FACES, *_SIDES, "a", "b", "c", "d", "l", "r")
_DIRECTIONS = ("north", "south", "east", "west", "nord", "sud", "ost", "inner", "outer", "innen", "aussen", "back")
_ABSOLUTE = ("abs", "absolute")
_HALVES = ("segment", "half", "halb")
_NO_UNITS = ("", "-", "1", "#", "n", "no", "nr", "count", "counts", "anzahl", "total")
_INSTRUMENTS = ("sensor", "gauge", "gage", "dial")


def is_plain_count(item: Header) -> bool:
    """Tells whether a counter counts whole cycles, or has a unit that says what it counts."""
    return bool(count_unit(item.written)) or (fold(item.written).rstrip(".") in _NO_UNITS and not _has(item, _HALVES))


def is_own_name(column: Column, item: Header) -> bool:
    """Tells whether a header is Stanchion's own name for the column, such as displacement_1_mm."""
    return fold(item.title) in map(fold, column.names)


def is_unlike(column: Column, item: Header) -> bool:
    """Tells whether a header has a word that rules it out, as Ambient does for the pad's temperature."""
    return _has(item, column.unlike)


def candidate(column: Column, item: Header, at: int) -> Candidate | None:
    """Scores a header for a column. Gives None if it cannot be taken for that column."""
    if _is_set_point(item) or is_unlike(column, item) or not (column.sole or _has_same_qualifier(column, item)):
        return None
    words = _bare_words(item)
    joined = "".join(words)
    wanted = column.own.unit
    is_usual = any(word in joined for word in vocabulary.usual(column.words))
    is_usual = is_usual or (not wanted and bool(count_unit(item.written)))
    is_named = is_usual or vocabulary.mentions_translated(words, column.words)
    is_numbered = column.channels and len(words) > 1 and words[-1] in map(str, CHANNELS)
    channel = int(words[-1]) if is_numbered and not _is_machine_part(column, item) else 0
    is_whole = joined in spellings(column.words)
    if _kind(item) != _kind(column.own):
        has_name = is_whole or (is_named and (channel or not item.written))
        if not (wanted and not item.unit and has_name):
            return None
        rank = Rank.NO_UNIT
    elif not (is_named or channel or not column.words):
        return _last_resort(column, item, at)
    elif not wanted and not is_plain_count(item):
        rank = Rank.NO_UNIT
    elif (is_whole and not channel_name(item.name).is_tagged) or item.words == column.own.words:
        rank = Rank.WHOLE_NAME
    elif _has(item, _ABSOLUTE):
        rank = Rank.LAST_RESORT
    elif _kind(item) in ("time", None) and _has(item, ("total",)):
        rank = Rank.TOTAL
    else:
        rank = Rank.PART_OF_NAME
    return Candidate(rank, at, channel, is_named and not is_usual)


def _last_resort(column: Column, item: Header, at: int) -> Candidate | None:
    """Scores a header that has the right unit but none of the column's words."""
    joined = "".join(_bare_words(item))
    if joined in spellings(column.aliases):
        return Candidate(Rank.LAST_RESORT, at, is_translated=joined not in vocabulary.usual(column.aliases))
    if _is_machine_part(column, item):
        is_spare = _has(item, (*_ABSOLUTE, "digital", "grip"))
        return Candidate(Rank.SPARE_MACHINE_PART if is_spare else Rank.MACHINE_PART, at, is_translated=True)
    if column.channels and channel_name(item.name).input is not None:
        return Candidate(Rank.INPUT_ONLY, at)
    if _has_sensor(column, item) and not _has(item, _ABSOLUTE):
        return Candidate(Rank.SENSOR_ONLY, at, is_translated=True)
    return None


def resembles(column: Column, item: Header) -> bool:
    """Tells whether a header looks like the column: by its unit alone, or by its name if it has no known unit."""
    if _is_set_point(item) or (column.channels and _extreme(item) not in (None, _extreme(column.own))):
        return False
    if item.unit:
        return _kind(item) == _kind(column.own)
    name = "".join(word for word in _bare_words(item) if word.isalpha())
    return name in spellings(column.aliases) or _has(item, (*column.words, *column.hints)) or _has_sensor(column, item)


def has_other_qualifier(column: Column, item: Header) -> bool:
    """Tells whether a header names another extreme or another face than the wanted one."""
    return _first_qualifier(item.words) is not None and not _has_same_qualifier(column, item)


def is_transducer(column: Column, item: Header) -> bool:
    """Tells whether a header names a transducer, with or without a unit, or a length with a number or a place."""
    if not _is_travel(column, item):
        return False
    if _has_sensor(column, item) and _kind(item) in (_kind(column.own), "voltage", None):
        return True
    name = channel_name(item.name)
    words = [word for word in name.words if word not in _EXTREMES]
    is_placed = len(words) > 1 and (words[-1].isdecimal() or any(word in _PLACES for word in words))
    is_length = _kind(item) == _kind(column.own) or (not item.unit and _has(item, column.words))
    return is_length and (is_placed or (name.has_serial_number and bool(words)))


def is_other_travel(column: Column, item: Header, chosen: Header | None) -> bool:
    """Tells whether a length is more than the chosen one again, as Tensile displacement is beside Displacement.

    Beside numbered transducers none is `chosen`, and only a length that is named by its part counts, as Rail foot is,
    or one that has an amplifier's input and is not the machine's.
    """
    if not _is_travel(column, item) or _kind(item) != _kind(column.own):
        return False
    if chosen is None:
        has_input = channel_name(item.name).input is not None
        return _has(item, column.parts) or (has_input and not is_machine_travel(column, item))
    name = "".join(word for word in item.words if word not in _EXTREMES)
    chosen_name = "".join(word for word in chosen.words if word not in _EXTREMES)
    is_alias = "".join(_bare_words(item)) in spellings(column.aliases)
    return not (is_alias or (chosen_name in name and not _has(item, column.parts)))


def is_machine_travel(column: Column, item: Header) -> bool:
    """Tells whether a header names the machine's own travel. A bare name such as Displacement does."""
    if not column.machine or is_own_name(column, item):
        return False
    if _is_machine_part(column, item) or _has(item, column.machine):
        return True
    if is_transducer(column, item) or _has(item, (*column.sensors, *column.parts, *_INSTRUMENTS)):
        return False
    return _has(item, (*vocabulary.TRAVEL, "position")) or "weg" in "".join(item.words)


def transducer_name(column: Column, item: Header) -> str | None:
    """Gives the name that transducers of one kind share: "lvdt" for both LVDT left and LVDT right.

    It is None unless the name tells of a travel, a sensor or a part, and is not that of a part of the machine.
    """
    is_named = _has(item, (*column.words, *vocabulary.TRAVEL, *column.sensors, *column.parts, *_INSTRUMENTS))
    return stem(item) if is_named and _is_travel(column, item) else None


def stem(item: Header) -> str:
    """Gives a name without its numbers and places."""
    return "".join(word for word in _bare_words(item) if word.isalpha() and word not in (*_PLACES, *_DIRECTIONS))


def _is_travel(column: Column, item: Header) -> bool:
    """Tells whether it could be the specimen's own movement, and the extreme of it that is wanted."""
    is_machines = _is_set_point(item) or _is_machine_part(column, item) or _has(item, _ABSOLUTE)
    return not is_machines and _extreme(item) == _extreme(column.own)


def _is_machine_part(column: Column, item: Header) -> bool:
    """Tells whether a name plainly belongs to the machine.

    The French "course" and its like are also said of a transducer. A transducer may stand on the machine's side of a
    specimen, so the word "machine" alone does not decide either.
    """
    if not column.machine:
        return False
    words = channel_name(item.name).words
    parts = tuple(word for word in column.machine if word != "stroke")
    if vocabulary.mentions_usual(words, column.machine) or vocabulary.mentions_translated(words, parts):
        return True
    return _has(item, ("machine",)) and not _has_sensor(column, item)


def _has_sensor(column: Column, item: Header) -> bool:
    """The French "capteur" and its like also name a load cell, so a translation counts only for a length."""
    words = channel_name(item.name).words
    is_length = _kind(item) == _kind(column.own) or _has(item, column.words)
    return mentions(words, column.sensors) if is_length else vocabulary.mentions_usual(words, column.sensors)


def _has(item: Header, wanted: Words) -> bool:
    return mentions(channel_name(item.name).words, wanted)


def _is_set_point(item: Header) -> bool:
    return "cmd" in "".join(item.words) or mentions(item.words, vocabulary.SET_POINTS)


def _bare_words(item: Header) -> list[str]:
    return [word for word in channel_name(item.name).words if word not in _EXTREMES and word not in _FACES]


def _kind(item: Header) -> str | None:
    return item.unit.kind if item.unit else None


def _has_same_qualifier(column: Column, item: Header) -> bool:
    """Words such as "sup" and "bas" have other meanings too, so they count only where a face is wanted."""
    wanted = _first_qualifier(column.own.words)
    words = _without_mini(item.words)
    if wanted not in _FACES:
        words = tuple(word for word in words if word not in _TRANSLATED_FACES)
    return _first_qualifier(words) == wanted


def _first_qualifier(words: Words) -> str | None:
    return next((_EXTREMES.get(word) or _FACES[word] for word in words if word in _EXTREMES or word in _FACES), None)


def _without_mini(words: Words) -> Words:
    """A name that starts with "mini" is that of a small sensor."""
    return words[1:] if words[:1] == ("mini",) else words


def _extreme(item: Header) -> str | None:
    return next((_EXTREMES[word] for word in _without_mini(item.words) if word in _EXTREMES), None)
