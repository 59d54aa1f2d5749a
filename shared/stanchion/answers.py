"""The keys of the server's answers, each with its type and its meaning.

The code that writes an answer takes its keys from these declarations or is type-checked against them, and the OpenAPI
document is derived from them. The keys are answered in the order written.

In an `Annotated`, a text is the key's description and a pair is a keyword of JSON Schema with its value.
"""

from typing import Annotated, Any, Literal, NotRequired, TypedDict

Verdict = Literal["out_of_scope", "fail", "incomplete", "pass"]
JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
CaseStatus = Literal["queued", "succeeded", "failed", "cancelled"]

_Time = Annotated[str, ("format", "date-time")]
_Place = Annotated[int, "Its place in the file, from 1."]
_DecimalMark = Annotated[str | None, "The decimal mark. It is null if no number shows one."]
_Worst = Annotated[Verdict | None, "The worst verdict among the checks. It is null for an analysis."]
_Largest = Annotated[float | None, "The largest utilisation among the checks. It is null if one has no finite value."]
_CaseLabel = Annotated[str | None, "Its own label, or the base's. In a sweep it names the case's values."]
_Governing = Annotated[str | None, "The id of the check that sets the verdict."]


class Fault(TypedDict):
    """One fault of an invalid input."""

    pointer: Annotated[str, "The JSON pointer to the field."]
    detail: Annotated[str, "The cause."]


class Problem(TypedDict):
    """A refusal or a failure, in the form of RFC 9457."""

    type: Annotated[str, "A stable name for the kind of problem."]
    title: Annotated[str, "The kind of problem in words."]
    status: Annotated[int, "The HTTP status."]
    detail: Annotated[str, "What happened this time."]
    errors: NotRequired[Annotated[list[Fault], "Every fault of an invalid input."]]


class File(TypedDict):
    """An uploaded file."""

    id: Annotated[str, "The SHA-256 digest of its content."]
    name: Annotated[str | None, "The name under which it was first uploaded."]
    size: Annotated[int, "Its size in bytes."]
    created_at: Annotated[_Time, "When it was first uploaded."]


class _Layout(TypedDict):
    format: Annotated[str | None, "text, xlsx (also for xls), lvm, tdms, catman or accelerogram."]
    encoding: Annotated[str | None, "The encoding of a text file."]
    separator: Annotated[str | None, "The separator of a text file: tab, semicolon, bar, comma or spaces."]
    sheet: Annotated[str | None, "The sheet of a workbook."]
    rows: Annotated[int | None, "The number of rows of data."]
    first_row: Annotated[int | None, "The row of the file in which the data starts, from 1."]
    notes: Annotated[list[str], "What was left out, joined or rebuilt."]


class Specimen(TypedDict):
    """One of several specimens in a file."""

    number: _Place
    name: Annotated[str | None, "Its name in the file."]
    sheet: Annotated[str | None, "The sheet that holds it."]
    first_row: Annotated[int | None, "The row in which its data starts, from 1."]
    columns: Annotated[list[int] | None, "Its columns from 1, if it stands beside other specimens."]


class FileColumn(TypedDict):
    """A column of a file."""

    number: _Place
    header: Annotated[str, "The header as it is written."]
    name: Annotated[str, "The header without its unit."]
    unit: Annotated[str | None, "The unit as it is written."]
    numeric: Annotated[bool, "Whether the column holds numbers."]


class Preview(_Layout):
    """How a file is read, before a calculation says which columns it wants."""

    decimal: _DecimalMark
    rows_estimated: Annotated[bool, "Whether `rows` is an estimate, as for a very long file."]
    sheets: Annotated[list[str], "The workbook's sheets that hold a table."]
    specimen: Annotated[int | None, "The number of the specimen that the query picked."]
    specimens: Annotated[list[Specimen], "The file's specimens, if it holds several."]
    columns: Annotated[list[FileColumn], "The table's columns."]
    first_rows: Annotated[list[list[float | str | None]], "Up to ten rows, in the file's units."]
    problem: Annotated[str | None, "Everything that a run would ask about or refuse."]


class FileRead(File, Preview):
    """An uploaded file, and how it is read."""


class UsedColumn(TypedDict):
    """A column that a calculation read."""

    name: Annotated[str, "The quantity that it was taken for."]
    column: Annotated[str, "Its header."]
    number: _Place
    unit: Annotated[str | None, "The unit that it was read in."]
    decimal: _DecimalMark


class Reading(_Layout):
    """How a calculation read a file."""

    pointer: Annotated[str, "The file's place in the request."]
    columns: Annotated[list[UsedColumn], "The columns that were used."]
    unused: Annotated[list[str], "The headers of the other columns."]


class Check(TypedDict):
    """One requirement: demand ≤ capacity, or a limit of the method's scope."""

    id: Annotated[str, "A stable name."]
    title: Annotated[str, "What is checked."]
    clause: Annotated[str, "The clause that states the requirement."]
    demand: Annotated[float | None, "The action. For a scope check it is the value."]
    capacity: Annotated[float | None, "The resistance. For a scope check it is the nearer limit."]
    unit: Annotated[str, "The unit of demand and capacity. It is empty for a ratio."]
    utilisation: Annotated[float | None, "demand/capacity. It is null for a scope check, or if it is not finite."]
    verdict: Annotated[Verdict, "The verdict of this check."]
    reason: Annotated[str | None, "Why the requirement is not met, where the numbers alone do not say."]


class Step(TypedDict):
    """A line of the working."""

    section: Annotated[str, "The heading that it stands under."]
    symbol: Annotated[str, "The symbol by which later formulas use it."]
    title: Annotated[str, "What the quantity is."]
    formula: Annotated[str, "Arithmetic on earlier symbols, or one of: given, tabulated, integrated, solved."]
    value: Annotated[float | None, "The value. It is null if it is not finite."]
    unit: Annotated[str, "The unit. It is empty for a ratio."]
    clause: Annotated[str, "Where the formula or the value comes from."]


class ResultWarning(TypedDict):
    """Something that the engineer must know, and that cannot change the verdict."""

    id: Annotated[str, "A stable name."]
    message: Annotated[str, "The warning in words."]


class _Findings(TypedDict):
    verdict: _Worst
    utilisation: _Largest
    governing: _Governing
    checks: Annotated[list[Check], "The requirements."]
    values: Annotated[dict[str, Any], "Named numbers, possibly in groups."]
    tables: Annotated[dict[str, dict[str, list[Any]]], "Named tables, each of named columns of equal length."]
    warnings: Annotated[list[ResultWarning], "What the engineer must know."]


class Solution(_Findings):
    """The part of a result that the calculation itself gives."""

    assumptions: Annotated[list[str], "What the result takes for granted."]
    not_checked: Annotated[list[str], "What remains for the engineer to check."]


class Result(Solution):
    """What a calculation found."""

    files: Annotated[list[Reading], "How each file of the request was read."]
    working: Annotated[list[Step], "The calculation, line by line."]


class ShortCase(TypedDict):
    """A case of a batch that is too large to list its cases in full."""

    label: _CaseLabel
    verdict: _Worst
    utilisation: _Largest


class CaseSummary(TypedDict):
    """A case of a batch, without its result."""

    index: Annotated[int, "Its place in the batch, from 0."]
    row: Annotated[int | None, "Its row in the schedule, from 1."]
    label: _CaseLabel
    status: Annotated[CaseStatus, "A member that is too weak is a succeeded case."]
    verdict: _Worst
    utilisation: _Largest
    governing: _Governing
    varied: Annotated[dict[str, Any], "What it changes in the base, by dotted path."]


class Case(CaseSummary):
    """A case of a batch."""

    result: Result | None
    error: Problem | None


class WholeCase(Case):
    """A case of a batch, with what a single run of it would be sent."""

    request: Annotated[dict[str, Any] | None, "The base with this case's changes."]
    input: Annotated[dict[str, Any] | None, "The request with every default filled in."]


class BatchResult(_Findings):
    """The result of a batch. Its verdict is the worst of the cases, and incomplete at best if one has no result."""

    governing_case: Annotated[int | None, "The index of the case that sets the verdict."]
    cases: Annotated[list[Case | Annotated[ShortCase, ("maxProperties", 3)]], "The cases in the request's order."]


class JobSummary(TypedDict):
    """A job without its request, input, result and error."""

    id: Annotated[str, "The job's id."]
    calculation: Annotated[str, "The calculation's name, as service/calculation."]
    label: Annotated[str | None, "The request's label."]
    status: Annotated[JobStatus, "A member that is too weak is a succeeded job."]
    progress: Annotated[float, "The share of the work that is done.", ("minimum", 0), ("maximum", 1)]
    verdict: _Worst
    utilisation: _Largest
    case_count: Annotated[int | None, "The number of a batch's cases. It is null for a single calculation."]
    version: Annotated[str, "The version of Stanchion that ran it."]
    created_at: Annotated[_Time, "When it was accepted."]
    started_at: Annotated[_Time | None, "When its last attempt began."]
    ended_at: Annotated[_Time | None, "When it ended."]


class Job(JobSummary, total=False):
    """A stored job. Only `Prefer: return=minimal` leaves out its request, input, result and error."""

    request: Annotated[dict[str, Any], "The request as it was sent. Edit this one to run a variant."]
    input: Annotated[dict[str, Any], "The request with every default, also those that follow from other fields."]
    result: Result | BatchResult | None
    error: Problem | None


class Readiness(TypedDict):
    """The state of a server that can store jobs."""

    status: Annotated[str, "It is ok if every part is up, and otherwise degraded."]
    database: Annotated[str, "It is up. With down or read-only, the answer is a 503."]
    disk: Annotated[str, "It is up. With down, the answer is a 503."]
    broker: Annotated[str, "It is up or down."]
    workers: Annotated[str, "It is up if every service has a worker, and otherwise down."]
    uploads: NotRequired[Annotated[str, "It is up or down. Only a server that keeps uploads in a bucket states it."]]
    broker_fault: NotRequired[Annotated[str, "Why the broker is down, while it is."]]
