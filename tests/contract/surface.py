"""The public surface as lines of text. `make surface` adds today's lines to surface.txt, and never removes one."""

import inspect
import re
from collections import ChainMap
from pathlib import Path

import click

import stanchion
from stanchion import calculation, cli, figures, registry, results, schema, tables, testing, working
from stanchion.web import openapi

FILE = Path(__file__).with_name("surface.txt")
PLATFORM = Path(stanchion.__file__).parent

PYTHON = {
    stanchion: [name for name in stanchion.__all__ if not name.startswith("_")],
    schema: schema.__all__,
    tables: ["Column", "Form", "Measurements", "Spreadsheet"],
    calculation: ["Calculation", "Context", "Correction", "Output", "Split", "WarmUp"],
    figures: "Area Arrow Axis Band Bars Level Line Listing Note Plot Points Symbols".split(),  # noqa: SIM905
    results: ["Check", "Result", "cells", "number"],
    working: ["Piecewise", "Working"],
    testing: testing.__all__,
}


def lines():
    document = openapi.document(registry.calculations())
    return {*_routes(document), *_schemas(document), *_command(cli.stanchion, "stanchion"), *_python(), *_operation()}


def stored():
    return set(FILE.read_text(encoding="utf-8").splitlines())


def _routes(document):
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            if method != "parameters":
                yield f"route {method.upper()} {path}"
                for parameter in operation.get("parameters", ()):
                    yield f"route {method.upper()} {path} {parameter['name']}"
                if not path.startswith(tuple(f"/v1/{service}/" for service in registry.services())):
                    for content in operation["responses"].get("200", {}).get("content", {}).values():
                        yield from _fields(content.get("schema", {}), f"answer {path} ")


def _schemas(document):
    """What every calculation's job and result repeat is listed once."""
    schemas = document["components"]["schemas"]
    common = set(_fields(schemas["Result"], "")) | set(_fields(schemas["Check"], "checks."))
    for name, node in schemas.items():
        if name.endswith("Request"):
            yield from _fields(node, f"{name} ", marks_required=True)
        elif name.endswith("Result") and name != "Result":
            yield from (f"{name} {line}" for line in _fields(node, "") if line not in common)
        elif name == "Job" or not name.endswith("Job"):
            yield from _fields(node, f"{name} ")


def _fields(node, prefix, marks_required=False):
    """A line for each field and each option. Of a TABLE, only the columns are listed."""
    if node.get("x-table"):
        node = node["anyOf"][0]
    for form in node.get("anyOf", []) + node.get("oneOf", []) + ([node["items"]] if "items" in node else []):
        yield from _fields(form, prefix, marks_required)
    for option in [*node.get("enum", ()), *[node.get("const")] * ("const" in node)]:
        yield f"{prefix[:-1]}={option}"
    for name, member in node.get("properties", {}).items():
        yield prefix + name
        if marks_required and name in node.get("required", ()):
            yield f"{prefix}{name} required"
        yield from _fields(member, f"{prefix}{name}.", marks_required)


def _command(command, name):
    yield f"command {name}"
    for place, parameter in enumerate(command.params):
        is_option = isinstance(parameter, click.Option)
        yield from (f"command {name} {flag}" for flag in (parameter.opts if is_option else [f"argument {place}"]))
    for word, inner in getattr(command, "commands", {}).items():
        yield from _command(inner, f"{name} {word}")


def _python():
    for module, names in PYTHON.items():
        for name in names:
            found, where = getattr(module, name), f"python {module.__name__}.{name}"
            yield where
            own = (found.__module__, "stanchion.tables.field")  # both kinds of table inherit their methods
            bases = [base for base in getattr(found, "__mro__", ()) if base.__module__ in own]
            members = ChainMap(*map(vars, bases)).items() if bases else [("", found)]
            for word, member in members:
                function = getattr(member, "__func__", member)
                if inspect.isfunction(function) and (word == "__init__" or not word.startswith("_")):
                    yield f"{where} {word}".rstrip()
                    for place, item in enumerate(inspect.signature(function).parameters.values()):
                        position = f" at {place}" * (item.kind == item.POSITIONAL_OR_KEYWORD)
                        yield from [f"{where} {word}({item.name}{position})"] * (item.name not in ("self", "cls"))


def _operation():
    yield from (f"setting {name}" for name in re.findall(r'"(STANCHION_\w+)"', (PLATFORM / "settings.py").read_text()))


if __name__ == "__main__":
    FILE.touch()
    FILE.write_text("".join(f"{line}\n" for line in sorted(stored() | lines())), encoding="utf-8")
