"""Types a sheet's printed numbers into a calculator, as a checker would."""

import math
import re

import pytest

from stanchion.reports import sheet_working

# Written apart from `stanchion.formulas`, so that the printed numbers are followed by code that is not under test.
FUNCTIONS = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log10", "tanh", "pi")},
    **{f.__name__: lambda x, f=f: f(math.radians(x)) for f in (math.sin, math.cos, math.tan)},
    **{f.__name__: lambda x, f=f: math.degrees(f(x)) for f in (math.asin, math.acos, math.atan)},
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "__builtins__": {},
}
SIGNS = str.maketrans({"−": "-", "×": "*", "·": "*", "°": "", "π": "pi", "√": "sqrt", ";": ","})
RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def keyed_in(layout):
    """As typed into a calculator. Only what the eye sees as grouped is bracketed."""
    kind, *parts = layout
    if kind in ("number", "word", "sign", "symbol"):
        return parts[0].translate(SIGNS)
    forms = {"fraction": "(({})/({}))", "power": "{}**({})", "root": "sqrt({})", "round": "({})", "absolute": "abs({})"}
    return forms.get(kind, "{}" * len(parts)).format(*map(keyed_in, parts))


def number_in(result):
    found = re.match(r"([-\d.]+)(?: \* 10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?", result.translate(SIGNS))
    return float(found[1]) * 10.0 ** int((found[2] or "0").translate(RAISED))


def follow(lines):
    """Assert that the numbers put into each formula give its printed result."""
    steps = [step for section in sheet_working.sections(lines) for step in section.steps]
    for line, step in zip(lines, steps, strict=True):
        assert step.formula or step.source in ("given", "tabulated", "integrated", "solved"), line
        if step.numbers and line["value"] is not None:
            keys, printed = "".join(map(keyed_in, step.numbers)), number_in(step.result)
            size = abs(printed) or max(1, *map(float, re.findall(r"[\d.]+", keys)))  # of a nil difference, its terms'
            found, last_digit = eval(keys, dict(FUNCTIONS)), 10.0 ** (math.floor(math.log10(size)) - 3)
            assert found == pytest.approx(printed, abs=1.5 * last_digit), line
