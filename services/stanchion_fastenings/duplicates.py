"""The warning about records that stand for separate measurements but hold the same readings."""

from collections.abc import Iterable

from stanchion import evidence
from stanchion.tables.field import Measured


def doubts(records: Iterable[Measured]) -> list[evidence.Doubt]:
    """The doubt about each of a test's records that repeats an earlier one."""
    return evidence.used_twice({f"record_{number}": record.table for number, record in enumerate(records, 1)})


def warning(found: Iterable[evidence.Doubt]) -> dict[str, str]:
    """The warning that goes with those of the doubts that are about readings used twice."""
    repeats = [str(doubt.check().reason) for doubt in found if doubt.fault == "used_twice"]
    return {"duplicate_record": " ".join(repeats)} if repeats else {}
