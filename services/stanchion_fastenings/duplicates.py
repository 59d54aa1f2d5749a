"""The warning about records that stand for separate measurements but hold the same readings."""

from collections.abc import Iterable

from stanchion import evidence
from stanchion.tables.field import Measured


def findings(records: Iterable[Measured]) -> list[evidence.Finding]:
    """The finding about each of a test's records that repeats an earlier one."""
    return evidence.used_twice({f"record_{number}": record.table for number, record in enumerate(records, 1)})


def warning(found: Iterable[evidence.Finding]) -> dict[str, str]:
    """The warning that goes with those of the findings that are about readings used twice."""
    repeats = [str(finding.check().reason) for finding in found if finding.fault == "used_twice"]
    return {"duplicate_record": " ".join(repeats)} if repeats else {}
