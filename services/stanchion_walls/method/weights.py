"""The weights of the body, which is all that lies over the base: concrete, soil, water and loads on the fill.

The body is cut into rectangles and triangles. Part n has the weight W_n in kN/m and the lever arm x_n from the toe.
In an earthquake it also has the height y_n of its centre.
"""

from stanchion.arithmetic import Value, anywhere
from stanchion.working import Piecewise, Working
from stanchion_walls.method import actions, fill_loads, geometry
from stanchion_walls.method.actions import INERTIA, STATICS
from stanchion_walls.method.geometry import GROUND, ZERO, Outline, Position, Stratum, sum_of
from stanchion_walls.method.given import GEOMETRY
from stanchion_walls.request.inputs import Design, FillLoad

_DURATIONS = {"G": "Permanent", "Q": "Variable"}


class Body:
    """Computes the parts of the body. Each list holds the numbers of some parts.

    `over_heel` is evenly spread, and `slope_over_heel` is the triangle on top of it. `masses` names the sums that
    exist: `concrete` and `soil` always, `qG` and `qQ` if permanent or variable loads lie over the base.
    """

    def __init__(self, design: Design, wall: Outline[Value], has_real_back: bool, working: Working[Value]) -> None:
        self._site = site = design.site
        self._wall = wall
        self._working = working
        self._is_shaken = design.seismic is not None
        self._count = 0
        self.masses: list[str] = []
        self.stem: list[int] = []
        self.over_toe: list[int] = []
        self.over_heel: list[int] = []
        self.slope_over_heel: list[int] = []
        self._over_stem: list[int] = []
        self._batters = self._state_batters()

        base = [self._part("Base", "gamma_wall*B*t", "B/2", "t/2")] if wall.t else []
        self._add_stem()
        self._sum("concrete", "Concrete", base + self.stem)

        foot = Position("t", wall.t)
        self._add_soil_in_front(geometry.soil_and_water_in_front(site, foot))
        if has_real_back:
            # The thrust on the back itself stands for the soil and the loads over it, but not for the water.
            self._add_soil_behind(geometry.free_water(Position("y_wb", site.water_behind), foot))
        else:
            self._add_soil_behind(geometry.backfill(site, Position("H_wall", wall.H), foot))
            if site.is_sloping:
                self._add_slope()
        self._sum("soil", "Soil and water", self.over_toe + self._over_stem + self.over_heel + self.slope_over_heel)

        if not has_real_back and anywhere(wall.B > wall.x_crest):
            self._add_loads()

    def fill_loads_on_heel(self, duration: str) -> list[int]:
        """Computes the strip and line loads that lie on the heel, with the shares that spread past its end."""
        wall = self._wall
        start = Position("b_back", wall.x_back - wall.x_crest) if "back" in self._batters else ZERO
        end = Position("b_fill", wall.B - wall.x_crest)
        parts = []
        for load, size in self._fill_loads(duration):
            part = fill_loads.part_between(load, size, start, end)
            parts += self._load_part(f"{_DURATIONS[duration]} {load.name} on the heel", part)
        return parts

    def _part(self, title: str, W: str | Piecewise, x: str, y: str = "") -> int:
        """Computes one part and returns its number. A part without `y` is a load, which lies on the ground."""
        self._count += 1
        n = self._count
        self._working.compute(f"W_{n}", title, W, "kN/m", STATICS)
        self._working.compute(f"x_{n}", "Its lever arm", x, "m", STATICS)
        if self._is_shaken:
            self._working.compute(f"y_{n}", "Its height", y or GROUND.format(x=f"x_{n}"), "m", STATICS)
        return n

    def _sum(self, name: str, title: str, parts: list[int]) -> None:
        self.masses.append(name)
        working = self._working
        actions.action(name, title, STATICS, working, V=sum_of("W_#", *parts), M_stb=sum_of("W_#*x_#", *parts))
        if self._is_shaken:
            moment = sum_of("W_#*y_#", *parts)
            actions.action(name, f"{title}, inertia for k_h = 1", INERTIA, working, H=f"V_{name}", M_dst=moment)

    def _state_batters(self) -> list[str]:
        """Computes how far each face of the stem leans, and returns the faces that do."""
        batters = []
        if anywhere(self._wall.x_front > self._wall.toe):
            self._working.compute("b_front", "Batter of the stem's front", "x_front - b_toe", "m", GEOMETRY)
            batters.append("front")
        if anywhere(self._wall.x_back > self._wall.x_crest):
            self._working.compute("b_back", "Batter of the stem's back", "x_back - x_crest", "m", GEOMETRY)
            batters.append("back")
        return batters

    def _add_stem(self) -> None:
        W = "gamma_wall*(x_crest - x_front)*h_stem"
        self.stem.append(self._part("Stem, rectangle", W, "(x_front + x_crest)/2", "t + h_stem/2"))
        for side in self._batters:
            x = "x_front - b_front/3" if side == "front" else "x_crest + b_back/3"
            self.stem.append(self._part(f"Stem, {side} triangle", f"gamma_wall*b_{side}*h_stem/2", x, "t + h_stem/3"))

    def _add_soil_in_front(self, strata: list[Stratum]) -> None:
        if self._wall.toe:
            self.over_toe += [self._over_slab(stratum, "toe", "b_toe/2") for stratum in strata]
        if "front" in self._batters:
            self._add_over_face(strata, "front", "b_toe +")

    def _add_soil_behind(self, strata: list[Stratum]) -> None:
        if "back" in self._batters:
            self._add_over_face(strata, "back", "x_back -")
        if anywhere(self._wall.heel > 0):
            self.over_heel += [self._over_slab(stratum, "heel", "B - b_heel/2") for stratum in strata]

    def _over_slab(self, stratum: Stratum, slab: str, x: str) -> int:
        height = stratum.height
        W = f"{stratum.gamma_formula}*b_{slab}*{height}"
        return self._part(f"{stratum.name} over the {slab}", W, x, f"{stratum.bottom.formula} + {height}/2")

    def _add_over_face(self, strata: list[Stratum], side: str, from_foot: str) -> None:
        """On a battered face, each stratum is a triangle. One that starts above the base has a rectangle beside it."""
        lean = f"b_{side}/h_stem"
        for stratum in strata:
            title = f"{stratum.name} over the stem's {side}"
            gamma = stratum.gamma_formula
            height = stratum.height
            bottom = stratum.bottom.formula
            x = f"{from_foot} {height}/3*{lean}"
            if bottom != "t":
                W = f"{gamma}*{height}*({bottom} - t)*{lean}"
                x = f"{from_foot} ({bottom} - t)/2*{lean}"
                self._over_stem.append(self._part(f"{title}, rectangle", W, x, f"{bottom} + {height}/2"))
                x = f"{from_foot} ({bottom} - t + {height}/3)*{lean}"
            W = f"{gamma}*{height}^2/2*{lean}"
            self._over_stem.append(self._part(f"{title}, triangle", W, x, f"{bottom} + 2*{height}/3"))

    def _add_slope(self) -> None:
        """The top layer, where it rises above the level of the crest."""
        has_heel = anywhere(self._wall.heel > 0)
        if "back" in self._batters:
            W = "gamma_0*b_back^2*tan(beta)/2"
            y = "H_wall + b_back*tan(beta)/3"
            self._over_stem.append(self._part("Slope over the stem's back", W, "x_back - b_back/3", y))
            if has_heel:
                W = "gamma_0*b_heel*b_back*tan(beta)"
                y = "H_wall + b_back*tan(beta)/2"
                self.over_heel.append(self._part("Slope over the heel, rectangle", W, "B - b_heel/2", y))
        if has_heel:
            W = "gamma_0*b_heel^2*tan(beta)/2"
            y = "y_g - 2*b_heel*tan(beta)/3"
            self.slope_over_heel.append(self._part("Slope over the heel, triangle", W, "B - b_heel/3", y))

    def _add_loads(self) -> None:
        """The loads over the base, less the shares of strip and line loads that count as behind the plane."""
        plane = Position("b_fill", self._wall.B - self._wall.x_crest)
        for duration, words in _DURATIONS.items():
            parts = self.surcharge(duration, "b_fill", "over the base")
            for load, size in self._fill_loads(duration):
                over_base = fill_loads.part_between(load, size, ZERO, plane)
                parts += self._load_part(f"{words} {load.name} over the base", over_base)
                spread = fill_loads.spread_past(load, f"-{size}", plane, self._wall.H)
                parts += self._load_part("Less the share that counts as behind the plane", spread)
            if parts:
                self._sum(f"q{duration}", f"{words} loads", parts)

    def surcharge(self, duration: str, width: str, place: str) -> list[int]:
        """Computes any permanent (G) or variable (Q) surcharge on a `width` that ends at the end of the base."""
        q = self._site.q_G if duration == "G" else self._site.q_Q
        if not anywhere(q > 0):
            return []
        return [self._part(f"{_DURATIONS[duration]} surcharge {place}", f"q_{duration}*{width}", f"B - {width}/2")]

    def _fill_loads(self, duration: str) -> list[tuple[FillLoad, str]]:
        """The strip and line loads that have a part of this duration, each with the symbol of that part."""
        loads = [load for load in self._site.fill_loads if (load.permanent if duration == "G" else load.variable)]
        return [(load, f"{duration}_{load.tag}") for load in loads]

    def _load_part(self, title: str, part: fill_loads.LoadPart) -> list[int]:
        return [self._part(title, part.force_or_zero, f"x_crest + {part.centre}")] if anywhere(part.exists) else []
