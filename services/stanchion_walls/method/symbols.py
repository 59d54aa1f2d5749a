"""How the working names levels, unit weights and the parts that it has numbered."""

from stanchion_walls.method.geometry import Outline, Stratum, ground
from stanchion_walls.method.weights import Part
from stanchion_walls.request.inputs import Key, Site


class Levels(dict[float, str]):
    """The symbols of the levels that strata begin and end at."""

    def height(self, stratum: Stratum) -> str:
        return self.between(stratum.top, stratum.bottom)

    def between(self, upper: float, lower: float) -> str:
        """As a factor of a product."""
        top, bottom = self[upper], self[lower]
        if bottom.startswith("-"):
            return bottom[1:] if top == "0" else f"({top} + {bottom[1:]})"
        return top if bottom == "0" else "h_stem" if (top, bottom) == ("H_wall", "t") else f"({top} - {bottom})"


class Symbols:
    """Of one wall. `parts` are W_1, W_2, … and `strata` are l_1, l_2, …, each stated once.

    A stratum is known by itself and the overburden on it. Where two levels coincide, the wall's own names both.
    """

    def __init__(self, wall: Outline, site: Site, key: Key | None) -> None:
        self.parts: dict[Part, int] = {}
        self.strata: dict[tuple[Stratum, float], int] = {}
        below = {-min(site.dug, key.depth): "-d_dug", -key.depth: "-d_key"} if key else {}
        shared = below | {wall.t: "t", 0.0: "0"}
        self.in_front = Levels({site.water_front: "y_wf", site.D: "D", **shared})
        self.behind = behind = Levels({layer.bottom: f"y_b_{index}" for index, layer in enumerate(site.layers)})
        if site.beta:
            behind[ground(wall, site, wall.x_back)] = "y_s"
            behind[ground(wall, site, wall.B)] = "y_g"
        behind.update({site.water_behind: "y_wb", wall.H: "H_wall", **shared})


def whole_weight(stratum: Stratum, soil: int | str) -> str:
    if not stratum.effective:
        return "gamma_w"
    return f"gamma_{soil}" if stratum.effective == stratum.gamma else f"gamma_sat_{soil}"


def effective_weight(stratum: Stratum, soil: int | str) -> str:
    return f"gamma_{soil}" if stratum.effective == stratum.gamma else f"(gamma_sat_{soil} - gamma_w)"


def load_tag(site: Site, index: int) -> str:
    """s0, s1, … for the strips and l0, l1, … for the lines, which the request counts apart."""
    strips = sum(load.near < load.far for load in site.fill_loads)
    return f"s{index}" if index < strips else f"l{index - strips}"


def load_name(tag: str) -> str:
    return f"{'strip' if tag[0] == 's' else 'line'} load {tag[1:]}"
