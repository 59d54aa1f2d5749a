"""Arithmetic that takes a float or an array.

A method is written once with these functions. One wall or one load then runs on floats, which is many times faster
than arrays of one item. A scan of widths, samples or loads uses arrays for the quantities that vary.

A NaN is never dropped: each function gives NaN where an argument is NaN, for floats as for arrays. Angles are in
radians here. The formulas of `stanchion.formulas` use degrees.
"""

import math
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy import ndarray
from numpy.typing import NDArray

Value: TypeAlias = float | NDArray[np.float64]
"""A float that holds for every case, or an array with an item for each case."""

Condition: TypeAlias = bool | np.bool_ | NDArray[np.bool_]
"""A truth value that holds for every case, or an array with an item for each case."""

V = TypeVar("V", bound=Value)

TINY = 1e-12
DEGREE = math.pi / 180


def larger(a: V, b: V) -> V:
    """The larger of two values, case by case."""
    if type(a) is ndarray or type(b) is ndarray:
        return np.maximum(a, b)  # type: ignore[return-value]
    return a if a > b or a != a else b  # type: ignore[operator]


def smaller(a: V, b: V) -> V:
    """The smaller of two values, case by case."""
    if type(a) is ndarray or type(b) is ndarray:
        return np.minimum(a, b)  # type: ignore[return-value]
    return a if a < b or a != a else b  # type: ignore[operator]


def clamp(value: V, low: V, high: V) -> V:
    """The value, raised to `low` and then lowered to `high`."""
    return smaller(larger(value, low), high)


def where(condition: Condition, then: V, otherwise: V) -> V:
    """`then` in the cases where the condition holds, and `otherwise` in the other cases."""
    if type(condition) is ndarray:
        return np.where(condition, then, otherwise)  # type: ignore[return-value]
    return then if condition else otherwise


def anywhere(condition: Condition) -> bool:
    """Whether the condition holds in at least one case."""
    return bool(condition.any() if type(condition) is ndarray else condition)


def everywhere(condition: Condition) -> bool:
    """Whether the condition holds in every case."""
    return bool(condition.all() if type(condition) is ndarray else condition)


def unless(condition: Condition) -> Condition:
    """The negation of a condition. The operator `~` would turn a plain bool into a number that is always true."""
    return ~condition if type(condition) is ndarray else not condition


def quotient(a: V, b: V) -> V:
    """a/b, where b may be 0. The result is then an infinity or NaN, for floats as for arrays."""
    try:
        return a / b  # type: ignore[operator, return-value]
    except ZeroDivisionError:
        return a * math.copysign(math.inf, b)  # type: ignore[return-value]


def hypot(a: V, b: V) -> V:
    """√(a² + b²)."""
    if type(a) is ndarray or type(b) is ndarray:
        return np.hypot(a, b)  # type: ignore[return-value]
    return math.hypot(a, b)  # type: ignore[return-value]


def index_of_largest(values: Value) -> int:
    """The index of the first case that has the largest value. It is 0 for a float."""
    return int(values.argmax()) if type(values) is ndarray else 0


def item_at(values: Value | Condition, index: int) -> float:
    """The value of one case."""
    return values.item(index) if type(values) is ndarray else values  # type: ignore[return-value]


class Function(Protocol):
    """A function that gives a float for a float, and an array for an array."""

    def __call__(self, value: V, /) -> V: ...


def for_both(of_float: Callable[[float], float], of_array: Callable[[Any], Any]) -> Function:
    """Join a function of `math` with the same function of NumPy."""

    def function(value: Any) -> Any:
        return of_array(value) if type(value) is ndarray else of_float(value)

    return function


sin = for_both(math.sin, np.sin)
cos = for_both(math.cos, np.cos)
tan = for_both(math.tan, np.tan)
atan = for_both(math.atan, np.arctan)
sqrt = for_both(math.sqrt, np.sqrt)
exp = for_both(math.exp, np.exp)
magnitude = for_both(abs, abs)  # the type checker cannot follow `abs` of a `Value`
