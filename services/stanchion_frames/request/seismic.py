"""What the requests that need masses have in common."""

from typing import Any

from stanchion.schema import Data, Number, Report
from stanchion_frames.method.frame.levels import Levels
from stanchion_frames.method.frame.model import SAME_M, Model
from stanchion_frames.request.model import is_spatial


def angle_field(of: str, default: Any = 0) -> Number:
    return Number(f"Direction of the {of}: from x towards y. A plane frame has 0 and 180.", -360, 360, default=default)


def check_masses(model: Model, fault: Report, *, needs_levels: bool) -> None:
    if not model.masses:
        fault("model/masses", "This calculation needs masses.")
    elif model.fixed[list(model.masses)][:, : 1 + model.is_spatial].all():
        fault("model/masses", "Supports hold every mass.")
    elif needs_levels and (levels := Levels.of(model)).heights[0] <= SAME_M:
        fault(
            "model/masses",
            f"Node {model.ids[levels.nodes[0]]!r} is not above the lowest support, nor held. Leave its mass out.",
        )


def check_direction(data: Data, fault: Report) -> None:
    if data.get("angle_deg", 0) % 180 and not is_spatial(data["model"]):
        fault("angle_deg", "A plane frame lies along x: give 0 or 180.")
