"""Text as a sheet prints it: runs of a few styles, with no markup that a user's words could be taken for."""

import re
from dataclasses import dataclass
from typing import Literal

from stanchion.figures import Symbols
from stanchion.units import unit_of

Run = tuple[str, Literal["", "italic", "sub", "bold", "faint"]]

_GREEK = dict(
    zip(
        "alpha beta gamma delta eps epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega "  # noqa: SIM905
        "Gamma Delta Theta Lambda Sigma Phi Psi Omega".split(),
        "αβγδεεζηθκλμνξπρστφχψωΓΔΘΛΣΦΨΩ",
        strict=True,
    )
)
_SUBSCRIPTED = re.compile(r"(?<![\w.])([A-Za-zΑ-ω]{1,2})_([^\W_]+(?:,[^\W_]+)*)(?!\w)")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")

VERDICT_WORDS = {
    "pass": "Pass",
    "fail": "Fail",
    "out_of_scope": "Out of scope",
    "incomplete": "Incomplete",
    "error": "Error",
    "not_run": "Not run",
}


@dataclass(frozen=True)
class Text:
    """Runs of styled text. `tone` is "pass", "fail", "caution" or empty."""

    runs: list[Run]
    tone: str = ""

    def __str__(self) -> str:
        return "".join(text for text, _ in self.runs)

    def __add__(self, other: "Text") -> "Text":
        return Text(self.runs + other.runs, self.tone or other.tone)


def printable(text: str) -> str:
    """The text without control characters, and without the characters that reverse the direction of writing."""
    return _UNPRINTABLE.sub(" ", text)


def plain(text: str, tone: str = "") -> Text:
    """Text that is printed as it stands. Use it for a user's text."""
    return Text(subscripted(text).runs if isinstance(text, Symbols) else [(printable(text), "")], tone)


def faint(text: str) -> Text:
    """Text that is printed small and grey."""
    return Text([(printable(text), "faint")])


def subscripted(text: str) -> Text:
    """Our own text. A symbol such as `N_pl,Rd` gets a subscript, and a field's name such as `b_mm` does not."""
    runs = list[Run]()
    start = 0
    text = printable(text)
    for found in _SUBSCRIPTED.finditer(text):
        if not unit_of(found[0]):
            runs += [(text[start : found.start()], ""), (found[1], "italic"), (found[2], "sub")]
            start = found.end()
    return Text([*runs, (text[start:], "")])


def symbol_parts(name: str) -> tuple[str, str]:
    """`gamma_M0` is γ with M0 below, and `N_pl_Rd` is N with pl,Rd. `delta_phi` is a difference, Δφ."""
    base, *below = (_GREEK.get(word, word) for word in name.split("_"))
    if base == "δ" and below and below[0] in _GREEK.values():
        base = "Δ" + below.pop(0)
    return base, ",".join(below)


def is_symbol(name: str) -> bool:
    """Whether a name without its unit is a symbol rather than a word."""
    base = name.partition("_")[0]
    return base in _GREEK or bool(re.fullmatch("[A-Za-z][0-9]{0,2}|[A-Z]{2,3}|d[A-Zd]", base))


def symbol(name: str) -> Text:
    """A symbol with its Greek letters and its subscript."""
    base, below = symbol_parts(name)
    if not below and (found := re.fullmatch(r"(\D)(\d+)", base)):
        base = found[1]
        below = found[2]
    return Text([(base, "italic"), (below, "sub")] if below else [(base, "italic")])


def tone_of(verdict: str | None) -> str:
    """The colour of a verdict."""
    return verdict if verdict in ("pass", "fail") else "caution" if verdict else ""


def verdict_text(verdict: str | None) -> Text:
    """A verdict in words and colour."""
    return plain(VERDICT_WORDS.get(verdict, verdict) if verdict else "–", tone_of(verdict))
