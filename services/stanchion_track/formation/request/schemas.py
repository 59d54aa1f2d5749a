"""The request of `track/formation`, and the frozen input that it becomes."""

from typing import Any

from stanchion.evidence import Accepted
from stanchion.formulas import evaluate
from stanchion.results import is_within
from stanchion.schema import Choice, Count, Data, Derived, Flag, Group, Number, Report, Request, Schema, rule
from stanchion_track.formation.method import requirements
from stanchion_track.formation.method.plate import MOST_MODULUS
from stanchion_track.formation.method.requirements import PAPER, PROPERTIES, REQUIRED_OF, Required
from stanchion_track.formation.request.grading import grading_faults, grading_field, grading_from
from stanchion_track.formation.request.inputs import Earth, Formation, Geosynthetic, Layer, Pressure
from stanchion_track.formation.request.plate import LayerPlateSchema, PlateSchema, plate_from

_LAYER_MODULUS = 150.0
_UNDRAINED = 3
_LINES = {
    "v300": "300 km/h",
    "v230": "230 km/h",
    "v160": "160 km/h; freight or commuter 120",
    "v80": "80 km/h; freight 50",
}
_HYDROLOGY = "Hydrological case: 1 is dry in the thaw, 2 wet at times and 3 undrained. Give the soil with it."
_SOIL = "The soil gives the modulus in the thaw. It is required if none is measured. Shares are of grains under 0.1 mm."
_SOILS = {
    "gravel": "Silty or clayey gravel, 10–20 %",
    "sand": "Silty or clayey sand, 10–20 %",
    "mixed": "Gravel or sand, 20–30 %",
    "mixed_fine": "Gravel or sand, over 30 %",
    "silt_clay": "Silt or clay",
    "very_plastic": "Very plastic silt or clay",
}
_ROLES = {
    "filter": "Filter",
    "layer": "Separates and filters the layer",
    "earth_heavy": "On the earth, heavy",
    "earth_strong": "On the earth, strong",
    "reinforcement": "Reinforcement",
}


def _modulus(description: str, default: float | None = None) -> Number:
    return Number(description, 0.1, MOST_MODULUS, default=default)


def _property(name: str, most: float) -> Number:
    words, unit = PROPERTIES[name]
    return Number(f"{words}: the value that the maker declares.", 0, most, default=None, unit=unit)


class _Course(Schema):
    E_v2_MPa = _modulus("Static modulus: the measured value. Give either this field or a plate load test.")
    E_vd_MPa = _modulus("Dynamic modulus: the value that the light falling weight test gives.")
    plate = Group("Plate load test: its readings give E_v2.", PlateSchema, default=None)
    grading = grading_field()

    @rule("E_v2_MPa", "plate")
    def one_modulus(self, data: Data, fault: Report) -> None:
        if "E_v2_MPa" in data and "plate" in data:
            fault("plate", "Give either E_v2_MPa or plate, not both.")

    @rule("grading")
    def sound_grading(self, data: Data, fault: Report) -> None:
        for detail in grading_faults(data["grading"].table) if "grading" in data else ():
            fault("grading", detail)


class _Earth(_Course):
    soil = Choice(_SOIL, _SOILS, default=None, titles=_SOILS)
    hydrology = Count(_HYDROLOGY, 1, 3, default=Derived(f"{_UNDRAINED}"))
    fat_clay = Flag("A highly plastic clay: its frost class is F2, and its soil is very_plastic.", default=False)

    @rule("E_v2_MPa", "plate", "soil")
    def some_modulus(self, data: Data, fault: Report) -> None:
        if data.keys().isdisjoint(("E_v2_MPa", "plate", "soil")):
            fault("soil", "Required unless E_v2_MPa or plate is given.")

    @rule("soil", "hydrology")
    def hydrology_of_the_soil(self, data: Data, fault: Report) -> None:
        """Without a soil the default is not stored, so that a stored input that is sent again does not state it."""
        if "soil" in data:
            data.setdefault("hydrology", _UNDRAINED)


class _Layer(_Course):
    plate = Group("Plate load test: its readings give E_v2 and E_v2/E_v1.", LayerPlateSchema, default=None)
    thickness_m = Number("The thickness as built or as planned.", 0, 10, default=None)
    D_Pr = Number("Degree of compaction, as a ratio: 1.0 is 100 % of Proctor's density.", 0.5, 1.5, default=None)
    E_MPa = _modulus(f"Modulus of the material: that of a very thick layer. {PAPER} gives 150 to 200.", _LAYER_MODULUS)


class _Pressure(Schema):
    sigma_kPa = Number("Pressure on the earth.", 0, 10_000)
    N = Number("Load cycles in the wet or thawing period.", 1, 1e12)
    E_dyn_MPa = Number(
        "Dynamic modulus of elasticity. It is not E_vd.",
        0,
        requirements.HIGHEST_E_DYN_RATIO * MOST_MODULUS,
        exclusive=True,
        default=Derived(f"{requirements.LOWEST_E_DYN_RATIO} E_0"),
    )


class _Geosynthetic(Schema):
    role = Choice(
        "The role sets the limits. Every role except reinforcement replaces the rule of retention.",
        _ROLES,
        titles=_ROLES,
    )
    mass_g_m2 = _property("mass_g_m2", 20_000)
    tensile_kN_m = _property("tensile_kN_m", 5000)
    elongation_percent = _property("elongation_percent", 1000)
    k_v_m_s = _property("k_v_m_s", 10)
    k_h_m_s = _property("k_h_m_s", 10)
    puncture_kN = _property("puncture_kN", 100)


class FormationRequest(Request):
    line = Choice("The category of the line, by its speed.", _LINES, titles=_LINES)
    works = Choice("The works are a new line or a renewal.", ("new", "renewal"), default="new")
    track = Choice("The track lies in ballast or on a slab.", ("ballast", "slab"), default="ballast")
    frost_zone = Count("Zone 1 is mild, and zone 3 is severe.", 1, 3, default=3)
    acceptance = Flag("For acceptance, a missing measurement makes the verdict incomplete.", default=False)
    earth = Group("The earth formation, under the protective layer.", _Earth)
    layer = Group("Protective layer: give the values that are known.", _Layer, default=None)
    pressure = Group("The repeated pressure on the earth, if it is to be checked.", _Pressure, default=None)
    geosynthetic = Group("A product between the earth and the layer, or in the layer.", _Geosynthetic, default=None)
    accepted = Accepted()

    @rule("line", "works", "track", "layer")
    def stiff_material(self, data: Data, fault: Report) -> None:
        required = _required(data)
        E = data.get("layer", {}).get("E_MPa", _LAYER_MODULUS)
        if required and is_within(E, 0, required.layer_E_v2):
            fault("layer/E_MPa", f"Must be above the {required.layer_E_v2:g} MPa that the top of the layer needs.")

    @rule("earth", "pressure")
    def dynamic_modulus(self, data: Data, fault: Report) -> None:
        if "pressure" in data:
            E_dyn = evaluate(requirements.DEFAULT_E_DYN, E_0=_earth(data["earth"]).E_0)
            data["pressure"].setdefault("E_dyn_MPa", E_dyn)


def formation_from(data: Data) -> Formation:
    """The frozen input of a validated request."""
    layer = data.get("layer", {})
    load = data.get("pressure")
    product = data.get("geosynthetic")
    E = layer.get("E_MPa", _LAYER_MODULUS)
    return Formation(
        _required(data),
        data["frost_zone"],
        data["acceptance"],
        _earth(data["earth"]),
        Layer(**_course(layer), h=layer.get("thickness_m"), D_Pr=layer.get("D_Pr"), E=E),
        load and Pressure(load["sigma_kPa"], load["N"], load["E_dyn_MPa"], "E_dyn_MPa" in load.given),
        product and Geosynthetic(product["role"], {name: product[name] for name in PROPERTIES if name in product}),
        tuple(data.get("accepted") or ()),
    )


def _required(data: Data) -> Required | None:
    return REQUIRED_OF.get((data["works"], data["line"], data["track"]))


def _earth(data: Data) -> Earth:
    return Earth(
        **_course(data),
        soil=data.get("soil"),
        hydrology=data.get("hydrology", _UNDRAINED),
        is_hydrology_stated="hydrology" in data,
        is_fat_clay=data["fat_clay"],
    )


def _course(data: Data) -> dict[str, Any]:
    test = plate_from(data["plate"]) if "plate" in data else None
    return {
        "E_v2": test.second.E_v if test else data.get("E_v2_MPa"),
        "E_vd": data.get("E_vd_MPa"),
        "plate": test,
        "plate_record": data["plate"]["record"].table if test else None,
        "E_v_ratio_max": data.get("plate", {}).get("E_v_ratio_max"),
        "grading": grading_from(data["grading"].table) if "grading" in data else None,
    }
