"""The combinations of partial factors, and the design approaches that run them (EN 1997-1 2.4.7.3.4, Annex A)."""

from collections.abc import Collection
from typing import NamedTuple

from stanchion.arithmetic import Value
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.working import TABULATED, Working
from stanchion_walls.request.inputs import Design


class Factors(NamedTuple):
    """The partial factors γ, by their subscripts, and the limit on e/B. `TITLES` says what each one acts on."""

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
    "e_limit": "Largest eccentricity, as a share of the width",
}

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

_NOT_APPLICABLE = {
    "traditional": (),
    "equ": ("cu", "R_v", "R_h", "R_e", "R_slip", "e_limit"),
    "seismic": ("R_e", "R_slip"),
}

SUBSCRIPTS = {
    name: [subscript for subscript in Factors._fields if subscript not in _NOT_APPLICABLE.get(name, ("R_over",))]
    for name in (*TABLE, "characteristic")
}
"""The factors that each combination has. Sampling uses the combination `characteristic`, whose factors are all 1."""

SYMBOLS = {subscript: f"gamma_{subscript}" for subscript in Factors._fields} | {"e_limit": "e_limit"}
"""The names of the factors in a request and in the working."""

_SOURCES = {"traditional": "Traditional global factors", "seismic": f"{EC8_5} 3.1"}

APPROACHES = {
    "da1": ("da1_1", "da1_2", "equ"),
    "da2": ("da2", "equ"),
    "da2_star": ("da2_star", "equ"),
    "da3": ("da3", "equ"),
    "traditional": ("traditional",),
}

NAMES = {"da1": "DA1", "da1_1": "DA1-1", "da1_2": "DA1-2", "da2": "DA2", "da2_star": "DA2*", "da3": "DA3"}
NAMES |= {"traditional": "Traditional", "equ": "EQU", "seismic": "Seismic", "given": "Given"}
"""The printed names of the approaches, of the combinations, and of a wall with a given width."""


def combinations_of(approach: str, design: Design) -> tuple[str, ...]:
    """The combinations that one design approach must pass."""
    return (*APPROACHES[approach], "seismic") if design.seismic else APPROACHES[approach]


def combinations(design: Design) -> list[str]:
    """The combinations of all approaches, each once. Those that the approaches share come last."""
    names = dict.fromkeys(name for approach in design.approaches for name in combinations_of(approach, design))
    return sorted(names, key=lambda name: (name == "seismic", name == "equ"))


def factors_of(combination: str, design: Design) -> Factors:
    """The factors of a combination (Annex A), with those that the request replaces."""
    factors = TABLE.get(combination) or Factors()
    if combination == "traditional" and design.site.passive:
        factors = factors._replace(R_h=2.0)
    if given := design.factors.get(combination):
        if "gamma_Q" in given and factors.Q_wall == factors.Q:
            factors = factors._replace(Q_wall=given["gamma_Q"])
        factors = factors._replace(**{name: given[symbol] for name, symbol in SYMBOLS.items() if symbol in given})
    return factors


def state_factors(combination: str, design: Design, wanted: Collection[str], working: Working[Value]) -> None:
    """States those factors of a combination whose subscripts are `wanted`, each with its source."""
    factors = factors_of(combination, design)
    given = design.factors.get(combination, {})
    table = _SOURCES.get(combination, f"{EC7} Annex A")
    for subscript in SUBSCRIPTS[combination]:
        if subscript not in wanted:
            continue
        symbol = SYMBOLS[subscript]
        if symbol in given:
            working.given(symbol, TITLES[subscript], given[symbol])
        else:
            source = f"{EC7} 6.5.4" if subscript == "e_limit" and combination != "traditional" else table
            working.step(symbol, TITLES[subscript], TABULATED, getattr(factors, subscript), "", source)
