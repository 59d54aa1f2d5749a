"""The working of a calculation: the lines that a checker follows with a calculator.

Each line gives a value to a symbol. A formula (see `stanchion.formulas`) uses the symbols of earlier lines. If a symbol
has two lines, the later line counts. A value that no formula gives has one of the four words below in its place.
"""

from collections.abc import Iterable
from contextlib import suppress
from math import isfinite, nan
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy import ndarray

from stanchion.answers import Step
from stanchion.arithmetic import Condition, Value
from stanchion.formulas import BadFormula, compiled, value_of

GIVEN = "given"
TABULATED = "tabulated"
INTEGRATED = "integrated"
SOLVED = "solved"
WORDS = (GIVEN, TABULATED, INTEGRATED, SOLVED)

Stated = TypeVar("Stated")

if TYPE_CHECKING:
    import typing_extensions

    Computed = typing_extensions.TypeVar("Computed", bound=Value, default=float, covariant=True)
else:
    Computed = TypeVar("Computed")

Row = tuple[str, str, str, str, Any, str, str, Any]
"""A line's section, symbol, title, formula, value, unit and clause, and the cases in which it applies."""


class Piecewise(NamedTuple):
    """Two formulas for one symbol: `then` applies in the cases where the condition holds, and `otherwise` elsewhere.

    A comparison with NaN does not hold, so `otherwise` should be the safe branch.
    """

    condition: Condition
    then: "str | Piecewise"
    otherwise: "str | Piecewise"


class _Kept(NamedTuple):
    """A symbol whose first line in a working applies only `when`. The other cases keep the `earlier` value."""

    when: Any
    earlier: Any
    unit: str
    clause: str


class _Symbols(dict[str, Any]):
    """The values of a working's symbols. A symbol that is not here is looked up in the outer working."""

    # `dict` calls `__missing__` for an unknown key. As a slot it holds a built-in method, which is much faster.
    __slots__ = ("__missing__", "outer")

    def __init__(self) -> None:
        self.look_up_in(None)

    def look_up_in(self, outer: "_Symbols | None") -> None:
        self.outer = outer
        self.__missing__ = (_NO_SYMBOLS if outer is None else outer).__getitem__


_NO_SYMBOLS: dict[str, Any] = {}


class Working(Generic[Computed]):
    """Computes formulas and collects their lines. With `recording` off, it computes the same and keeps no lines.

    For the type checker, a `Working` computes floats, and a `Working[Value]` computes floats or arrays.
    """

    def __init__(self, recording: bool = True) -> None:
        self.recording = recording
        self._section = ""
        self._lines: list[Row] = []
        self._symbols = _Symbols()
        self._kept: dict[str, _Kept] = {}

    def __getitem__(self, symbol: str) -> Computed:
        """The value of the symbol's latest line."""
        value: Computed = self._symbols[symbol]
        return value

    def section(self, title: str) -> None:
        """Put the lines that follow under a heading."""
        self._section = title

    def given(self, symbol: str, title: str, value: Stated, unit: str = "", when: Any = True) -> Stated:
        """Record an input and return it."""
        return self.step(symbol, title, GIVEN, value, unit, "input", when)

    def compute(
        self, symbol: str, title: str, formula: str | Piecewise, unit: str, clause: str, when: Condition = True
    ) -> Computed:
        """Compute a formula from the earlier lines, record its line, and return the symbol's value.

        `when` says in which cases the line applies. In the other cases the symbol keeps its earlier value. It is NaN
        there if it has no earlier value.
        """
        value: Computed
        while type(formula) is Piecewise and type(formula.condition) is bool:
            formula = formula.then if formula.condition else formula.otherwise
        if when is True and type(formula) is str:
            try:
                value = compiled(formula)(self._symbols)
            except (ArithmeticError, ValueError, KeyError):
                value = value_of(formula, self._symbols)
            if self.recording:
                self._lines.append((self._section, symbol, title, formula, value, unit, clause, True))
        else:
            when = _truth_of(when, symbol)
            self._note_kept(symbol, unit, clause, when)
            value = self._compute_where(when, symbol, title, formula, unit, clause, self._earlier(symbol))
        self._symbols[symbol] = value
        return value

    def step(
        self, symbol: str, title: str, formula: str, value: Stated, unit: str, clause: str, when: Any = True
    ) -> Stated:
        """Record a value that a solver or a table gave, and return it. `when` says in which cases the line applies.

        `formula` is one of the four words, or a formula that the value satisfies. The sheet's first page marks a line
        whose formula does not give its value.
        """
        if self.recording:
            self._lines.append((self._section, symbol, title, formula, value, unit, clause, when))
        number = value if type(value) is float else _without_overflow(value)
        if when is True:
            self._symbols[symbol] = number
        elif isinstance(when, ndarray):
            self._note_kept(symbol, unit, clause, when)
            self._symbols[symbol] = _merged(when, number, self._earlier(symbol))
        else:
            self._symbols[symbol] = number if when else self._earlier(symbol)
        return value

    def for_cases(self) -> "Working[Value]":
        """A working with lines of its own, which can also use the symbols of this one.

        A calculation computes many cases at once in it, with arrays. It then copies the cases that govern with
        `include`.
        """
        inner: Working[Value] = Working(self.recording)
        inner._symbols.look_up_in(self._symbols)
        return inner

    def trial(self, **symbols: Value) -> "Working[Value]":
        """A working that keeps no lines, and has the symbols of this one with these values in their place."""
        inner = unrecorded(**symbols)
        inner._symbols.look_up_in(self._symbols)
        return inner

    def include(self, cases: "Working[Value]", index: Any, heading: str) -> None:
        """Copy the lines of one case: each array's item at `index`. `heading` stands before their own headings."""
        if cases._kept:
            self._restore_kept(cases, index, heading)
        last_section = ""
        full_heading = heading
        for section, symbol, title, formula, value, unit, clause, when in cases._lines:
            if when is True or (when[index] if isinstance(when, ndarray) and when.ndim else when):
                if section is not last_section:
                    last_section = section
                    full_heading = f"{heading}: {section}" if section else heading
                if type(value) is not float and isinstance(value, ndarray) and value.ndim:
                    value = value[index]
                self._lines.append((full_heading, symbol, title, formula, value, unit, clause, True))
                self._symbols[symbol] = value

    def extend(self, other: "Working[Value]", heading: str | None = None) -> None:
        """Copy the lines and the symbols of another working. With a `heading`, the lines all stand under it."""
        self._lines += other._lines if heading is None else [(heading, *line[1:]) for line in other._lines]
        self._symbols.update(other._symbols)

    def as_list(self) -> list[Step]:
        """The lines as a result shows them."""
        return lines_of(self._lines)

    def _earlier(self, symbol: str) -> Any:
        symbols: _Symbols | None = self._symbols
        while symbols is not None:
            if symbol in symbols:
                return symbols[symbol]
            symbols = symbols.outer
        return nan

    def _note_kept(self, symbol: str, unit: str, clause: str, when: Any) -> None:
        if self.recording and isinstance(when, ndarray) and when.ndim and symbol not in self._symbols:
            self._kept[symbol] = _Kept(when, self._earlier(symbol), unit, clause)

    def _restore_kept(self, cases: "Working[Value]", index: Any, heading: str) -> None:
        """Give the case at `index` the values that it kept, where the lines of another case have replaced them."""
        for symbol, (when, earlier, unit, clause) in cases._kept.items():
            shown = self._symbols.get(symbol)
            if not isinstance(shown, float | int) or when[index]:
                continue
            if np.ndim(earlier) and np.shape(earlier) != when.shape:  # it was for another set of cases
                continue
            value = earlier[index] if np.ndim(earlier) else earlier
            if isinstance(value, float | int) and value != shown:
                self._symbols[symbol] = value
                if isfinite(value):
                    title = "The earlier value, which this case keeps"
                    self._lines.append((heading, symbol, title, GIVEN, value, unit, clause, True))

    def _compute_where(
        self, when: Condition, symbol: str, title: str, formula: str | Piecewise, unit: str, clause: str, elsewhere: Any
    ) -> Any:
        """Record the line for the cases of `when`. Return its value there, and `elsewhere` in the other cases."""
        if type(when) is ndarray and when.all():
            when = True
        if not (when.any() if type(when) is ndarray else when):
            return elsewhere
        if isinstance(formula, Piecewise):
            holds = _truth_of(formula.condition, symbol)
            fails = ~holds if type(holds) is ndarray else not holds
            elsewhere = self._compute_where(when & holds, symbol, title, formula.then, unit, clause, elsewhere)
            return self._compute_where(when & fails, symbol, title, formula.otherwise, unit, clause, elsewhere)
        if type(when) is ndarray:
            with np.errstate(all="ignore"):  # the formula may have no value in the other cases
                value = np.where(when, value_of(formula, self._symbols), elsewhere)
        else:
            value = value_of(formula, self._symbols)
        if self.recording:
            self._lines.append((self._section, symbol, title, formula, value, unit, clause, when))
        return value


def unrecorded(**symbols: Value) -> Working[Value]:
    """A working that keeps no lines and starts with these symbols. Solvers, sweeps and sampling compute in one."""
    working: Working[Value] = Working(recording=False)
    for symbol, value in symbols.items():
        working._symbols[symbol] = value if type(value) is float else _without_overflow(value)
    return working


def _without_overflow(value: Any) -> Any:
    """NumPy's whole numbers as floats. Their products would otherwise overflow without an error."""
    if isinstance(value, ndarray | np.generic) and value.dtype.kind in "iu":
        return value.astype(float)
    return value


def _truth_of(condition: Any, symbol: str) -> Condition:
    """A condition as a bool, or as an array of them. Raises `BadFormula` for one that would always hold."""
    if type(condition) is bool:
        return condition
    if isinstance(condition, str):
        raise BadFormula(f'The condition of {symbol} is text. Give a truth value, such as working["a"] > 0.')
    if isinstance(condition, int) and condition < 0:
        raise BadFormula(f"The condition of {symbol} is {condition}. To negate a bool, use `not` in place of `~`.")
    truth = np.asarray(condition, bool)
    return truth if truth.ndim else bool(truth)


def _merged(when: Any, value: Any, earlier: Any) -> Any:
    """`value` in the cases of `when`. The others have `earlier`, or NaN if that was for another set of cases."""
    for elsewhere in (earlier, nan):
        with suppress(TypeError, ValueError):
            return np.where(when, value, elsewhere)
    return nan


def rows_of(working: Working[Value]) -> list[Row]:
    """The lines that apply, as a large batch stores them. The order within a row is part of the stored format."""
    return [line if line[7] is True else (*line[:7], True) for line in working._lines if line[7]]


def lines_of(rows: Iterable[Row]) -> list[Step]:
    """Rows as a result shows them. A value that is not finite is shown as None."""
    return [
        {
            "section": section,
            "symbol": symbol,
            "title": title,
            "formula": formula,
            "value": float(value) if value is not None and isfinite(value) else None,
            "unit": unit,
            "clause": clause,
        }
        for section, symbol, title, formula, value, unit, clause, when in rows
        if when
    ]
