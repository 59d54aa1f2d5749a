"""A very long working as lines of plain text, for a PDF.

Typst needs about 0.3 MB of memory for each line that it sets as mathematics. The largest tendon has some 20,000
lines, which would take more memory than a server allows for a request.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stanchion.reports import text
from stanchion.reports.blocks import Block, Notes, Step, Steps
from stanchion.reports.formulas import Layout
from stanchion.reports.text import Text

MOST_SET_LINES = 3000

_NOTE = (
    f"This working has more than {MOST_SET_LINES:,} lines, so its formulas are written as plain text. "
    "The sign _ starts a subscript, and the sign ^ starts a power. The HTML sheet shows them as mathematics."
)
_SIGNS = {";": "; ", "/": "/", "·": "·"}


@dataclass(frozen=True)
class PlainSteps:
    """A section of the working. Each line has its title, its equation, its result and its clause."""

    title: Text
    lines: Sequence[tuple[str, str, str, str]]
    kind: str = "plain_steps"


def printable(blocks: Sequence[Block]) -> Iterator[Block | PlainSteps]:
    """Gives the blocks unchanged, or with all of the working as plain text if it is very long."""
    if sum(len(block.steps) for block in blocks if isinstance(block, Steps)) <= MOST_SET_LINES:
        yield from blocks
        return
    is_explained = False
    for block in blocks:
        if not isinstance(block, Steps):
            yield block
            continue
        if not is_explained:
            yield Notes(text.plain("Notation"), [text.plain(_NOTE)])
            is_explained = True
        yield PlainSteps(block.title, [_line(step) for step in block.steps])


def written(layout: Layout) -> str:
    """Writes a formula on one line. Brackets replace the grouping that a fraction bar or a raised power shows."""
    kind, *parts = layout
    if kind == "symbol":
        return f"{parts[0]}_{parts[1]}" if parts[1] else str(parts[0])
    if kind == "sign":
        return _SIGNS.get(parts[0], f" {parts[0]} ")
    if kind in ("number", "word"):
        return str(parts[0])
    if kind == "fraction":
        return f"({_grouped(parts[0])}/{_grouped(parts[1])})"
    if kind == "power":
        return f"{written(parts[0])}^{_grouped(parts[1])}"
    inner = "".join(map(written, parts))
    return {"row": inner, "root": f"√({inner})", "round": f"({inner})", "absolute": f"|{inner}|"}[kind]


def _grouped(layout: Layout) -> str:
    is_one_term = layout[0] in ("symbol", "number", "round", "fraction", "absolute")
    return written(layout) if is_one_term else f"({written(layout)})"


def _line(step: Step) -> tuple[str, str, str, str]:
    sides = ["".join(map(written, pieces)) for pieces in ([step.symbol], step.formula, step.numbers) if pieces]
    equation = " = ".join(sides) + (f" ({step.source})" if step.source else "")
    return str(step.title), equation, step.result, step.clause
