"""Checks, results, and the one rule that turns checks into a verdict."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from stanchion import answers
from stanchion.errors import CalculationFailed

Array = NDArray[np.float64]
Verdict = answers.Verdict

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
"""The verdicts, from the worst to the best."""

SLACK = 1e-9
"""Limits are inclusive: this relative slack keeps rounding from failing a value that is exactly on one."""

_PLAIN = frozenset((str, int, bool, type(None)))


@dataclass(frozen=True)
class Check:
    """One requirement. Make it with `resistance`, `scope` or `condition`.

    `unbounded` marks a check whose utilisation is infinite, because there is no capacity or the member is unstable.
    A scope or a condition has no utilisation, and is not unbounded. `extra` holds the calculation's own keys, such as
    the load that governs.
    """

    id: str
    title: str
    clause: str
    verdict: Verdict
    demand: float | None = None
    capacity: float | None = None
    unit: str = ""
    utilisation: float | None = None
    reason: str | None = None
    unbounded: bool = False
    extra: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def resistance(
        cls,
        id: str,
        title: str,
        clause: str,
        demand: float,
        capacity: float,
        unit: str,
        *,
        reason: str | None = None,
        **extra: Any,
    ) -> "Check":
        """Checks demand ≤ capacity. It fails with `reason` if there is no capacity, or if a side is not finite."""
        ratio = utilisation(float(demand), float(capacity))
        sides = number(demand), number(capacity)
        if ratio == math.inf:
            return cls(id, title, clause, "fail", *sides, unit, None, reason or "There is no capacity.", True, extra)
        return cls(id, title, clause, "pass" if ratio <= 1 + SLACK else "fail", *sides, unit, ratio, None, False, extra)

    @classmethod
    def scope(
        cls,
        id: str,
        title: str,
        clause: str,
        value: float,
        unit: str = "",
        *,
        low: float = -math.inf,
        high: float = math.inf,
        **extra: Any,
    ) -> "Check":
        """Checks low ≤ value ≤ high, the scope of the method. The check's capacity is the nearer limit."""
        limit = low if value - low < high - value else high
        if is_within(value, low, high):
            return cls(id, title, clause, "pass", number(value), limit, unit, extra=extra)
        side = "below" if value < low else "above"
        suffix = f" {unit}".rstrip()
        digits = next((n for n in range(4, 12) if f"{value:.{n}g}" != f"{limit:.{n}g}"), 12)
        reason = f"{value:.{digits}g}{suffix} is {side} the limit of {limit:.{digits}g}{suffix}."
        return cls(id, title, clause, "out_of_scope", number(value), limit, unit, reason=reason, extra=extra)

    @classmethod
    def condition(
        cls, id: str, title: str, clause: str, unmet: str | None, verdict: Verdict = "incomplete", **extra: Any
    ) -> "Check":
        """Checks a condition. `unmet` is None if it holds. Otherwise it is the reason, and the check has `verdict`."""
        return cls(id, title, clause, verdict if unmet else "pass", reason=unmet, extra=extra)

    @property
    def rank(self) -> float:
        """Orders checks by utilisation. A check without one comes first, and an unbounded check comes last."""
        return math.inf if self.unbounded else -1.0 if self.utilisation is None else self.utilisation

    def as_dict(self) -> dict[str, Any]:
        """The check as a job's result holds it."""
        usual: answers.Check = {
            "id": self.id,
            "title": self.title,
            "clause": self.clause,
            "demand": self.demand,
            "capacity": self.capacity,
            "unit": self.unit,
            "utilisation": self.utilisation,
            "verdict": self.verdict,
            "reason": self.reason,
        }
        return {**usual, **self.extra}


@dataclass(frozen=True)
class Result:
    """What a calculation returns. `warnings` maps an id to its message.

    An `analysis` has nothing to pass, so its verdict is null if all its checks hold. `extra` holds the calculation's
    own top-level keys. Values and tables may hold NumPy data. A number that is not finite fails the job, unless it
    was passed through `number` or `cells`.
    """

    checks: Sequence[Check] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    warnings: Mapping[str, str] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    not_checked: Sequence[str] = ()
    analysis: bool = False
    extra: Mapping[str, Any] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        """The result as a job holds it, with its verdict and its governing check."""
        verdict = worst_verdict(check.verdict for check in self.checks)
        if self.analysis and verdict == "pass":
            verdict = None
        deciding = [check for check in self.checks if check.verdict == verdict]
        highest = max(self.checks, key=lambda check: check.rank, default=None)
        tables = _plain(self.tables, "tables")
        for name, table in tables.items():
            if len({len(column) for column in table.values()}) > 1:
                raise CalculationFailed(f"The columns of table {name} differ in length. Please report this input.")
        usual: answers.Solution = {
            "verdict": verdict,
            "utilisation": highest.utilisation if highest else None,
            "governing": max(deciding, key=lambda check: check.rank).id if deciding else None,
            "checks": _plain([check.as_dict() for check in self.checks], "checks"),
            "values": _plain(self.values, "values"),
            "tables": tables,
            "warnings": [{"id": id, "message": message} for id, message in self.warnings.items()],
            "assumptions": list(self.assumptions),
            "not_checked": list(self.not_checked),
        }
        return {**usual, **_plain(self.extra, "result")}


def is_within(value: Any, low: Any, high: Any) -> Any:
    """Whether a number, or each item of an array, lies within the limits. The limits are inclusive."""
    return (low - SLACK * abs(low) <= value) & (value <= high + SLACK * abs(high))


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict | None:
    """The first of `VERDICTS` that occurs, or None if there are no verdicts."""
    return min(verdicts, key=VERDICTS.index, default=None)


def utilisation(demand: Any, capacity: Any) -> Any:
    """demand/capacity. It is 0 for a negative demand, and infinite if there is no capacity or a side is not finite."""
    if isinstance(demand, float) and isinstance(capacity, float):
        is_sound = capacity > 0 and isfinite(demand + capacity)
        return max(float(demand) / float(capacity), 0.0) if is_sound else math.inf
    with np.errstate(all="ignore"):
        ratio = np.divide(demand, capacity)
        sound = np.isfinite(ratio + capacity) & np.greater(capacity, 0)
    return np.where(sound, np.maximum(ratio, 0.0), np.inf)


def number(value: Any) -> float | None:
    """The value as a float, or None if it is not finite."""
    return float(value) if value is not None and isfinite(value) else None


def cells(column: Array) -> np.ma.MaskedArray[Any, Any] | Array:
    """A column of a table, in which each cell that is not finite becomes null."""
    finite = np.isfinite(column)
    return column if finite.all() else np.ma.MaskedArray(column, ~finite)


def _plain(node: Any, where: str) -> Any:
    """The same data in the types of JSON. For speed, an item that already has such a type causes no call."""
    kind = type(node)
    if kind is dict:
        return {
            key: item if type(item) in _PLAIN or (type(item) is float and isfinite(item)) else _plain(item, key)
            for key, item in node.items()
        }
    if kind is list or kind is tuple:
        return [
            item if (type(item) is float and isfinite(item)) or type(item) in _PLAIN else _plain(item, where)
            for item in node
        ]
    if kind in _PLAIN:
        return node
    if isinstance(node, float):
        if isfinite(node):
            return float(node)
    elif isinstance(node, np.ndarray | np.generic):
        if node.dtype.kind != "f" or isinstance(node, np.ma.MaskedArray):
            return node.tolist()
        if np.isfinite(node).all():
            # Making a float for each cell is most of the time that a long table takes.
            is_constant = node.ndim == 1 and node.size > 100 and (node == node.item(0)).all()
            return [node.item(0)] * node.size if is_constant else node.tolist()
    elif isinstance(node, list | tuple):
        return _plain(list(node), where)
    else:
        return _plain(dict(node.items()), where)
    raise CalculationFailed(f"The calculation gave no finite number for {where}. Please report this input.")
