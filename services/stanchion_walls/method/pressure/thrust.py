"""The working of a thrust: the strata's stresses once, and then each diagram's ordinates and trapezoids."""

from itertools import pairwise
from typing import NamedTuple

from stanchion.arithmetic import DEGREE
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_walls.method.actions import Action
from stanchion_walls.method.geometry import Plane
from stanchion_walls.method.given import GEOMETRY, fill_width
from stanchion_walls.method.pressure import fill_loads
from stanchion_walls.method.pressure.diagram import CLAUSE, Pressed, trapezoid
from stanchion_walls.method.solvers import wedge_pressure, wedges
from stanchion_walls.method.symbols import effective_weight, load_tag
from stanchion_walls.method.wall import Push, Wall

_CRACK, _SHAKING = f"{EC7} 9.6(5)", f"{EC8_5} 7.3.2.3"

_VARIABLE = {"": "*gamma_Q/gamma_G", "_k": ""}
"""What multiplies a variable load, by the push's suffix."""


class Band(NamedTuple):
    """A stratum's height, the overburden at its top and bottom, and its bottom above the plane's, all in symbols."""

    number: int
    height: str
    above: str
    below: str
    level: str


def bands(wall: Wall, plane: Plane, working: Working) -> list[Band]:
    """States the strata that are not stated yet. They are the same in every combination."""
    known, levels, found, above = wall.symbols.strata, wall.symbols.behind, [], ""
    foot = levels[plane.bottom]
    for index, face in enumerate(plane.faces):
        sigma = face.sigma
        if index and wall.site.beta and wall.outline.B > wall.outline.x_crest:
            formula, above = f"{above} + gamma_0*(y_g - H_wall)", "sigma_t"
            working.step(above, "That with the slope above the base's end", formula, sigma, "kPa", CLAUSE)
        for stratum in face.strata:
            length = stratum.top - stratum.bottom
            n, below = known.get((stratum, sigma)), sigma + stratum.effective * length
            height = levels.height(stratum)
            is_named = "(" not in height
            if not n:
                n = known[stratum, sigma] = len(known) + 1
                if not is_named:
                    wet = "" if stratum.effective == stratum.gamma else " under water"
                    title = f"Height of backfill {stratum.layer}{wet}{' on the stem' if plane.bottom else ''}"
                    working.step(f"l_{n}", title, height, length, "m", GEOMETRY)
                formula = f"{effective_weight(stratum, stratum.layer)}*{height if is_named else f'l_{n}'}"
                title = f"Effective overburden at y = {stratum.bottom:.4g} m{', on the stem' if plane.bottom else ''}"
                working.step(f"sigma_{n}", title, f"{above} + {formula}" if above else formula, below, "kPa", CLAUSE)
            level = levels[stratum.bottom]
            level = "" if stratum.bottom == plane.bottom else level if foot == "0" else f"({level} - {foot})"
            found.append(Band(n, height if is_named else f"l_{n}", above, f"sigma_{n}", level))
            sigma, above = below, f"sigma_{n}"
    return found


class _Piece(NamedTuple):
    """A trapezoid of the diagram, with the formulas of its force and of its moment about the plane's bottom."""

    force: str
    moment: str
    lean: str


class Diagram:
    """Records a push on the wall's plane or on the stem's. Moments are about the plane's bottom."""

    def __init__(self, wall: Wall, plane: Plane, strata: list[Band], pushed: Push, working: Working) -> None:
        self._wall, self._plane, self._pushed, self._working = wall, plane, pushed, working
        self._strata = list(zip(strata, pushed.earth.strata, strict=True))
        self._is_whole, self._count, self._last = plane is wall.plane, 0, ""
        self._q = "q" + pushed.ending if wall.site.q_Q and pushed.suffix in _VARIABLE else "q_G"

    def record(self) -> None:
        pushed, step = self._pushed, self._working.step
        if self._is_whole and self._q != "q_G":
            title = "Surcharge" if pushed.suffix else "Surcharge, scaled so that γ_G applies"
            step(self._q, title, f"q_G + q_Q{_VARIABLE[pushed.suffix]}", pushed.earth.q, "kPa", CLAUSE)
        self._record_earth(pushed.static[0])
        if pushed.crack > 0:
            formula = SOLVED if pushed.wedges else self._crack()
            step("z_c", "Depth of the tension crack", formula, pushed.crack, "m", _CRACK)
        for action in pushed.static[1:]:
            if action.name.startswith("crack"):
                self._record_crack_water(action)
            elif pushed.wedges:
                self._record_wedges(action, pushed.wedges)
            else:
                action.recorded("Strip and line loads", self._working, fill_loads.ELASTIC)
        if pushed.seismic:
            self._record_shaking()

    @property
    def _height(self) -> str:
        return self._wall.symbols.behind.between(self._plane.top, self._plane.bottom)

    def _stress(self, overburden: str, pressed: Pressed) -> str:
        q = self._q if self._pushed.earth.q else ""
        if q and self._plane.real and not pressed.face and self._wall.site.beta:
            q += "/(1 + tan(eta)*tan(beta))"
        return f"({q} + {overburden})" if q and overburden else q or overburden or "0"

    def _lean(self, pressed: Pressed) -> str:
        if self._plane.real:
            return f"delta_{pressed.stratum.layer}{'' if pressed.face else ' + eta'}"
        return f"delta_{pressed.stratum.layer}" if self._plane.short_heel and self._wall.site.beta else "beta"

    @property
    def _needs_vertical_parts(self) -> bool:
        """Those on the stem serve only the heel."""
        return self._is_whole or bool(self._wall.outline.heel)

    def _record_wedges(self, action: Action, added: wedge_pressure.Added) -> None:
        """The worst wedge at the foot, which a checker can follow, and what all of the wedges add."""
        assert added.wedge
        step = self._working.step
        method = wedge_pressure.METHOD
        pressed = self._strata[-1][1]
        phi = f"phi_d_{pressed.stratum.layer}"
        if pressed.phi_s is not None:
            phi = "phi_wedge"
            step(phi, "Secant friction angle at the foot, with the loads", SOLVED, added.phi_foot / DEGREE, "°", method)
        title = "Worst wedge at the foot: angle of its slip line"
        step("alpha_wedge", title, SOLVED, added.wedge.alpha / DEGREE, "°", method)
        step("W_wedge", "Its effective weight, with the surcharge and loads", INTEGRATED, added.wedge.W, "kN/m", method)
        formula = wedges.FORMULA.format(W="W_wedge", alpha="alpha_wedge", phi=phi, lean=self._lean(pressed))
        # On a slope at its limit the wedge is endless, and the formula is a product of infinity and 0.
        is_finite = added.wedge.alpha - added.phi_foot > 1e-3 and added.phi_foot - self._wall.site.beta > 1e-3
        step("P_wedge", "Its horizontal thrust", formula if is_finite else SOLVED, added.wedge.P, "kN/m", method)
        shown = action if self._is_whole else action._replace(M_stb=None)
        title = "Added by the trial wedges" if self._wall.has_heavy_slope else "Added by strip and line loads"
        shown.recorded(title, self._working, method)

    def _ordinate(self, y: float, p: float, formula: str, pressed: Pressed) -> str:
        """One that goes on from the stratum above is not stated again."""
        if formula != self._last:
            self._count, self._last = self._count + 1, formula
            soil = f", backfill {pressed.stratum.layer}" if len(self._wall.site.layers) > 1 else ""
            self._working.step(f"p_{self._count}", f"Pressure at y = {y:.4g} m{soil}", formula, p, "kPa", CLAUSE)
        return f"p_{self._count}"

    def _record_earth(self, thrust: Action) -> None:
        if len(self._strata) == 1 and len(self._strata[0][1].points) == 2:
            band, pressed = self._strata[0]
            top, bottom = self._ends(band, pressed)
            H, M_dst = _area(top, bottom, band.height), _moment(top, bottom, band.height)
            pieces = [_Piece(f"H_{thrust.name}", f"M_dst_{thrust.name}", self._lean(pressed))]
        else:
            pieces = []
            for band, pressed in self._strata:
                self._record_stratum(band, pressed, pieces)
            H, M_dst = " + ".join(p.force for p in pieces) or "0", " + ".join(p.moment for p in pieces) or "0"
        step, name = self._working.step, thrust.name
        step(f"H_{name}", "Horizontal earth thrust", H, thrust.H, "kN/m", CLAUSE)
        about = "Its moment about the toe" if self._is_whole else "Its moment about the stem's foot"
        step(f"M_dst_{name}", about, M_dst, thrust.M_dst, "kNm/m", CLAUSE)
        if thrust.V is not None and self._needs_vertical_parts:
            V, M_stb = f"H_{name}*tan(beta)", f"V_{name}*B"
            if self._plane.real or self._plane.short_heel:
                V = " + ".join(f"{force}*tan({lean})" for force, _, lean in pieces)
                # The stem's back leans away from x = B above y = t.
                offsets = [f" - ({M} - {E}*t)*tan({lean})*tan(eta)" for E, M, lean in pieces if lean.endswith(" eta")]
                M_stb += "".join(offsets) if self._wall.outline.tan_eta else ""
            step(f"V_{name}", "Vertical earth thrust", V, thrust.V, "kN/m", CLAUSE)
            step(f"M_stb_{name}", "Its moment about the toe", M_stb, thrust.M_stb, "kNm/m", CLAUSE, self._is_whole)

    def _end(self, overburden: str, pressed: Pressed, index: int) -> str:
        formula = pressed.soil.formula.replace("#", self._stress(overburden, pressed))
        return self._ordinate(*pressed.points[index], formula, pressed)

    def _ends(self, band: Band, pressed: Pressed) -> tuple[str, str]:
        return self._end(band.above, pressed, 0), self._end(band.below, pressed, -1)

    def _record_stratum(self, band: Band, pressed: Pressed, pieces: list[_Piece]) -> None:
        stratum, step = pressed.stratum, self._working.step

        def add(title: str, force: str, moment: str, values: tuple[float, float], bottom: float, level: str) -> None:
            n, (E, M) = len(pieces) + 1, values
            step(f"E_{n}", title, force, E, "kN/m", CLAUSE)
            moment += f" + E_{n}*{level}" if level and moment != INTEGRATED else ""
            step(f"M_{n}", "Its moment", moment, M + E * (bottom - self._plane.bottom), "kNm/m", CLAUSE)
            pieces.append(_Piece(f"E_{n}", f"M_{n}", self._lean(pressed)))

        if pressed.phi_s is not None:
            title = f"Secant friction angle at y = {stratum.bottom:.4g} m"
            step("phi_s", title, SOLVED, pressed.phi_s / DEGREE, "°", "Maksimović")
            title = f"Thrust of backfill {stratum.layer}, curved envelope"
            add(title, INTEGRATED, INTEGRATED, (pressed.force, pressed.moment), stratum.bottom, "")
            return
        length, top = stratum.top - stratum.bottom, self._end(band.above, pressed, 0)
        ordinates, spans = [top], [(band.height, length, band.level)]
        if len(pressed.points) == 3:
            middle, depth = self._record_neutral_point(band, pressed)
            lower = f"({band.height} - {depth})"
            upper = depth, length * pressed.floored, f"({band.level} + {lower[1:]}" if band.level else lower
            ordinates, spans = [top, middle], [upper, (lower, length * (1 - pressed.floored), band.level)]
        ordinates.append(self._end(band.below, pressed, -1))
        for (a, b), (height, size, level), ((y_a, p_a), (y_b, p_b)) in zip(
            pairwise(ordinates), spans, pairwise(pressed.points), strict=True
        ):
            if p_a or p_b:
                title = f"Thrust from y = {y_a:.4g} to {max(y_b, 0):.4g} m"
                add(title, _area(a, b, height), _moment(a, b, height), trapezoid(p_a, p_b, size), y_b, level)

    def _depth_at(self, sigma: str, band: Band, pressed: Pressed) -> str:
        """The depth below a stratum's top at which the stress is `sigma`."""
        weight = effective_weight(pressed.stratum, pressed.stratum.layer)
        return f"({sigma} - {self._stress(band.above, pressed)})/{weight}"

    def _record_neutral_point(self, band: Band, pressed: Pressed) -> tuple[str, str]:
        """Where the active pressure passes 0, or the least pressure. Returns the ordinate there, and its depth."""
        soil = pressed.soil
        tag = soil.tag
        depth = f"z_{band.number}"
        sigma = f"p_c_{tag}/(K_a_{tag} - K_m_{tag})" if soil.K_least else f"p_c_{tag}/K_a_{tag}"
        title = f"Depth below it to where {'the least pressure' if soil.K_least else 'tension'} ends"
        value = pressed.floored * (pressed.stratum.top - pressed.stratum.bottom)
        self._working.step(depth, title, self._depth_at(sigma, band, pressed), value, "m", CLAUSE)
        if not (soil.K_rest or soil.K_least):
            return "0", depth
        formula = f"K_m_{tag}*{sigma}" if soil.K_least else f"K_0_{tag}*{sigma}/2"
        return self._ordinate(*pressed.points[1], formula, pressed), depth

    def _crack(self) -> str:
        depths = []
        for band, pressed in self._strata:
            if pressed.tense >= 1:
                depths.append(band.height)
                continue
            if pressed.tense:
                depths.append(self._depth_at(f"p_c_{pressed.soil.tag}/K_a_{pressed.soil.tag}", band, pressed))
            break
        return " + ".join(depths)

    def _record_crack_water(self, action: Action) -> None:
        H, M = "gamma_w*z_c^2/2", f"gamma_w*z_c^2*({self._height} - 2*z_c/3)/2"
        wet = self._wall.site.water_behind - (self._plane.top - self._pushed.crack)
        if wet > 0:
            formula = f"y_wb - ({self._wall.symbols.behind[self._plane.top]} - z_c)"
            self._working.step("z_w", "Depth of ground water in the crack", formula, wet, "m", _CRACK)
            H, M = "gamma_w*(z_c^2 - z_w^2)/2", f"{M} - gamma_w*z_w^2*({self._height} - z_c + z_w/3)/2"
        action.recorded("Further water in the crack", self._working, _CRACK, H=H, M_dst=M)

    def _record_shaking(self) -> None:
        step, height, real = self._working.step, self._height, self._plane.real
        for k, (g, (increment, *_)) in enumerate(self._pushed.seismic.items()):
            name, forces = increment.name, [self._increment(*stratum, k) for stratum in self._strata]
            is_closed = INTEGRATED not in forces and not self._wall.has_heavy_slope
            H = " + ".join(forces) if is_closed else INTEGRATED
            step(f"H_{name}", f"Seismic increment for g = {g:g}", H, increment.H, "kN/m", _SHAKING)
            step(f"M_dst_{name}", "Its moment", f"H_{name}*{height}/2", increment.M_dst, "kNm/m", _SHAKING)
            if increment.V is None or not self._needs_vertical_parts:
                continue
            leans = [self._lean(pressed) for _, pressed in self._strata]
            V = " + ".join(f"{force}*tan({lean})" for force, lean in zip(forces, leans, strict=True))
            V = f"H_{name}*tan({leans[0]})" if len(set(leans)) == 1 else V if is_closed else INTEGRATED
            x = "(B - max(H_wall/2 - t, 0)*tan(eta))" if real else "B"
            step(f"V_{name}", "Its vertical part", V, increment.V, "kN/m", _SHAKING)
            step(
                f"M_stb_{name}",
                "That part's moment",
                f"V_{name}*{x}",
                increment.M_stb,
                "kNm/m",
                _SHAKING,
                self._is_whole,
            )
        for action in next(iter(self._pushed.seismic.values()))[1:]:
            formulas = {"H": self._shaken_loads(), "M_dst": f"H_{action.name}*{height}"}
            action.recorded("Inertia of the loads on the wedge", self._working, _SHAKING, **formulas)

    def _increment(self, band: Band, pressed: Pressed, k: int) -> str:
        if pressed.phi_s is not None:
            return INTEGRATED
        stresses = self._stress(band.above, pressed), self._stress(band.below, pressed)
        return f"dK_{pressed.soil.tag}_{k}*{_area(*stresses, band.height)}"

    def _shaken_loads(self) -> str:
        """Those within the plane's height behind it."""
        site, outline, terms = self._wall.site, self._wall.outline, []
        is_at_end = self._is_whole and not self._plane.real
        near, offset = (fill_width(outline), outline.B - outline.x_crest) if is_at_end else ("0", 0.0)
        far = f"{near} + {self._height}".removeprefix("0 + ")
        for index, load in enumerate(site.fill_loads):
            tag = load_tag(site, index)
            sizes = [f"G_{tag}"] if load.permanent else []
            if load.variable and self._pushed.suffix in _VARIABLE:
                sizes.append(f"Q_{tag}{_VARIABLE[self._pushed.suffix]}")
            if sizes and fill_loads.part(load, offset, offset + (self._plane.top - self._plane.bottom))[0]:
                width = f"*(min(a_{tag} + b_{tag}, {far}) - max(a_{tag}, {near}))" if load.near < load.far else ""
                terms.append(f"({' + '.join(sizes)}){width}")
        return f"k_h*({' + '.join(terms)})" if terms else "0"


def _area(top: str, bottom: str, height: str) -> str:
    return f"{bottom}*{height}/2" if top == "0" else f"({top} + {bottom})*{height}/2"


def _moment(top: str, bottom: str, height: str) -> str:
    """About its bottom."""
    return f"{bottom}*{height}^2/6" if top == "0" else f"(2*{top} + {bottom})*{height}^2/6"
