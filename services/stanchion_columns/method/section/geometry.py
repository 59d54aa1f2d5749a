"""What counts of a cross-section (6.7.3.1), as areas and second moments. No strength enters here."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.arithmetic import Value
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK
from stanchion_columns.method.section.bars import MOST_BARS_IN_CONCRETE, is_round, rings_of
from stanchion_columns.method.section.section_types import Encased, Section
from stanchion_columns.method.solver import plastic
from stanchion_columns.method.solver.shapes import AXES, Disc, Part, Piece, totals

_LEAST_BAR_RATIO = 0.003
"""A_s/A_c below which the bars of an encased or partially encased section do not count (6.7.5.2(1))."""

MOST_BAR_RATIO = 0.06
"""The largest A_s/A_c that counts (6.7.3.1(3))."""


class Counted(NamedTuple):
    """`sums` are the area, I_y and I_z, each of steel, concrete and bars. The area of all bars, counted or not,
    and `Geometry`'s `bar_share` and `ring_modulus_range` follow them.

    `bars` are those that count, at the positions where they count.
    """

    section: Section
    pieces: list[Piece]
    bars: tuple[Disc, ...]
    sums: tuple[float, ...]
    warnings: dict[str, str]
    is_round: bool


class Geometry(NamedTuple):
    """In mm. `I` has steel, concrete and bars, by axis.

    `A_s` is the area that counts: `bar_share` times `A_s_real`. The bars' `I` and `bands` are those of `A_s_real`.
    `ring_modulus_range` is the most by which the plastic modulus of a round tube's bars changes with the direction.

    One section has floats. Many have columns with a row for each, which broadcast against the loads.
    """

    section: Section
    A_a: Value
    A_c: Value
    A_s: Value
    I: Mapping[str, tuple[Value, Value, Value]]
    A_all_bars: Value
    bands: Mapping[str, plastic.Bands | plastic.Table]
    is_round: Value
    A_s_real: Value
    bar_share: Value
    ring_modulus_range: Value


def count(section: Section, given: tuple[Disc, ...]) -> Counted:
    pieces = section.pieces()
    plain = totals(pieces)
    bars, warnings = _bars_that_count(section, given, plain[0][Part.CONCRETE])
    steel = [Piece(bar, Part.BARS, Part.CONCRETE) for bar in bars]
    sums = []
    for row, of_bars in zip(plain, totals(steel), strict=True):
        sums += [sum(row[Part.STEEL :]), row[Part.CONCRETE] + of_bars[Part.CONCRETE], of_bars[Part.BARS]]
    sums.append(sum(bar.area for bar in given))
    ratio = sums[2] / sums[1]
    is_capped = ratio > MOST_BAR_RATIO * (1 + SLACK)
    sums.append(MOST_BAR_RATIO / ratio if is_capped else 1.0)
    if is_capped:
        warnings["bars_capped"] = (
            f"The bars make {100 * ratio:.3g} % of the concrete that counts. Only 6 % is counted for strength and "
            f"stiffness ({EC4} 6.7.3.1(3))."
        )
    has_no_axes = is_round(section, bars)
    sums.append(sum((ring.modulus_range for ring in rings_of(bars)), 0.0) if has_no_axes else 0.0)
    return Counted(section, pieces + steel, bars, tuple(sums), warnings, has_no_axes)


def of_one(counted: Counted) -> Geometry:
    bands = {x: plastic.Bands(counted.pieces, x) for x in AXES}
    return _geometry(counted.section, counted.sums, bands, counted.is_round)


def of_many(sections: Sequence[Counted], rows: NDArray[np.intp]) -> Geometry:
    """`rows` says which of the sections, all of one type, each row has."""
    sums = np.array([counted.sums for counted in sections]).T[:, rows, None]
    bands = {x: plastic.Table.of_many([counted.pieces for counted in sections], x, rows) for x in AXES}
    are_round = np.array([counted.is_round for counted in sections])[rows, None]
    return _geometry(_stacked([counted.section for counted in sections], rows), list(sums), bands, are_round)


def _geometry(
    section: Section, sums: Sequence[Value], bands: Mapping[str, plastic.Bands | plastic.Table], is_round: Value
) -> Geometry:
    A_a, A_c, A_s_real, a_y, c_y, s_y, a_z, c_z, s_z, A_all_bars, share, ring_range = sums
    I = {"y": (a_y, c_y, s_y), "z": (a_z, c_z, s_z)}
    return Geometry(section, A_a, A_c, share * A_s_real, I, A_all_bars, bands, is_round, A_s_real, share, ring_range)


def _stacked(items: Sequence[Any], rows: NDArray[np.intp]) -> Any:
    """One section or profile whose sizes are columns."""
    changes = {}
    for field in fields(items[0]):
        values = [getattr(item, field.name) for item in items]
        if isinstance(values[0], float):
            changes[field.name] = np.array(values)[rows, None]
        elif field.name == "profile" and values[0]:
            changes[field.name] = _stacked(values, rows)
    return replace(items[0], **changes)


def bar_area_formula(bars: tuple[Disc, ...]) -> str:
    counts: dict[float, int] = {}
    for bar in bars:
        counts[2 * bar.r] = counts.get(2 * bar.r, 0) + bar.copies
    return " + ".join(f"{count}*pi*{d:.10g}^2/4" for d, count in counts.items()) or "0"


def _bars_that_count(
    section: Section, given: tuple[Disc, ...], concrete_area: float
) -> tuple[tuple[Disc, ...], dict[str, str]]:
    """The bars at the positions where they count, with the warnings about what was moved or left out."""
    if section.filled:
        return given, {}
    warnings = {}
    if isinstance(section, Encased) and section.is_trimmed:
        b, h = section.counted_size
        warnings["cover_trimmed"] = (
            f"Only {b:g} × {h:g} mm of the {section.b:g} × {section.h:g} mm of concrete is counted ({EC4} 6.7.3.1(2))."
        )
    if not given:
        warnings["nominal_cage"] = (
            "The section has no bars. Its concrete needs a light cage of bars and links, which must be provided "
            f"({EC4} 6.7.5.2). The resistances do not count that cage."
        )
        return (), warnings

    positions = [section.counted_position(bar) for bar in given]
    inside = tuple(bar for bar, position in zip(given, positions, strict=True) if position == bar)
    bars = tuple(filter(None, positions))
    if sum(bar.area for bar in bars) > MOST_BARS_IN_CONCRETE * concrete_area:
        bars = inside
    if moved_count := _number_of(bars) - _number_of(inside):
        warnings["bars_moved"] = (
            f"{moved_count} bars are not wholly inside the concrete that counts. For strength and stiffness, they are "
            "moved towards the axes until they are just inside it. This is Stanchion's own rule."
        )
    reasons = []
    if left_out := _number_of(given) - _number_of(bars):
        reasons.append(f"{left_out} bars are left out, because the concrete that counts has no room for them.")
    A_s = sum(bar.area for bar in bars)
    if bars and (ratio := A_s / (concrete_area - A_s)) < _LEAST_BAR_RATIO * (1 - SLACK):
        reasons.append(f"The bars make {100 * ratio:.3g} % of the concrete, under 0.3 %: none counts ({EC4} 6.7.5.2).")
        bars = ()
    if reasons:
        warnings["bars_ignored"] = " ".join(reasons)
    return bars, warnings


def _number_of(bars: Sequence[Disc]) -> int:
    """The number of bars in the whole section, from those of one quadrant."""
    return sum(bar.copies for bar in bars)
