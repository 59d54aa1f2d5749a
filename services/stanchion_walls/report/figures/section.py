"""The section to scale: the wall, its ground and water, its loads and its dimensions."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stanchion.figures import Area, Arrow, Line, Plot, Points, Symbols, Tone
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_walls.method import geometry
from stanchion_walls.method.geometry import Outline
from stanchion_walls.report.figures.canvas import Box, Canvas
from stanchion_walls.request import inputs
from stanchion_walls.request.inputs import DRY, Crest, Key, Site

_ROW = 1.3
"""Between dimension lines, in lines of text."""

_SOIL_TERMS = (("c", "c_kPa", " kPa"), ("c_u", "cu_kPa", " kPa"))


# Tones.
_SURCHARGE = 0
_LOCAL = 3
_CREST = 7

# Heights, in lines of text.
_BAND = 0.9
_LINE_LOAD = 2.2


class Scene(NamedTuple):
    """What a drawing shows. If the width `is_open`, the wall has an arbitrary one."""

    request: Data
    wall: Outline[float]
    key: Key | None
    site: Site
    is_open: bool

    @property
    def foot(self) -> float:
        return -self.key.depth if self.key else 0.0

    @property
    def front_level(self) -> float:
        """Only a key feels an excavation below the base."""
        return self.site.D - (self.site.undermining if self.key else 0.0)

    @property
    def layers(self) -> list[tuple[float, float]]:
        """The top and the bottom of each layer of the backfill, at the wall."""
        return list(pairwise([self.wall.H, *(float(layer.bottom) for layer in self.site.layers)]))

    def ground(self, x: float) -> float:
        return float(geometry.ground(self.wall, self.site, x))

    def extent(self) -> Box:
        """The box that holds the wall, with the loads and the water levels that are near it."""
        wall = self.wall
        site = self.site
        edges = [wall.x_crest + edge + 0.15 * wall.H for load in site.fill_loads for edge in (load.near, load.far)]
        right = max([wall.B + max(0.6 * wall.H, 0.15 * wall.B), *(x for x in edges if x < wall.B + 1.6 * wall.H)])
        levels = [y for y in (site.water_front, site.water_behind, self.front_level) if y > -0.6 * wall.H]
        return Box(0.0, right, min([self.foot, *levels]), self.ground(right))


def scene_of(request: Data, B: float | None) -> Scene:
    shape = inputs.shape_from(request["wall"])
    width = B or max(0.6 * shape.H, geometry.least_width(shape) + 0.2 * shape.H)
    return Scene(request, geometry.outline_at(shape, width), shape.key, inputs.site_from(request), B is None)


def sketch(request: Data) -> Plot:
    scene = scene_of(request, request["wall"].get("base_width_m"))
    return draw(scene, wide=False).plot("Section")


def draw(
    scene: Scene, *, wide: bool = True, widths: Mapping[float, str] | None = None, beside: float = 0, under: float = 0
) -> Canvas:
    """Draws the section with its dimensions. `widths` names the bases to show, if there are several.

    `beside` and `under` are room to leave, in lines of text, behind the soil and just under the base.
    """
    extent = scene.extent()
    widths = widths or {scene.wall.B: ""}
    below = under + _ROW * (len(widths) + 1) + 0.5
    canvas = Canvas(extent, Box(7 if scene.site.D else 4, beside, below, headroom(scene.site)), wide)
    ground(canvas, scene, extent.right)
    concrete(canvas, scene)
    loads(canvas, scene, extent.right)
    _heights(canvas, scene)
    _widths(canvas, scene, widths, scene.foot - under * canvas.em)
    number_layers(canvas, scene, extent.right)
    if scene.is_open:
        canvas.remarks.append("The width of the base is not known. The dashed outline has an arbitrary width.")
    return canvas


def ground(canvas: Canvas, scene: Scene, right: float) -> None:
    """Draws the soil and the water as far as `right`. The soil runs through the wall, which then covers it."""
    _soils(canvas, scene, right)
    _water(canvas, scene, right)


def concrete(canvas: Canvas, scene: Scene) -> None:
    x, y = _corners(scene.wall, scene.key)
    canvas.add(Area(x, y, tone="concrete", outlined=not scene.is_open))
    if scene.is_open:
        canvas.add(Line(x, y, "Wall, of a width to be found", "ink", dash="dashed", thin=True))


def number_layers(canvas: Canvas, scene: Scene, right: float) -> None:
    """Numbers the layers if there are more than two, because they have only two tones."""
    for index, (top, bottom) in enumerate(scene.layers if len(scene.layers) > 2 else ()):
        canvas.write(str(index), *((right - k * 1.3 * canvas.em, (top + bottom) / 2, -1) for k in range(3)))


def headroom(site: Site) -> float:
    """The lines of text that the loads need above the ground."""
    has_turn_or_weight = site.crest and any(V or M for V, _, M in (site.crest.permanent, site.crest.variable))
    return 4.6 if site.fill_loads else 3.8 if has_turn_or_weight else 1.7


def loads(canvas: Canvas, scene: Scene, right: float) -> None:
    """Draws the loads on the crest and on the fill, as far as x = `right`. Their heights are not to scale."""
    site = scene.site
    wall = scene.wall
    lift = 0.0
    if site.q_G or site.q_Q:
        label = f"Surcharge: {_sizes(float(site.q_G), float(site.q_Q), 'kPa')}"
        _band(canvas, scene, wall.x_crest, right, 0, label, _SURCHARGE)
        lift = _BAND * canvas.em
    if site.crest:
        _crest(canvas, wall, site.crest)
    labels = []
    for load in site.fill_loads:
        near = wall.x_crest + load.near
        far = wall.x_crest + load.far
        if near >= right:
            continue
        x = (near + min(far, right)) / 2
        y = scene.ground(x)
        if near < far:
            _band(canvas, scene, near, min(far, right), lift, "Strip load", _LOCAL)
        else:
            canvas.add(Arrow((x, y + _LINE_LOAD * canvas.em), (x, y), tone=_LOCAL))
            canvas.reserve(Box(x - 0.2 * canvas.em, x + 0.2 * canvas.em, y, y + _LINE_LOAD * canvas.em))
        labels.append((_sizes(load.permanent, load.variable, "kPa" if near < far else "kN/m"), x))
    for text, x in labels:
        y = scene.ground(min(x + canvas.width_of(text) / 2, right))
        places = [(x, y + (_LINE_LOAD + up) * canvas.em, side) for side in (0, -1) for up in (0.5, 1.4)]
        canvas.write(text, *places)
    if lift or site.crest or labels:
        canvas.remarks.append("The loads are characteristic. G is permanent and Q is variable.")
    if beyond := sum(wall.x_crest + load.far > right for load in site.fill_loads):
        canvas.remarks.append(f"Strip and line loads that reach beyond the drawing: {beyond}.")


def _sizes(permanent: float, variable: float, unit: str) -> str:
    parts = [f"{kind} {typeset(size)}" for kind, size in (("G", permanent), ("Q", variable)) if size]
    return f"{' + '.join(parts) or 0} {unit}"


def _band(canvas: Canvas, scene: Scene, near: float, far: float, lift: float, label: str, tone: Tone) -> None:
    height = _BAND * canvas.em
    x = np.linspace(near, far, 2 + int((far - near) / (2 * canvas.em)))
    y = np.asarray(geometry.ground(scene.wall, scene.site, x)) + lift
    canvas.add(Area([near, far, far, near], [y[0], y[-1], y[-1] + height, y[0] + height], label, tone, sheer=True))
    middles = zip((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, strict=True)
    canvas.add(*(Arrow((at, level + height), (at, level), tone=tone) for at, level in middles))


def _crest(canvas: Canvas, wall: Outline[float], crest: Crest) -> None:
    """One arrow for each way that a force acts. The legend has the sizes."""
    x = wall.x_front + crest.offset
    H = wall.H
    em = canvas.em
    for kind, (down, out, turn) in (("G", crest.permanent), ("Q", crest.variable)):
        sizes = (("V", down, "kN/m"), ("H", out, "kN/m"), ("M", turn, "kNm/m"))
        if terms := [f"{name} {typeset(size)} {unit}" for name, size, unit in sizes if size]:
            canvas.add(Points([x], [H], Symbols(f"Crest, {kind}: {', '.join(terms)}"), _CREST))
        for size, start, end in ((down, (x, H + 2.2 * em), (x, H)), (out, (x, H), (wall.x_front - 2.2 * em, H))):
            if size:
                canvas.add(Arrow(start, end, tone=_CREST) if size > 0 else Arrow(end, start, tone=_CREST))
        if turn:
            angle = np.linspace(-0.3, np.pi + 0.3, 17) if turn > 0 else np.linspace(np.pi + 0.3, -0.3, 17)
            arc_x = x + 0.8 * em * np.cos(angle)
            arc_y = H + em * (2.6 + 0.8 * np.sin(angle))
            canvas.add(Line(arc_x[:-1], arc_y[:-1], tone=_CREST))
            canvas.add(Arrow((arc_x[-3], arc_y[-3]), (arc_x[-1], arc_y[-1] - 0.2 * em), tone=_CREST))
        if down:
            canvas.reserve(Box(x, x, H, H + 2.2 * em))
        if down or turn:
            canvas.reserve(Box(x - em, x + em, H + 1.5 * em, H + 3.5 * em))


def _corners(wall: Outline[float], key: Key | None) -> tuple[list[float], list[float]]:
    H, t, toe, B, x_front, x_crest, x_back, _ = wall
    under = [(key.x, 0), (key.x, -key.depth), (key.x + key.width, -key.depth), (key.x + key.width, 0)] if key else []
    corners = [(0, 0), *under, (B, 0), (B, t), (x_back, t), (x_crest, H), (x_front, H), (toe, t), (0, t), (0, 0)]
    return [x for x, _ in corners], [y for _, y in corners]


def _soil_label(name: str, soil: Data) -> Symbols:
    terms = [f"γ {typeset(soil['gamma_kN_m3'])} kN/m³", f"φ {typeset(soil['phi_deg'])}°"]
    terms += [f"{symbol} {typeset(soil[field])}{unit}" for symbol, field, unit in _SOIL_TERMS if soil.get(field)]
    if "hyperbolic" in soil:
        terms.append("curved")
    return Symbols(f"{name}: {', '.join(terms)}")


def _soils(canvas: Canvas, scene: Scene, right: float) -> None:
    request = scene.request
    wall = scene.wall
    left, _, bottom, _ = canvas.frame
    for index, ((top, base), given) in enumerate(zip(scene.layers, request["backfill"], strict=True)):
        x = [wall.x_crest, right, right, wall.x_crest]
        y = [base, base, top if index else scene.ground(right), top]
        tone: Tone = "clay" if index % 2 else "soil"
        canvas.add(Area(x, y, _soil_label(f"Backfill {index}", given), tone, outlined=False))
        canvas.add(Line(x[2:], y[2:], tone="muted" if index else "ink", thin=True))
    level = scene.front_level
    planned = request["front"]["depth_m"]
    face = wall.x_front if level >= 0 else 0.0
    x = [left, face, face, right, right, left]
    y = [level, level, 0, 0, bottom, bottom]
    canvas.add(Area(x, y, _soil_label("Foundation", request["foundation"]), "ground", outlined=False))
    if planned > level:
        x = [left, face, face, wall.x_front, wall.x_front, left]
        y = [level, level, scene.site.D, scene.site.D, planned, planned]
        canvas.add(Area(x, y, f"Unplanned excavation, {typeset(planned - level)} m", "ground", sheer=True))
    canvas.add(Line([left, face], [level, level], tone="ink", thin=True))


def _water(canvas: Canvas, scene: Scene, right: float) -> None:
    wall = scene.wall
    left = canvas.frame.left
    behind = scene.site.water_behind
    front = scene.site.water_front
    if behind == DRY:
        return
    if front > scene.front_level:
        levels = [scene.front_level, scene.front_level, front, front]
        canvas.add(Area([left, wall.x_front, wall.x_front, left], levels, tone="water", sheer=True, outlined=False))
    x = [left, wall.x_front if front > 0 else 0.0, None, wall.x_crest if behind > 0 else wall.B, right]
    label = f"Water at y = {typeset(behind)} m behind, {typeset(front)} m in front"
    canvas.add(Line(x, [front, front, None, behind, behind], label, "water"))
    canvas.reserve(Box(left, 0, front, front))
    canvas.reserve(Box(wall.B, right, behind, behind))
    if behind <= 0:
        canvas.add(Line([0, wall.B], [front, behind], tone="water", dash="dotted"))


def _witness(canvas: Canvas, x: list[float], y: list[float]) -> None:
    canvas.add(Line(x, y, tone="muted", thin=True))


def _heights(canvas: Canvas, scene: Scene) -> None:
    wall = scene.wall
    key = scene.key
    em = canvas.em
    x = canvas.frame.left + 1.4 * em
    _witness(canvas, [x, wall.x_front - 2.4 * em if scene.site.crest else wall.x_front], [wall.H, wall.H])
    _witness(canvas, [x, 0], [0, 0])
    canvas.vertical(x, 0, wall.H, "H = ", 1)
    if scene.site.D:
        canvas.vertical(-0.5 * em, 0, scene.site.D, "D = ")
    if wall.t:
        canvas.vertical(wall.B + 1.2 * em, 0, wall.t, "t = ", 1)
    if key:
        canvas.vertical(key.x - 0.4 * em, -key.depth, 0, "")
        canvas.reserve(Box(key.x, key.x + key.width, -key.depth, 0))
    canvas.reserve(Box(wall.x_crest, scene.extent().right, wall.H, wall.H + em))
    canvas.horizontal(wall.x_front, wall.x_crest, wall.H + 0.5 * em)
    if beta := scene.request["slope_deg"]:
        end = scene.extent().right
        canvas.add(Line([wall.x_crest, end], [wall.H, wall.H], tone="ink", dash="dotted", thin=True))
        canvas.write(f"β = {typeset(beta)}°", (end - 1.2 * em, wall.H - 0.6 * em, -1))


def _widths(canvas: Canvas, scene: Scene, widths: Mapping[float, str], y: float) -> None:
    """Dimensions the parts of the base whose lengths are known, and then each whole width."""
    wall = scene.wall
    row = _ROW * canvas.em
    is_fixed = not scene.is_open and len(widths) == 1
    has_bottom = "stem_bottom_m" in scene.request["wall"]
    parts = [(wall.toe, wall.x_back, is_fixed or has_bottom), (0.0, wall.toe, True), (wall.x_back, wall.B, is_fixed)]
    chain = [(left, right) for left, right, is_known in parts if is_known and 0 < right - left < wall.B]
    if chain:
        y -= row
    for left, right in sorted(chain, key=lambda part: part[0] - part[1]):
        if (
            not canvas.horizontal(left, right, y)
            and left == wall.toe
            and wall.x_crest - wall.x_front < right - left - 1e-9
        ):
            canvas.horizontal(left, right, wall.t + 0.2 * canvas.em, side=1)
        _witness(canvas, [right, right], [0, y])
    shape = inputs.shape_from(scene.request["wall"])
    for tone, (B, name) in enumerate(sorted(widths.items())):
        y -= row
        _witness(canvas, [B, B], [0, y])
        canvas.horizontal(0, B, y, "B = ?" if scene.is_open else f"B = {typeset(B)}")
        if name:
            corners = _corners(geometry.outline_at(shape, B), scene.key)
            label = f"{name}: {typeset(B)} m"
            narrower = Line(*corners, label, tone, dash="dashed", thin=True)
            canvas.add(Line(*corners, label, "ink", thin=True) if B == wall.B else narrower)
    _witness(canvas, [0, 0], [0, y])
