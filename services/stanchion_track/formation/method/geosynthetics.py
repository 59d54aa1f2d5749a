"""A geosynthetic's declared properties against those that its role needs."""

from dataclasses import dataclass

from stanchion.results import Check
from stanchion_track.formation.method.requirements import GEOSYNTHETICS, TABLE_7, Limits

PROPERTIES = {
    "mass_g_m2": ("Mass", "g/m²"),
    "tensile_kN_m": ("Tensile strength", "kN/m"),
    "elongation_percent": ("Elongation", "%"),
    "k_v_m_s": ("Permeability across its plane", "m/s"),
    "k_h_m_s": ("Permeability in its plane", "m/s"),
    "puncture_kN": ("Puncture force", "kN"),
}


@dataclass(frozen=True)
class Geosynthetic:
    role: str
    properties: dict[str, float]

    @property
    def separates(self) -> bool:
        return self.role != "reinforcement"


def checks(product: Geosynthetic) -> list[Check]:
    return [_check(name, product.properties.get(name), limits) for name, limits in GEOSYNTHETICS[product.role].items()]


def _check(name: str, value: float | None, limits: Limits) -> Check:
    """Of two limits, the one with the higher utilisation."""
    (words, unit), (least, most) = PROPERTIES[name], limits
    span = f"{least:g} to {most:g}" if least and most else f"at least {least:g}" if least else f"at most {most:g}"
    heading = f"geo_{name}", f"Geosynthetic: {words.lower()} {span} {unit}", TABLE_7
    if value is None:
        return Check.condition(*heading, "It is not given.")
    both = [Check.resistance(*heading, least, value, unit)] if least else []
    both += [Check.resistance(*heading, value, most, unit)] if most else []
    return max(both, key=lambda check: check.rank)
