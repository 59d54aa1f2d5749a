"""The request of `frames/pushover`, and what a surface shares with it."""

import numpy as np

from stanchion.results import Array
from stanchion.schema import Choice, Data, Derived, Flag, Group, Items, Number, Report, Request, Schema, rule
from stanchion.tables import Column, Form, Measurements
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum, spectrum_field
from stanchion_frames.pushover import Curve, Push, Pushover
from stanchion_frames.request.fields import whole
from stanchion_frames.request.model import model_field, model_from
from stanchion_frames.request.seismic import angle_field, check_direction, check_masses

MOST_POINTS = 200_000

DISPLACEMENT = Column(
    "displacement_mm", "Of the top, rising from 0.", ("displacement", "disp", "deflection"), aliases=("d", "u")
)
SHEAR = Column("base_shear_kN", "Base shear.", ("shear", "force", "load"), aliases=("v", "f"))


class PushRequest(Request):
    """A frame to push, or else the table named `imported`."""

    imported: str
    of_a_model: tuple[str, ...]

    model = model_field(None)
    pattern = Choice("Of the forces over the height.", ("modal", "uniform", "triangular"), default=Derived("modal"))
    max_drift = Number("End of the push: over the top level's height.", 1e-4, 0.2, default=Derived("0.04"))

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
                fault(name, f'This is for a model, and would do nothing to "{self.imported}".')


def curve_fault(d: Array, V: Array) -> str | None:
    if len(d) < 2 or d[0] != 0:
        return "It needs at least two points, the first at a displacement of 0."
    if (back := np.flatnonzero(np.diff(d) < 1e-12)).size:
        return f"The displacement must rise, but {d[back[0]]:g} mm is followed by {d[back[0] + 1]:g} mm."
    if not V.max() > 1e-9 or abs(V[0]) > 0.2 * V.max():
        return "The base shear must rise from about 0, positive along the push."
    return None


def push_from(data: Data) -> Push:
    return Push(model_from(data["model"]), data["pattern"], data["max_drift"])


class _Storey(Schema):
    m_t = Number("Mass.", 1e-4, 1e7, unit="t")
    phi = Number("Shape of the forces. It is scaled to 1 at the top.", -1e6, 1e6)


class PushoverRequest(PushRequest):
    imported, of_a_model = "curve", ("pattern", "max_drift", "angle_deg", "all_pushes")

    angle_deg = angle_field("push", Derived("0"))
    curve = Measurements(
        "Instead of a model, a curve from elsewhere.",
        Form((DISPLACEMENT, SHEAR)),
        most_rows=MOST_POINTS,
        default=None,
    )
    storeys = Items("Of that curve, from the bottom.", Group("A storey.", _Storey), 1, 200, default=None, first=1)
    spectrum = spectrum_field("The earthquake, by EN 1998-1 3.2.2.2. Without it there is no target and no verdict.")

    all_pushes = Flag(
        "All pushes: also check the opposite direction, and both directions with the other pattern.",
        default=Derived("true if there is a spectrum, unless the request gives both pattern and angle_deg"),
    )

    @rule("curve")
    def curve_rises(self, data: Data, fault: Report) -> None:
        columns = whole(data, "curve", fault) if "curve" in data else None
        if columns and (why := curve_fault(columns["displacement_mm"], columns["base_shear_kN"])):
            fault("curve", why)

    @rule("model", "curve", "storeys", "spectrum")
    def storeys_fit(self, data: Data, fault: Report) -> None:
        if "storeys" not in data:
            if "curve" in data and "spectrum" in data:
                fault("storeys", "Required for the target displacement of a curve.")
        elif "model" in data:
            fault("storeys", "A model has its own, from its masses.")
        elif abs(top := data["storeys"][-1]["phi"]) < 1e-9:
            fault("storeys", "The top storey must move: its Φ cannot be 0.")
        elif sum(own["m_t"] * own["phi"] / top for own in data["storeys"]) < 1e-9:
            fault("storeys", "The sum of m Φ must have the sign of the top storey's Φ.")


def pushover_from(data: Data) -> Pushover:
    spectrum = ElasticSpectrum.of(data.get("spectrum"))
    if "model" in data:
        return Pushover(push_from(data), data["angle_deg"], spectrum, data["all_pushes"])
    columns = data["curve"].table.whole()
    storeys = np.array([(own["m_t"], own["phi"]) for own in data["storeys"]]).T if "storeys" in data else ()
    return Pushover(Curve(columns["displacement_mm"], columns["base_shear_kN"], *storeys), 0, spectrum)
