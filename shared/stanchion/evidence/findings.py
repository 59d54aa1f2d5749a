"""A measured channel, a finding about it, and the check that reports the finding."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array, Check

Span = tuple[int, int]
"""The first and the last row of a stretch. Both belong to it, and rows count from 0."""

CLAUSE = "Stanchion's own rule"
CHECK_SENSOR = "Check the sensor, its mounting and its lead, and repeat the test."

_MOST_NAMED = 5
_MOST_KEPT = 100


@dataclass(frozen=True)
class Finding:
    """One fault of one channel, or of a whole record if `channel` is empty.

    `fault`, `record` and `channel` make the check's id, so two different faults need two different names. `observation`
    says what was seen and `remedy` says what to do, both in full sentences.
    """

    fault: str
    title: str
    record: str
    channel: str
    rows: Sequence[Span]
    observation: str
    remedy: str = CHECK_SENSOR

    @property
    def id(self) -> str:
        """The id of its check, such as `spike:record_2:force_kN`."""
        return ":".join(part for part in (self.fault, self.record, self.channel) if part)

    def check(self) -> Check:
        """The `incomplete` check that reports it. The check counts the rows of data from 1."""
        record = self.record.replace("_", " ").capitalize()
        place = ", ".join(part for part in (record, self.channel, _named(self.rows)) if part)
        where = {
            "fault": self.fault,
            "record": self.record,
            "channel": self.channel or None,
            "rows": [[int(first) + 1, int(last) + 1] for first, last in self.rows[:_MOST_KEPT]],
        }
        reason = f"{place}: {self.observation} {self.remedy}"
        return Check.condition(self.id, self.title, CLAUSE, reason, acceptable=True, where=where)


@dataclass(frozen=True)
class Channel:
    """The readings of one column of one record, such as `force_kN` of `record_2`.

    `first_row` is the number of rows before these, for a record that is read in chunks.
    """

    name: str
    values: Array
    record: str = "record"
    first_row: int = 0

    def with_values(self, values: Array) -> "Channel":
        """The same channel with other readings, such as corrected ones."""
        return replace(self, values=values)

    def finding(
        self, fault: str, title: str, rows: Sequence[Span] | None, observation: str, remedy: str = CHECK_SENSOR
    ) -> Finding:
        """A finding about these rows of `values`, or about all of them if `rows` is None."""
        spans = [(0, len(self.values) - 1)] if rows is None else rows
        shifted = [(int(first) + self.first_row, int(last) + self.first_row) for first, last in spans]
        return Finding(fault, title, self.record, self.name, shifted, observation, remedy)


def checks_of(findings: Iterable[Finding]) -> list[Check]:
    """One check for each id. Findings with the same id, as from the chunks of a log, have their rows joined."""
    by_id: dict[str, list[Finding]] = {}
    for finding in findings:
        by_id.setdefault(finding.id, []).append(finding)
    return [replace(same[0], rows=_joined(same)).check() for same in by_id.values()]


def prefixed(check: Check, test: str, title: str) -> Check:
    """The check of one test, for a result that holds several. `test` leads its id, and `title` leads its title."""
    return replace(check, id=f"{test}:{check.id}", title=f"{title}: {check.title[0].lower()}{check.title[1:]}")


def runs_of(is_marked: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The first and the last row of each unbroken run of marked rows, as an array of pairs."""
    edges = np.flatnonzero(np.diff(is_marked, prepend=False, append=False))
    return np.column_stack([edges[::2], edges[1::2] - 1])


def extremes_in(values: Array, runs: NDArray[np.intp]) -> tuple[Array, Array]:
    """The least and the largest of the values in each run of rows."""
    bounds = (runs + np.array([0, 1])).ravel()
    padded = np.append(values, values[-1])
    return np.minimum.reduceat(padded, bounds)[::2], np.maximum.reduceat(padded, bounds)[::2]


def spans_of(is_marked: NDArray[np.bool_]) -> list[Span]:
    """The unbroken runs of marked rows. After the first hundred, the rest are given as one span."""
    return as_spans(runs_of(is_marked))


def as_spans(runs: NDArray[Any]) -> list[Span]:
    """An array of pairs of rows as a list. After the first hundred, the rest are given as one span."""
    spans = [(first, last) for first, last in runs[:_MOST_KEPT].tolist()]
    if len(runs) > _MOST_KEPT:
        spans[-1] = (spans[-1][0], int(runs[-1, 1]))
    return spans


def _joined(findings: Sequence[Finding]) -> list[Span]:
    joined: list[Span] = []
    for first, last in sorted(span for finding in findings for span in finding.rows):
        if joined and first <= joined[-1][1] + 1:
            joined[-1] = (joined[-1][0], max(last, joined[-1][1]))
        else:
            joined.append((first, last))
    return as_spans(np.array(joined))


def _named(rows: Sequence[Span]) -> str:
    if not rows:
        return ""
    names = [f"{first + 1}" if first == last else f"{first + 1} to {last + 1}" for first, last in rows[:_MOST_NAMED]]
    is_single = len(rows) == 1 and rows[0][0] == rows[0][1]
    more = f" and more, up to row {rows[-1][1] + 1}" if len(rows) > _MOST_NAMED else ""
    return f"{'row' if is_single else 'rows'} {', '.join(names)}{more}"
