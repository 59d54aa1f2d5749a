"""The figure and the corrections of the torsion test."""

import math

from stanchion.figures import Axis, Level, Mark, Plot
from stanchion.schema import Data
from stanchion_fastenings.common.report import figures, notes
from stanchion_fastenings.common.request.columns import ANGLE, MOMENT
from stanchion_fastenings.torsion.method import Turn

CORRECTIONS = (
    notes.either(
        inputs="Torsion records with a dead or clipped channel, a spike, an overflow marker or a wrong unit, and a "
        "record that is given twice.",
        fault="The readings were trusted, so the moment could be far off.",
    ),
)


def trace(number: int, turn: Turn) -> figures.Trace:
    """The record for its figure, with the place where it reaches 1°."""
    read = [] if turn.place is None else [figures.Stretch(number, 0, math.ceil(turn.place), True, [turn.place])]
    return figures.trace_of({MOMENT.name: turn.moment, ANGLE.name: turn.angle}, read)


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The moment against the rotation, for all records."""
    drawn: list[Mark] = [Level(1, "", "muted", upright=True), *figures.level("M =", result["values"]["M_kNm"], "kNm")]
    drawn += figures.each_record(result, "Record", "angle_deg", "moment_kNm", "Read at 1°")
    caption = "Each direction is drawn positive." + figures.thinning(*result["traces"].values())
    return {"curve": Plot("Moment and rotation", Axis("Rotation", "°"), Axis("Moment", "kNm"), drawn, caption)}
