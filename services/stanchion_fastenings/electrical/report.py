"""The outputs, warnings, figures and corrections of the electrical test."""

from collections.abc import Sequence

from stanchion.calculation import Correction, Outputs
from stanchion.figures import Axis, Bars, Mark, Plot
from stanchion.schema import Data, Loaded
from stanchion_fastenings.common.report import figures
from stanchion_fastenings.common.report.figures import ROW_AXIS
from stanchion_fastenings.common.request.columns import RESISTANCE, TIME
from stanchion_fastenings.electrical.method import resistance
from stanchion_fastenings.electrical.method.resistance import AGREEMENT, Spraying

VALUES: Outputs = {"R_kOhm": "Electrical resistance: the mean of the records' least."}

TABLES: dict[str, Outputs] = {
    "records": {"R_min_kOhm": "Least resistance.", "R_kOhm": "Resistance after any correction."}
}

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Sprayings in which the voltage falls below half of its largest value while a large current flows.",
        fault="The rows of the short circuit were skipped, so the resistance was too high and could pass.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Sprayings with a spike or an overflow marker.",
        fault="The false reading could set the least resistance, or hide the true one.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="Sprayings with an open lead, a clipped current, an offset, a wrong unit, a break at the minimum, under "
        "2 minutes of readings, or a resistance column above the voltage over the current.",
        fault="The record did not show the least resistance, but could pass.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Sprayings that repeat one record, that differ by a factor of 3 or more with one below the limit, or "
        "whose mean passes only by one high spraying.",
        fault="Their mean could pass with a warning.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A lowered required_kOhm or n_tests, a widened conductivity_range_mS_m, or a raised correction_m_mS.",
        fault="A test could pass only because its requirement was eased.",
        direction="unsafe",
    ),
)


def below_limit_warning(each: Sequence[float | None], R: float | None, required: float) -> dict[str, str]:
    low = [
        f"record {number} has {own:.4g} kΩ"
        for number, own in enumerate(each, 1)
        if own is not None and resistance.is_low(own, required)
    ]
    if not low or R is None or resistance.is_low(R, required):
        return {}
    return {
        "record_below_limit": f"The mean reaches the {required:g} kΩ required, but {', '.join(low)}. "
        "Find why the sprayings differ before relying on their mean."
    }


def assumptions(data: Loaded) -> list[str]:
    if all(TIME.name in record.table.names for record in data["records"]):
        return []
    return [
        f"A spraying's record without {TIME.name} is taken to cover the {resistance.SPRAYING_S:g} s of the spraying."
    ]


def supply_warnings(sprayings: list[Spraying]) -> dict[str, str]:
    """The warnings `supply_sag` and `resistance_mismatch`."""
    sags = []
    mismatches = []
    for number, found in enumerate(sprayings, 1):
        if (least := found.least) is None:
            continue
        if found.in_short is not None and found.in_short <= least:
            sags.append(f"{found.in_short:.3g} kΩ in record {number}, which counts")
        if resistance.is_below(found.in_sag, least):
            sags.append(f"{found.in_sag:.3g} kΩ in record {number}, where the current is too small to count")
        if found.by_supply is not None and abs(found.by_supply - least) > AGREEMENT * least:
            mismatches.append(f"{least:.3g} against {found.by_supply:.3g} kΩ in record {number}")
    messages = {}
    if sags:
        messages["supply_sag"] = (
            f"Current flows in rows with under half the largest voltage. They show {'; '.join(sags)}. "
            "A short circuit may have pulled the supply down: look for it, and repeat the spraying."
        )
    if mismatches:
        messages["resistance_mismatch"] = (
            f"The least {RESISTANCE.name}, which is used, differs from the least voltage over current: "
            f"{', '.join(mismatches)}. Give or map only the columns that measure between the rails."
        )
    return messages


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The limit is for the mean, after any correction, so it does not stand among the readings."""
    traces, each = result["traces"].values(), result["tables"]["records"]["R_kOhm"]
    least = min((R for trace in traces for R in trace["resistance_kOhm"] if R is not None), default=0)
    drawn = figures.each_record(result, "Spraying", "row", "resistance_kOhm", "Least")
    caption = "As measured. Rows that are skipped for want of a supply are blank." + figures.thinning(*traces)
    bars: list[Mark] = [Bars(each, tone=5), *figures.level("Mean R =", result["values"]["R_kOhm"], "kΩ")]
    bars += figures.level("Required", request["required_kOhm"], "kΩ", "fail")
    sprayings = Axis("Spraying", names=[str(k + 1) for k in range(len(each))], low=-0.6, high=len(each) - 0.4)
    note = "Corrected for the water's conductivity." * (request["edition"] == "2002")
    return {
        "record": Plot("Records", ROW_AXIS, Axis("Resistance", "kΩ", log=least > 0), drawn, caption),
        "sprayings": Plot("Least resistances", sprayings, Axis("Resistance", "kΩ", low=0), bars, note),
    }
