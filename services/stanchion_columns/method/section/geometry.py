"""What counts of a cross-section (6.7.3.1), and its integrals. No strength enters here. Lengths are in mm."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from stanchion.arithmetic import Condition, Value
from stanchion.engineering.profiles import Profile
from stanchion.results import SLACK
from stanchion.working import unrecorded
from stanchion_columns.method.notation import AXES
from stanchion_columns.method.section.bars import MAX_SHARE_OF_CONCRETE, is_round, number_of, ring_modulus_range
from stanchion_columns.method.section.section_types import Section
from stanchion_columns.method.solver.plastic import Bands, Table
from stanchion_columns.method.solver.shapes import Disc, Part, Piece, integrate

_MIN_BAR_RATIO = 0.003
"""The A_s/A_c below which the bars of an encased or partially encased section do not count (6.7.5.2(1))."""

_Sized = TypeVar("_Sized", Section, Profile)


class CountedBars(NamedTuple):
    """The `bars` that count, at the positions where they count, and the numbers of bars that were moved or left out.

    `low_ratio` is A_s/A_c if it is so low that no bar counts.
    """

    bars: tuple[Disc, ...]
    moved: int = 0
    left_out: int = 0
    low_ratio: float | None = None


class Counted(NamedTuple):
    """What counts of one section. `integrals` are areas and second moments, by their symbols in the working."""

    section: Section
    pieces: list[Piece]
    reinforcement: CountedBars
    integrals: dict[str, Value]
    is_round: bool


class Geometry(NamedTuple):
    """One section with floats, or many sections with a row for each. The rows broadcast against the loads.

    `integrals` and `bands` have the whole area of the bars that count, before the limit of 6 %.
    """

    section: Section
    integrals: Mapping[str, Value]
    bands: Mapping[str, Bands | Table]
    is_round: Condition


def count(section: Section, given: tuple[Disc, ...]) -> Counted:
    """The steel, concrete and bars that count (6.7.3.1(2), 6.7.5.2). `given` are all bars of one quadrant."""
    pieces = section.pieces()
    areas, *second_moments = integrate(pieces)
    reinforcement = CountedBars(given) if section.filled else _bars_that_count(section, given, areas[Part.CONCRETE])
    bars = reinforcement.bars
    bar_pieces = [Piece(bar, Part.BARS, Part.CONCRETE) for bar in bars]
    A_s, *I_s = (by_part[Part.BARS] for by_part in integrate(bar_pieces))
    integrals: dict[str, Value] = {"A_s_real": A_s, "A_s_all": sum(bar.area for bar in given)}
    for x, I, I_bars in zip(AXES, second_moments, I_s, strict=True):
        integrals[f"I_a_{x}"] = sum(I[Part.STEEL :])
        integrals[f"I_s_{x}"] = I_bars
        integrals[f"I_c_{x}"] = I[Part.CONCRETE] - I_bars
    round_section = is_round(section, bars)
    integrals["Delta_W_ring"] = ring_modulus_range(bars, unrecorded()) if round_section and bars else 0.0
    return Counted(section, pieces + bar_pieces, reinforcement, integrals, round_section)


def of_one(counted: Counted) -> Geometry:
    """The geometry of one section."""
    return Geometry(counted.section, counted.integrals, {x: Bands(counted.pieces, x) for x in AXES}, counted.is_round)


def of_many(sections: Sequence[Counted], rows: NDArray[np.intp]) -> Geometry:
    """The geometry of many sections of one type. `rows` has the index of each row's section."""
    columns = np.array([list(counted.integrals.values()) for counted in sections]).T[:, rows, None]
    return Geometry(
        section=_stacked([counted.section for counted in sections], rows),
        integrals=dict(zip(sections[0].integrals, columns, strict=True)),
        bands={x: Table.of_many([counted.pieces for counted in sections], x, rows) for x in AXES},
        is_round=np.array([counted.is_round for counted in sections])[rows, None],
    )


def _stacked(items: Sequence[_Sized], rows: NDArray[np.intp]) -> _Sized:
    """One section or profile whose sizes are columns. It can only be recorded in a working."""
    changes: dict[str, Any] = {}
    for field in fields(items[0]):
        values = [getattr(item, field.name) for item in items]
        if isinstance(values[0], float):
            changes[field.name] = np.array(values)[rows, None]
        elif isinstance(values[0], Profile):
            changes[field.name] = _stacked(values, rows)
    return replace(items[0], **changes)


def _bars_that_count(section: Section, given: tuple[Disc, ...], concrete_area: float) -> CountedBars:
    positions = [section.counted_position(bar) for bar in given]
    inside = tuple(bar for bar, position in zip(given, positions, strict=True) if position == bar)
    bars = tuple(filter(None, positions))
    if sum(bar.area for bar in bars) > MAX_SHARE_OF_CONCRETE * concrete_area:
        bars = inside
    moved = number_of(bars) - number_of(inside)
    left_out = number_of(given) - number_of(bars)
    A_s = sum(bar.area for bar in bars)
    if bars and (ratio := A_s / (concrete_area - A_s)) < _MIN_BAR_RATIO * (1 - SLACK):
        return CountedBars((), moved, left_out, ratio)
    return CountedBars(bars, moved, left_out)
