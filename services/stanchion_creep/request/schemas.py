"""The requests of the three creep calculations, and the frozen inputs that they become."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from stanchion.schema import Choice, Count, Data, Derived, Flag, Group, Items, Number, Report, Request, Schema, rule
from stanchion.schema.base import REQUIRED
from stanchion_creep import uncertainty
from stanchion_creep.method.member import DEFLECTION_FACTORS
from stanchion_creep.method.models import MODELS, TITLES
from stanchion_creep.method.models.base import CEMENT_CLASS
from stanchion_creep.method.solver.slab_forces import METHODS
from stanchion_creep.request import inputs
from stanchion_creep.request.inputs import Beam, Concrete, LoadStep, Study, Uncertainty
from stanchion_creep.request.section_schemas import SectionSchema, section_from

_USUAL_AGES = (28.0, 90.0, 365.0, 1825.0, 3650.0, 18250.0, 36500.0)
_H_0 = "Notional size, 2 A_c/u."


def _age(description: str, default: Any = REQUIRED) -> Number:
    return Number(description, 1, 100_000, default=default, unit="days")


def _moment(description: str, default: Any = REQUIRED) -> Number:
    return Number(description, -1e7, 1e7, default=default)


class _Concrete(Schema):
    f_ck_MPa = Number("Characteristic cylinder strength.", 8, 130)
    RH_percent = Number("Mean relative humidity of the air.", 20, 100)
    h0_mm = Number(_H_0, 20, 3000)
    cement = Choice("Class of the cement: EN class S, N or R; ASTM type II, I or III.", CEMENT_CLASS, default="normal")
    t_s_days = _age("Age at the start of drying.", inputs.DEFAULT_T_S)
    f_cm_MPa = Number(
        "Mean strength.", 8, 200, default=Derived("f_ck + 8; aci209 and b3: f_ck + 8.3; gl2000: 1.1 f_ck + 5")
    )
    E_28_MPa = Number("Modulus at 28 days, in place of each model's.", 5000, 100_000, default=None)
    modulus = Choice(
        "Growth of the modulus: whether it rises with age; b3 ignores this.", ("ageing", "constant"), default="ageing"
    )
    density_kg_m3 = Number(
        "Density: oven-dry. Below 2200 the concrete is lightweight, which only en1992 and aci209 cover.",
        800,
        6000,
        default=inputs.DEFAULT_DENSITY,
    )
    slump_mm = Number("For aci209, whose factors for it are 1 if it is not given.", 0, 300, default=None)
    fines_percent = Number(
        "Fine aggregate: its share in all the aggregate, for aci209. Its factors are 1 if it is not given.",
        0,
        100,
        default=None,
    )
    air_percent = Number("Air content: for aci209. Its factors are 1 if it is not given.", 0, 30, default=None)
    cement_kg_m3 = Number("Cement content: required for b3, and used by aci209.", 50, 1500, default=None)
    w_c = Number("Water/cement ratio, by mass; required for b3.", 0.1, 2, default=None)
    a_c = Number("Aggregate/cement ratio, by mass; required for b3.", 0.5, 30, default=None)
    curing = Choice("How the concrete is cured, for b3.", ("protected", "water"), default=inputs.DEFAULT_CURING)

    @rule("f_ck_MPa", "f_cm_MPa")
    def mean_strength(self, data: Data, fault: Report) -> None:
        if data.get("f_cm_MPa", data["f_ck_MPa"]) < data["f_ck_MPa"]:
            fault("f_cm_MPa", f"The mean strength cannot be below the characteristic one, {data['f_ck_MPa']:g}.")


class _SlabConcrete(_Concrete):
    h0_mm = Number(
        f"{_H_0} On steel decking it is twice the slab's depth.", 20, 3000, default=Derived("the slab's h_mm")
    )


class _Study(Request):
    models = Items(
        "Each gets its own values and table.",
        Choice("A model.", MODELS, titles=TITLES),
        1,
        len(MODELS),
        default=["en1992"],
    )
    ages_days = Items(
        "Ages from casting, answered sorted and without repeats. A row at a load's age is just after that load.",
        _age("An age."),
        1,
        20_000,
        default=Derived("each load's age, and from the first on 28, 90, 365, 1825, 3650, 18250 and 36500"),
    )
    concrete = Group("The concrete and its climate.", _Concrete)

    @rule("models", "concrete")
    def mix_for_b3(self, data: Data, fault: Report) -> None:
        for name in ("cement_kg_m3", "w_c", "a_c") if "b3" in data["models"] else ():
            if name not in data["concrete"]:
                fault(f"concrete/{name}", "Required for the model b3.")


def _default_ages(load_ages: Iterable[float], t_1: float) -> list[float]:
    return sorted({*load_ages, *(age for age in _USUAL_AGES if age >= t_1)}) or [t_1]


class MaterialRequest(_Study):
    t0_days = _age("Age at loading.")

    @rule("t0_days", "ages_days")
    def ages(self, data: Data, fault: Report) -> None:
        t_0 = data["t0_days"]
        if (first := min(data.setdefault("ages_days", _default_ages([t_0], t_0)))) < t_0:
            fault(f"ages_days/{data['ages_days'].index(first)}", f"No age may lie before t0_days, {t_0:g}.")


class _Load(Schema):
    age_days = _age("Age at which it is applied.")
    M_kNm = _moment("Added midspan moment. It lasts, and sagging is positive: a negative one unloads.")
    shape = Choice(
        "Shape of the load: spread evenly, at midspan, or end moments.", DEFLECTION_FACTORS, default="uniform"
    )


class _Span(_Study):
    concrete = Group("The slab's concrete and its climate.", _SlabConcrete)
    span_m = Number("The simply supported span.", 0.1, 500)
    section = Group("The cross-section.", SectionSchema)
    loads = Items(  # type: ignore[assignment]  # marshmallow takes fields off the class, so `Schema.loads` stays
        "Lasting loads on the composite section, in any order.", Group("A load.", _Load), 0, 200, default=[]
    )
    M_steel_kNm = _moment("Moment on the bare steel: at midspan, from a uniform load, if it is not propped.", 0)
    t_c_days = _age("Age at which composite action starts.", inputs.DEFAULT_T_C)
    shrinkage = Flag("Include shrinkage: that since t_c.", default=True)
    deflection_limit_ratio = Number(
        "Span over the limit of deflection: such as 250. It gives each model a check.", 10, 10_000, default=None
    )

    @rule("t_c_days", "loads")
    def loads_on_the_composite(self, data: Data, fault: Report) -> None:
        for index, load in enumerate(data["loads"]):
            if load["age_days"] < data["t_c_days"]:
                start = f"Composite action starts at t_c_days, {data['t_c_days']:g}"
                fault(f"loads/{index}/age_days", f"{start}. Give an earlier load as M_steel_kNm.")

    @rule("section", "concrete")
    def notional_size(self, data: Data, fault: Report) -> None:
        data["concrete"].setdefault("h0_mm", data["section"]["slab"]["h_mm"])

    @rule("ages_days", "loads", "t_c_days", "concrete")
    def ages(self, data: Data, fault: Report) -> None:
        data.setdefault("ages_days", _default_ages((load["age_days"] for load in data["loads"]), _first_loading(data)))


def _first_loading(data: Data) -> float:
    unloaded = max(data["t_c_days"], data["concrete"]["t_s_days"])
    return float(min((load["age_days"] for load in data["loads"]), default=unloaded))


class BeamRequest(_Span):
    method = Choice(
        "volterra is the full solution. A check by aaem or decoupled passes only if volterra passes it too.",
        METHODS,
        default="volterra",
    )
    chi = Number("Ageing coefficient for aaem, in place of the computed one.", 0.3, 1, default=None)

    @rule("method", "section")
    def decoupled_has_no_bars(self, data: Data, fault: Report) -> None:
        if data["method"] == "decoupled" and data["section"]["rebar"]:
            fault("method", "The decoupled equations have no term for bars: use volterra.")

    @rule("method", "chi")
    def chi_is_for_aaem(self, data: Data, fault: Report) -> None:
        if "chi" in data and data["method"] != "aaem":
            fault("chi", f"Only the method aaem takes chi, and this is {data['method']}.")


class _Scatter(Schema):
    creep = Number("Coefficient of variation of the creep strain.", 0, 0.6, default=0.25)
    shrinkage = Number("Coefficient of variation of the shrinkage.", 0, 0.6, default=inputs.DEFAULT_COV_SHRINKAGE)
    modulus = Number("Coefficient of variation of the concrete's stiffness.", 0, 0.6, default=0.10)
    load = Number("Coefficient of variation of every moment.", 0, 0.6, default=0)  # type: ignore[assignment]


class UncertaintyRequest(_Span):
    samples = Count("Size of the Latin hypercube.", 100, 20_000, default=1000)
    seed = Count("The same seed gives the same samples.", 0, 2**63 - 1, default=0)
    cov = Group("Coefficients of variation: the defaults are Stanchion's, not a code's.", _Scatter, default={})

    @rule("samples", "ages_days", "loads", "t_c_days", "concrete", "models")
    def size(self, data: Data, fault: Report) -> None:
        ages, samples, models = len(set(data["ages_days"])), data["samples"], len(set(data["models"]))
        loads = max(1, len({load["age_days"] for load in data["loads"]}))
        for what, size, limit in (
            (
                f"ages × loads × models × samples is {ages} × {loads} × {models} × {samples}",
                ages * loads * models * samples,
                uncertainty.MAX_WORK,
            ),
            (f"ages × samples is {ages} × {samples}", ages * samples, uncertainty.MAX_CELLS),
        ):
            if size > limit:
                fault(
                    "samples", f"Too large: {what}, over the limit of {limit:,}. Ask for fewer, or split the request."
                )


def _study_from(data: Data, t_1: float) -> Study:
    c = data["concrete"]
    concrete = Concrete(
        f_ck=c["f_ck_MPa"],
        RH=c["RH_percent"],
        h_0=c["h0_mm"],
        cement=c["cement"],
        t_s=c["t_s_days"],
        f_cm=c.get("f_cm_MPa"),
        E_28=c.get("E_28_MPa"),
        is_ageing=c["modulus"] == "ageing",
        density=c["density_kg_m3"],
        slump=c.get("slump_mm"),
        fines=c.get("fines_percent"),
        air=c.get("air_percent"),
        cement_content=c.get("cement_kg_m3"),
        w_c=c.get("w_c"),
        a_c=c.get("a_c"),
        curing=c["curing"],
    )
    ages = np.fromiter(data["ages_days"], float, len(data["ages_days"]))
    if not (ages[1:] > ages[:-1]).all():
        ages = np.unique(ages)
    ages.flags.writeable = False
    return Study(tuple(dict.fromkeys(data["models"])), concrete, ages, t_1)


def material_from(data: Data) -> Study:
    return _study_from(data, data["t0_days"])


def beam_from(data: Data) -> Beam:
    by_age: dict[float, dict[str, float]] = {}
    for load in data["loads"]:
        moments = by_age.setdefault(load["age_days"], {})
        moments[load["shape"]] = moments.get(load["shape"], 0.0) + 1e6 * load["M_kNm"]
    return Beam(
        study=_study_from(data, _first_loading(data)),
        span=1e3 * data["span_m"],
        section=section_from(data["section"]),
        steps=tuple(LoadStep(age, by_age[age]) for age in sorted(by_age)),
        M_steel=1e6 * data["M_steel_kNm"],
        t_c=data["t_c_days"],
        shrinkage=data["shrinkage"],
        method=data.get("method", "volterra"),
        chi=data.get("chi"),
        deflection_limit_ratio=data.get("deflection_limit_ratio"),
    )


def uncertainty_from(data: Data) -> Uncertainty:
    return Uncertainty(beam_from(data), data["samples"], data["seed"], data["cov"])
