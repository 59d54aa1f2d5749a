"""Puts a job's sheet together. It prints what is stored and computes nothing again."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from stanchion.errors import pointer
from stanchion.reports import sheet_cases, sheet_inputs, sheet_results, sheet_working, text
from stanchion.reports.blocks import Block, Grid, Heading, Notes, Picture, Pictures, Sheet
from stanchion.reports.printed import Printed
from stanchion.reports.text import Text
from stanchion.rounding import utilisation_text

Result = Mapping[str, Any]

_LOOKED_AT = 100
_MOST_WRONG_LINES = 10
_MOST_DEVIATIONS = 100
_SEARCHED_FOR_DEVIATIONS = 2000
_NOTES = (("Assumptions", "assumptions"), ("Not checked", "not_checked"))


def sheet_of(printed: Printed) -> Sheet:
    """The sheet of a job, of a batch, or of one case."""
    job = printed.job
    calculation = printed.calculation
    reference = job["id"] + (f", case {job['case']}" if "case" in job else "") if job["id"] else "not stored"
    own = {"Method": calculation.standard} if calculation else {}
    if calculation and job["input"] and not printed.cases:
        own |= calculation.facts(job["input"])
    facts = [
        ("Calculation", job["calculation"]),
        *((name, text.printable(value)) for name, value in own.items()),
        ("Date", f"{job['created_at'][:10]} {job['created_at'][11:16]} UTC"),
        ("Job", reference),
        ("Version", f"Stanchion {job['version']}"),
    ]
    return Sheet(
        "Batch summary" if printed.cases else calculation.sheet_title if calculation else "Calculation sheet",
        calculation.title if calculation else job["calculation"],
        text.printable(job["label"] or ""),
        reference,
        facts,
        *_verdict(printed),
        list(_of_batch(printed) if printed.cases else _of_one(printed)),
    )


def _verdict(printed: Printed) -> tuple[Text, list[Text]]:
    job = printed.job
    result = printed.job["result"]
    if not result:
        error = job["error"] or {"detail": "The job was cancelled before it had a result."}
        faults = [f"{fault['pointer'] or 'The request'}: {fault['detail']}" for fault in error.get("errors", ())[:50]]
        return text.plain("No result", "caution"), list(map(text.plain, [error["detail"], *faults]))
    lines = []
    verdict = result["verdict"]
    if printed.cases:
        lines.append(text.plain(sheet_cases.counts(result)))
        if result["governing_case"] is not None:
            lines.append(text.plain(f"Case {result['governing_case']} governs, in the check {result['governing']}."))
    elif check := next((check for check in result["checks"] if check["id"] == result["governing"]), None):
        word = "Not met: " if verdict != "pass" and check["utilisation"] is None else "Governing: "
        lines.append(text.plain(word) + text.subscripted(check["title"]) + text.plain(f", {check['clause']}."))
        lines += [text.plain(check["reason"])] if check["reason"] else []
    else:
        lines.append(text.plain("This is an analysis, so it has no verdict."))
    if result["utilisation"] is not None:
        highest = f"Highest utilisation {utilisation_text(result['utilisation'])}"
        lines.insert(0, Text([(highest, "bold")]))
    if count := len(result.get("deviations") or ()):
        lines.append(Text([(f"This result is subject to {count} deviation{'s' * (count > 1)}: see below.", "bold")]))
    if printed.cases and _has_deviating_cases(result):
        lines.append(Text([("Some cases are subject to deviations: see below.", "bold")]))
    if count := len(printed.wrong_lines):
        fault = f"{count} lines of the working do not" if count > 1 else "1 line of the working does not"
        lines.append(Text([(f"Do not rely on this result: {fault} give the value that was used. See below.", "bold")]))
    if printed.outdated_note:
        lines.append(Text([(printed.outdated_note, "bold")]))
    if count := len(result["warnings"]):
        lines.append(text.plain(f"{count} warning{'s' * (count > 1)}: see below."))
    return text.verdict_text(verdict) if verdict else text.plain("No verdict"), lines


def _of_one(printed: Printed) -> Iterator[Block]:
    job = printed.job
    calculation = printed.calculation
    result = printed.job["result"]
    if result:
        if wrong := printed.wrong_lines:
            yield Notes(text.plain("Errors in the working"), wrong[:_MOST_WRONG_LINES], "caution")
        yield from _notes(result)
        if result["checks"]:
            yield _heading("Checks")
            yield sheet_results.checks(result, calculation.check_keys if calculation else {}, printed.titles)
        for listing in calculation.listings(job["input"], result) if calculation else ():
            yield from sheet_results.listing(listing)
        yield from _figures(printed)
    if printed.inputs:
        yield _heading("Inputs")
        yield from sheet_inputs.blocks(_titled(printed.inputs, printed))
    if not result:
        return
    yield from _files(printed)
    if result["working"]:
        yield _heading("Working")
        yield from sheet_working.sections(result["working"])
    yield _heading("Results")
    if result["values"]:
        yield sheet_results.values(result["values"], calculation.values if calculation else {}, printed.titles)
    for name, table in result["tables"].items():
        yield from sheet_results.table(
            name, table, calculation.tables.get(name, {}) if calculation else {}, printed.titles
        )


def _of_batch(printed: Printed) -> Iterator[Block]:
    assert printed.cases
    plan = printed.cases.plan
    result = printed.job["result"]
    table = printed.cases.table()
    solved = ((index, *pair) for index, pair in enumerate(islice(printed.cases.solved(), _LOOKED_AT)) if pair[1])
    index, given, own = next(solved, (0, plan.base, None))
    if result:
        yield from _deviations_of_cases(printed)
        yield from _notes(result)
        if own:
            yield from _notes({"warnings": [], "not_checked": own["not_checked"]}, f", as in case {index}")
        yield from _figures(printed)
        yield _heading("Cases")
        is_labelled = not plan.axes or any(("label",) in axis.paths for axis in plan.axes)
        yield from sheet_cases.blocks(table, result["values"]["cases"], is_labelled)
    varies = sheet_cases.varying(plan, table)
    entries = sheet_inputs.entries(given, plan.base, printed.schema)
    if shared := [item for item in entries if not (item.is_derived or varies(item.path))]:
        yield _heading("Inputs that the cases share")
        yield from sheet_inputs.blocks(_titled(shared, printed))


def _deviations_of_cases(printed: Printed) -> Iterator[Block]:
    """The deviations of a batch's cases, each listed once."""
    if not (printed.cases and _has_deviating_cases(printed.job["result"])):
        return
    found: dict[str, Text] = {}
    for index, (_, result) in enumerate(islice(printed.cases.solved(), _SEARCHED_FOR_DEVIATIONS)):
        for line in map(sheet_results.deviation, (result or {}).get("deviations") or ()):
            found.setdefault(str(line), line + text.plain(f" (First in case {index}.)"))
    lines = list(found.values())[:_MOST_DEVIATIONS]
    if len(found) > _MOST_DEVIATIONS or printed.job["result"]["values"]["cases"] > _SEARCHED_FOR_DEVIATIONS:
        more = "This list may not be complete. The spreadsheet marks each such case with the warning “deviations”."
        lines.append(text.plain(more))
    yield Notes(text.plain("Deviations"), lines, "caution")


def _has_deviating_cases(result: Result) -> bool:
    return any(warning["id"] == "deviations" for warning in result["warnings"])


def _notes(result: Result, whose: str = "") -> Iterator[Block]:
    if deviations := result.get("deviations"):
        yield Notes(text.plain("Deviations"), list(map(sheet_results.deviation, deviations)), "caution")
    if warnings := result["warnings"]:
        yield Notes(text.plain("Warnings"), [text.plain(item["message"]) for item in warnings], "caution")
    for title, key in _NOTES:
        if result.get(key):
            yield Notes(text.plain(title + whose), list(map(text.subscripted, result[key])))


def _figures(printed: Printed) -> Iterator[Block]:
    if printed.plots is None:
        yield Notes(text.plain("Figures"), [text.plain("This version cannot draw this job's figures.")], "caution")
    elif printed.plots:
        yield _heading("Figures")
        pictures = []
        for name, plot in printed.plots.items():
            title = text.subscripted(plot.title)
            caption = text.subscripted(plot.caption)
            pictures.append(Picture(name, title, caption, printed.draw(name, plot), plot.wide))
        yield Pictures(pictures)


def _files(printed: Printed) -> Iterator[Block]:
    if not (files := printed.job["result"]["files"]):
        return
    places = {pointer(item.path): " › ".join([*item.group, str(item.naming.label)]) for item in printed.inputs}
    rows = []
    for file in files:
        used = [
            f"{item['name']} is “{item['column']}”" + f" in {item['unit']}" * bool(item["unit"])
            for item in file["columns"]
        ]
        place = places.get(file["pointer"], file["pointer"])
        how = " ".join([f"{'; '.join(used)}.", *file["notes"]])
        rows.append(list(map(text.plain, (place, f"{file['rows']:,}", how))))
    headers = list(map(text.plain, ("Input", "Rows", "Columns")))
    yield Grid(text.plain("How the files were read"), "wrw", headers, rows)


def _titled(entries: list[sheet_inputs.Entry], printed: Printed) -> list[sheet_inputs.Entry]:
    """Options by their titles. A label is the user's own."""
    return [
        item
        if item.path[-1] == "label"
        else item._replace(value=sheet_results.titled(item.value, printed.input_titles))
        for item in entries
    ]


def _heading(title: str) -> Heading:
    return Heading(text.plain(title))
