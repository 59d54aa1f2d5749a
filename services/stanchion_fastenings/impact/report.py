"""The outputs, warnings, figures and corrections of the impact test."""

from typing import Any

import numpy as np

from stanchion.calculation import Output, Outputs
from stanchion.figures import Axis, Line, Mark, Plot, Points, Tone
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_fastenings.common.report import figures, notes
from stanchion_fastenings.impact import method
from stanchion_fastenings.impact.method import CLEAR, Impacts

VALUES: Outputs = {
    "a_top_percent": "Attenuation at the top gauge.",
    "a_bottom_percent": "Attenuation at the bottom gauge.",
    "a_percent": "Attenuation, the mean of both gauges.",
    "class": Output("Class of attenuation: low, medium or high.", "string"),
}

TABLES: dict[str, Outputs] = {
    "impacts": {
        "pad": Output("Pad: reference or test.", "string"),
        "top_um_m": "Peak strain at the top.",
        "bottom_um_m": "Peak strain at the bottom.",
        "used": Output("Whether it enters the result.", "boolean"),
    }
}

CORRECTIONS = (
    notes.either(
        inputs="Impact records with a spike or an overflow marker.",
        fault="The false reading was taken for the peak, which changed the attenuation and could change the class.",
    ),
    notes.unsafe(
        inputs="Impact records in which a gauge is dead, clipped, cut off, drifting, noisy or in a wrong unit.",
        fault="The lost strain counted as attenuation, so a claimed class could pass.",
    ),
    notes.unsafe(
        inputs="Impacts that repeat one record, that differ widely on one pad, or whose two gauges disagree.",
        fault="A claimed class could pass on the mean of such impacts, at most with a warning.",
    ),
    notes.unsafe(
        inputs="A claimed class with an n_impacts that is not 3.",
        fault="The class could pass although the usual three impacts on each pad do not prove it.",
    ),
)

_MOST_POINTS = 800


def table(made: Impacts, n: int) -> dict[str, list[Any]]:
    """The table of all impacts. The last `n` on each pad are used."""
    table: dict[str, list[Any]] = {"pad": [], "top_um_m": [], "bottom_um_m": [], "used": []}
    for pad, impacts in made.items():
        for number, impact in enumerate(impacts, 1):
            table["pad"].append(pad)
            table["top_um_m"].append(impact["top"].peak)
            table["bottom_um_m"].append(impact["bottom"].peak)
            table["used"].append(number > len(impacts) - n)
    return table


def traces_of(made: Impacts, n: int) -> dict[str, figures.Trace]:
    """Each impact for the figures."""
    kept = {}
    for pad, impacts in made.items():
        for number, impact in enumerate(impacts, 1):
            strains = {pulse.strain.name: pulse.strain.values for pulse in impact.values()}
            stretch = figures.Stretch(number, 0, len(impact["top"].strain.values), number > len(impacts) - n)
            kept[f"{pad}_{number}"] = figures.trace_of(strains, [stretch], _MOST_POINTS)
    return kept


def warnings(impacts: Impacts, top: float | None, bottom: float | None) -> dict[str, str]:
    """The warnings `weak_signal` and `gauges_disagree`. Each comes with a check that withholds a pass."""
    found = {}
    records: dict[str, list[str]] = {}
    for pulse in method.weak_pulses(impacts):
        records.setdefault(pulse.strain.name, []).append(pulse.strain.record.replace("_", " "))
    if records:
        places = " and in ".join(f"{gauge} of {', '.join(names)}" for gauge, names in records.items())
        found["weak_signal"] = (
            f"No clear impact shows in {places}: the peak is under {CLEAR} times the noise before it, or under "
            f"1/{CLEAR} of the gauge's largest. A dead gauge reads as attenuation: check it, and repeat the impacts."
        )
    if message := method.disagreement(top, bottom):
        found["gauges_disagree"] = f"{message} Check both gauges and their calibration."
    return found


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The strains of all impacts, with a figure for each gauge."""
    return {gauge: _gauge(gauge, result) for gauge in ("top", "bottom")}


def _gauge(gauge: str, result: Data) -> Plot:
    table = result["tables"]["impacts"]
    column = f"strain_{gauge}_um_m"
    discarded: list[Mark] = []
    used: list[Mark] = []
    findings: list[Mark] = []
    rows = []
    peaks = []
    tones: dict[str, Tone] = {"reference": 1, "test": figures.USED_TONE}
    for pad, tone in tones.items():
        own = [k for k, name in enumerate(table["pad"]) if name == pad]
        for number, k in enumerate(own, 1):
            trace = result["traces"][f"{pad}_{number}"]
            x = trace["row"]
            y = trace[column]
            findings += figures.finding_marks(trace, "row", column, channel=column)
            if table["used"][k]:
                used.append(Line(x, y, f"{pad.capitalize()} pad", tone, thin=True, overlaid=k == own[-1]))
                rows.append(x[int(np.argmax(y))])
                peaks.append(table[f"{gauge}_um_m"][k])
            else:
                discarded.append(Line(x, y, "Discarded", "muted", dash="dashed", thin=True))
    a = result["values"][f"a_{gauge}_percent"]
    caption = "The strain counts from the preload, and the peaks are drawn positive."
    caption += figures.thinning(*result["traces"].values())
    caption += "" if a is None else f" The attenuation is {typeset(a)} %."
    drawn = [*discarded, *used, Points(rows, peaks, "Peaks used"), *findings]
    return Plot(f"Strain at the sleeper's {gauge}", figures.ROW_AXIS, Axis("Strain", "µm/m"), drawn, caption)
