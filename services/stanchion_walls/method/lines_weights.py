"""The working of the weights: each part's weight W, lever arm x from the toe and, in an earthquake, height y."""

from functools import lru_cache

from stanchion.working import Working
from stanchion_walls.method.actions import STATICS
from stanchion_walls.method.geometry import Outline, Stratum
from stanchion_walls.method.given import fill_width
from stanchion_walls.method.symbols import Symbols, load_name, load_tag, whole_weight
from stanchion_walls.method.weights import Part
from stanchion_walls.request.inputs import Site

Texts = tuple[str, str, str, str]
"""A part's title, and the formulas of W, x and y."""

_FIXED: dict[str, Texts] = {
    "base": ("Base", "gamma_wall*B*t", "B/2", "t/2"),
    "stem": ("Stem, rectangle", "gamma_wall*b_top*h_stem", "b_toe + b_top/2", "t + h_stem/2"),
    "front_batter": ("Stem, front triangle", "gamma_wall*b_front*h_stem/2", "b_toe + 2*b_front/3", "t + h_stem/3"),
    "back_batter": (
        "Stem, back triangle",
        "gamma_wall*b_back*h_stem/2",
        "b_toe + b_bottom - 2*b_back/3",
        "t + h_stem/3",
    ),
    "back_slope": (
        "Slope over the stem's back",
        "gamma_0*b_back^2*tan(beta)/2",
        "b_toe + b_bottom - b_back/3",
        "H_wall + b_back*tan(beta)/3",
    ),
    "heel_slope": ("Slope over the heel", "gamma_0*b_heel^2*tan(beta)/2", "B - b_heel/3", "y_g - 2*b_heel*tan(beta)/3"),
}


class Weigher:
    """States each part of a wall once, and gives the numbers by which sums name them."""

    def __init__(self, wall: Outline, site: Site, symbols: Symbols, is_shaken: bool) -> None:
        self._wall, self._site, self._symbols, self._is_shaken = wall, site, symbols, is_shaken

    def numbers(self, parts: list[Part], working: Working) -> tuple[int, ...]:
        """Without the parts that weigh nothing."""
        known = self._symbols.parts
        return tuple([known.get(part) or self._record(part, working) for part in parts if part.W])

    def _record(self, part: Part, working: Working) -> int:
        n = self._symbols.parts[part] = len(self._symbols.parts) + 1
        title, W, x, y = self._texts(part, n)
        if part.kind == "spill":
            working.step(f"x_{n}", f"{title}: lever arm", x, part.x, "m", STATICS)
            working.step(f"W_{n}", "The share that counts as behind the plane", W, part.W, "kN/m", STATICS)
        else:
            working.step(f"W_{n}", title, W, part.W, "kN/m", STATICS)
            working.step(f"x_{n}", "Its lever arm", x, part.x, "m", STATICS)
        if self._is_shaken:
            working.step(f"y_{n}", "Its height", y.removeprefix("0 + "), part.y, "m", STATICS)
        return n

    def _texts(self, part: Part, n: int) -> Texts:
        if part.kind == "stem" and self._wall.x_front > self._wall.toe:
            title, W, _, y = _FIXED["stem"]
            return title, W, "b_toe + b_front + b_top/2", y
        if part.of is None:
            return _FIXED[part.kind]
        if isinstance(part.of, Stratum):
            return self._of_soil(part.kind, part.of)
        y = f"y_g - (B - x_{n})*tan(beta)" if self._site.beta else "H_wall"
        return *self._of_load(part.kind, part.of[0], part.of[1], n), y

    def _of_soil(self, kind: str, stratum: Stratum) -> Texts:
        side, _, shape = kind.partition("_")
        is_front = side in ("toe", "front")
        levels = self._symbols.in_front if is_front else self._symbols.behind
        gamma, height = whole_weight(stratum, "f" if is_front else stratum.layer), levels.height(stratum)
        what = "Water" if gamma == "gamma_w" else "Soil" if is_front else f"Backfill {stratum.layer}"
        what += " under water" if "sat" in gamma else ""
        bottom = levels[stratum.bottom]
        middle = f"{bottom} + {height}/2"
        if not shape:
            x = "b_toe/2" if is_front else "B - b_heel/2"
            return f"{what} over the {side}", f"{gamma}*b_{side}*{height}", x, middle
        title, lean = f"{what} over the stem's {side}, {shape}", f"b_{side}/h_stem"
        foot, rise = "b_toe +" if is_front else "b_toe + b_bottom -", f"({bottom} - t)"
        if shape == "rectangle":
            return title, f"{gamma}*{rise}*{height}*{lean}", f"{foot} {rise}*b_{side}/(2*h_stem)", middle
        x = f"{foot} ({bottom} - t + {height}/3)*{lean}"
        if stratum.bottom == self._wall.t:
            if height == "h_stem":
                return title, f"{gamma}*b_{side}*h_stem/2", f"{foot} b_{side}/3", "t + 2*h_stem/3"
            x = f"{foot} {height}*b_{side}/(3*h_stem)"
        return title, f"{gamma}*{height}^2*b_{side}/(2*h_stem)", x, f"{bottom} + 2*{height}/3"

    def _of_load(self, kind: str, index: int | None, duration: str, n: int) -> tuple[str, str, str]:
        wall, is_heel = self._wall, kind == "heel_load"
        words, where = "Permanent" if duration == "G" else "Variable", "on the heel" if is_heel else "over the base"
        fill = fill_width(wall)
        if index is None:
            width = "b_heel" if is_heel else fill
            return f"{words} surcharge {where}", f"q_{duration}*{width}", f"B - {width}/2"
        load, tag = self._site.fill_loads[index], load_tag(self._site, index)
        size, start, end = f"{duration}_{tag}", f"a_{tag}", f"min(a_{tag} + b_{tag}, {fill})"
        if kind != "load":
            start = f"max({start}, {'b_back' if is_heel else f'{fill} - H_wall/4'})"
        W, x = size, f"B - {fill} + a_{tag}"
        if load.near < load.far:
            W, x = f"{size}*({end} - {start})", f"B - {fill} + ({start} + {end})/2"
        if kind == "spill":
            return f"{words} {load_name(tag)} near the base's end", f"-{W}*(1 - 4*(B - x_{n})/H_wall)", x
        return f"{words} {load_name(tag)} {where}", W, x


@lru_cache(256)
def added(term: str, numbers: tuple[int, ...]) -> str:
    """The sum of a term over some parts, with # for each one's number."""
    return " + ".join([term.replace("#", str(n)) for n in numbers]) or "0"
