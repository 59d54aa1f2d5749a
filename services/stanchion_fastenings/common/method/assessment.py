"""The outcome of a test, its conditions, and the decision rules that judge it against a limit (ILAC-G8:09/2019 4.2)."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from stanchion import evidence
from stanchion.results import Check, Result, Verdict
from stanchion.schema import Data, Loaded
from stanchion.units import unit_of
from stanchion.working import GIVEN, Working

ASSUMPTIONS = (
    "The procedures follow published summaries of the standards, whose own texts were not available.",
    "The records are taken as calibrated. The laboratory must confirm the specimens, the rig and the rates of loading.",
)

DECISION_RULES = "ILAC-G8:09/2019 4.2"
COMPLETE_THE_TEST = "Give the records of the whole test, or repeat it."
Usual = Mapping[str, float | None]

_NONE: Mapping[str, Any] = {}


class Recalled:
    """Gives a request's fields, and notes each recalled default that is used."""

    def __init__(self, data: Loaded) -> None:
        self._data = data
        self.used: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._data.given:
            self.used[name] = self._data[name]
        return self._data[name]


class OtherReading(NamedTuple):
    """The result that a test would give without a suspected fault, such as a small drift or offset.

    The `finding` is raised only where this `value` would change a verdict.
    """

    value: float
    finding: evidence.Finding


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What one test gave.

    `conditions` are its yes-or-no checks, with those of its findings. `assumed` holds the recalled defaults that it
    used, and `traces` holds what its figures need. `not_checked` names the conditions that the evidence does not show.
    `machine_travel` and `other_readings` are not among the conditions. They matter only to an approval, which compares
    the result with another test or with a limit.
    """

    values: dict[str, Any] = field(default_factory=dict)
    conditions: Sequence[Check] = ()
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    warnings: Mapping[str, str] = field(default_factory=dict)
    assumed: Mapping[str, Any] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    traces: Mapping[str, Any] = field(default_factory=dict)
    machine_travel: Sequence[evidence.Finding] = ()
    other_readings: Sequence[OtherReading] = ()
    not_checked: Sequence[str] = ()

    def result(self, data: Data, *limits: Check, passes: bool = False) -> Result:
        """The test's own result, with the request's `accepted` entries applied.

        With no limit there is no verdict unless a condition is unmet, or the test itself `passes`.
        """
        result = Result(
            checks=[*limits, *self.conditions],
            values=self.values | {"assumed": self.assumed},
            tables=self.tables,
            warnings={**self.warnings, **unconfirmed(list(self.assumed))},
            assumptions=[*ASSUMPTIONS, *self.assumptions],
            not_checked=self.not_checked,
            analysis=not (limits or passes),
            extra={"traces": self.traces},
        )
        return evidence.with_acceptance(result, data.get("accepted"))


def checks_of(findings: Iterable[evidence.Finding]) -> list[Check]:
    """The conditions that report findings about the records."""
    return [replace(check, extra={"statement": None, **check.extra}) for check in evidence.checks_of(findings)]


def unconfirmed(names: Sequence[str]) -> dict[str, str]:
    """The warning about the fields that took a recalled default."""
    message = f"These fields took recalled defaults that are not confirmed against the standards: {', '.join(names)}."
    return {"unconfirmed_default": message} if names else {}


def condition(id: str, title: str, clause: str, unmet: str | None, verdict: Verdict = "incomplete") -> Check:
    """A yes-or-no check. `unmet` says why it does not hold, and the check then has this `verdict`."""
    return Check.condition(id, title, clause, unmet, verdict, statement=None)


def enough(id: str, title: str, clause: str, found: float, needed: float, remedy: str = COMPLETE_THE_TEST) -> Check:
    """The check that a count reaches the number needed. The `remedy` says what to do if it is too low."""
    unmet = None if found >= needed else f"The test has {found:,.10g} of the {needed:,.10g} needed. {remedy}"
    return replace(condition(id, title, clause, unmet), demand=needed, capacity=found)


def repeats(id: str, title: str, clause: str, found: int, needed: int) -> Check:
    """A count of cycles or runs. An engineer may accept too few, as long as there is a result from one of them."""
    check = enough(id, title, clause, found, needed)
    return evidence.acceptable(check) if found else check


def within(
    id: str,
    title: str,
    clause: str,
    value: float | None,
    span: Sequence[float],
    unit: str,
    verdict: Verdict,
    slack: float = 0,
) -> Check:
    """The check that a value lies in a span, which is widened by the share `slack`. If not, it has this `verdict`."""
    low, high = span
    if value is None:
        return condition(id, title, clause, f"The record does not give this value. {COMPLETE_THE_TEST}")
    is_met = low * (1 - slack) <= round(value, 9) <= high * (1 + slack)
    unmet = None if is_met else f"The value {value:.4g} {unit} is outside {low:g} to {high:g} {unit}."
    return replace(
        condition(id, title, clause, unmet, verdict),
        demand=value,
        capacity=low if value - low < high - value else high,
        unit=unit,
    )


def implausible(key: str, value: float | None, low: float, high: float) -> list[Check]:
    """The finding about a value that a request states, if it is far outside what a fastening can give."""
    if value is None or low <= value <= high:
        return []
    unit = f" {unit_of(key)}".rstrip()
    observation = f"The value is {value:,.6g}{unit}, but such a test gives {low:,g} to {high:,.10g}{unit}."
    remedy = "Check the value and its unit."
    return checks_of([evidence.Finding("wrong_unit", "Implausible value", "", key, [], observation, remedy)])


@dataclass(frozen=True)
class Limit:
    """A least value, or a largest one if `is_maximum`. With `is_strict`, a result that equals the limit fails."""

    id: str
    title: str
    clause: str
    limit: float
    unit: str
    is_maximum: bool = False
    is_strict: bool = False

    def assess(self, value: float | None, data: Data, working: Working) -> Check:
        """The check of a single test's result, by the decision rule and the uncertainty of its request."""
        working.section("Assessment")
        return self.judge(value, expanded(value, data), guard_factor(data), working)

    def judge(self, value: float | None, U: float | None, guard_factor: float | None, working: Working) -> Check:
        """The check by ILAC-G8 4.2. `U` is in the value's unit. With no `guard_factor`, the rule is the simple one."""
        if value is None:
            missing = condition(self.id, self.title, self.clause, f"There is no result to judge. {COMPLETE_THE_TEST}")
            if self.is_maximum:
                return replace(missing, unit=self.unit, capacity=self.limit)
            return replace(missing, unit=self.unit, demand=self.limit)
        working.step("x", self.title, GIVEN, value, self.unit, self.clause)
        working.step("x_lim", "Limit", GIVEN, self.limit, self.unit, self.clause)
        demand, capacity = ("x", "x_lim") if self.is_maximum else ("x_lim", "x")
        if guard_factor is None or U is None:
            check = self._compare(demand, capacity, working)
            if guard_factor is not None and check.verdict == "pass":
                return replace(check, verdict="incomplete", reason="A guard band needs the uncertainty, U_percent.")
            return check
        working.step("U_x", "Expanded uncertainty", GIVEN, U, self.unit, DECISION_RULES)
        working.given("r", "Guard factor", guard_factor)
        w = working.compute("w", "Guard band", "r*U_x", self.unit, DECISION_RULES)
        working.compute("x_w", "Demand with the guard band", f"{demand} + w", self.unit, DECISION_RULES)
        check = self._compare("x_w", capacity, working)
        return replace(check, extra={"statement": self._statement(value, w, check.verdict == "pass")})

    def is_met(self, value: float | None, data: Data) -> bool:
        """Whether there is a value that does not fail by the request's decision rule."""
        return value is not None and self.assess(value, data, Working(recording=False)).verdict != "fail"

    def deciding(self, value: float | None, readings: Iterable[OtherReading], data: Data) -> list[evidence.Finding]:
        """The findings of the other readings that miss the limit, if the value itself meets it."""
        missing = [reading.finding for reading in readings if not self.is_met(reading.value, data)]
        return missing if self.is_met(value, data) else []

    def _compare(self, demand: str, capacity: str, working: Working) -> Check:
        """The check of the values of two symbols."""
        sides = (working[demand], working[capacity])
        reason = "The result is not positive."
        check = Check.resistance(self.id, self.title, self.clause, *sides, self.unit, reason=reason, statement=None)
        if check.utilisation is None:
            return check
        ratio = round(working.compute("U", "Utilisation", f"{demand}/{capacity}", "", self.clause), 9)
        if ratio == 1 and self.is_strict:
            reason = f"The result must be above {self.limit:g} {self.unit}."
            return replace(check, utilisation=ratio, verdict="fail", reason=reason)
        return replace(check, utilisation=ratio, verdict="pass" if ratio <= 1 else "fail")

    def _statement(self, value: float, w: float, passes: bool) -> str:
        margin = round((self.limit - value if self.is_maximum else value - self.limit) / self.limit, 9)
        if passes:
            return "pass"
        if margin > 0 or (margin == 0 and not self.is_strict):
            return "conditional_pass"
        return "conditional_fail" if margin >= -round(w / self.limit, 9) else "fail"


def guard_factor(data: Data) -> float | None:
    """The guard band as a multiple of the uncertainty, or None under the simple decision rule."""
    return data["guard_factor"] if data["decision_rule"] == "guard_band" else None


def expanded(value: float | None, data: Data) -> float | None:
    """The expanded uncertainty (k = 2) in the value's own unit, if the request gives U_percent."""
    return None if value is None or "U_percent" not in data else abs(value) * data["U_percent"] / 100


def is_below(value: float, limit: float) -> bool:
    """Whether a value is below a limit by more than rounding."""
    return round(value / limit, 9) < 1


def mean(symbol: str, title: str, terms: Sequence[str], unit: str, clause: str, working: Working) -> float:
    """The mean of earlier lines of the working, which are named by their symbols."""
    return working.compute(symbol, title, f"({' + '.join(terms)})/{len(terms)}", unit, clause)


def lowered(
    given: Data, *, at_least: Usual = _NONE, at_most: Usual = _NONE, spans: Mapping[str, Sequence[float]] = _NONE
) -> dict[str, str]:
    """The warning about fields that are below `at_least`, above `at_most`, or wider than their usual span.

    A usual value that is None is not compared, and neither is a field that is absent.
    """
    compared = [(name, given.get(name), usual, operator.lt) for name, usual in at_least.items()]
    compared += [(name, given.get(name), usual, operator.gt) for name, usual in at_most.items()]
    for name in spans.keys() & given.keys():
        compared.append((f"the lower bound of {name}", given[name][0], spans[name][0], operator.lt))
        compared.append((f"the upper bound of {name}", given[name][1], spans[name][1], operator.gt))
    eased = [
        f"{name} is {value:,.10g}, not the usual {usual:,.10g}"
        for name, value, usual, is_easier in compared
        if value is not None and usual is not None and is_easier(value, usual)
    ]
    message = f"The request eases the requirement: {'; '.join(eased)}. Use the usual value."
    return {"requirement_lowered": message} if eased else {}


def lowered_checks(warnings: Mapping[str, str]) -> list[Check]:
    """The `incomplete` check that goes with the warning `requirement_lowered`, if there is that warning."""
    if "requirement_lowered" not in warnings:
        return []
    title = "The usual requirements are kept"
    return [condition("requirement_lowered", title, "Stanchion's own rule", warnings["requirement_lowered"])]
