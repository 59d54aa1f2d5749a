"""The requests of the three creep calculations, and how they become frozen inputs."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from stanchion.schema import Choice, Count, Data, Derived, Flag, Group, Items, Number, Report, Request, Schema, rule
from stanchion.schema.base import REQUIRED
from stanchion_creep.method.member import DEFLECTION_FACTORS
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.models.base import CEMENT_CLASS
from stanchion_creep.method.solver.sampling import MAX_CELLS, MAX_WORK
from stanchion_creep.method.solver.slab_forces import METHODS
from stanchion_creep.request import inputs
from stanchion_creep.request.inputs import MIX_FIELDS, Beam, Concrete, LoadStep, Study, Uncertainty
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
    E_28_MPa = Number("Modulus at 28 days. It replaces the value of each model.", 5000, 100_000, default=None)
    modulus = Choice(
        "Growth of the modulus: whether it rises with age. The model b3 ignores this.",
        ("ageing", "constant"),
        default="ageing",
    )
    density_kg_m3 = Number(
        "Oven-dry density: below 2200 the concrete is lightweight, which only en1992 and aci209 cover.",
        800,
        6000,
        default=inputs.DEFAULT_DENSITY,
    )
    slump_mm = Number(
        "Slump: only aci209 uses it. Each absent property of the mix has the factor 1.", 0, 300, default=None
    )
    fines_percent = Number("Fine aggregate: its share of all aggregate. Only aci209 uses it.", 0, 100, default=None)
    air_percent = Number("Air content: only aci209 uses it.", 0, 30, default=None)
    cement_kg_m3 = Number("Cement content: b3 requires it, and aci209 uses it.", 50, 1500, default=None)
    w_c = Number("Water/cement ratio, by mass. The model b3 requires it.", 0.1, 2, default=None)
    a_c = Number("Aggregate/cement ratio, by mass. The model b3 requires it.", 0.5, 30, default=None)
    curing = Choice("Only the model b3 uses the curing.", ("protected", "water"), default=inputs.DEFAULT_CURING)

    @rule("f_ck_MPa", "f_cm_MPa")
    def _mean_strength(self, data: Data, fault: Report) -> None:
        if data.get("f_cm_MPa", data["f_ck_MPa"]) < data["f_ck_MPa"]:
            fault("f_cm_MPa", f"The mean strength cannot be below f_ck_MPa, which is {data['f_ck_MPa']:g} MPa.")


class _SlabConcrete(_Concrete):
    h0_mm = Number(
        f"{_H_0} On steel decking it is twice the slab's depth.", 20, 3000, default=Derived("the slab's h_mm")
    )


class _Study(Request):
    models = Items(
        "Each model gets its own values and table.",
        Choice("A model.", MODELS, titles={name: model.title for name, model in MODELS.items()}),
        1,
        len(MODELS),
        default=["en1992"],
    )
    ages_days = Items(
        "Ages from casting. The table has one row for each, in order. A row at a load's age is just after that load.",
        _age("An age."),
        1,
        20_000,
        default=Derived("each load's age, and from the first load on 28, 90, 365, 1825, 3650, 18250 and 36500"),
    )
    concrete = Group("The concrete and its climate.", _Concrete)

    @rule("models", "concrete")
    def _required_mix(self, data: Data, fault: Report) -> None:
        for name in dict.fromkeys(data["models"]):
            for symbol, _, _ in MODELS[name].mix_ranges:
                if MIX_FIELDS[symbol] not in data["concrete"]:
                    fault(f"concrete/{MIX_FIELDS[symbol]}", f"The model {name} requires this field.")


def _default_ages(load_ages: Iterable[float], t_1: float) -> list[float]:
    return sorted({*load_ages, *(age for age in _USUAL_AGES if age >= t_1)}) or [t_1]


class MaterialRequest(_Study):
    """The request of `creep/material`."""

    t0_days = _age("Age at loading.")

    @rule("t0_days", "ages_days")
    def _ages(self, data: Data, fault: Report) -> None:
        t_0 = data["t0_days"]
        ages = data.setdefault("ages_days", _default_ages([t_0], t_0))
        if min(ages) < t_0:
            fault(f"ages_days/{ages.index(min(ages))}", f"No age may be earlier than t0_days, which is {t_0:g} days.")


class _Load(Schema):
    age_days = _age("Age at which the load is applied.")
    M_kNm = _moment("Added midspan moment. It is permanent. Sagging is positive, so a negative moment unloads.")
    shape = Choice(
        "Shape of the load: a uniform load, a point load at midspan, or equal end moments.",
        DEFLECTION_FACTORS,
        default="uniform",
    )


class _Span(_Study):
    concrete = Group("The slab's concrete and its climate.", _SlabConcrete)
    span_m = Number("The simply supported span.", 0.1, 500)
    section = Group("The cross-section.", SectionSchema)
    loads = Items(  # type: ignore[assignment]  # marshmallow takes fields off the class, so `Schema.loads` stays
        "Permanent loads on the composite section, in any order.", Group("A load.", _Load), 0, 200, default=[]
    )
    M_steel_kNm = _moment("Moment on the bare steel: the midspan moment of a uniform load on an unpropped beam.", 0)
    t_c_days = _age("Age at which composite action starts.", inputs.DEFAULT_T_C)
    shrinkage = Flag("Include shrinkage: it is counted from the start of composite action.", default=True)
    deflection_limit_ratio = Number(
        "Span over the limit of deflection: for example 250. With it, each model gets a check.",
        10,
        10_000,
        default=None,
    )

    @rule("t_c_days", "loads")
    def _loads_on_the_composite(self, data: Data, fault: Report) -> None:
        for index, load in enumerate(data["loads"]):
            if load["age_days"] < data["t_c_days"]:
                start = f"Composite action starts at t_c_days, which is {data['t_c_days']:g} days"
                fault(f"loads/{index}/age_days", f"{start}. Give an earlier load as M_steel_kNm.")

    @rule("section", "concrete")
    def _notional_size(self, data: Data, fault: Report) -> None:
        data["concrete"].setdefault("h0_mm", data["section"]["slab"]["h_mm"])

    @rule("ages_days", "loads", "t_c_days", "concrete")
    def _ages(self, data: Data, fault: Report) -> None:
        data.setdefault("ages_days", _default_ages((load["age_days"] for load in data["loads"]), _first_loading(data)))


def _first_loading(data: Data) -> float:
    unloaded = max(data["t_c_days"], data["concrete"]["t_s_days"])
    return float(min((load["age_days"] for load in data["loads"]), default=unloaded))


class BeamRequest(_Span):
    """The request of `creep/beam`."""

    method = Choice(
        "volterra is the full solution. A check by aaem or decoupled passes only if volterra passes it too.",
        METHODS,
        default="volterra",
    )
    chi = Number("Ageing coefficient for aaem. It replaces the computed value.", 0.3, 1, default=None)

    @rule("method", "section")
    def _decoupled_has_no_bars(self, data: Data, fault: Report) -> None:
        if data["method"] == "decoupled" and data["section"]["rebar"]:
            fault("method", "The decoupled equations have no term for bars. Use the method volterra.")

    @rule("method", "chi")
    def _chi_is_for_aaem(self, data: Data, fault: Report) -> None:
        if "chi" in data and data["method"] != "aaem":
            fault("chi", f"Only the method aaem takes chi, but the method is {data['method']}.")


class _Scatter(Schema):
    creep = Number("Coefficient of variation of the creep strain.", 0, 0.6, default=0.25)
    shrinkage = Number("Coefficient of variation of the shrinkage.", 0, 0.6, default=inputs.DEFAULT_COV_SHRINKAGE)
    modulus = Number("Coefficient of variation of the concrete's stiffness.", 0, 0.6, default=0.10)
    load = Number("Coefficient of variation of every moment.", 0, 0.6, default=0)  # type: ignore[assignment]


class UncertaintyRequest(_Span):
    """The request of `creep/uncertainty`."""

    samples = Count("The number of samples in the Latin hypercube.", 100, 20_000, default=1000)
    seed = Count("The same seed gives the same samples.", 0, 2**63 - 1, default=0)
    cov = Group("Coefficients of variation: the defaults are Stanchion's own.", _Scatter, default={})

    @rule("samples", "ages_days", "loads", "t_c_days", "concrete", "models")
    def _is_within_the_limits(self, data: Data, fault: Report) -> None:
        ages = len(set(data["ages_days"]))
        loads = max(1, len({load["age_days"] for load in data["loads"]}))
        models = len(set(data["models"]))
        samples = data["samples"]
        for names, counts, limit in (
            ("ages × loads × models × samples", (ages, loads, models, samples), MAX_WORK),
            ("ages × samples", (ages, samples), MAX_CELLS),
        ):
            if math.prod(counts) > limit:
                size = f"{names} is {' × '.join(map(str, counts))}, and the limit is {limit:,}"
                fault("samples", f"Too large: {size}. Ask for fewer samples or ages, or split the request.")


def _study_from(data: Data, t_1: float) -> Study:
    given = data["concrete"]
    concrete = Concrete(
        f_ck=given["f_ck_MPa"],
        RH=given["RH_percent"],
        h_0=given["h0_mm"],
        cement=given["cement"],
        t_s=given["t_s_days"],
        f_cm=given.get("f_cm_MPa"),
        E_28=given.get("E_28_MPa"),
        is_ageing=given["modulus"] == "ageing",
        density=given["density_kg_m3"],
        mix={symbol: given[field] for symbol, field in MIX_FIELDS.items() if field in given},
        curing=given["curing"],
    )
    ages = np.fromiter(data["ages_days"], float, len(data["ages_days"]))
    if not (ages[1:] > ages[:-1]).all():
        ages = np.unique(ages)
    ages.flags.writeable = False
    return Study(tuple(dict.fromkeys(data["models"])), concrete, ages, t_1)


def material_from(data: Data) -> Study:
    """The frozen input of a `MaterialRequest`."""
    return _study_from(data, data["t0_days"])


def beam_from(data: Data) -> Beam:
    """The frozen input of a `BeamRequest`. Loads of one age become one step."""
    by_age: dict[float, dict[str, float]] = {}
    for load in data["loads"]:
        moments = by_age.setdefault(load["age_days"], {})
        moments[load["shape"]] = moments.get(load["shape"], 0.0) + load["M_kNm"]
    return Beam(
        study=_study_from(data, _first_loading(data)),
        span=data["span_m"],
        section=section_from(data["section"]),
        steps=tuple(LoadStep(age, by_age[age]) for age in sorted(by_age)),
        M_steel=data["M_steel_kNm"],
        t_c=data["t_c_days"],
        shrinkage=data["shrinkage"],
        method=data.get("method", "volterra"),
        chi=data.get("chi"),
        deflection_limit_ratio=data.get("deflection_limit_ratio"),
    )


def uncertainty_from(data: Data) -> Uncertainty:
    """The frozen input of an `UncertaintyRequest`."""
    return Uncertainty(beam_from(data), data["samples"], data["seed"], data["cov"])
