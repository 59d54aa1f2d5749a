"""Where a repeated-load log counts as enough, but shows less than its count suggests. The thresholds are ours."""

from collections.abc import Sequence

from stanchion_fastenings.tally import Tally

_SHORT_GAP = 10
_LARGE_SHARE = 0.1
_SPARE_SHARE = 0.001
_FAST_SHARE = 0.01
_SLOW_SHARE = 0.1
"""Above that of the fast cycles, since a pause between two logged cycles looks like slow running."""


def gaps(tally: Tally) -> dict[str, str]:
    """A first gap far wider than the rest suggests a counter that was not reset, even where its share is small."""
    first, later, warnings = tally.first_gap, tally.later_gap, {}
    large = max(_SHORT_GAP, _LARGE_SHARE * tally.at_load)
    if first.length > min(large, max(_SHORT_GAP, _SPARE_SHARE * tally.at_load, 2 * later.length)):
        warnings["unlogged_start"] = (
            f"The record starts at cycle {first.end:,.0f}, so {100 * first.length / tally.at_load:.3g} % of "
            "cycles_at_load rests on that one cycle. Confirm that the counter started from 0 with this specimen, "
            "or give the log from its start."
        )
    if later.length > large:
        warnings["sparse_log"] = (
            f"Cycle {later.end:,.0f} of the record stands for {later.length:,.0f} cycles, "
            f"{100 * later.length / tally.at_load:.3g} % of cycles_at_load. Give a fuller log, or confirm from the "
            "machine's own records that the load was held in between."
        )
    return warnings


def overload(tally: Tally, P_max: float, P_min: float, margin: float) -> dict[str, str]:
    """In kN. A force between 0 and `P_min` is none: the rig unloads at every stop."""
    beyond = [
        f"{force:.4g} kN"
        for force, excess in (
            (tally.largest_force, tally.largest_force - P_max),
            (tally.least_force, -tally.least_force),
        )
        if excess > margin + 1e-9
    ]
    message = (
        f"The record's force reaches {' and '.join(beyond)}, in a test from {P_min:g} to {P_max:g} kN; such cycles "
        "can still count as at load. Check the force's unit, force_offset_kN and P_max_kN, and the rig's control."
    )
    return {"overload": message} if beyond else {}


def pace(tally: Tally, span_Hz: Sequence[float]) -> dict[str, str]:
    found = tally.pace
    outside = [
        f"{100 * count / found.timed:.3g} % ran {side} {bound:g} Hz"
        for count, share, side, bound in (
            (found.fast, _FAST_SHARE, "above", span_Hz[1]),
            (found.slow, _SLOW_SHARE, "below", span_Hz[0]),
        )
        if count > share * found.timed
    ]
    message = (
        f"The median over the logged cycles is within frequency_range_Hz, but of the record's timed cycles "
        f"{' and '.join(outside)}, pauses included. Check its time and counter, and the frequency that was really run."
    )
    return {"frequency_excursion": message} if outside else {}
