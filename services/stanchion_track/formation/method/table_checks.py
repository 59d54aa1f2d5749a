"""The measured and declared values against the limits of Tables 1 and 7 in Tomičić-Torlaković (2013)."""

from stanchion.results import Check
from stanchion_track.formation.method import requirements
from stanchion_track.formation.method.requirements import BEARING, LEAST_E_0, PROPERTIES, TABLE_1, TABLE_7, Limits
from stanchion_track.formation.request.inputs import Formation, Geosynthetic


def scope(formation: Formation) -> list[Check]:
    """The limits of scope that are broken. The others are left out, so that nothing passes without a measurement."""
    reason = None if formation.required else "Table 1 has slab track only on lines for 230 and 300 km/h."
    title = "Earth too soft to build on: replace it"
    checks = [
        Check.condition("line", "Line and track", TABLE_1, reason, "out_of_scope"),
        Check.scope("soil", title, BEARING, formation.earth.E_0, "MPa", low=LEAST_E_0),
    ]
    return [check for check in checks if check.verdict != "pass"]


def of_table_1(formation: Formation, h_required: float | None) -> tuple[list[Check], list[str]]:
    """The checks of Table 1, and the ids of those that lack a measurement. `h_required` is in m."""
    required = formation.required
    if required is None or h_required is None:
        return [], []
    earth = formation.earth
    layer = formation.layer
    checks = []
    missing = []
    for id, title, clause, minimum, measured, unit in (
        ("earth_E_v2", "Static modulus of the earth, E_v2", TABLE_1, required.earth_E_v2, earth.E_v2, "MPa"),
        ("earth_E_vd", "Dynamic modulus of the earth, E_vd", TABLE_1, required.earth_E_vd, earth.E_vd, "MPa"),
        ("layer_E_v2", "Static modulus on the layer, E_v2", TABLE_1, required.layer_E_v2, layer.E_v2, "MPa"),
        ("layer_E_vd", "Dynamic modulus on the layer, E_vd", TABLE_1, required.layer_E_vd, layer.E_vd, "MPa"),
        ("layer_D_Pr", "Compaction of the layer, D_Pr", TABLE_1, required.layer_D_Pr, layer.D_Pr, ""),
        ("thickness", "Thickness of the layer", f"{TABLE_1}; Odemark", h_required, layer.h, "m"),
    ):
        if measured is not None:
            checks.append(Check.resistance(id, title, clause, minimum, measured, unit))
        elif id.endswith("E_vd"):
            continue
        elif formation.is_acceptance:
            checks.append(Check.condition(id, title, clause, "Acceptance needs this measurement, but it is not given."))
        else:
            missing.append(id)
    return checks, missing


def of_geosynthetic(product: Geosynthetic) -> list[Check]:
    """A check for each property that Table 7 limits for the product's role."""
    limits = requirements.limits_of(product.role)
    return [_property(name, product.properties.get(name), limits[name]) for name in limits]


def _property(name: str, value: float | None, limits: Limits) -> Check:
    """If a property has two limits, the limit with the higher utilisation governs."""
    words, unit = PROPERTIES[name]
    id = f"geo_{name}"
    title = f"Geosynthetic: {words.lower()} {limits} {unit}"
    if value is None:
        return Check.condition(id, title, TABLE_7, "The request does not give this property.")
    checks = []
    if limits.least:
        checks.append(Check.resistance(id, title, TABLE_7, limits.least, value, unit))
    if limits.most:
        checks.append(Check.resistance(id, title, TABLE_7, value, limits.most, unit))
    return max(checks, key=lambda check: check.rank)
