"""The requests of `columns/check` and `columns/interaction`, and the frozen inputs that they become."""

from operator import itemgetter

import numpy as np

from stanchion.engineering.creep import CEMENT_EXPONENT
from stanchion.schema import Choice, Count, Data, Derived, Flag, Group, Items, Number, Report, Schema, Text, rule
from stanchion_columns.method.member.loads import balancing_shear
from stanchion_columns.method.notation import AXES
from stanchion_columns.request.inputs import Climate, Column, CrossSection, Interaction, Loads, SurfaceGrid
from stanchion_columns.request.section import CrossSectionRequest, cross_section_from

_MAX_KN = 100_000_000
_SHEAR_NEEDED = "This field is required with {}, because the end moments do not give the shear of a lateral load."


def _moment(description: str) -> Number:
    return Number(description, -1_000_000, 1_000_000, default=0)


def _shear(direction: str, axis: str) -> Number:
    default = Derived(f"|M_{axis},top − M_{axis},bottom|/L; required if M_{axis}_span_kNm is not 0")
    description = (
        f"Shear force along {direction}. The check takes at least the difference of the end moments over L. "
        "If a lateral load causes it, give the span moment too."
    )
    return Number(description, -_MAX_KN, _MAX_KN, default=default)


class _Load(Schema):
    label = Text("Name of the load combination.", default=None)
    N_Ed_kN = Number("Design axial force, compression positive. Tension is not covered.", 0, _MAX_KN)
    N_G_Ed_kN = Number(
        "Permanent part of the axial force. Only this part creeps.", 0, _MAX_KN, default=Derived("N_Ed_kN")
    )
    M_y_top_kNm = _moment("Moment about y at the top. Equal signs at both ends mean single curvature.")
    M_y_bottom_kNm = _moment("Moment about y at the bottom.")
    M_y_span_kNm = _moment("Moment about y in the span: the peak under lateral load, including the end moments.")
    M_z_top_kNm = _moment("Moment about z at the top. Equal signs at both ends mean single curvature.")
    M_z_bottom_kNm = _moment("Moment about z at the bottom.")
    M_z_span_kNm = _moment("Moment about z in the span: the peak under lateral load, including the end moments.")
    V_y_kN = _shear("y", "z")
    V_z_kN = _shear("z", "y")
    moment_from_N = Flag("Moments come from the axial force: this allows μ_d above 1.", default=False)

    @rule("N_Ed_kN", "N_G_Ed_kN")
    def permanent_part(self, data: Data, fault: Report) -> None:
        if data.setdefault("N_G_Ed_kN", data["N_Ed_kN"]) > data["N_Ed_kN"]:
            fault("N_G_Ed_kN", f"The permanent part cannot exceed N_Ed_kN, which is {data['N_Ed_kN']:g}.")

    @rule("M_y_span_kNm", "V_z_kN")
    def shear_along_z(self, data: Data, fault: Report) -> None:
        if data["M_y_span_kNm"] and "V_z_kN" not in data:
            fault("V_z_kN", _SHEAR_NEEDED.format("M_y_span_kNm"))

    @rule("M_z_span_kNm", "V_y_kN")
    def shear_along_y(self, data: Data, fault: Report) -> None:
        if data["M_z_span_kNm"] and "V_y_kN" not in data:
            fault("V_y_kN", _SHEAR_NEEDED.format("M_z_span_kNm"))


class _Creep(Schema):
    phi = Number("Creep coefficient. Give it instead of the other three fields.", 0, 10, default=None)
    RH_percent = Number("Relative humidity. Concrete in a tube always takes 100 %.", 40, 100, default=Derived("50"))
    t0_days = Number("Age of the concrete at loading.", 1, 100_000, default=Derived("28"))
    cement = Choice("Class of the cement: slow, normal or rapid.", CEMENT_EXPONENT, default=Derived("N"))

    @rule()
    def one_form(self, data: Data, fault: Report) -> None:
        if "phi" in data and len(data) > 1:
            fault("phi", "Give either phi, or the fields RH_percent, t0_days and cement. Do not give both.")
        elif "phi" not in data:
            data.update({"RH_percent": 50.0, "t0_days": 28.0, "cement": "N"} | data)


class _Options(Schema):
    curve = Choice(
        "Interaction curve: the polygon ACDB, or the continuous plastic curve.",
        ("polygon", "plastic"),
        default="polygon",
    )
    confinement = Flag("Count confinement: it strengthens a stocky circular tube that has no core.", default=True)
    k1_floor = Flag("Keep k₁ at 1 or more, as (6.43) is written.", default=True)


class MemberFields(Schema):
    """The fields that a check and a sizing have in common."""

    length_m = Number("Length L of the column.", 0.1, 100)
    L_cr_y_m = Number("Buckling length about y.", 0.1, 100, default=Derived("length_m"))
    L_cr_z_m = Number("Buckling length about z.", 0.1, 100, default=Derived("length_m"))
    loads = Items(  # type: ignore[assignment]  # marshmallow takes fields off the class, so `Schema.loads` stays
        "Design load combinations. Moments include any sway of the frame.", Group("A load.", _Load), 1, 1000
    )
    creep = Group("The creep coefficient, or the data to compute it by EN 1992-1-1 Annex B.", _Creep, default={})
    options = Group("Choices within the method.", _Options, default={})

    @rule("length_m", "loads")
    def from_length(self, data: Data, fault: Report) -> None:
        L = data["length_m"]
        data.setdefault("L_cr_y_m", L)
        data.setdefault("L_cr_z_m", L)
        for load in data["loads"]:
            if "V_y_kN" not in load:
                load["V_y_kN"] = balancing_shear(load["M_z_top_kNm"], load["M_z_bottom_kNm"], L)
            if "V_z_kN" not in load:
                load["V_z_kN"] = balancing_shear(load["M_y_top_kNm"], load["M_y_bottom_kNm"], L)


class CheckRequest(MemberFields, CrossSectionRequest):
    """The request of `columns/check`."""


class _Surface(Schema):
    levels = Count(
        "Number of axial forces: evenly from 0 to N_pl,Rd.", 2, 201, default=Derived("21, unless N_kN is given")
    )
    N_kN = Items(
        "Axial forces. Give them instead of their number.", Number("", 0, _MAX_KN, unit="kN"), 1, 201, default=None
    )
    angles = Count("Number of moment directions: evenly from 0° (M_y) to 90° (M_z).", 2, 91, default=19)

    @rule("levels", "N_kN")
    def one_form(self, data: Data, fault: Report) -> None:
        if "N_kN" not in data:
            data.setdefault("levels", 21)
        elif "levels" in data:
            fault("levels", "Give either levels or N_kN, not both.")


class InteractionRequest(CrossSectionRequest):
    """The request of `columns/interaction`."""

    points = Count("Points on each curve: evenly from 0 to N_pl,Rd.", 5, 1001, default=51)
    surface = Group(
        "Biaxial surface: it is computed only if this field is given. {} takes the defaults.", _Surface, default=None
    )


_NUMBERS = [name for name in _Load().typed_fields if name != "label"]


def _columns_of(rows: list[Data]) -> Data:
    table = np.array(list(map(itemgetter(*_NUMBERS), rows)), dtype=float).T.copy()
    table.flags.writeable = False
    return dict(zip(_NUMBERS, table, strict=True))


def _loads_from(rows: list[Data]) -> Loads:
    column = rows[0] if len(rows) == 1 else _columns_of(rows)
    return Loads(
        labels=tuple(row.get("label") for row in rows),
        N=column["N_Ed_kN"],
        N_G=column["N_G_Ed_kN"],
        M_top={x: column[f"M_{x}_top_kNm"] for x in AXES},
        M_bottom={x: column[f"M_{x}_bottom_kNm"] for x in AXES},
        M_span={x: column[f"M_{x}_span_kNm"] for x in AXES},
        V={x: column[f"V_{x}_kN"] for x in AXES},
        moment_from_N=column["moment_from_N"] != 0,
    )


def column_from(data: Data, cross_section: CrossSection | None = None) -> Column:
    """The input of a validated check. A sizing supplies the `cross_section` itself."""
    creep = data["creep"]
    return Column(
        cross_section=cross_section or cross_section_from(data),
        L=data["length_m"],
        L_cr={x: data[f"L_cr_{x}_m"] for x in AXES},
        loads=_loads_from(data["loads"]),
        creep=creep["phi"] if "phi" in creep else Climate(creep["RH_percent"], creep["t0_days"], creep["cement"]),
        **data["options"],
    )


def interaction_from(data: Data) -> Interaction:
    """The input of a validated `columns/interaction` request."""
    surface = data.get("surface")
    grid = SurfaceGrid(surface.get("levels") or tuple(surface["N_kN"]), surface["angles"]) if surface else None
    return Interaction(cross_section_from(data), data["points"], grid)
