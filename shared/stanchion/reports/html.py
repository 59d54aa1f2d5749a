"""A sheet as HTML: a file that needs nothing else, or the middle of a page."""

import base64
import hashlib
from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from stanchion.reports.blocks import Sheet
from stanchion.reports.formulas import Layout
from stanchion.reports.text import Text

TEMPLATES = Path(__file__).with_name("templates")

_TAGS = {"italic": "i", "sub": "sub", "bold": "b", "faint": "small"}


def document(sheet: Sheet) -> str:
    """The sheet as one HTML file."""
    return environment().get_template("report.html").render(sheet=sheet, style=Markup(style()), policy=policy())


@cache
def style() -> str:
    """The CSS of a sheet."""
    return (TEMPLATES / "sheet.css").read_text(encoding="utf-8")


@cache
def policy() -> str:
    """The content security policy of a sheet, which allows only its own style and its embedded pictures."""
    digest = base64.b64encode(hashlib.sha256(style().encode()).digest()).decode()
    return f"default-src 'none'; img-src data:; style-src 'sha256-{digest}'"


@cache
def environment(*more_templates: Path) -> jinja2.Environment:
    """The Jinja environment of the sheet's templates, and of the templates in any further folders."""
    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*more_templates, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    made.filters |= {"runs": _runs, "maths": _maths, "picture": _picture}
    return made


def _runs(text: Text) -> Markup:
    tagged = (f"<{_TAGS[s]}>{escape(run)}</{_TAGS[s]}>" if s else escape(run) for run, s in text.runs if run)
    return Markup("".join(tagged))


def _picture(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _maths(layout: Layout) -> Markup:
    return Markup(_set(layout))


def _set(layout: Layout) -> str:
    """Sets a formula with spans, because MathML needs a font that many machines lack."""
    kind, *parts = layout
    if kind == "symbol":
        return f"<i>{escape(parts[0])}</i>" + f"<sub>{escape(parts[1])}</sub>" * bool(parts[1])
    if kind == "sign":
        return {";": "; ", "/": "/", "·": "\u2009·\u2009"}.get(parts[0], f" {parts[0]} ")
    if kind in ("number", "word"):
        return str(escape(parts[0]))
    inner = list(map(_set, parts))
    if kind == "fraction":
        return (
            f'<span class="fraction"><span>{inner[0]}</span><span class="stroke">/</span><span>{inner[1]}</span></span>'
        )
    if kind == "power":
        return f"{inner[0]}<sup>{inner[1]}</sup>"
    if kind == "row":
        return "".join(inner)
    tall = " tall" * ('class="fraction"' in inner[0])
    if kind == "root":
        return f'<span class="root{tall}"><span>√</span><span>{inner[0]}</span></span>'
    left, right = "()" if kind == "round" else "||"
    return f'<span class="fence{tall}">{left}</span>{inner[0]}<span class="fence{tall}">{right}</span>'
