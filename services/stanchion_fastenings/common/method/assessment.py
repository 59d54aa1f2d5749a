"""The outcome of a test, its conditions, and the decision rules that judge it against a limit (ILAC-G8:09/2019 4.2)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from stanchion import evidence
from stanchion.results import Check, Result, Verdict
from stanchion.schema import Loaded
from stanchion.working import GIVEN, UNRECORDED, Working

ASSUMPTIONS = (
    "The procedures follow published summaries of the standards, whose own texts were not available.",
    "The records are as calibrated; specimens, rig and rates of loading are the laboratory's to confirm.",
)

WHOLE_TEST = "Give the records of the whole test, or repeat it."
Usual = Mapping[str, float | None]


class Recalled:
    """A request's fields, with a note of each recalled default that is used."""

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


@dataclass(frozen=True)
class Outcome:
    """What one test found.

    `conditions` are its yes-or-no checks, with those of its findings about the records. `assumed` are the recalled
    defaults that it used, and `traces` are what its figures need of the records. `machine_travel` holds a finding for
    each channel of a stiffness that is the machine's own travel with no correction for the frame. Those findings are not
    among the conditions, because they only matter to a limit on the change of stiffness. `other_readings` are
    likewise left to whoever compares the result with a limit. `not_checked` names the conditions of the test
    that its evidence does not show.
    """

    values: dict[str, Any]
    conditions: Sequence[Check] = ()
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    warnings: Mapping[str, str] = field(default_factory=dict)
    assumed: Mapping[str, Any] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    traces: Mapping[str, Any] = field(default_factory=dict)
    machine_travel: Sequence[evidence.Finding] = ()
    other_readings: Sequence[OtherReading] = ()
    not_checked: Sequence[str] = ()

    def result(
        self, *limits: Check, passes: bool = False, accepted: Sequence[Mapping[str, str]] | None = None
    ) -> Result:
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
        return evidence.with_acceptance(result, accepted)


def checks_of(findings: Iterable[evidence.Finding]) -> list[Check]:
    """The conditions that report findings about the records."""
    return [replace(check, extra={"statement": None, **check.extra}) for check in evidence.checks_of(findings)]


def unconfirmed(names: Sequence[str]) -> dict[str, str]:
    message = f"These took recalled defaults, which are not confirmed against the standards: {', '.join(names)}."
    return {"unconfirmed_default": message} if names else {}


def condition(id: str, title: str, clause: str, unmet: str | None, verdict: Verdict = "incomplete") -> Check:
    return Check.condition(id, title, clause, unmet, verdict, statement=None)


def enough(id: str, title: str, clause: str, found: float, needed: float, remedy: str = WHOLE_TEST) -> Check:
    """The check on a count. The `remedy` says what to do if it is too low."""
    unmet = None if found >= needed else f"{found:,.10g} of the {needed:,.10g} needed. {remedy}"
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
    low, high = span
    if value is None:
        return condition(id, title, clause, f"The record does not give it. {WHOLE_TEST}")
    is_met = low * (1 - slack) <= round(value, 9) <= high * (1 + slack)
    unmet = None if is_met else f"{value:.4g} {unit} is outside {low:g} to {high:g} {unit}."
    return replace(
        condition(id, title, clause, unmet, verdict),
        demand=value,
        capacity=low if value - low < high - value else high,
        unit=unit,
    )


@dataclass(frozen=True)
class Limit:
    """`value` ≥ `limit`, or ≤ if `is_maximum`. With `is_strict` it must not equal it."""

    id: str
    title: str
    clause: str
    limit: float
    unit: str
    is_maximum: bool = False
    is_strict: bool = False

    def judge(self, value: float | None, U: float | None, guard_factor: float | None, working: Working) -> Check:
        """`U` is the expanded uncertainty in the value's unit. With no `guard_factor` the rule is the simple one."""
        if value is None:
            missing = condition(self.id, self.title, self.clause, f"There is no result to judge. {WHOLE_TEST}")
            return replace(missing, unit=self.unit, **{"capacity" if self.is_maximum else "demand": self.limit})  # type: ignore[arg-type]
        step, is_guarded = working.step, guard_factor is not None and U is not None
        step("x", self.title, GIVEN, value, self.unit, self.clause)
        step("x_lim", "Its limit", GIVEN, self.limit, self.unit, self.clause)
        w, rule = (guard_factor or 0) * (U or 0), "ILAC-G8:09/2019 4.2"
        step("U_x", "Its expanded uncertainty", GIVEN, U, self.unit, rule, is_guarded)
        step("w", "Guard band", f"{guard_factor or 0:.15g}*U_x", w, self.unit, rule, is_guarded)
        demand, capacity = (value + w, self.limit) if self.is_maximum else (self.limit + w, value)
        check = Check.resistance(
            self.id,
            self.title,
            self.clause,
            demand,
            capacity,
            self.unit,
            reason="The result is not positive.",
            statement=None,
        )
        if check.utilisation is not None:
            ratio, plus = round(check.utilisation, 9), " + w" * is_guarded
            step(
                "U",
                "Utilisation",
                f"(x{plus})/x_lim" if self.is_maximum else f"(x_lim{plus})/x",
                check.utilisation,
                "",
                self.clause,
            )
            check = replace(
                check, utilisation=ratio, verdict="pass" if ratio < 1 or (ratio == 1 and not self.is_strict) else "fail"
            )
            if ratio == 1 and self.is_strict:
                check = replace(check, reason=f"It must be above {self.limit:g} {self.unit}.")
        if is_guarded:
            return replace(check, extra={"statement": self._statement(value, w, check.verdict == "pass")})
        if guard_factor is not None and check.verdict == "pass":
            return replace(check, verdict="incomplete", reason="A guard band needs the uncertainty, U_percent.")
        return check

    def is_met(self, value: float | None, data: Mapping[str, Any]) -> bool:
        """Whether there is a value that does not fail by the request's decision rule."""
        check = self.judge(value, expanded(value, data), guard_factor(data), UNRECORDED)
        return value is not None and check.verdict != "fail"

    def deciding(
        self, value: float | None, readings: Iterable[OtherReading], data: Mapping[str, Any]
    ) -> list[evidence.Finding]:
        """The findings of the other readings that miss the limit, if the value itself meets it."""
        missing = [reading.finding for reading in readings if not self.is_met(reading.value, data)]
        return missing if self.is_met(value, data) else []

    def _statement(self, value: float, w: float, passes: bool) -> str:
        margin = round((self.limit - value if self.is_maximum else value - self.limit) / self.limit, 9)
        if passes:
            return "pass"
        if margin > 0 or (margin == 0 and not self.is_strict):
            return "conditional_pass"
        return "conditional_fail" if margin >= -round(w / self.limit, 9) else "fail"


def guard_factor(data: Mapping[str, Any]) -> float | None:
    return data["guard_factor"] if data["decision_rule"] == "guard_band" else None


def expanded(value: float | None, data: Mapping[str, Any]) -> float | None:
    """The uncertainty in the value's own unit."""
    return None if value is None or "U_percent" not in data else abs(value) * data["U_percent"] / 100


def mean(
    symbol: str, title: str, terms: Mapping[str, float | None], unit: str, clause: str, working: Working
) -> float | None:
    """Of earlier lines, by their symbols. None if there are none, or one of them is."""
    values = [value for value in terms.values() if value is not None]
    if not terms or len(values) < len(terms):
        return None
    return working.step(
        symbol, title, f"({' + '.join(terms)})/{len(terms)}", float(sum(values)) / len(terms), unit, clause
    )


def lowered(
    given: Mapping[str, float], *, at_least: Usual | None = None, at_most: Usual | None = None
) -> dict[str, str]:
    """The usual values are by field. One that is None, or whose field is absent, is not compared."""
    eased = [
        f"{name} is {given[name]:,.10g}, not the usual {usual:,.10g}"
        for sign, bounds in ((1, at_least), (-1, at_most))
        for name, usual in (bounds or {}).items()
        if usual is not None and sign * given.get(name, usual) < sign * usual
    ]
    message = f"{'; '.join(eased)}. That eases the requirement. Use the usual value."
    return {"requirement_lowered": message} if eased else {}


def lowered_checks(warnings: Mapping[str, str]) -> list[Check]:
    """The `incomplete` check that goes with the warning `requirement_lowered`. It is not marked as acceptable."""
    if "requirement_lowered" not in warnings:
        return []
    title = "The usual requirements are kept"
    return [condition("requirement_lowered", title, "Stanchion's own rule", warnings["requirement_lowered"])]
