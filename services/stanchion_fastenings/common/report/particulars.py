"""What makes a result a test report: the laboratory's particulars, its calibrations and the records' digests."""

import copy
import hashlib
from collections.abc import Callable
from dataclasses import replace

from stanchion import evidence
from stanchion.calculation import Context, Output, Outputs, Progress
from stanchion.figures import Listing
from stanchion.results import Result
from stanchion.rounding import typeset
from stanchion.schema import Data, Loaded
from stanchion.tables import sources
from stanchion.tables.field import Measured, records_in
from stanchion_fastenings.common.method import assessment

Solve = Callable[[Loaded, Context], Result]

DIGESTS: Outputs = {
    "record": Output.text("The record's place in the request."),
    "source": Output.text("Source: file or columns."),
    "sha256": Output.text("SHA-256 digest."),
}

_READ_BYTES = 2**22
_CLAUSE = "ISO/IEC 17025"
_LONGEST_FACT = 90
_IN_HEADER = {"number": "Report", "laboratory": "Laboratory", "customer": "Customer"}

_PARTICULARS = {
    "number": "Report number",
    "laboratory": "Laboratory",
    "location": "Place of the tests",
    "customer": "Customer",
    "item": "Item tested",
    "item_condition": "Condition of the item",
    "sampling": "Sampling",
    "received_on": "Item received on",
    "tested_from": "First day of the tests",
    "tested_until": "Last day of the tests",
    "issued_on": "Report issued on",
    "ambient_temperature_C": "Ambient temperature (°C)",
    "ambient_humidity_percent": "Relative humidity (%)",
    "ambient_conditions": "Other ambient conditions",
    "external_results": "Results from external providers",
    "authorised_by": "Authorised by",
}


def solved(solve: Solve, data: Loaded, context: Context) -> Result:
    """The result of `solve`, with the digests, the check on the calibrations and the stated deviations."""
    digests = [
        (_place(path), "columns" if "columns" in record else "file", _digest(record, context.progress))
        for path, record in records_in(data)
    ]
    report = data.get("report", {})
    result = _with_calibration(solve, data, context)
    deviations = list(result.extra.get("deviations", ()))
    deviations += _eased(result)
    if stated := report.get("deviations"):
        deviations.append({"check": None, "title": "Stated by the laboratory", "finding": stated, "reason": None})
    table = {name: [row[index] for row in digests] for index, name in enumerate(DIGESTS)}
    extra = {**result.extra, "deviations": deviations}
    return replace(result, tables={**result.tables, "digests": table}, extra=extra)


def _eased(result: Result) -> list[dict[str, str | None]]:
    """A single test may have eased values that decide nothing, or that are accepted. Its report says so first."""
    if "requirement_lowered" not in result.warnings:
        return []
    if any(check.id == "requirement_lowered" and check.verdict != "pass" for check in result.checks):
        return []
    observation = (
        "The verdict holds only for the eased values that the warning names. "
        "It does not show that the fastening passed the test of the standard."
    )
    return [{"check": None, "title": "Eased requirement", "finding": observation, "reason": None}]


def _place(path: tuple[str | int, ...]) -> str:
    """A record's place in the request. Those of a list are numbered from 1."""
    return ".".join(str(step + 1) if isinstance(step, int) else step for step in path)


def _digest(record: Measured, progress: Progress) -> str:
    """An upload's id is its digest already. Columns are taken in the order of their names."""
    if "file" in record:
        return str(record["file"])
    digest = hashlib.sha256()
    if "path" in record:
        with sources.local(record).open("rb") as file:
            while data := file.read(_READ_BYTES):
                progress(0.0)
                digest.update(data)
        return digest.hexdigest()
    for name, values in sorted(record.table.whole().items()):
        digest.update(f"{name}\n".encode())
        digest.update(values.astype("<f8").tobytes())
    return digest.hexdigest()


def _with_calibration(solve: Solve, data: Loaded, context: Context) -> Result:
    """A calibration that had lapsed is a finding. One that cannot be compared with a date of use is a warning."""
    report = data.get("report", {})
    states = [(item["name"], *_calibration(item, report)) for item in report.get("equipment", ())]
    lapsed = [f"{name}: {words}." for name, is_valid, words in states if is_valid is False]
    unknown = [f"{name}: {words}." for name, is_valid, words in states if is_valid is None]
    if lapsed:
        remedy = "Repeat the tests that used it, or show by a new calibration that its readings were right."
        check = assessment.condition(
            "calibration", "Calibration of the equipment", _CLAUSE, " ".join([*lapsed, remedy])
        )
        own = [entry for entry in data.get("accepted", ()) if entry["check"] == check.id]
        rest = copy.copy(data)
        rest["accepted"] = [entry for entry in data.get("accepted", ()) if entry not in own]
        result = solve(rest, context)
        result = evidence.with_acceptance(replace(result, checks=[*result.checks, evidence.acceptable(check)]), own)
    else:
        result = solve(data, context)
    if not unknown:
        return result
    message = f"These calibrations could not be checked. {' '.join(unknown)}"
    return replace(result, warnings={**result.warnings, "calibration_unknown": message})


def _calibration(item: Data, report: Data) -> tuple[bool | None, str]:
    """Whether an instrument's calibration was valid on all of its days of use, and the words that say so."""
    own = [item[name] for name in ("used_from", "used_until") if name in item]
    tested = [report[name] for name in ("tested_from", "tested_until") if name in report]
    if not (own or tested):
        due = f"valid until {item['calibration_due']}, but " if "calibration_due" in item else ""
        return None, f"{due}no date of the tests is given"
    first = item.get("used_from") or min(own + tested)
    last = item.get("used_until") or max(own + tested)
    if item.get("calibration_due", last) < last:
        return False, f"its calibration expired on {item['calibration_due']}, and it was used until {last}"
    if item.get("calibrated_on", first) > first:
        return False, f"it was calibrated on {item['calibrated_on']}, but used from {first}"
    if "calibration_due" not in item:
        return None, "calibration_due is not given"
    if "used_until" not in item and "tested_until" not in report:
        return None, f"valid until {item['calibration_due']}, but the last day of the tests is not given"
    return True, "valid"


def facts(request: Data) -> dict[str, str]:
    """The particulars that head the sheet. A long one is cut there, and is given in full in its table."""
    report = request.get("report", {})
    texts = {title: " ".join(report[name].split()) for name, title in _IN_HEADER.items() if report.get(name)}
    return {title: text if len(text) <= _LONGEST_FACT else f"{text[:_LONGEST_FACT]}…" for title, text in texts.items()}


def listings(request: Data, result: Data) -> list[Listing]:
    """The tables of the particulars and of the equipment, where the request gives them."""
    report = request.get("report", {})
    rows = [
        (title, value if isinstance(value, str) else typeset(value))
        for name, title in _PARTICULARS.items()
        if (value := report.get(name)) is not None
    ]
    states = {True: "Valid", False: "Not valid", None: "Not checked"}
    equipment = [
        (
            item["name"],
            *(item.get(name) or "–" for name in ("certificate", "calibrated_on", "calibration_due")),
            states[_calibration(item, report)[0]],
        )
        for item in report.get("equipment", ())
    ]
    headers = ("Instrument", "Certificate", "Calibrated on", "Valid until", "When used")
    found = (
        Listing("Particulars", ("Subject", "Statement"), rows, "The results relate only to the items tested."),
        Listing("Equipment", headers, equipment),
    )
    return [listing for listing in found if listing.rows]
