"""Writes docs/validation.md from the reference cases: `make docs`."""

from itertools import groupby
from pathlib import Path

import stanchion
from stanchion.rounding import significant
from tests.support import cases

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"

HEAD = """# Validation

Each case in `tests/cases` holds a request, the numbers that its result must contain, and their source. `make docs`
runs the cases and writes this page; `make test` runs them over HTTP and fails if the page is out of date.

"Independent calculation" means a separate implementation of the same reading of the method. It finds mistakes in
the code, not in that reading. Nobody has certified these results, and each method's page says which of its rules
are unconfirmed.
"""


def _text(value):
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if value is None or isinstance(value, bool):
        return {None: "null", True: "yes", False: "no"}[value]
    return value if isinstance(value, str) else significant(round(value, 12), 5)


def _row(path, expected, found):
    difference = allowed = ""
    if not isinstance(expected, dict):
        wanted, ours = _text(expected), _text(found)
    elif "present" in expected:
        wanted, ours = ("present" if there else "absent" for there in (expected["present"], found is not cases.ABSENT))
    elif "value" not in expected:
        wanted, ours = f"{expected.get('min', '')} to {expected.get('max', '')}", significant(found, 2)
    else:
        wanted, ours, error = _text(expected["value"]), _text(found), found - expected["value"]
        difference = (
            f"{round(100 * error / abs(expected['value']), 2) + 0.0:+.2f} %" if expected["value"] else _text(error)
        )
        allowed = f"{100 * expected['rel']:g} %" if "rel" in expected else f"±{expected['abs']:g}"
    mark = "" if cases.meets(found, expected) else " **missed**"
    return f"| `{path}` | {wanted} | {ours}{mark} | {difference} | {allowed} |"


def _case(case):
    result = stanchion.calculate(case["calculation"], case["request"])
    met = len(case["expect"]) - len(cases.misses(result, case["expect"]))
    return [
        f"### {case['title']}",
        "",
        f"`{case['calculation']}`. Source: {case['source']}.",
        "",
        f"<details><summary>{met} of {len(case['expect'])} expectations met</summary>",
        "",
        "| Quantity | Expected | Ours | Difference | Allowed |",
        "| --- | ---: | ---: | ---: | ---: |",
        *(_row(path, expected, cases.find(result, path)) for path, expected in case["expect"].items()),
        "",
        "</details>",
        "",
    ]


def page():
    lines = [HEAD]
    for service, files in groupby(cases.FILES, lambda file: file.parent.name):
        lines += [f"## {service.capitalize()}", ""]
        lines += [line for case in map(cases.load, files) if "expect" in case for line in _case(case)]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
