"""Bisection on a logarithmic scale. It needs no smooth function."""

from collections.abc import Callable

from stanchion.arithmetic import Condition, Value, sqrt, where

_HALVINGS = 56


def boundary(holds: Callable[[Value], Condition], good: Value, bad: Value) -> Value:
    """The value nearest to `bad` at which a condition still holds. It holds at `good`. Both values are positive."""
    for _ in range(_HALVINGS):
        middle = sqrt(good * bad)
        is_good = holds(middle)
        good = where(is_good, middle, good)
        bad = where(is_good, bad, middle)
    return good
