"""The characteristic loads on a section. Their places are to scale, and their heights are not."""

import numpy as np

from stanchion.figures import Area, Arrow, Line, Points, Symbols, Tone
from stanchion.rounding import typeset
from stanchion_walls.method import geometry
from stanchion_walls.method.geometry import Outline
from stanchion_walls.report.figures.canvas import Box, Canvas
from stanchion_walls.request.inputs import Crest, Site

_SURCHARGE, _LOCAL, _CREST = 0, 3, 7
_BAND, _LINE_LOAD = 0.9, 2.2
"""Heights, in lines of text."""


def headroom(site: Site) -> float:
    """The lines of text that the loads need above the ground."""
    has_turn_or_weight = site.crest and any(forces.V or forces.M for forces in site.crest[:2])
    return 4.6 if site.fill_loads else 3.8 if has_turn_or_weight else 1.7


def draw(canvas: Canvas, wall: Outline, site: Site, right: float) -> None:
    """As far as x = `right`."""
    lift, beyond = 0.0, 0
    if site.q_G or site.q_Q:
        _band(
            canvas, wall, site, (wall.x_crest, right), 0, f"Surcharge: {_sizes(site.q_G, site.q_Q, 'kPa')}", _SURCHARGE
        )
        lift = _BAND * canvas.em
    if site.crest:
        _crest(canvas, wall, site.crest)
    labels = []
    for load in site.fill_loads:
        near, far = wall.x_crest + load.near, wall.x_crest + load.far
        beyond += far > right
        if near >= right:
            continue
        x = (near + min(far, right)) / 2
        y = geometry.ground(wall, site, x)
        if near < far:
            _band(canvas, wall, site, (near, min(far, right)), lift, "Strip load", _LOCAL)
        else:
            canvas.add(Arrow((x, y + _LINE_LOAD * canvas.em), (x, y), tone=_LOCAL))
            canvas.reserve(Box(x - 0.2 * canvas.em, x + 0.2 * canvas.em, y, y + _LINE_LOAD * canvas.em))
        labels.append((_sizes(load.permanent, load.variable, "kPa" if near < far else "kN/m"), x))
    for text, x in labels:
        y = geometry.ground(wall, site, min(x + canvas.width_of(text) / 2, right))
        places = [(x, y + (_LINE_LOAD + up) * canvas.em, side) for side in (0, -1) for up in (0.5, 1.4)]
        canvas.write(text, *places)
    if lift or site.crest or labels:
        canvas.remarks.append("Loads are characteristic: G permanent, Q variable.")
    if beyond:
        canvas.remarks.append(f"Strip and line loads that reach beyond the drawing: {beyond}.")


def _sizes(permanent: float, variable: float, unit: str) -> str:
    parts = [f"{kind} {typeset(size)}" for kind, size in (("G", permanent), ("Q", variable)) if size]
    return f"{' + '.join(parts) or 0} {unit}"


def _band(
    canvas: Canvas, wall: Outline, site: Site, ends: tuple[float, float], lift: float, label: str, tone: Tone
) -> None:
    (near, far), height = ends, _BAND * canvas.em
    x = np.linspace(near, far, 2 + int((far - near) / (2 * canvas.em)))
    y = geometry.ground(wall, site, x) + lift
    canvas.add(Area([near, far, far, near], [y[0], y[-1], y[-1] + height, y[0] + height], label, tone, sheer=True))
    middles = zip((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, strict=True)
    canvas.add(*(Arrow((at, level + height), (at, level), tone=tone) for at, level in middles))


def _crest(canvas: Canvas, wall: Outline, crest: Crest) -> None:
    """One arrow for each way that a force acts. The legend has the sizes."""
    x, H, em = wall.x_front + crest.offset, wall.H, canvas.em
    for kind, (down, out, turn) in (("G", crest.permanent), ("Q", crest.variable)):
        sizes = (("V", down, "kN/m"), ("H", out, "kN/m"), ("M", turn, "kNm/m"))
        if terms := [f"{name} {typeset(size)} {unit}" for name, size, unit in sizes if size]:
            canvas.add(Points([x], [H], Symbols(f"Crest, {kind}: {', '.join(terms)}"), _CREST))
        for size, start, end in ((down, (x, H + 2.2 * em), (x, H)), (out, (x, H), (wall.x_front - 2.2 * em, H))):
            if size:
                canvas.add(Arrow(start, end, tone=_CREST) if size > 0 else Arrow(end, start, tone=_CREST))
        if turn:
            angle = np.linspace(-0.3, np.pi + 0.3, 17)[:: 1 if turn > 0 else -1]
            arc_x, arc_y = x + 0.8 * em * np.cos(angle), H + em * (2.6 + 0.8 * np.sin(angle))
            canvas.add(Line(arc_x[:-1], arc_y[:-1], tone=_CREST))
            canvas.add(Arrow((arc_x[-3], arc_y[-3]), (arc_x[-1], arc_y[-1] - 0.2 * em), tone=_CREST))
        if down:
            canvas.reserve(Box(x, x, H, H + 2.2 * em))
        if down or turn:
            canvas.reserve(Box(x - em, x + em, H + 1.5 * em, H + 3.5 * em))
