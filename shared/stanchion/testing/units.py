"""Checks that each formula gives the unit of its line, with its conversion factors.

A number in a formula has no unit, with two exceptions:

- A number that is added to a quantity, or compared with it, takes that quantity's unit, as in `f_ck + 8`.
- A power of ten from 100 upwards converts a unit, as in `A*f_y/1000`. It may also be a plain factor, as in `L/1000`.
  It counts as a plain factor only if it is not a power of 1000, or if it stands beside a single symbol.
"""

import ast
import math
import re
from collections.abc import Collection, Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cache, lru_cache, reduce
from typing import Any, NamedTuple

import pint

from stanchion.formulas import name_of, parse, symbols_in, symbols_of, terms_of, value_of
from stanchion.working import WORDS
from stanchion.working_check import Line


class _Mismatch(Exception):
    """The units within a formula do not fit together."""


class _Unit(NamedTuple):
    """`dimension` is that of pint. `scales` are the possible sizes of the unit, as logarithms of its size in SI units.

    A formula has several possible sizes if a number in it may or may not be a conversion.
    """

    dimension: Any
    scales: frozenset[float]

    def times(self, other: "_Unit") -> "_Unit":
        scales = frozenset(own + theirs for own in self.scales for theirs in other.scales)
        return _Unit(self.dimension * other.dimension, scales)

    def to_the(self, exponent: float) -> "_Unit":
        return _Unit(self.dimension**exponent, frozenset(scale * exponent for scale in self.scales))

    def shared_with(self, other: "_Unit") -> "_Unit":
        """The unit that both can have. Raises `_Mismatch` if there is none."""
        if any(abs(exponent) > 1e-9 for exponent in (self.dimension / other.dimension).values()):
            raise _Mismatch(f"the dimensions {self.dimension} and {other.dimension} differ")
        scales = frozenset(own for own in self.scales if any(abs(own - theirs) < 1e-9 for theirs in other.scales))
        if not scales:
            gap = min(abs(own - theirs) for own in self.scales for theirs in other.scales)
            raise _Mismatch(f"they differ by a factor of {10**gap:g}")
        return _Unit(self.dimension, scales)


def unit_faults(lines: Iterable[Line], empirical: Collection[str]) -> Iterator[tuple[Line, str]]:
    """Each line whose formula does not give its unit, with the reason."""
    units: dict[str, str] = {}
    for line in lines:
        used = symbols_of(line["formula"])
        if line["formula"] not in WORDS and used <= units.keys():
            fault = _fault(line["formula"], frozenset((symbol, units[symbol]) for symbol in used), line["unit"])
            names = (line["symbol"], f"{line['symbol']} = {line['formula']}")
            if fault and not any(fnmatchcase(name, pattern) for name in names for pattern in empirical):
                yield line, fault
        units[line["symbol"]] = line["unit"]


@lru_cache(20_000)
def _fault(formula: str, units: frozenset[tuple[str, str]], wanted: str) -> str | None:
    tree = parse(formula)
    try:
        found = _of(tree, {symbol: _read(unit) for symbol, unit in units}) if tree else None
        if found:
            found.shared_with(_read(wanted))
    except _Mismatch as mismatch:
        given = ", ".join(f"{symbol} in {unit}" for symbol, unit in sorted(units) if unit) or "no units"
        return f"With {given}, the formula does not give {wanted or 'a plain number'}: {mismatch}."
    return None


def _of(node: ast.expr, units: dict[str, _Unit]) -> _Unit | None:
    """The unit of a part of a formula. It is None for a number or a product with zero, which fit any unit."""
    if not symbols_in(node):
        return None
    match node:
        case ast.Name():
            return units[name_of(node)]
        case ast.UnaryOp(_, operand):
            return _of(operand, units)
        case ast.BinOp(_, ast.Add() | ast.Sub(), _):
            return _common([term for _, term in terms_of(node)], units)
        case ast.Call(ast.Name("min" | "max" | "abs"), arguments):
            return _common(arguments, units)
        case ast.BinOp(left, ast.Mult() | ast.Div() as operator, right):
            first = _of_factor(left, right, units)
            second = _of_factor(right, left, units)
            if first is None or second is None:
                return None
            return first.times(second if isinstance(operator, ast.Mult) else second.to_the(-1))
        case ast.BinOp(base, ast.Pow(), exponent) if not symbols_in(exponent):
            return (_of(base, units) or _read("")).to_the(_number(exponent))
        case ast.Call(ast.Name("sqrt"), [argument]):
            return (_of(argument, units) or _read("")).to_the(0.5)
        case ast.BinOp(base, ast.Pow(), exponent):
            return _function_of([base, exponent], "", "", units)
        case ast.Call(ast.Name("sin" | "cos" | "tan"), arguments):
            return _function_of(arguments, "°", "", units)
        case ast.Call(ast.Name(name), arguments):
            return _function_of(arguments, "", "°" if name in ("asin", "acos", "atan") else "", units)
    return None


def _common(terms: Iterable[ast.expr], units: dict[str, _Unit]) -> _Unit | None:
    found = [unit for term in terms if (unit := _of(term, units))]
    return reduce(_Unit.shared_with, found) if found else None


def _function_of(arguments: Iterable[ast.expr], takes: str, gives: str, units: dict[str, _Unit]) -> _Unit:
    for unit in filter(None, (_of(argument, units) for argument in arguments)):
        unit.shared_with(_read(takes))
    return _read(gives)


def _of_factor(factor: ast.expr, partner: ast.expr, units: dict[str, _Unit]) -> _Unit | None:
    if symbols_in(factor):
        return _of(factor, units)
    return _of_number(factor, partner) if _number(factor) else None


def _of_number(factor: ast.expr, partner: ast.expr) -> _Unit:
    """Multiplying a value by 1000 makes its unit 1000 times smaller."""
    plain = _read("")
    size = abs(_number(factor))
    power = math.log10(size)
    if math.isclose(abs(power), math.log10(180 / math.pi)):  # between degrees and radians
        return _Unit(plain.dimension, frozenset({-power}))
    if size == 180:  # the same, with pi elsewhere in the product
        return _Unit(plain.dimension, frozenset({0, -math.log10(180 / math.pi)}))
    if isinstance(factor, ast.BinOp) and isinstance(factor.op, ast.Mult | ast.Div):
        second = _of_number(factor.right, partner)
        return _of_number(factor.left, partner).times(second if isinstance(factor.op, ast.Mult) else second.to_the(-1))
    if abs(power - round(power)) > 1e-9 or abs(power) < 1.5:
        return plain
    may_be_plain = round(power) % 3 != 0 or isinstance(partner, ast.Name)
    return _Unit(plain.dimension, frozenset({-power, 0} if may_be_plain else {-power}))


def _number(node: ast.expr) -> float:
    return float(value_of(ast.unparse(node), {}))


@cache
def _read(unit: str) -> _Unit:
    """A word that pint does not know, such as MGT, is a dimension of its own."""
    text = re.sub(r"(?<=N)(?=[ms])", "·", unit.replace("°C", "K"))  # kNm is a product
    text = re.sub(r"^per (.*)", r"1/(\1)", text)
    for word in re.findall("[A-Za-z]+", text):
        if word not in _registry():
            _registry().define(f"{word} = [{word}]")
    try:
        quantity = _registry().Quantity(_registry().parse_expression(text)).to_base_units()
    except (pint.PintError, ValueError, TypeError, AssertionError):
        raise _Mismatch(f"the unit {unit} cannot be read") from None
    return _Unit(quantity.dimensionality, frozenset({math.log10(quantity.magnitude)}))


@cache
def _registry() -> Any:
    return pint.UnitRegistry()
