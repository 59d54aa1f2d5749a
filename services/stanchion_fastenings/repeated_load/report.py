"""The outputs, warnings, figures and corrections of the repeated-load test."""

from typing import Any

import numpy as np

from stanchion.calculation import Outputs
from stanchion.figures import Axis, Band, Level, Line, Mark, Plot, Points, Tone
from stanchion.results import Array
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion.tables import Table
from stanchion_fastenings.common.report import figures, notes
from stanchion_fastenings.common.request.columns import DISPLACEMENT
from stanchion_fastenings.repeated_load.method import sensors
from stanchion_fastenings.repeated_load.method.counting import SHORT_GAP, SPARE_SHARE, Clock, Count
from stanchion_fastenings.repeated_load.method.log import Log
from stanchion_fastenings.repeated_load.method.sensors import BEDDED_IN

_CHANNELS = [name.removesuffix("_mm") for name in DISPLACEMENT.names]

_MOVEMENT: Outputs = {
    "dynamic_start_mm": "Peak to peak at the start, after bedding in where the log shows that.",
    "dynamic_end_mm": "Peak to peak at the end, over the last ten logged cycles at load.",
    "residual_mm": "How far its value at peak force moved between them.",
    "start_first_cycle": notes.count("First cycle of the start: the mean is of the logged cycles at load."),
    "start_last_cycle": notes.count("Last cycle of the start: 1000 at most, if the log shows bedding in."),
    "end_first_cycle": notes.count("First cycle of the end: the mean is of up to ten logged cycles."),
    "end_last_cycle": notes.count("Last cycle of the end: the last one that is logged at load."),
}

VALUES: Outputs = {
    "cycles": notes.count("Number of the last logged cycle."),
    "cycles_at_load": notes.count("Cycles that were within the tolerance of both forces."),
    "largest_gap_cycles": notes.count("The most cycles from one logged cycle to the next."),
    "P_max_kN": "Largest force on one rail seat, as required.",
    "alpha_deg": "Angle of the load.",
    "X_mm": "Position of the line of load.",
    "frequency_Hz": "Median frequency, weighted by cycles.",
    "temperature_C": "Highest temperature.",
    **dict.fromkeys(_CHANNELS, _MOVEMENT),
}

TREND: Outputs = {
    "cycle": notes.count("Number of the cycle. A long log is thinned to 2000 rows at most."),
    "force_peak_kN": "Peak force.",
    **{f"{name}_range_mm": "Peak to peak." for name in _CHANNELS},
}

CORRECTIONS = (
    notes.unsafe(
        inputs="A repeated-load log with long gaps, a late start, or a clock that disagrees with its counter.",
        fault="A logged cycle stood for any number of others, so cycles that were never applied could count.",
    ),
    notes.unsafe(
        inputs="A repeated load above its tolerance, at another angle or below the category's load.",
        fault="Such a test could pass, although it is not the test that the category requires.",
    ),
    notes.unsafe(
        inputs="A repeated load with fewer required cycles than usual, or with an eased force, tolerance or range.",
        fault="It could pass, although it is not the test of the standard.",
    ),
    notes.either(
        inputs="A repeated-load log whose frequency changes during the test.",
        fault="The frequency was the median of the logged rows, so a densely logged start hid the rest of the test.",
    ),
    notes.unsafe(
        inputs="A repeated-load log with a dead, clipped, blank or noisy channel, a spike or an overflow marker.",
        fault="The readings were trusted, so the load or the temperature could pass without evidence.",
    ),
    notes.either(
        inputs="A repeated-load log with displacements in cycles 900 to 1000.",
        fault="The first displacements were read before the assembly had bedded in.",
    ),
)

_LARGE_SHARE = 0.1
_MOST_MARKED = 60
_SCALES = ((1e6, 1e6, "millions"), (1e4, 1e3, "thousands"), (0, 1, ""))


def gap_warnings(count: Count) -> dict[str, str]:
    """Warns of a late start and of a wide gap. A late start suggests a counter that was not reset."""
    first = count.first_gap
    later = count.later_gap
    warnings = {}
    large = max(SHORT_GAP, _LARGE_SHARE * count.claimed)
    if first.length > min(large, max(SHORT_GAP, SPARE_SHARE * count.claimed, 2 * later.length)):
        warnings["unlogged_start"] = (
            f"The record starts at cycle {first.end:,.0f}, so {100 * first.length / count.claimed:.3g} % of "
            "the counter's cycles come before it. Confirm that the counter started from 0 with this specimen, "
            "or give the log from its start."
        )
    if later.length > large:
        warnings["sparse_log"] = (
            f"Cycle {later.end:,.0f} of the record comes {later.length:,.0f} cycles after the one before it, which is "
            f"{100 * later.length / count.claimed:.3g} % of the test. Give a fuller log, or confirm from the "
            "machine's own records that the load was held in between."
        )
    return warnings


def overload_warning(count: Count) -> dict[str, str]:
    """Warns of forces beyond the load. A force between 0 and P_min is no overload, since the rig unloads at a stop."""
    load = count.load
    beyond = [count.largest_force] if count.largest_force - load.P_max > count.margin + 1e-9 else []
    if -count.least_force > count.margin + 1e-9:
        beyond.append(count.least_force)
    forces = " and ".join(f"{force:.4g} kN" for force in beyond)
    message = (
        f"The record's force reaches {forces}, in a test from {load.P_min:g} to {load.P_max:g} kN. Such cycles do not "
        "count as at load. Check the force's unit, force_offset_kN and P_max_kN, and the rig's control."
    )
    return {"overload": message} if beyond else {}


def frequency_warning(clock: Clock) -> dict[str, str]:
    """Says how many cycles ran outside the allowed frequencies. A pause between two rows looks like slow running."""
    outside = clock.shares_outside(clock.slow)
    advice = "Pauses are included. Check the record's time and counter, and the frequency of the rig."
    return {"frequency_excursion": " ".join([*outside, advice])} if outside else {}


def machine_warning(table: Table) -> dict[str, str]:
    """The displacements have no limit, so the machine's own travel cannot change the verdict."""
    headers = ", ".join(f"“{header}”" for header in table.machine_travel.values())
    message = f"{headers} is the machine's own travel, so the reported displacements include its frame."
    return {"machine_travel": message} if headers else {}


def assumptions(log: Log) -> list[str]:
    """Says what a logged cycle stands for, and whether the start is read before bedding in."""
    assumptions = []
    if (gap := log.count.widest_gap) > 1:
        assumptions.append(f"A logged cycle stands for those since the one before it. The widest gap is {gap:,.0f}.")
    live = [movement for movement in log.movements.values() if movement.ends()]
    if not all(movement.is_bedded_in for movement in live):
        assumptions.append(
            f"The log does not show cycles {BEDDED_IN[0]} to {BEDDED_IN[1]} and later ones at load. The start is "
            "therefore read from its first cycles at load, and the residual displacement may include bedding in."
        )
    return assumptions


def trend_table(log: Log) -> dict[str, Any]:
    """The table of the peak force and the ranges by cycle."""
    titles = ["cycle", "force_peak_kN", *(f"{name}_range_mm" for name in log.movements)]
    rows = log.trend.rows()
    columns = dict(zip(titles, (np.empty((0, len(titles))) if rows is None else rows).T, strict=True))
    return columns | {"cycle": columns["cycle"].astype(int)}


def traces_of(log: Log) -> dict[str, figures.Trace]:
    """Each column of the trend is a pair: the least and the largest values of the groups of cycles."""
    if not log.envelope.bounds:
        return {}
    number, peak, valley, at_load, *others = np.stack(log.envelope.bounds, axis=1)
    count = len(log.movements)
    columns = {"force_peak_kN": peak, "force_valley_kN": valley}
    readings = {}
    for index, (name, movement) in enumerate(log.movements.items()):
        row = 0
        if ends := movement.ends():
            row = sensors.residual_row(*ends)
            readings["cycle"] = np.array([mean.cycles.mean() for mean in ends])
            readings[f"{name}_mm"] = np.array([mean.values[row] for mean in ends])
        own = np.split(np.array(others[count:]), count)[index]
        columns |= {f"{name}_range_mm": others[index], f"{name}_mm": own[row]}
    trend = {name: figures.rounded(values) for name, values in columns.items()}
    return {"trend": {"cycle": number.astype(int), "at_load": at_load.astype(bool), **trend, "readings": readings}}


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The force by cycle, and each channel's range and movement."""
    trend = result["traces"]["trend"]
    values = result["values"]
    scale, unit = next((scale, unit) for least, scale, unit in _SCALES if trend["cycle"][1][-1] >= least)
    cycles = np.array(trend["cycle"]) / scale
    axis = Axis("Cycle", unit, whole=scale == 1)
    caption = f"{values['cycles_at_load']:,} of {values['cycles']:,} cycles count as at load."
    if _is_grouped(cycles):
        caption += " A band spans the least and the largest of neighbouring cycles."
    forces = _forces(trend, cycles, values["P_max_kN"], request)
    drawn = {"force": Plot("Trend of the force", axis, Axis("Force", "kN"), forces, caption)}
    names = [name for name in values if f"{name}_range_mm" in trend]
    if not names:
        return drawn

    ranges: list[Mark] = []
    movements: list[Mark] = []
    read = trend["readings"]
    for tone, name in enumerate(names):
        label = name.replace("displacement_", "Channel ").capitalize()
        position = np.array(trend[f"{name}_mm"])
        zero = read.get(f"{name}_mm", position[0])[0]
        ranges += _series(cycles, np.array(trend[f"{name}_range_mm"]), label, tone)
        movements += _series(cycles, position - zero, label, tone)
    for own in (values[name] for name in names if f"{name}_mm" in read):
        x = np.array(read["cycle"]) / scale
        ranges.append(Points(x, [own["dynamic_start_mm"], own["dynamic_end_mm"]], "Start and end", "ink", "square"))
        movements.append(Points(x, [0, own["residual_mm"]], "Start and end", "ink", "square"))
    high = 1.15 * max(max(trend[f"{name}_range_mm"][1]) for name in names)
    size = Axis("Peak to peak", "mm", low=0, high=high if high > 0 else None)
    drawn["range"] = Plot("Dynamic displacement", axis, size, ranges, _ends(values[names[0]]) if read else "")
    caption = "The movement counts from the start, with each channel's own sign."
    return drawn | {"movement": Plot("Residual displacement", axis, Axis("Movement", "mm"), movements, caption)}


def _ends(channel: Data) -> str:
    """A result of version 0.2.0 does not name its cycles."""
    if channel.get("start_first_cycle") is None:
        return "The start and the end are the means of the first and last ten logged cycles at load."
    return (
        f"The start is the mean of logged cycles {channel['start_first_cycle']:,} to {channel['start_last_cycle']:,}, "
        f"and the end that of {channel['end_first_cycle']:,} to {channel['end_last_cycle']:,}."
    )


def _is_grouped(cycles: Array) -> bool:
    return bool((cycles[0] != cycles[1]).any())


def _series(cycles: Array, bounds: Array, label: str, tone: Tone) -> list[Mark]:
    if not _is_grouped(cycles):
        is_short = cycles.shape[1] <= _MOST_MARKED
        return [Line(cycles[1], bounds[1], label, tone, thin=is_short, marked=is_short, overlaid=True)]
    x = cycles.T.ravel()
    low, high = np.repeat(bounds, 2, axis=1)
    return [
        Band(x, low, high, tone=tone),
        Line(x, low, tone=tone, thin=True),
        Line(x, high, label, tone, thin=True, overlaid=True),
    ]


def _forces(trend: Data, cycles: Array, P_max: float, request: Data) -> list[Mark]:
    """A group with a cycle that is not at load is crossed where it misses by most."""
    peak = np.array(trend["force_peak_kN"])
    valley = np.array(trend["force_valley_kN"])
    P_min = request["P_min_kN"]
    tolerance = request["load_tolerance"] * P_max
    drawn = _series(cycles, peak, "Peak", 0) + _series(cycles, valley, "Valley", 2)
    levels: list[tuple[float, Tone]] = [(P_max, "ink"), (P_min, "muted")]
    for force, tone in levels:
        drawn.append(Level(force + tolerance, f"{typeset(force)} ± {typeset(tolerance)} kN", tone))
        drawn.append(Level(force - tolerance, "", tone))
    if (is_off := ~np.array(trend["at_load"][0])).any():
        misses = np.abs(np.vstack([peak - P_max, valley - P_min]))
        worst = np.take_along_axis(np.vstack([peak, valley]), misses.argmax(axis=0)[None], axis=0)[0]
        drawn.append(Points(cycles.mean(axis=0)[is_off], worst[is_off], "Not at load", "fail", "cross"))
    return drawn
