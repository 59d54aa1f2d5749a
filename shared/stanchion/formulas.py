"""Formulas as text. The text that a sheet prints is the text that is compiled and computed.

A formula is arithmetic in Python's syntax, with `^` for a power. Its names are symbols, the functions of `FUNCTIONS`,
and `pi`. Unit conversions are written out, and angles are in degrees.

A formula takes floats and arrays. An operation without a finite result, such as a division by zero, gives an infinity
or NaN for both.
"""

import ast
import keyword
import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from stanchion.arithmetic import DEGREE, V, Value, for_both, larger, smaller

Compiled = Callable[[Mapping[str, Any]], Any]
"""Takes the values of the symbols, and gives the value of the formula."""

FUNCTIONS: dict[str, Callable[..., Value]] = {
    "abs": abs,
    "min": lambda *values: reduce(smaller, values),
    "max": lambda *values: reduce(larger, values),
    "sqrt": for_both(math.sqrt, np.sqrt),
    "exp": for_both(math.exp, np.exp),
    "ln": for_both(math.log, np.log),
    "log10": for_both(math.log10, np.log10),
    "tanh": for_both(math.tanh, np.tanh),
    "sin": for_both(lambda angle: math.sin(angle * DEGREE), lambda angle: np.sin(angle * DEGREE)),
    "cos": for_both(lambda angle: math.cos(angle * DEGREE), lambda angle: np.cos(angle * DEGREE)),
    "tan": for_both(lambda angle: math.tan(angle * DEGREE), lambda angle: np.tan(angle * DEGREE)),
    "asin": for_both(lambda ratio: math.asin(ratio) / DEGREE, lambda ratio: np.arcsin(ratio) / DEGREE),
    "acos": for_both(lambda ratio: math.acos(ratio) / DEGREE, lambda ratio: np.arccos(ratio) / DEGREE),
    "atan": for_both(lambda ratio: math.atan(ratio) / DEGREE, lambda ratio: np.arctan(ratio) / DEGREE),
}

_FORMULAS_KEPT = 20_000
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.USub, ast.UAdd)
_NODES = (ast.BinOp, ast.UnaryOp, ast.Call, ast.Name, ast.Constant, ast.Load, *_OPERATORS)

# A symbol may be a keyword of Python, such as `lambda`. The parser sees it with this mark at its end.
_MARK = "\u00b7"
_KEYWORD = re.compile(rf"\b({'|'.join(keyword.kwlist)})\b")


class BadFormula(ValueError):
    """The text is not a formula, it uses a symbol that has no value, or its condition is not a truth value."""


def evaluate(formula: str, /, **symbols: V) -> V:
    """The value of a formula, with no line of working. A solver uses this to share a formula with the sheet."""
    value: V = value_of(formula, symbols)
    return value


def value_of(formula: str, symbols: Mapping[str, Any]) -> Any:
    """The value of a formula for these values of its symbols. Raises `BadFormula`."""
    function = compiled(formula)
    try:
        return function(symbols)
    except KeyError as error:
        raise BadFormula(f"The formula {formula} uses {error.args[0]}, which has no value yet.") from None
    except (ArithmeticError, ValueError):
        # Floats raise an error where arrays give an infinity or NaN.
        given = {name: symbols[name] for name in symbols_of(formula)}
        with np.errstate(all="ignore"):
            value = function({name: np.atleast_1d(np.asarray(item, float)) for name, item in given.items()})
        return value if any(map(np.ndim, given.values())) else value.item()


@lru_cache(_FORMULAS_KEPT)
def compiled(formula: str) -> Compiled:
    """The formula as a function. Raises `BadFormula`."""
    tree = parse(formula)
    if tree is None:
        raise BadFormula(f"{formula!r} is not arithmetic on numbers and symbols.")
    names = FUNCTIONS | {"larger": larger, "smaller": smaller, "power": _power, "__builtins__": {}}
    function: Compiled = eval(f"lambda symbols: {_as_python(tree)}", names)
    return function


@lru_cache(_FORMULAS_KEPT)
def parse(formula: str) -> ast.expr | None:
    """The syntax tree of a formula, or None if the text is not arithmetic. Read its names with `name_of`."""
    source = _KEYWORD.sub(rf"\1{_MARK}", formula.replace("^", "**"))
    try:
        tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    for node in ast.walk(tree):
        if not isinstance(node, _NODES):
            return None
        if isinstance(node, ast.Call) and not (isinstance(node.func, ast.Name) and node.args):
            return None
        if isinstance(node, ast.Constant) and not isinstance(node.value, int | float):
            return None
        if isinstance(node, ast.Name) and not formula.isascii():
            # The parser merges letters that look alike, such as the two forms of phi. They are different symbols.
            node.id = ast.get_source_segment(source, node) or node.id
    return tree


def name_of(node: ast.Name) -> str:
    """The symbol that a name of the syntax tree stands for."""
    return node.id.removesuffix(_MARK)


def terms_of(node: ast.expr) -> list[tuple[str, ast.expr]]:
    """The terms of a sum, each with its sign. A sum of many terms is nested too deeply to be read by recursion."""
    terms = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        terms.append(("+" if isinstance(node.op, ast.Add) else "-", node.right))
        node = node.left
    return [("+", node), *reversed(terms)]


@lru_cache(_FORMULAS_KEPT)
def symbols_of(formula: str) -> frozenset[str]:
    """The symbols that a formula uses. A text that is not arithmetic uses none."""
    tree = parse(formula)
    return symbols_in(tree) if tree else frozenset()


def symbols_in(tree: ast.expr) -> frozenset[str]:
    """The symbols in a part of a syntax tree."""
    nodes = list(ast.walk(tree))
    functions = {node.func for node in nodes if isinstance(node, ast.Call)}
    return frozenset(name_of(node) for node in nodes if isinstance(node, ast.Name) and node not in functions) - {"pi"}


def _as_python(node: ast.expr) -> str:
    """Python source that reads each symbol from the mapping `symbols`."""
    match node:
        case ast.Constant(int() | float() as number):
            return repr(float(number))
        case ast.Name("pi"):
            return repr(math.pi)
        case ast.Name():
            return f"symbols[{name_of(node)!r}]"
        case ast.UnaryOp(sign, operand):
            return f"({'-' if isinstance(sign, ast.USub) else '+'}{_as_python(operand)})"
        case ast.BinOp(base, ast.Pow(), ast.Constant(int() as exponent)):
            return f"({_as_python(base)} ** {exponent})"
        case ast.BinOp(base, ast.Pow(), exponent):
            return f"power({_as_python(base)}, {_as_python(exponent)})"
        case ast.BinOp(_, ast.Add() | ast.Sub(), _):
            signed_terms = "".join(f" {sign} {_as_python(term)}" for sign, term in terms_of(node))
            return f"({signed_terms.removeprefix(' + ')})"
        case ast.BinOp(left, operator, right):
            return f"({_as_python(left)} {'*' if isinstance(operator, ast.Mult) else '/'} {_as_python(right)})"
        case ast.Call(ast.Name("min" | "max" as name), [first, second]):
            return f"{'smaller' if name == 'min' else 'larger'}({_as_python(first)}, {_as_python(second)})"
        case ast.Call(ast.Name(name), arguments) if name in FUNCTIONS:
            return f"{name}({', '.join(map(_as_python, arguments))})"
    raise BadFormula(f"{ast.unparse(node)} is not one of the functions {', '.join(FUNCTIONS)}.")


def _power(base: Any, exponent: Any) -> Any:
    """On floats, the operator `**` would give a complex number for a negative base."""
    if type(base) is np.ndarray or type(exponent) is np.ndarray:
        return base**exponent
    return math.pow(base, exponent)
