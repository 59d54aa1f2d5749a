"""Draws a `Plot` as SVG. Letters are outlines, so the picture needs no font."""

import io
import math
import threading
import warnings
from functools import singledispatchmethod
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stanchion.figures import Area, Arrow, Axis, Band, Bars, Level, Line, Mark, Note, Plot, Points, Symbols, Tone
from stanchion.reports import text
from stanchion.results import Array

# The first seven are Okabe and Ito's, which the colour-blind can tell apart.
_SERIES = "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #222222 #7B52AB #8C613C #999999 #A6B000 #004C4C".split()  # noqa: SIM905
_TONES = {"ink": "#1B2430", "muted": "#8A94A0", "pass": "#1E7B45", "fail": "#B3261E", "void": "#FFFFFF"}
_TONES |= {"steel": "#3E5871", "concrete": "#D5D7D9", "water": "#2B8CD6"}
_TONES |= {"soil": "#EBD9AE", "clay": "#D8BC8C", "ground": "#C4B299"}
_SHAPES = {"dot": "o", "ring": "o", "square": "s", "cross": "x"}
_SIDES = {
    "centre": (0, 0, "center", "center"),
    "left": (-4, 0, "right", "center"),
    "right": (4, 0, "left", "center"),
    "above": (0, 3, "center", "bottom"),
    "below": (0, -4, "center", "top"),
}
_STYLE: dict[Any, Any] = {
    "font.size": 7.5,
    "axes.edgecolor": _TONES["muted"],
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#E6E9ED",
    "grid.linewidth": 0.5,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "svg.hashsalt": "stanchion",
    "svg.fonttype": "path",
}
_LONGEST_LABEL = 60
_LETTER, _LEGEND_ROW = 0.058, 0.155  # inches

_lock = threading.Lock()  # matplotlib's settings and fonts are shared


def svg(plot: Plot) -> str:
    """Draws a plot, and returns its `<svg>` element."""
    with _lock, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        file = io.StringIO()
        _figure(plot).savefig(file, format="svg", metadata={"Date": None, "Creator": None})
    found = file.getvalue()
    return found[found.index("<svg") :]


def _figure(plot: Plot) -> Figure:
    """Margins are worked out here, since matplotlib's own layout draws everything twice."""
    width, height = (7.0, 3.9 if plot.to_scale else 2.5) if plot.wide else (3.45, 2.8 if plot.to_scale else 2.3)
    labels = list(dict.fromkeys(label for mark in plot.marks if (label := getattr(mark, "label", ""))))
    longest = min(max(map(len, labels), default=0), _LONGEST_LABEL)
    columns = max(1, min(len(labels), int(width / (0.45 + _LETTER * longest))))
    legend = _LEGEND_ROW * math.ceil(len(labels) / columns) + 0.05 * bool(labels)
    slant = _slant(plot.x, width)
    left = 0.62 if plot.y.label else 0.1
    bottom = legend + slant + (0.42 if plot.x.label else 0.25)
    figure = Figure((width, total := height + bottom - 0.3))
    axes = figure.add_axes((left / width, bottom / total, 1 - (left + 0.14) / width, 1 - (bottom + 0.14) / total))
    painter = _Painter(axes, sum(isinstance(mark, Bars) for mark in plot.marks))
    handles: dict[str, Any] = {}
    for order, mark in enumerate(plot.marks):
        handles.setdefault(getattr(mark, "label", ""), painter.paint(mark, 2 + order / len(plot.marks)))
    _set_axes(axes, plot, slant > 0)
    if labels:
        options = {"handlelength": 1.8, "columnspacing": 1.2, "labelspacing": 0.35, "borderaxespad": 0.1}
        shown = [_shown(label) for label in labels]
        figure.legend(
            [handles[key] for key in labels], shown, loc="lower center", ncols=columns, frameon=False, **options
        )
    return figure


def _slant(axis: Axis, width: float) -> float:
    """The height in inches that slanted names need. It is 0 if the names fit side by side."""
    longest = _LETTER * min(max(map(len, axis.names), default=0), _LONGEST_LABEL)
    return 0.65 * longest if (longest + 0.08) * len(axis.names) > width - 0.76 else 0.0


def _set_axes(axes: Axes, plot: Plot, is_slanted: bool) -> None:
    for name, axis in (("x", plot.x), ("y", plot.y)):
        own = getattr(axes, f"{name}axis")
        if axis.log:
            getattr(axes, f"set_{name}scale")("log", nonpositive="mask")
            own.set_major_formatter(ticker.FuncFormatter(lambda value, _: _decade(value)))
            low, high = own.get_data_interval()
            is_short = 0 < low < high < 30 * low
            own.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if is_short else (1,), numticks=9))
            own.set_minor_locator(ticker.NullLocator())
        elif axis.names:
            slanted = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if is_slanted else {}
            own.set_ticks(range(len(axis.names)), list(map(_shown, axis.names)), **slanted)
        else:
            count = 9 if plot.wide and name == "x" else 6
            own.set_major_locator(ticker.MaxNLocator(count, steps=[1, 2, 5, 10], integer=axis.whole))
        own.set_label_text(_shown(Symbols(axis.label), 200) + (f" ({axis.unit})" if axis.unit else ""))
        own.grid(not (plot.to_scale or axis.names))
        if not (axis.label or axis.names):
            own.set_visible(False)
            axes.spines["bottom" if name == "x" else "left"].set_visible(False)
        if axis.low is not None or axis.high is not None:
            getattr(axes, f"set_{name}lim")(axis.low, axis.high)
        own.set_inverted(axis.reversed)
    if plot.to_scale:
        axes.set_aspect("equal", adjustable="box")


def _decade(value: float) -> str:
    return f"{value:g}" if 1e-3 <= value < 1e5 else f"{value:.0e}".replace("e+0", "e").replace("e-0", "e−")


def _shown(words: str, longest: int = _LONGEST_LABEL) -> str:
    """Text in matplotlib's markup, in which a dollar sign opens a formula and a leading underscore hides a label."""
    if not isinstance(words, Symbols):
        cut = words if len(words) <= longest else words[: longest - 1] + "…"
        return " " * cut.startswith("_") + text.printable(cut).replace("$", r"\$").replace("--", "-\u200c-")
    forms = {"italic": "${}", "sub": r"_{{\mathrm{{{}}}}}$"}
    return "".join(forms.get(style, "{}").format(run) for run, style in text.subscripted(words).runs)


def _colour(tone: Tone) -> str:
    return _SERIES[tone % len(_SERIES)] if isinstance(tone, int) else _TONES[tone]


def _array(values: Any) -> Array:
    return np.asarray(values, dtype=float)


class _Painter:
    """Draws marks. Each method returns the object that represents its mark in the legend."""

    def __init__(self, axes: Axes, bar_sets: int) -> None:
        self._axes = axes
        self._bar_sets = bar_sets
        self._bars_drawn = 0

    @singledispatchmethod
    def paint(self, mark: Mark, order: float) -> Any:
        raise TypeError(f"{mark!r} is not a mark.")

    @paint.register
    def _line(self, mark: Line, order: float) -> Any:
        style: dict[str, Any] = {"lw": 0.6 if mark.thin else 1.3, "ls": mark.dash, "marker": "o" * mark.marked}
        return self._axes.plot(_array(mark.x), _array(mark.y), c=_colour(mark.tone), ms=2.5, zorder=order, **style)[0]

    @paint.register
    def _points(self, mark: Points, order: float) -> Any:
        style: dict[str, Any] = {"marker": _SHAPES[mark.shape], "ms": 4.5 if len(mark.x) < 60 else 2.5, "ls": ""}
        style |= {"mfc": "none"} if mark.shape == "ring" else {}
        return self._axes.plot(_array(mark.x), _array(mark.y), c=_colour(mark.tone), zorder=order, **style)[0]

    @paint.register
    def _band(self, mark: Band, order: float) -> Any:
        sides = _array(mark.x), _array(mark.low), _array(mark.high)
        return self._axes.fill_between(*sides, color=_colour(mark.tone), alpha=0.18, lw=0, zorder=order)

    @paint.register
    def _area(self, mark: Area, order: float) -> Any:
        colour = _colour(mark.tone)
        edge = "none" if not mark.outlined else colour if mark.sheer else _TONES["ink"]
        face = (colour, 0.25 if mark.sheer else 1)
        return self._axes.fill(_array(mark.x), _array(mark.y), fc=face, ec=edge, lw=0.6, zorder=order)[0]

    @paint.register
    def _bars(self, mark: Bars, order: float) -> Any:
        width = 0.75 / self._bar_sets
        places = np.arange(len(mark.values)) + width * (self._bars_drawn - (self._bar_sets - 1) / 2)
        self._bars_drawn += 1
        return self._axes.bar(places, _array(mark.values), width, color=_colour(mark.tone), zorder=order)

    @paint.register
    def _level(self, mark: Level, order: float) -> Any:
        draw = self._axes.axvline if mark.upright else self._axes.axhline
        return draw(mark.value, c=_colour(mark.tone), lw=0.8, ls="dashed", zorder=order)

    @paint.register
    def _note(self, mark: Note, order: float) -> None:
        dx, dy, across, up = _SIDES[mark.side]
        style: dict[str, Any] = {"ha": across, "va": up, "color": _colour(mark.tone), "fontsize": 7}
        self._axes.annotate(_shown(mark.text), mark.at, (dx, dy), textcoords="offset points", zorder=4, **style)

    @paint.register
    def _arrow(self, mark: Arrow, order: float) -> None:
        (x_0, y_0) = mark.tail
        (x_1, y_1) = mark.head
        heads = {"arrowstyle": "<|-|>" if mark.dimension else "-|>", "mutation_scale": 5 if mark.dimension else 8}
        line = {"color": _colour(mark.tone), "lw": 0.5 if mark.dimension else 1.1, "shrinkA": 0, "shrinkB": 0}
        self._axes.annotate("", mark.head, mark.tail, arrowprops=heads | line, zorder=order)
        self._axes.update_datalim([mark.tail, mark.head])
        self._axes.autoscale_view()
        is_level = abs(x_1 - x_0) > abs(y_1 - y_0)
        if mark.dimension:
            style: dict[str, Any] = {"ha": "center", "va": "bottom", "rotation_mode": "anchor", "fontsize": 7}
            middle = ((x_0 + x_1) / 2, (y_0 + y_1) / 2)
            offset = (0, 1.5) if is_level else (-1.5, 0)
            style |= {"rotation": 0 if is_level else 90, "color": _colour(mark.tone), "zorder": 4}
            self._axes.annotate(_shown(mark.text), middle, offset, textcoords="offset points", **style)
        elif mark.text:
            side: Any = ("left" if x_1 > x_0 else "right") if is_level else "below" if y_1 > y_0 else "above"
            self._note(Note(mark.tail, mark.text, side, mark.tone), order)
