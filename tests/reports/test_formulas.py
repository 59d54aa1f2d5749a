"""What a sheet prints is read back as a checker would read it, and must give the printed result."""

import re

import pytest

from stanchion.reports import formulas, plain_working
from stanchion.reports.blocks import column
from stanchion.rounding import fixed, significant, typeset, utilisation_text
from tests.support.calculator import FUNCTIONS, SIGNS, keyed_in


@pytest.mark.parametrize(
    "formula",
    [
        "a - (b - c)",
        "a/(b*c) + a/b*c + a/(b/c)/d",
        "-a^2 + (-a)^2 + b^2 + d^2 + a^b^2 + (a^b)^2",
        "a*b - b*b*a + c/d/d/(b*a)",
        "1/(1 + a/d*c - a/b/c + (a/b)^2)",
        "(a + b + c + d + a*b*c*d + a*b*c*d + a*b*c*d + a*b*c*d + a*b*c*d)^2/(c*d)/-a",
        "-sqrt(abs(b*c*d*b*c*d*b*c*d*b*c*d*b*c*d*b*c*d*b*c*d*b*c*d*b*c*d))*max(a, b/lambda)",
    ],
)
def test_no_bracket_is_lost(formula):
    values = {"a": 1.5, "b": -2.0, "c": 3.25, "d": 4e6, "lambda": 2e-5}
    wanted = eval(formula.replace("^", "**").replace("lambda", "2e-5"), dict(FUNCTIONS), values)
    known = {name: formulas.Known(value, 4, "") for name, value in values.items()}
    pieces = formulas.in_numbers(formula, known, wanted)
    assert not re.search(r"[-+*/]-", re.sub(r"\*\*\(-", "", "".join(map(keyed_in, pieces))))
    assert eval("".join(map(keyed_in, pieces)), dict(FUNCTIONS)) == pytest.approx(wanted, rel=1e-12)
    plain = "".join(map(plain_working.written, pieces)).translate(SIGNS).replace("^", "**")
    plain = re.sub(r"\|([^|]+)\|", r"abs(\1)", plain)
    assert eval(plain, dict(FUNCTIONS)) == pytest.approx(wanted, rel=1e-12)


def test_numbers_are_rounded_as_engineers_round_them():
    assert [significant(2.0625), significant(-0.10005), fixed(2.675, 2), fixed(-0.001, 2)] == [
        "2.063",
        "-0.1001",
        "2.68",
        "0.00",
    ]
    assert list(map(typeset, (146547.06, 149194267.9, 999999999.0, -0.00033843))) == [
        "146547",
        "149.2 × 10⁶",
        "1 × 10⁹",
        "−338.4 × 10⁻⁶",
    ]
    assert list(map(utilisation_text, (1.004, 1.0004, 1.0, 0.8755))) == ["1.004", "1.001", "1.000", "0.876"]
    assert list(map(str, column([1234.56, 7.0, None]))) == ["1234.56", "7.00", "–"]
