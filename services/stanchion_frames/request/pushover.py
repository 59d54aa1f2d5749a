"""The requests of `frames/pushover` and `frames/pushover-surface`."""

import numpy as np

from stanchion.results import Array
from stanchion.schema import Choice, Count, Data, Derived, Flag, Group, Items, Number, Report, Request, Schema, rule
from stanchion.tables import Column, Form, Measurements
from stanchion_frames.method.seismic.capacity import Curve
from stanchion_frames.request.fields import angle_field, columns_of
from stanchion_frames.request.inputs import Push, Pushover, Surface
from stanchion_frames.request.model import ModelSchema, check_direction, check_masses, is_spatial, model_from
from stanchion_frames.request.spectrum import SpectrumSchema, elastic_spectrum_from

_MOST_POINTS = 200_000

_DISPLACEMENT = Column(
    "displacement_mm", "Top displacement, rising from 0.", ("displacement", "disp", "deflection"), aliases=("d", "u")
)
_SHEAR = Column("base_shear_kN", "Base shear.", ("shear", "force", "load"), aliases=("v", "f"))
_ANGLE = Column("angle_deg", "Direction of the push.", ("angle", "direction"))


class _PushRequest(Request):
    """A frame to push, or else the table named `imported`."""

    imported: str
    of_a_model: tuple[str, ...]

    model = Group("The frame.", ModelSchema, default=None)
    pattern = Choice("The pattern of the forces.", ("modal", "uniform", "triangular"), default=Derived("modal"))
    max_drift = Number("End of the push: the top displacement over the height.", 1e-4, 0.2, default=Derived("0.04"))

    @rule("model", "curve", "curves", "pattern", "max_drift", "angle_deg", "angles", "all_pushes")
    def one_source(self, data: Data, fault: Report) -> None:
        if ("model" in data) == (self.imported in data):
            fault("model", f'Give one of "model" and "{self.imported}".')
        elif "model" in data:
            usual = {"pattern": "modal", "max_drift": 0.04, "angle_deg": 0.0, "angles": 16}
            usual["all_pushes"] = "spectrum" in data and not data.keys() >= {"pattern", "angle_deg"}
            data |= {name: usual[name] for name in self.of_a_model if name not in data}
            check_masses(model_from(data["model"]), fault, needs_levels=True)
            check_direction(data, fault)
        else:
            for name in sorted(data.keys() & self.of_a_model):
                fault(name, f'This field is for a model. It has no effect on "{self.imported}".')


def _curve_fault(d: Array, V: Array) -> str | None:
    if len(d) < 2 or d[0] != 0:
        return "A curve needs at least two points, the first at a displacement of 0."
    if (back := np.flatnonzero(np.diff(d) < 1e-12)).size:
        return f"The displacement must rise, but {d[back[0]]:g} mm is followed by {d[back[0] + 1]:g} mm."
    if not V.max() > 1e-9 or abs(V[0]) > 0.2 * V.max():
        return "The base shear must rise from about 0, positive along the push."
    return None


def _push_from(data: Data) -> Push:
    return Push(model_from(data["model"]), data["pattern"], data["max_drift"])


class _Storey(Schema):
    m_t = Number("Mass.", 1e-4, 1e7, unit="t")
    phi = Number("Shape of the forces. It is scaled to 1 at the top.", -1e6, 1e6)


class PushoverRequest(_PushRequest):
    imported = "curve"
    of_a_model = ("pattern", "max_drift", "angle_deg", "all_pushes")

    angle_deg = angle_field("push", Derived("0"))
    curve = Measurements(
        "A pushover curve from another program, in place of a model.",
        Form((_DISPLACEMENT, _SHEAR)),
        most_rows=_MOST_POINTS,
        default=None,
    )
    storeys = Items("The curve's storeys, from the bottom.", Group("A storey.", _Storey), 1, 200, default=None, first=1)
    spectrum = Group("The elastic spectrum (EN 1998-1 3.2.2.2). A verdict needs it.", SpectrumSchema, default=None)
    all_pushes = Flag(
        "All pushes: also check the opposite direction, and both directions with the other pattern.",
        default=Derived("true if there is a spectrum, unless the request gives both pattern and angle_deg"),
    )

    @rule("curve")
    def curve_rises(self, data: Data, fault: Report) -> None:
        columns = columns_of(data, "curve", fault) if "curve" in data else None
        if columns and (reason := _curve_fault(columns["displacement_mm"], columns["base_shear_kN"])):
            fault("curve", reason)

    @rule("model", "curve", "storeys", "spectrum")
    def storeys_fit(self, data: Data, fault: Report) -> None:
        if "storeys" not in data:
            if "curve" in data and "spectrum" in data:
                fault("storeys", "The target displacement of a curve requires its storeys.")
        elif "model" in data:
            fault("storeys", "A model has its own storeys, which come from its masses. Remove this field.")
        elif abs(top := data["storeys"][-1]["phi"]) < 1e-9:
            fault("storeys", "The top storey must move: its Φ cannot be 0.")
        elif sum(storey["m_t"] * storey["phi"] / top for storey in data["storeys"]) < 1e-9:
            fault("storeys", "The sum of m Φ must have the sign of the top storey's Φ.")


def pushover_from(data: Data) -> Pushover:
    spectrum = elastic_spectrum_from(data.get("spectrum"))
    if "model" in data:
        return Pushover(_push_from(data), data["angle_deg"], spectrum, data["all_pushes"])
    columns = data["curve"].table.whole()
    storeys = np.array([(storey["m_t"], storey["phi"]) for storey in data["storeys"]]).T if "storeys" in data else ()
    return Pushover(Curve(columns["displacement_mm"], columns["base_shear_kN"], *storeys), 0, spectrum, False)


class SurfaceRequest(_PushRequest):
    imported = "curves"
    of_a_model = ("pattern", "max_drift", "angles")

    angles = Count("The number of evenly spaced directions. It is a multiple of 4.", 8, 72, default=Derived("16"))
    curves = Measurements(
        "Pushover curves from another program, in place of a model.",
        Form((_ANGLE, _DISPLACEMENT, _SHEAR)),
        most_rows=_MOST_POINTS,
        default=None,
    )
    tolerance = Number("Ductilities count as equal within this share of their mean.", 0, 1, default=0.05)

    @rule("angles")
    def in_quarters(self, data: Data, fault: Report) -> None:
        if data.get("angles", 0) % 4:
            fault("angles", "The number of angles must be a multiple of 4.")

    @rule("model")
    def is_3d(self, data: Data, fault: Report) -> None:
        if "model" in data and not is_spatial(data["model"]):
            fault("model", "A surface needs a 3D frame. Give the nodes y_m.")

    @rule("curves")
    def angles_are_even(self, data: Data, fault: Report) -> None:
        if "curves" not in data or not (columns := columns_of(data, "curves", fault)):
            return
        angles = np.unique(columns["angle_deg"])
        count = len(angles)
        if count % 4 or not 8 <= count <= 72 or np.abs(angles - 360 * np.arange(count) / count).max() > 0.06:
            listed = ", ".join(f"{angle:g}" for angle in angles[:12]) + (" …" if count > 12 else "")
            needed = "The table needs 8 to 72 angles, evenly spaced from 0. Their number must be a multiple of 4."
            fault("curves", f"{needed} It has {count}: {listed}.")
            return
        for angle, curve in zip(angles, _curves(data), strict=True):
            if reason := _curve_fault(curve.d, curve.V):
                fault("curves", f"At {angle:g}°: {reason}")


def _curves(data: Data) -> list[Curve]:
    angle, d, V = (data["curves"].table.whole()[column.name] for column in (_ANGLE, _DISPLACEMENT, _SHEAR))
    return [Curve(d[angle == value], V[angle == value]) for value in np.unique(angle)]


def surface_from(data: Data) -> Surface:
    if "model" in data:
        return Surface(_push_from(data), data["angles"], data["tolerance"])
    curves = _curves(data)
    return Surface(curves, len(curves), data["tolerance"])
