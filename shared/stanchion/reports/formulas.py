"""Lays out the working's formulas, in symbols and with the numbers put in, for any format to print.

A layout is a list: its kind, then its text or its parts.

    ["number", "4.2"]  ["symbol", "N", "pl,Rd"]  ["word", "max"]  ["sign", "+"]  ["row", *parts]
    ["fraction", over, under]  ["power", base, exponent]  ["root", part]  ["round", part]  ["absolute", part]

A formula is a list of layouts, between which a line may break.
"""

import ast
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from stanchion.formulas import name_of, parse, symbols_of, terms_of, value_of
from stanchion.reports.text import symbol_parts
from stanchion.rounding import engineering

Layout = list[Any]

_WIDEST = 49
"""In characters, of what is printed without a break."""

_SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(5)


class Known(NamedTuple):
    """An earlier line's value, and the digits that it was printed with."""

    value: float | None
    digits: int
    unit: str


def in_symbols(formula: str) -> list[Layout]:
    """The formula with its symbols. The list is empty if the text is not arithmetic."""
    tree = parse(formula)
    return _Setter(None).pieces(tree) if tree else []


def in_numbers(formula: str, known: Mapping[str, Known], value: float | None) -> list[Layout]:
    """The formula with its numbers put in. The list is empty if there is nothing to put in.

    The numbers have as many digits as are needed to give the line's `value` to its fourth digit.
    """
    tree = parse(formula)
    names = symbols_of(formula)
    if tree is None or not names or isinstance(tree, ast.Name) or not names <= known.keys():
        return []
    used = {name: known[name] for name in names}
    if any(item.value is None for item in used.values()):
        return []
    for digits in range(4, 13):
        rounded = {name: engineering(item.value or 0, max(digits, item.digits)) for name, item in used.items()}
        if value is None or _gives(formula, {name: float(f"{a}e{b}") for name, (a, b) in rounded.items()}, value):
            break
    return _Setter({name: (*rounded[name], used[name].unit) for name in used}).pieces(tree)


def _gives(formula: str, values: Mapping[str, float], wanted: float) -> bool:
    """A difference that is zero has no fourth digit, so the fourth digit of its largest term counts."""
    last_digit = 10.0 ** (math.floor(math.log10(abs(wanted) or max(map(abs, values.values())) or 1)) - 3)
    try:
        return bool(abs(value_of(formula, values) - wanted) <= last_digit)
    except (ArithmeticError, ValueError, TypeError):
        return False


@dataclass(frozen=True)
class _Setter:
    """`numbers` has each symbol's digits, power of ten and unit; without them, symbols are set."""

    numbers: Mapping[str, tuple[str, int, str]] | None

    def pieces(self, node: ast.expr, at_least: int = _SUM) -> list[Layout]:
        """What is too wide for a line is taken apart, with a slash for its fraction."""
        (_, first_term), *terms = terms_of(node)
        if terms and at_least == _SUM:
            found = self.pieces(first_term)
            for sign, term in terms:
                first, *others = self.pieces(term, _PRODUCT)
                found += [["row", ["sign", sign.replace("-", "−")], first], *others]
            return found
        whole = self._within(node, at_least, True)
        if _width(whole) <= _WIDEST:
            return [whole]
        match node:
            case ast.BinOp(left, ast.Pow(), right):
                *before, last = _bracketed(self.pieces(left))
                return [*before, ["power", last, self._within(right, _SUM, False)]]
            case ast.BinOp() if terms:
                return _bracketed(self.pieces(node))
            case ast.BinOp(left, op, right):
                sign, rank, right_rank = self._sign(op)
                first, *others = self.pieces(right, right_rank)
                found = [*self.pieces(left, rank), ["row", ["sign", sign], first], *others]
                return _bracketed(found) if rank < at_least else found
            case ast.UnaryOp(ast.USub(), operand):
                found = [["word", "−"], *self.pieces(operand, _PRODUCT)]
                return _bracketed(found) if at_least > _SUM else found
            case ast.Call(ast.Name(name), arguments):
                found = []
                for place, argument in enumerate(arguments, 1):
                    *before, last = self.pieces(argument)
                    found += [*before, ["row", last, ["sign", ";"]] if place < len(arguments) else last]
                first, *others = _bracketed(found)
                return [["row", ["word", "√" if name == "sqrt" else name], first], *others]
        return [whole]

    def _within(self, node: ast.expr, at_least: int, stacks: bool) -> Layout:
        layout, rank = self._set(node, stacks)
        return ["round", layout] if rank < at_least else layout

    def _set(self, node: ast.expr, stacks: bool) -> tuple[Layout, int]:
        """The layout, and how tightly it binds. Where it `stacks`, a quotient is a fraction."""
        match node:
            case ast.BinOp(left, ast.Pow(), right):
                return ["power", self._within(left, _ATOM, stacks), self._within(right, _SUM, False)], _POWER
            case ast.BinOp(left, ast.Div(), right) if stacks:
                if isinstance(left, ast.BinOp) and isinstance(left.op, ast.Div):
                    return self._set(ast.BinOp(left.left, ast.Div(), ast.BinOp(left.right, ast.Mult(), right)), stacks)
                return ["fraction", self._within(left, _SUM, False), self._within(right, _SUM, False)], _SIGNED
            case ast.BinOp(_, ast.Add() | ast.Sub(), _):
                (_, first_term), *terms = terms_of(node)
                parts = [self._within(first_term, _SUM, stacks)]
                for sign, term in terms:
                    parts += [["sign", sign.replace("-", "−")], self._within(term, _PRODUCT, stacks)]
                return ["row", *parts], _SUM
            case ast.BinOp(left, op, right):
                sign, rank, right_rank = self._sign(op)
                is_negative = self._is_negative(left)
                first = self._within(left, _SUM if is_negative else rank, stacks)
                if isinstance(op, ast.Mult) and not stacks and isinstance(getattr(left, "op", None), ast.Div):
                    first = ["round", first]  # a/b·c could be read as a/(b·c)
                return [
                    "row",
                    first,
                    ["sign", sign],
                    self._within(right, right_rank, stacks),
                ], _SUM if is_negative else rank
            case ast.UnaryOp(op, operand):
                sign = "−" if isinstance(op, ast.USub) else "+"
                return ["row", ["word", sign], self._within(operand, _PRODUCT, stacks)], _SUM
            case ast.Call(ast.Name("sqrt" | "abs" as name), [argument]):
                return ["root" if name == "sqrt" else "absolute", self._within(argument, _SUM, stacks)], _ATOM
            case ast.Call(ast.Name(name), arguments):
                listed = [part for item in arguments for part in (["sign", ";"], self._within(item, _SUM, stacks))]
                return ["row", ["word", name], ["round", ["row", *listed[1:]]]], _POWER
            case ast.Name() if self.numbers is None or node.id == "pi":
                return ["symbol", *symbol_parts(name_of(node))], _ATOM
            case ast.Name() if self.numbers is not None:
                return _number(*self.numbers[name_of(node)])
        value = ast.literal_eval(node)
        return _number(*((str(value), 0) if isinstance(value, int) else engineering(value, 12)), "")

    def _is_negative(self, node: ast.expr) -> bool:
        """Such a first factor needs no brackets, but its product may."""
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
            return self._is_negative(node.left)
        is_known = isinstance(node, ast.Name) and self.numbers and name_of(node) in self.numbers
        return isinstance(node, ast.UnaryOp) or bool(is_known and self._set(node, False)[1] == _SUM)

    def _sign(self, op: ast.operator) -> tuple[str, int, int]:
        """With how tightly it binds, and how tightly its right side must."""
        if isinstance(op, ast.Div):
            return "/", _PRODUCT, _POWER
        return "·" if self.numbers is None else "×", _PRODUCT, _PRODUCT


def _number(digits: str, power: int, unit: str) -> tuple[Layout, int]:
    layout: Layout = ["number", digits.replace("-", "−")]
    if power:
        scale = ["power", ["number", "10"], ["number", str(power).replace("-", "−")]]
        layout = ["row", layout, ["sign", "×"], scale]
    if unit == "°":
        layout = ["row", layout, ["word", "°"]]
    return layout, _SUM if digits.startswith("-") else _PRODUCT if power else _ATOM


def _bracketed(pieces: list[Layout]) -> list[Layout]:
    opened = [["row", ["word", "("], pieces[0]], *pieces[1:]]
    return [*opened[:-1], ["row", opened[-1], ["word", ")"]]]


def _width(layout: Layout) -> float:
    kind, *parts = layout
    if kind in ("number", "word", "symbol", "sign"):
        return len(parts[0]) + (0.7 * len(parts[1]) if kind == "symbol" else kind == "sign")
    widths = list(map(_width, parts))
    if kind == "power":
        return widths[0] + 0.7 * widths[1]
    return max(widths) + 1 if kind == "fraction" else sum(widths) + 2 * (kind != "row")
