"""The request of `beams/tendon`."""

from itertools import permutations

from stanchion.formulas import evaluate
from stanchion.results import is_within
from stanchion.schema import Choice, Count, Data, Derived, Flag, Group, Items, Number, Report, Request, Schema, rule
from stanchion_beams.tendon.method.duct import Duct, Segment
from stanchion_beams.tendon.method.stressing import Slack, stress
from stanchion_beams.tendon.request.inputs import AXIAL_STIFFNESS, Faces, Jacking, Member, Section, Tendon

_LARGEST_EXPONENT = 10
_MOST_BREAKING_FORCES = 10
_RHO_1000 = {1: 8.0, 2: 2.5, 3: 4.0}
_STRESSING = {"start": "Start only", "both": "Both ends"}
_FORCE = ("A_p_mm2", "P_max_kN", "draw_in_mm", "segments", "mu", "k_rad_m", "E_p_MPa", "stressing")


class _Segment(Schema):
    length_m = Number("The length along the tendon.", 0.001, 2000)
    theta_deg = Number("Change of angle: the sum of all turns in the segment, of either sign.", 0, 1440, default=0)


class _Section(Schema):
    x_m = Number("Distance from the start: along the tendon.", 0, 1e6)
    z_cp_mm = Number("Tendon below the centroid: negative above it.", -50_000, 50_000)
    M_qp_kNm = Number(
        "Quasi-permanent moment: sagging positive, with the self-weight and the secondary moment.", -1e8, 1e8, default=0
    )
    M_t0_kNm = Number(
        "Moment at transfer: sagging positive, usually from the self-weight and the secondary moment alone.",
        -1e8,
        1e8,
        default=None,
    )


class _Losses(Schema):
    n_tendons = Count("Number of tendons: identical, bonded and stressed one after another.", 1, 1000, default=1)
    A_c_mm2 = Number("Area of the concrete.", 1000, 1e10)
    I_c_mm4 = Number("Second moment of the concrete.", 1e4, 1e18)
    z_top_mm = Number("Top face above the centroid: for the concrete's stress.", 1, 50_000, default=None)
    z_bottom_mm = Number("Bottom face below the centroid: for the concrete's stress.", 1, 50_000, default=None)
    E_cm_MPa = Number("Modulus of the concrete.", 1000, 100_000)
    E_cm_t0_MPa = Number("Modulus at stressing.", 1000, 100_000, default=Derived("E_cm_MPa"))
    phi = Number("Creep coefficient: since stressing.", 0, 20)
    eps_cs = Number("Shrinkage strain: since stressing, as a plain number such as 0.0003.", 0, 0.01)
    relaxation_class = Count("1 is ordinary wire or strand, 2 low-relaxation wire or strand, 3 bars.", 1, 3, default=2)
    rho_1000_percent = Number(
        "Relaxation after 1000 hours.", 0, 30, default=Derived("8, 2.5 or 4, by class"), exclusive=True
    )
    t_hours = Number("Time since stressing: for the relaxation.", 0.01, 1e7, default=500_000, unit="hours")
    sections = Items("The sections at which the losses are calculated.", Group("A section.", _Section), 1, 500, first=1)

    @rule("E_cm_MPa", "E_cm_t0_MPa")
    def modulus_at_stressing(self, data: Data, fault: Report) -> None:
        data.setdefault("E_cm_t0_MPa", data["E_cm_MPa"])

    @rule("relaxation_class", "rho_1000_percent")
    def relaxation(self, data: Data, fault: Report) -> None:
        data.setdefault("rho_1000_percent", _RHO_1000[data["relaxation_class"]])

    @rule("z_top_mm", "z_bottom_mm")
    def both_faces(self, data: Data, fault: Report) -> None:
        for name, other in permutations(("z_top_mm", "z_bottom_mm")):
            if other in data and name not in data:
                fault(name, f"Required, since {other} is given.")

    @rule("z_top_mm", "z_bottom_mm", "A_c_mm2", "I_c_mm4", "sections")
    def faces_fit_the_section(self, data: Data, fault: Report) -> None:
        """No cross-section has a larger I/A than z_top × z_bottom, which is that of two thin flanges."""
        if "z_top_mm" not in data:
            return
        if not is_within(data["I_c_mm4"] / data["A_c_mm2"], 0, data["z_top_mm"] * data["z_bottom_mm"]):
            fault("z_bottom_mm", "No section with these faces has so large an I_c/A_c. Check that the faces are in mm.")
            return
        for index, section in enumerate(data["sections"]):
            if not is_within(section["z_cp_mm"], -data["z_top_mm"], data["z_bottom_mm"]):
                fault(f"sections/{index}/z_cp_mm", "The tendon lies outside the faces, z_top_mm and z_bottom_mm.")


class TendonRequest(Request):
    A_p_mm2 = Number("Area of one tendon.", 1, 100_000)
    P_max_kN = Number("Force at the jack.", 0.1, 200_000)
    draw_in_mm = Number("Draw-in of the wedges: at each anchor that is jacked.", 0, 1000)
    segments = Items("The tendon's course, from its start.", Group("A segment.", _Segment), 1, 1000, first=1)
    mu = Number(
        "Coefficient of friction: the default is for strand in a steel duct, and is recalled.", 0, 1, default=0.19
    )
    k_rad_m = Number(
        "Unintentional angle: per metre of tendon. A wobble coefficient K is μ times this, so give K/μ.",
        0,
        0.5,
        default=0.01,
        unit="rad/m",
    )
    f_pk_MPa = Number("Tensile strength of the steel.", 200, 4000, default=1860)
    f_p01k_MPa = Number("0.1 % proof stress of the steel.", 100, 4000, default=Derived("0.86 f_pk"))
    E_p_MPa = Number("Modulus of the steel.", 10_000, 500_000, default=195_000)
    stressing = Choice(
        "The ends that are jacked. The start is always jacked first.", _STRESSING, default="start", titles=_STRESSING
    )
    overstress = Flag("Allows 0.95 f_p01k at a jack whose force is measured to ±5 %.", default=False)
    f_ck_MPa = Number(
        "Strength of the concrete: the characteristic cylinder strength. With it, the concrete's stress is checked at "
        "the sections of losses.",
        1,
        250,
        default=None,
    )
    f_ck_t0_MPa = Number(
        "Strength at stressing: the concrete's characteristic cylinder strength at that age. If it is left out, it "
        "follows from f_ck_MPa and the two moduli.",
        1,
        250,
        default=None,
    )
    losses = Group("The member, for the losses and the concrete's stress.", _Losses, default=None)

    @rule("f_ck_MPa", "f_ck_t0_MPa")
    def strength_at_stressing(self, data: Data, fault: Report) -> None:
        if "f_ck_t0_MPa" not in data:
            return
        if "f_ck_MPa" not in data:
            fault("f_ck_MPa", "Required, since f_ck_t0_MPa is given.")
        elif data["f_ck_t0_MPa"] > data["f_ck_MPa"]:
            fault("f_ck_t0_MPa", f"The strength at stressing counts only up to f_ck_MPa, {data['f_ck_MPa']:g} MPa.")

    @rule("f_pk_MPa", "f_p01k_MPa")
    def proof_stress(self, data: Data, fault: Report) -> None:
        if data.setdefault("f_p01k_MPa", round(0.86 * data["f_pk_MPa"], 10)) > data["f_pk_MPa"]:
            fault("f_p01k_MPa", f"The proof stress cannot be above the tensile strength, {data['f_pk_MPa']:g} MPa.")

    @rule("A_p_mm2", "P_max_kN", "f_pk_MPa")
    def force_in_kN(self, data: Data, fault: Report) -> None:
        breaking = data["A_p_mm2"] * data["f_pk_MPa"] / 1000
        if data["P_max_kN"] > _MOST_BREAKING_FORCES * breaking:
            limit = f"{_MOST_BREAKING_FORCES} times the breaking force of {breaking:g} kN"
            fault("P_max_kN", f"The force is over {limit}. Check the units.")

    @rule("segments", "losses")
    def sections_on_the_tendon(self, data: Data, fault: Report) -> None:
        length = sum(segment["length_m"] for segment in data["segments"])
        for index, section in enumerate(data["losses"]["sections"] if "losses" in data else ()):
            if not is_within(section["x_m"], 0, length):
                fault(f"losses/sections/{index}/x_m", f"The section lies beyond the tendon's end, at {length:.10g} m.")

    @rule("segments", "mu", "k_rad_m")
    def force_at_the_far_end(self, data: Data, fault: Report) -> None:
        if (g := sum(_duct_from(data).rises)) > _LARGEST_EXPONENT:
            fault("segments", f"Friction would leave no force: μ(θ + kL) is {g:.4g}, over {_LARGEST_EXPONENT}.")

    @rule(*_FORCE)
    def stays_taut(self, data: Data, fault: Report) -> None:
        try:
            stress(_jacking_from(data))
        except Slack as slack:
            fault("draw_in_mm", f"The tendon would go slack: the jack stretches it by only {slack.args[0]:.4g} mm.")


def _duct_from(data: Data) -> Duct:
    segments = tuple(Segment(segment["length_m"], segment["theta_deg"]) for segment in data["segments"])
    return Duct(segments, data["mu"], data["k_rad_m"])


def _jacking_from(data: Data) -> Jacking:
    EA = evaluate(AXIAL_STIFFNESS, E_p=data["E_p_MPa"], A_p=data["A_p_mm2"])
    return Jacking(_duct_from(data), data["P_max_kN"], data["draw_in_mm"], EA, data["stressing"] == "both")


def _member_from(data: Data) -> Member:
    return Member(
        n_tendons=data["n_tendons"],
        A_c=data["A_c_mm2"],
        I_c=data["I_c_mm4"],
        faces=Faces(data["z_top_mm"], data["z_bottom_mm"]) if "z_top_mm" in data else None,
        E_cm=data["E_cm_MPa"],
        E_cm_t0=data["E_cm_t0_MPa"],
        phi=data["phi"],
        eps_cs=data["eps_cs"],
        relaxation_class=data["relaxation_class"],
        rho_1000=data["rho_1000_percent"],
        t_hours=data["t_hours"],
        sections=tuple(
            Section(own["x_m"], own["z_cp_mm"], own["M_qp_kNm"], own.get("M_t0_kNm")) for own in data["sections"]
        ),
    )


def tendon_from(data: Data) -> Tendon:
    return Tendon(
        **vars(_jacking_from(data)),
        A_p=data["A_p_mm2"],
        f_pk=data["f_pk_MPa"],
        f_p01k=data["f_p01k_MPa"],
        E_p=data["E_p_MPa"],
        is_overstressed=data["overstress"],
        f_ck=data.get("f_ck_MPa"),
        f_ck_t0=data.get("f_ck_t0_MPa"),
        member=_member_from(data["losses"]) if "losses" in data else None,
    )
