"""The combinations of partial factors, and the design approaches that run them (EN 1997-1 2.4.7.3.4, Annex A)."""

from collections.abc import Mapping
from typing import NamedTuple

from stanchion.engineering.standards import EC7, EC8_5
from stanchion.working import GIVEN, TABULATED, Working
from stanchion_walls.request.inputs import Design


class Factors(NamedTuple):
    """Each is γ with that subscript, but for `e_limit`. Those of the wall are for structural actions."""

    G: float = 1.0
    G_wall: float = 1.0
    G_fav: float = 1.0
    Q: float = 1.0
    Q_wall: float = 1.0
    phi: float = 1.0
    c: float = 1.0
    cu: float = 1.0
    R_v: float = 1.0
    R_h: float = 1.0
    R_e: float = 1.0
    R_slip: float = 1.0
    R_over: float = 1.0
    e_limit: float = 1 / 3

    @property
    def F_slip(self) -> float:
        """The factor of safety that a slip circle needs."""
        return self.G * self.R_slip


TITLES = {
    "G": "Factor on permanent actions of soil and water",
    "G_wall": "Factor on wall weight and permanent crest loads",
    "G_fav": "Factor on favourable weights",
    "Q": "Factor on variable loads on the fill",
    "Q_wall": "Factor on variable crest loads",
    "phi": "Factor on tan φ",
    "c": "Factor on cohesion",
    "cu": "Factor on undrained strength",
    "R_v": "Factor on bearing resistance",
    "R_h": "Factor on sliding resistance",
    "R_e": "Factor on passive resistance",
    "R_slip": "Factor on resistance to a slip circle",
    "R_over": "Factor on resistance to overturning",
    "e_limit": "Largest eccentricity over the base's width",
}

UNITY = Factors()
_A1 = Factors(G=1.35, G_wall=1.35, Q=1.5, Q_wall=1.5)
_M2 = Factors(Q=1.3, Q_wall=1.3, phi=1.25, c=1.25, cu=1.4)
_DA2 = _A1._replace(R_v=1.4, R_h=1.1, R_e=1.4, R_slip=1.1)

TABLE = {
    "da1_1": _A1,
    "da1_2": _M2,
    "da2": _DA2,
    "da2_star": _DA2,
    "da3": _M2._replace(G_wall=1.35, Q_wall=1.5),
    "traditional": Factors(R_v=3.0, R_h=1.5, R_e=2.0, R_slip=1.5, R_over=1.5, e_limit=1 / 6),
    "equ": Factors(G=1.1, G_wall=1.1, G_fav=0.9, Q=1.5, Q_wall=1.5, phi=1.25, c=1.25),
    "seismic": _M2._replace(Q=0.3, Q_wall=0.3),
}

_BLANK = {
    "traditional": (),
    "equ": ("cu", "R_v", "R_h", "R_e", "R_slip", "e_limit"),
    "seismic": ("R_e", "R_slip"),
}

CELLS = {name: tuple(cell for cell in Factors._fields if cell not in _BLANK.get(name, ("R_over",))) for name in TABLE}
"""The factors that each combination has."""

FIELDS = {cell: cell if cell == "e_limit" else f"gamma_{cell}" for cell in Factors._fields}
"""Their names in a request and in the working."""

APPROACHES = {
    "da1": ("da1_1", "da1_2", "equ"),
    "da2": ("da2", "equ"),
    "da2_star": ("da2_star", "equ"),
    "da3": ("da3", "equ"),
    "traditional": ("traditional",),
}

NAMES = {"da1": "DA1", "da1_1": "DA1-1", "da1_2": "DA1-2", "da2": "DA2", "da2_star": "DA2*", "da3": "DA3"}
NAMES |= {"traditional": "Traditional", "equ": "EQU", "seismic": "Seismic", "given": "Given"}
"""Of the approaches and combinations, and of a wall that none of them sized, as an engineer writes them."""


def combinations_of(approach: str, design: Design) -> tuple[str, ...]:
    return APPROACHES[approach] + (("seismic",) if design.seismic else ())


def combinations(design: Design) -> list[str]:
    """Each once, with those that the approaches share at the end."""
    names = dict.fromkeys(name for approach in design.approaches for name in combinations_of(approach, design))
    return sorted(names, key=lambda name: (name == "seismic", name == "equ"))


def factors_of(combination: str, design: Design) -> Factors:
    factors = TABLE[combination]
    if combination == "traditional" and design.site.passive:
        factors = factors._replace(R_h=2.0)
    if given := design.factors.get(combination):
        if "gamma_Q" in given and factors.Q_wall == factors.Q:
            factors = factors._replace(Q_wall=given["gamma_Q"])
        factors = factors._replace(**{cell: given[field] for cell, field in FIELDS.items() if field in given})
    return factors


def record(combination: str, factors: Factors, given: Mapping[str, float], unused: set[str], working: Working) -> None:
    table = {"traditional": "Traditional global factors", "seismic": f"{EC8_5} 3.1"}.get(combination, f"{EC7} Annex A")
    for cell in CELLS[combination]:
        if cell not in unused:
            source, clause = (GIVEN, "input") if FIELDS[cell] in given else (TABULATED, table)
            clause = (
                f"{EC7} 6.5.4" if cell == "e_limit" and source == TABULATED and combination != "traditional" else clause
            )
            working.step(FIELDS[cell], TITLES[cell], source, getattr(factors, cell), "", clause)
