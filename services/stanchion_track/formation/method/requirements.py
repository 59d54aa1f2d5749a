"""What Tomičić-Torlaković (2013) requires of a formation: Tables 1, 5 and 7, and the limits in the text."""

from typing import NamedTuple

PAPER = "Tomičić-Torlaković 2013"
TABLE_1 = f"{PAPER}, Table 1"
TABLE_3 = f"{PAPER}, Table 3"
TABLE_5 = f"{PAPER}, Table 5"
TABLE_7 = f"{PAPER}, Table 7"
BEARING = f"{PAPER}, 5.5.1"
FILTER = f"{PAPER}, 5.5.2"
ZTV = "ZTV E-StB"


class Required(NamedTuple):
    """A row of minima in Table 1. Moduli are in MPa, and `h` is in m for frost zones 1 to 3."""

    layer_E_v2: float
    layer_E_vd: float
    layer_D_Pr: float
    h: tuple[float, float, float]
    earth_E_v2: float
    earth_E_vd: float


_FAST_BALLAST = Required(120, 50, 1, (0.7, 0.7, 0.7), 80, 40)
_FAST_SLAB = Required(120, 50, 1, (0.4, 0.4, 0.4), 60, 35)
_MEDIUM = Required(80, 40, 1, (0.3, 0.4, 0.5), 45, 30)

REQUIRED_OF = {
    ("new", "v300", "ballast"): _FAST_BALLAST,
    ("new", "v300", "slab"): _FAST_SLAB,
    ("new", "v230", "ballast"): Required(120, 50, 1, (0.5, 0.6, 0.7), 60, 40),
    ("new", "v230", "slab"): _FAST_SLAB,
    ("new", "v160", "ballast"): Required(100, 45, 1, (0.4, 0.5, 0.6), 45, 35),
    ("new", "v80", "ballast"): _MEDIUM,
    ("renewal", "v300", "ballast"): _FAST_BALLAST,
    ("renewal", "v300", "slab"): _FAST_SLAB,
    ("renewal", "v230", "ballast"): _MEDIUM,
    ("renewal", "v230", "slab"): Required(100, 45, 1, (0.4, 0.4, 0.4), 45, 30),
    ("renewal", "v160", "ballast"): Required(50, 35, 1, (0.2, 0.25, 0.3), 30, 25),
    ("renewal", "v80", "ballast"): Required(40, 30, 0.97, (0.2, 0.2, 0.2), 20, 25),
}
"""Table 1, by works, line and track. The paper's E_din there is E_vd."""

THAW_MODULI = {
    "gravel": (60.0, 30.0, 20.0),
    "sand": (50.0, 25.0, 20.0),
    "mixed": (40.0, 20.0, 15.0),
    "mixed_fine": (30.0, 15.0, 10.0),
    "silt_clay": (25.0, 15.0, 10.0),
    "very_plastic": (20.0, 15.0, 10.0),
}
"""Table 5, in MPa for hydrological cases 1 to 3."""

LEAST_E_0 = 10.0
FILTER_RATIO = 4
LOWEST_E_DYN_RATIO = 1.2
HIGHEST_E_DYN_RATIO = 2.5
DEFAULT_E_DYN = f"{LOWEST_E_DYN_RATIO}*E_0"

LAYER_E_V_RATIO = 2.3
"""The default limit of E_v2/E_v1 on the protective layer (ZTV E-StB, recalled)."""

E_V1_SHARE = 0.6
"""A higher ratio is allowed where E_v1 reaches this share of the required E_v2 (ZTV E-StB, recalled)."""


class Limits(NamedTuple):
    """The limits of Table 7 on one property of a geosynthetic, in the unit of `PROPERTIES`."""

    least: float | None = None
    most: float | None = None

    def __str__(self) -> str:
        if self.least and self.most:
            return f"{self.least:g} to {self.most:g}"
        return f"at least {self.least:g}" if self.least else f"at most {self.most:g}"


PROPERTIES = {
    "mass_g_m2": ("Mass", "g/m²"),
    "tensile_kN_m": ("Tensile strength", "kN/m"),
    "elongation_percent": ("Elongation", "%"),
    "k_v_m_s": ("Permeability across its plane", "m/s"),
    "k_h_m_s": ("Permeability in its plane", "m/s"),
    "puncture_kN": ("Puncture force", "kN"),
}
_PERMEABLE = Limits(0.001)

GEOSYNTHETICS = {
    "filter": (Limits(100, 250), None, None, _PERMEABLE, None, Limits(1)),
    "layer": (Limits(300), Limits(16), Limits(30, 40), _PERMEABLE, _PERMEABLE, Limits(2)),
    "earth_heavy": (Limits(400), Limits(16), Limits(most=85), _PERMEABLE, None, Limits(2)),
    "earth_strong": (Limits(200), Limits(40), Limits(most=25), _PERMEABLE, None, Limits(2)),
    "reinforcement": (None, Limits(10), Limits(most=20), None, None, None),
}
"""Table 7, with the columns of `PROPERTIES`. Its two lines for the earth formation are read as two products."""


def limits_of(role: str) -> dict[str, Limits]:
    """The limits of Table 7 for a role, by the names of the properties."""
    return {name: limits for name, limits in zip(PROPERTIES, GEOSYNTHETICS[role], strict=True) if limits}
