"""The request's `accepted` field: an engineer takes responsibility for a finding about the evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from stanchion.calculation import Output, Outputs
from stanchion.results import Check, Result
from stanchion.schema import Data, Group, Items, Report, Schema, Text, refuse, rule, suggest

MOST_ENTRIES = 200

CHECK_KEYS: Outputs = {
    "acceptable": Output("True for a finding that the request's `accepted` may name.", "boolean"),
    "accepted": Output("The engineer's reason, if the finding was accepted.", "string"),
    "where": Output("The fault, the record, the channel and the spans of rows of data, from 1.", "object"),
}

RESULT_KEYS: Outputs = {
    "deviations": Output("Each accepted finding: its check, title and finding, and the engineer's reason.", "array"),
}


class _Entry(Schema):
    check = Text("The id of the check, as the result gives it.", longest=200)
    reason = Text("Why the result can be trusted in spite of the finding. The sheet prints it.", longest=1000)

    @rule("reason")
    def has_reason(self, data: Data, fault: Report) -> None:
        if not data["reason"].strip():
            fault("reason", "Say why the finding is accepted.")


class Accepted(Items):
    """The field `accepted`. It may be left out, so read it with `data.get("accepted")`."""

    def __init__(self) -> None:
        description = (
            "Findings about the evidence that the engineer accepts. The sheet lists each as a deviation. "
            "Only a check that is marked as acceptable can be accepted. A failure never can."
        )
        super().__init__(description, Group("One finding.", _Entry), 0, MOST_ENTRIES, default=None, first=1)

    def read(self, value: Any) -> list[Any]:
        """The entries. A check that is named twice is refused."""
        entries = super().read(value)
        ids = [entry["check"] for entry in entries]
        for id in ids:
            if ids.count(id) > 1:
                raise refuse(f"The check {id!r} is named twice. Give one reason for it.")
        return entries


def acceptable(check: Check) -> Check:
    """Marks a calculation's own check as a finding that an engineer may accept, if it is `incomplete`.

    Never mark a check that reports a missing result, or an eased requirement of an approval.
    """
    return replace(check, extra={**check.extra, "acceptable": True}) if check.verdict == "incomplete" else check


def accept(checks: Sequence[Check], entries: Sequence[Mapping[str, str]] | None) -> list[Check]:
    """The checks, with `pass` for each acceptable one that an entry names. It keeps its finding as its `reason`."""
    reasons = {entry["check"]: entry["reason"] for entry in entries or ()}
    return [
        replace(check, verdict="pass", extra={**check.extra, "accepted": reasons[check.id]})
        if check.id in reasons and check.verdict == "incomplete" and check.extra.get("acceptable")
        else check
        for check in checks
    ]


def with_acceptance(result: Result, entries: Sequence[Mapping[str, str]] | None) -> Result:
    """The result with the entries applied, and with its `deviations`.

    Checks that `accept` has passed already are listed too. An entry that accepts nothing raises the warning
    `acceptance_unused`, which says why.
    """
    checks = accept(result.checks, entries)
    deviations = [
        {"check": check.id, "title": check.title, "finding": check.reason, "reason": check.extra["accepted"]}
        for check in checks
        if "accepted" in check.extra
    ]
    by_id = {check.id: check for check in checks}
    unused = [why for entry in entries or () if (why := _why_unused(entry["check"], by_id))]
    warnings = {**result.warnings, "acceptance_unused": " ".join(unused)} if unused else result.warnings
    return replace(result, checks=checks, warnings=warnings, extra={**result.extra, "deviations": deviations})


def _why_unused(id: str, checks: Mapping[str, Check]) -> str | None:
    start = f"The entry for {id!r} accepts nothing"
    if id not in checks:
        open_findings = [
            check.id for check in checks.values() if check.verdict == "incomplete" and check.extra.get("acceptable")
        ]
        return f"{start}: the result has no such check.{suggest(id, open_findings)}"
    if "accepted" in checks[id].extra:
        return None
    why = {
        "pass": "that check passes",
        "fail": "a failure cannot be accepted",
        "out_of_scope": "a test that is out of scope cannot be accepted",
        "incomplete": "that check is not a finding about a record, and only better evidence can meet it",
    }
    return f"{start}: {why[checks[id].verdict]}."
