"""The request of `frames/pushover-surface`."""

import numpy as np

from stanchion.schema import Count, Data, Derived, Number, Report, rule
from stanchion.tables import Column, Form, Measurements
from stanchion_frames.pushover import Curve
from stanchion_frames.request.fields import whole
from stanchion_frames.request.model import is_spatial
from stanchion_frames.request.pushover import DISPLACEMENT, MOST_POINTS, SHEAR, PushRequest, curve_fault, push_from
from stanchion_frames.surface import Surface

_ANGLE = Column("angle_deg", "Direction of the push.", ("angle", "direction"))


class SurfaceRequest(PushRequest):
    imported, of_a_model = "curves", ("pattern", "max_drift", "angles")

    angles = Count("Directions, evenly spaced from 0: a multiple of 4.", 8, 72, default=Derived("16"))
    curves = Measurements(
        "Instead of a model, curves from elsewhere.",
        Form((_ANGLE, DISPLACEMENT, SHEAR)),
        most_rows=MOST_POINTS,
        default=None,
    )
    tolerance = Number("Share of the mean ductility within which two are equal.", 0, 1, default=0.05)

    @rule("angles")
    def in_quarters(self, data: Data, fault: Report) -> None:
        if data.get("angles", 0) % 4:
            fault("angles", "Must be a multiple of 4.")

    @rule("model")
    def is_3d(self, data: Data, fault: Report) -> None:
        if "model" in data and not is_spatial(data["model"]):
            fault("model", "A surface needs a 3D frame: give the nodes y_m.")

    @rule("curves")
    def curves_go_round(self, data: Data, fault: Report) -> None:
        if "curves" not in data or not (columns := whole(data, "curves", fault)):
            return
        count = len(angles := np.unique(columns["angle_deg"]))
        if count % 4 or not 8 <= count <= 72 or np.abs(angles - 360 * np.arange(count) / count).max() > 0.06:
            listed = ", ".join(f"{angle:g}" for angle in angles[:12]) + " …" * (count > 12)
            fault(
                "curves", f"It needs 8 to 72 angles, a multiple of 4, evenly spaced from 0. It has {count}: {listed}."
            )
            return
        for angle, curve in zip(angles, _curves(data), strict=True):
            if why := curve_fault(curve.d, curve.V):
                fault("curves", f"At {angle:g}°: {why}")


def _curves(data: Data) -> list[Curve]:
    angle, d, V = (data["curves"].table.whole()[column.name] for column in (_ANGLE, DISPLACEMENT, SHEAR))
    return [Curve(d[angle == own], V[angle == own]) for own in np.unique(angle)]


def surface_from(data: Data) -> Surface:
    if "model" in data:
        return Surface(push_from(data), data["angles"], data["tolerance"])
    return Surface(curves := _curves(data), len(curves), data["tolerance"])
