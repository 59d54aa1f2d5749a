"""The warnings, figures and corrections of the electrical test."""

import numpy as np

from stanchion.figures import Axis, Bars, Mark, Plot
from stanchion.schema import Data, Loaded
from stanchion_fastenings.common.report import figures, notes
from stanchion_fastenings.common.request.columns import RESISTANCE, TIME
from stanchion_fastenings.electrical.method import resistance
from stanchion_fastenings.electrical.method.resistance import AGREEMENT, Spraying

CORRECTIONS = (
    notes.unsafe(
        inputs="Sprayings in which the voltage falls below half of its largest value while a large current flows.",
        fault="The rows of the short circuit were skipped, so the resistance was too high and could pass.",
    ),
    notes.either(
        inputs="Sprayings with a spike or an overflow marker.",
        fault="The false reading could set the least resistance, or hide the true one.",
    ),
    notes.unsafe(
        inputs="Sprayings with an open lead, a clipped current, an offset, a wrong unit, a break at the minimum, under "
        "2 minutes of readings, or a resistance column above the voltage over the current.",
        fault="The record did not show the least resistance, but could pass.",
    ),
    notes.unsafe(
        inputs="Sprayings that repeat one record, that differ by a factor of 3 or more with one below the limit, or "
        "whose mean passes only by one high spraying.",
        fault="Their mean could pass with a warning.",
    ),
    notes.unsafe(
        inputs="A lowered required_kOhm or n_tests, a widened conductivity_range_mS_m, or a raised correction_m_mS.",
        fault="A test could pass only because its requirement was eased.",
    ),
)


def assumptions(data: Loaded) -> list[str]:
    """States the length of a spraying whose record has no time."""
    if all(TIME.name in record.table.names for record in data["records"]):
        return []
    return [f"A record without {TIME.name} is taken to cover the {resistance.SPRAYING_S:g} s of the spraying."]


def supply_warnings(sprayings: list[Spraying]) -> dict[str, str]:
    """The warnings `supply_sag` and `resistance_mismatch`."""
    sags = []
    mismatches = []
    for number, found in enumerate(sprayings, 1):
        if (least := found.least) is None:
            continue
        if found.in_short is not None and found.in_short <= least:
            sags.append(f"{found.in_short:.3g} kΩ in record {number}, which counts")
        if resistance.is_clearly_below(found.in_sag, least):
            sags.append(f"{found.in_sag:.3g} kΩ in record {number}, where the current is too small to count")
        if found.by_supply is not None and abs(found.by_supply - least) > AGREEMENT * least:
            mismatches.append(f"{least:.3g} against {found.by_supply:.3g} kΩ in record {number}")
    messages = {}
    if sags:
        messages["supply_sag"] = (
            f"Current flows in rows with under half the largest voltage. They show {'; '.join(sags)}. "
            "A short circuit may have pulled the supply down. Look for it, and repeat the spraying."
        )
    if mismatches:
        messages["resistance_mismatch"] = (
            f"The least {RESISTANCE.name}, which is used, differs from the least voltage over current: "
            f"{', '.join(mismatches)}. Give or map only the columns that measure between the rails."
        )
    return messages


def trace(number: int, spraying: Spraying) -> figures.Trace:
    """The record for its figure, with the place of its least resistance."""
    places = [] if spraying.least is None else [int(np.nanargmin(spraying.by_row))]
    stretch = figures.Stretch(number, 0, len(spraying.by_row), bool(places), places)
    return figures.trace_of({RESISTANCE.name: spraying.by_row}, [stretch])


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The records, and their least resistances. The limit applies to the corrected mean, so only the bars show it."""
    records = result["traces"].values()
    each = result["tables"]["records"]["R_kOhm"]
    least = min((R for record in records for R in record[RESISTANCE.name] if R is not None), default=0)
    drawn = figures.each_record(result, "Spraying", "row", RESISTANCE.name, "Least")
    caption = "The resistance is drawn as measured. Rows with no supply are blank." + figures.thinning(*records)
    bars: list[Mark] = [Bars(each, tone=5), *figures.level("Mean R =", result["values"]["R_kOhm"], "kΩ")]
    bars += figures.level("Required", request["required_kOhm"], "kΩ", "fail")
    sprayings = Axis("Spraying", names=[str(k + 1) for k in range(len(each))], low=-0.6, high=len(each) - 0.4)
    note = "The resistances are corrected for the water's conductivity." if request["edition"] == "2002" else ""
    return {
        "record": Plot("Records", figures.ROW_AXIS, Axis("Resistance", "kΩ", log=least > 0), drawn, caption),
        "sprayings": Plot("Least resistances", sprayings, Axis("Resistance", "kΩ", low=0), bars, note),
    }
