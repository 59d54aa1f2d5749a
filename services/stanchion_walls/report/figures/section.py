"""The section to scale: the wall, its ground and water, and its dimensions."""

from collections.abc import Mapping
from typing import NamedTuple

from stanchion.figures import Area, Line, Plot, Symbols, Tone
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_walls.method import geometry
from stanchion_walls.method.geometry import Outline
from stanchion_walls.report.figures import loads as drawing_loads
from stanchion_walls.report.figures.canvas import Box, Canvas
from stanchion_walls.request import freezing
from stanchion_walls.request.inputs import DRY, Key, Site

_ROW = 1.3
"""Between dimension lines, in lines of text."""

_SOIL_TERMS = (("c", "c_kPa", " kPa"), ("c_u", "cu_kPa", " kPa"))


class Scene(NamedTuple):
    """If the width `is_open`, the wall has an arbitrary one."""

    request: Data
    wall: Outline
    key: Key | None
    site: Site
    is_open: bool

    @property
    def foot(self) -> float:
        return -self.key.depth if self.key else 0.0

    @property
    def front_level(self) -> float:
        """Only a key feels an excavation below the base."""
        return self.site.D - (self.site.dug if self.key else 0.0)

    def ground(self, x: float) -> float:
        return float(geometry.ground(self.wall, self.site, x))

    def extent(self) -> Box:
        """With the loads and the water levels that are near enough."""
        wall, site = self.wall, self.site
        loads = [wall.x_crest + edge + 0.15 * wall.H for load in site.fill_loads for edge in (load.near, load.far)]
        right = max([wall.B + max(0.6 * wall.H, 0.15 * wall.B), *(x for x in loads if x < wall.B + 1.6 * wall.H)])
        levels = [y for y in (site.water_front, site.water_behind, self.front_level) if y > -0.6 * wall.H]
        return Box(0.0, right, min([self.foot, *levels]), self.ground(right))


def scene_of(request: Data, B: float | None) -> Scene:
    shape = freezing.shape_from(request["wall"])
    width = B or max(0.6 * shape.H, geometry.least_width(shape) + 0.2 * shape.H)
    return Scene(request, geometry.outline(shape, width), shape.key, freezing.site_from(request), B is None)


def sketch(request: Data) -> Plot:
    scene = scene_of(request, request["wall"].get("base_width_m"))
    return section(scene, wide=False).plot("Section")


def section(
    scene: Scene, *, wide: bool = True, widths: Mapping[float, str] | None = None, beside: float = 0, under: float = 0
) -> Canvas:
    """`widths` names the bases to show, if not the wall's own alone.

    `beside` and `under` are room to leave, in lines of text, behind the soil and just under the base.
    """
    extent, widths = scene.extent(), widths or {scene.wall.B: ""}
    below = under + _ROW * (len(widths) + 1) + 0.5
    canvas = Canvas(extent, Box(7 if scene.site.D else 4, beside, below, drawing_loads.headroom(scene.site)), wide)
    ground(canvas, scene, extent.right)
    concrete(canvas, scene)
    drawing_loads.draw(canvas, scene.wall, scene.site, extent.right)
    _heights(canvas, scene)
    _widths(canvas, scene, widths, scene.foot - under * canvas.em)
    number_layers(canvas, scene, extent.right)
    if scene.is_open:
        canvas.remarks.append("The base's width is not known: the dashed outline has an arbitrary one.")
    return canvas


def ground(canvas: Canvas, scene: Scene, right: float) -> None:
    """The soil ends at `right`. It is drawn through the wall, which then covers it."""
    _soils(canvas, scene, right)
    _water(canvas, scene, right)


def concrete(canvas: Canvas, scene: Scene) -> None:
    x, y = _corners(scene.wall, scene.key)
    canvas.add(Area(x, y, tone="concrete", outlined=not scene.is_open))
    if scene.is_open:
        canvas.add(Line(x, y, "Wall, of a width to be found", "ink", dash="dashed", thin=True))


def number_layers(canvas: Canvas, scene: Scene, right: float) -> None:
    """Two tones tell only two layers apart."""
    top = scene.wall.H
    for index, layer in enumerate(scene.site.layers if len(scene.site.layers) > 2 else ()):
        y = (top + layer.bottom) / 2
        canvas.write(str(index), *((right - k * 1.3 * canvas.em, y, -1) for k in range(3)))
        top = layer.bottom


def _corners(wall: Outline, key: Key | None) -> tuple[list[float], list[float]]:
    H, B, t, toe, x_front, x_crest, x_back, _ = wall
    under = [(key.x, 0), (key.x, -key.depth), (key.x + key.width, -key.depth), (key.x + key.width, 0)] if key else []
    corners = [(0, 0), *under, (B, 0), (B, t), (x_back, t), (x_crest, H), (x_front, H), (toe, t), (0, t), (0, 0)]
    return [x for x, _ in corners], [y for _, y in corners]


def _block(left: float, right: float, bottom: float, top: float) -> tuple[list[float], list[float]]:
    return [left, right, right, left], [bottom, bottom, top, top]


def _soil_label(name: str, soil: Data) -> Symbols:
    terms = [f"γ {typeset(soil['gamma_kN_m3'])} kN/m³", f"φ {typeset(soil['phi_deg'])}°"]
    terms += [f"{symbol} {typeset(soil[field])}{unit}" for symbol, field, unit in _SOIL_TERMS if soil.get(field)]
    return Symbols(f"{name}: {', '.join(terms + ['curved'] * ('hyperbolic' in soil))}")


def _soils(canvas: Canvas, scene: Scene, right: float) -> None:
    request, wall, (left, _, bottom, _), top = scene.request, scene.wall, canvas.frame, scene.wall.H
    for index, (layer, given) in enumerate(zip(scene.site.layers, request["backfill"], strict=True)):
        x, y = _block(wall.x_crest, right, layer.bottom, top)
        y[2] = top if index else scene.ground(right)
        tone: Tone = "clay" if index % 2 else "soil"
        canvas.add(Area(x, y, _soil_label(f"Backfill {index}", given), tone, outlined=False))
        canvas.add(Line(x[2:], y[2:], tone="muted" if index else "ink", thin=True))
        top = layer.bottom
    level, planned = scene.front_level, request["front"]["depth_m"]
    face = wall.x_front if level >= 0 else 0.0
    x, y = [left, face, face, right, right, left], [level, level, 0, 0, bottom, bottom]
    canvas.add(Area(x, y, _soil_label("Foundation", request["foundation"]), "ground", outlined=False))
    if planned > level:
        x, y = (
            [left, face, face, wall.x_front, wall.x_front, left],
            [level, level, *[scene.site.D] * 2, planned, planned],
        )
        canvas.add(Area(x, y, f"Unplanned excavation, {typeset(planned - level)} m", "ground", sheer=True))
    canvas.add(Line([left, face], [level, level], tone="ink", thin=True))


def _water(canvas: Canvas, scene: Scene, right: float) -> None:
    wall, left, behind, front = scene.wall, canvas.frame.left, scene.site.water_behind, scene.site.water_front
    if behind == DRY:
        return
    if front > scene.front_level:
        canvas.add(
            Area(*_block(left, wall.x_front, scene.front_level, front), tone="water", sheer=True, outlined=False)
        )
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
    wall, key, em, D = scene.wall, scene.key, canvas.em, scene.site.D
    x = canvas.frame.left + 1.4 * em
    _witness(canvas, [x, wall.x_front - 2.4 * em * bool(scene.site.crest)], [wall.H, wall.H])
    _witness(canvas, [x, 0], [0, 0])
    canvas.upright(x, 0, wall.H, "H = ", 1)
    if D:
        canvas.upright(-0.5 * em, 0, D, "D = ")
    if wall.t:
        canvas.upright(wall.B + 1.2 * em, 0, wall.t, "t = ", 1)
    if key:
        canvas.upright(key.x - 0.4 * em, -key.depth, 0, "")
        canvas.reserve(Box(key.x, key.x + key.width, -key.depth, 0))
    canvas.reserve(Box(wall.x_crest, scene.extent().right, wall.H, wall.H + em))
    canvas.across(wall.x_front, wall.x_crest, wall.H + 0.5 * em)
    if beta := scene.request["slope_deg"]:
        end = scene.extent().right
        canvas.add(Line([wall.x_crest, end], [wall.H, wall.H], tone="ink", dash="dotted", thin=True))
        canvas.write(f"β = {typeset(beta)}°", (end - 1.2 * em, wall.H - 0.6 * em, -1))


def _widths(canvas: Canvas, scene: Scene, widths: Mapping[float, str], y: float) -> None:
    """The parts of the base in a chain, but for one whose length is open, and then each whole width."""
    wall, row, is_fixed = scene.wall, _ROW * canvas.em, not scene.is_open and len(widths) == 1
    has_bottom = "stem_bottom_m" in scene.request["wall"]
    parts = [(wall.toe, wall.x_back, is_fixed or has_bottom), (0.0, wall.toe, True), (wall.x_back, wall.B, is_fixed)]
    chain = [(left, right) for left, right, is_known in parts if is_known and 0 < right - left < wall.B]
    y -= row * bool(chain)
    for left, right in sorted(chain, key=lambda part: part[0] - part[1]):
        if not canvas.across(left, right, y) and left == wall.toe and wall.x_crest - wall.x_front < right - left - 1e-9:
            canvas.across(left, right, wall.t + 0.2 * canvas.em, side=1)
        _witness(canvas, [right, right], [0, y])
    shape = freezing.shape_from(scene.request["wall"])
    for tone, (B, name) in enumerate(sorted(widths.items())):
        y -= row
        _witness(canvas, [B, B], [0, y])
        canvas.across(0, B, y, "B = ?" if scene.is_open else f"B = {typeset(B)}")
        if name:
            corners, label = _corners(geometry.outline(shape, B), scene.key), f"{name}: {typeset(B)} m"
            is_widest = B == wall.B
            canvas.add(
                Line(*corners, label, "ink" if is_widest else tone, dash="solid" if is_widest else "dashed", thin=True)
            )
    _witness(canvas, [0, 0], [0, y])
