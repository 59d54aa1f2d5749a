"""What Tomičić-Torlaković (2013) requires of a formation: Tables 1, 5 and 7, and the limits in the text."""

from typing import NamedTuple

PAPER = "Tomičić-Torlaković 2013"
TABLE_1, TABLE_3, TABLE_5, TABLE_7 = (f"{PAPER}, Table {number}" for number in (1, 3, 5, 7))
BEARING, FILTER = f"{PAPER}, 5.5.1", f"{PAPER}, 5.5.2"


class Required(NamedTuple):
    """Minima. Moduli are in MPa, and `h` is in m for frost zones 1 to 3."""

    layer_E_v2: float
    layer_E_vd: float
    layer_D_Pr: float
    h: tuple[float, float, float]
    earth_E_v2: float
    earth_E_vd: float


_FAST_BALLAST = Required(120, 50, 1, (0.7, 0.7, 0.7), 80, 40)
_FAST_SLAB = Required(120, 50, 1, (0.4, 0.4, 0.4), 60, 35)
_MIDDLING = Required(80, 40, 1, (0.3, 0.4, 0.5), 45, 30)

REQUIRED_OF = {
    ("new", "v300", "ballast"): _FAST_BALLAST,
    ("new", "v300", "slab"): _FAST_SLAB,
    ("new", "v230", "ballast"): Required(120, 50, 1, (0.5, 0.6, 0.7), 60, 40),
    ("new", "v230", "slab"): _FAST_SLAB,
    ("new", "v160", "ballast"): Required(100, 45, 1, (0.4, 0.5, 0.6), 45, 35),
    ("new", "v80", "ballast"): _MIDDLING,
    ("renewal", "v300", "ballast"): _FAST_BALLAST,
    ("renewal", "v300", "slab"): _FAST_SLAB,
    ("renewal", "v230", "ballast"): _MIDDLING,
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
LEAST_UNIFORMITY = 15.0
MOST_LAYER_FINES = 5.0
FILTER_RATIO = 4
E_DYN_RATIOS = (1.2, 2.5)

LAYER_E_V_RATIO = 2.3
"""The default limit of E_v2/E_v1 on the protective layer (ZTV E-StB, recalled)."""

E_V1_SHARE = 0.6
"""A higher ratio is allowed where E_v1 reaches this share of the required E_v2 (ZTV E-StB, recalled)."""


class Limits(NamedTuple):
    least: float | None = None
    most: float | None = None


_PERMEABLE = Limits(0.001)

GEOSYNTHETICS = {
    "filter": {"mass_g_m2": Limits(100, 250), "k_v_m_s": _PERMEABLE, "puncture_kN": Limits(1)},
    "layer": {
        "mass_g_m2": Limits(300),
        "tensile_kN_m": Limits(16),
        "elongation_percent": Limits(30, 40),
        "k_v_m_s": _PERMEABLE,
        "k_h_m_s": _PERMEABLE,
        "puncture_kN": Limits(2),
    },
    "earth_heavy": {
        "mass_g_m2": Limits(400),
        "tensile_kN_m": Limits(16),
        "elongation_percent": Limits(most=85),
        "k_v_m_s": _PERMEABLE,
        "puncture_kN": Limits(2),
    },
    "earth_strong": {
        "mass_g_m2": Limits(200),
        "tensile_kN_m": Limits(40),
        "elongation_percent": Limits(most=25),
        "k_v_m_s": _PERMEABLE,
        "puncture_kN": Limits(2),
    },
    "reinforcement": {"tensile_kN_m": Limits(10), "elongation_percent": Limits(most=20)},
}
"""Table 7, whose two lines for the earth formation are read as two products."""
