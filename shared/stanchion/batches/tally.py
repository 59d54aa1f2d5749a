"""What the cases of a batch add up to. Chunks are tallied where they run, and the tallies joined in order."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import orjson

from stanchion.results import VERDICTS
from stanchion.tables.errors import counted

MOST_COLUMNS = 500
"""A spreadsheet shows up to so many varied inputs, and as many values."""

COUNTED = (*VERDICTS, "no_verdict", "errors", "not_run")


@dataclass
class Tally:
    """The sum of some cases. `worst` is the case with the worst verdict and, among those, the highest utilisation.

    `warnings` has for each id the number of cases, the first of them and its message. `varied` and `values` are the
    names that any case has. `batch_warnings` are about the batch as a whole, and not about one of its cases.
    """

    counts: dict[str, int] = field(default_factory=dict)
    utilisation: float | None = None
    is_unbounded: bool = False
    worst: dict[str, Any] | None = None
    warnings: dict[str, list[Any]] = field(default_factory=dict)
    varied: dict[str, None] = field(default_factory=dict)
    values: dict[str, None] = field(default_factory=dict)
    batch_warnings: dict[str, str] = field(default_factory=dict)

    def dumps(self) -> str:
        return orjson.dumps(self).decode()

    @classmethod
    def loads(cls, text: str) -> "Tally":
        return cls(**orjson.loads(text))

    @classmethod
    def of(cls, tallies: Iterable["Tally"]) -> "Tally":
        """Joins the tallies of chunks, in order."""
        total = cls()
        for tally in tallies:
            total.counts = dict(Counter(total.counts) + Counter(tally.counts))
            total._include(tally.utilisation, tally.is_unbounded, tally.worst, tally.varied, tally.values)
            total.batch_warnings |= tally.batch_warnings
            for name, (count, *first) in tally.warnings.items():
                total.warnings.setdefault(name, [0, *first])[0] += count
        return total

    def add(self, brief: Mapping[str, Any], result: Mapping[str, Any] | None) -> None:
        """Counts one case. `result` is None if the case has an error."""
        kind = (brief["verdict"] or "no_verdict") if result else "errors"
        self.counts[kind] = self.counts.get(kind, 0) + 1
        checks = result["checks"] if result else ()
        utilisation = brief["utilisation"]
        is_unbounded = utilisation is None and any(check["verdict"] == "fail" for check in checks)
        own = {key: brief[key] for key in ("index", "verdict", "utilisation", "governing")}
        self._include(utilisation, is_unbounded, own if brief["verdict"] else None, brief["varied"], brief["values"])
        for warning in warnings_of(result) if result else ():
            self.warnings.setdefault(warning["id"], [0, brief["index"], warning["message"]])[0] += 1

    def result(self, count: int) -> dict[str, Any]:
        """Gives a batch's result without its `cases`. Those of the `count` cases that are not tallied have not run."""
        counts = dict.fromkeys(COUNTED, 0) | self.counts | {"not_run": count - sum(self.counts.values())}
        worst = self.worst or {}
        warnings = {
            name: f"In {counted(cases, 'case')}, first in case {first}: {message}"
            for name, (cases, first, message) in self.warnings.items()
        }
        for name, message in self.batch_warnings.items():
            warnings[name] = f"{message} {warnings[name]}" if name in warnings else message
        if counts["errors"]:
            warnings["case_errors"] = f"An error left {counted(counts['errors'], 'case')} unchecked."
        if counts["not_run"]:
            warnings["cases_not_run"] = f"The batch was cancelled with {counted(counts['not_run'], 'case')} unchecked."
        if (counts["errors"] or counts["not_run"]) and worst.get("verdict") in (None, "pass"):
            worst = {"verdict": "incomplete"}
        return {
            "verdict": worst.get("verdict"),
            "utilisation": None if self.is_unbounded else self.utilisation,
            "governing": worst.get("governing"),
            "governing_case": worst.get("index"),
            "checks": [],
            "values": {"cases": count, **counts},
            "tables": {},
            "warnings": [{"id": name, "message": message} for name, message in warnings.items()],
        }

    def _include(
        self,
        utilisation: float | None,
        is_unbounded: bool,
        worst: dict[str, Any] | None,
        varied: Mapping[str, Any],
        values: Mapping[str, Any],
    ) -> None:
        self.is_unbounded |= is_unbounded
        if utilisation is not None:
            self.utilisation = max(utilisation, self.utilisation or 0.0)
        if worst and (not self.worst or _rank(worst) > _rank(self.worst)):
            self.worst = worst
        for known, names in ((self.varied, varied), (self.values, values)):
            if len(known) < MOST_COLUMNS and not names.keys() <= known.keys():
                known |= dict.fromkeys([name for name in names if name not in known][: MOST_COLUMNS - len(known)])


def warnings_of(result: Mapping[str, Any]) -> list[dict[str, str]]:
    """Gives a case's warnings. Its deviations are one more, so that no summary shows its verdict without them."""
    titles = "; ".join(item["title"] for item in result.get("deviations") or ())
    if not titles:
        return list(result["warnings"])
    return [{"id": "deviations", "message": f"The result is subject to deviations: {titles}."}, *result["warnings"]]


def _rank(case: Mapping[str, Any]) -> tuple[int, float]:
    missing = -1.0 if case["verdict"] == "pass" else math.inf
    return -VERDICTS.index(case["verdict"]), missing if case["utilisation"] is None else case["utilisation"]
