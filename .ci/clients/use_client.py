"""Uses the generated Python client as a program would. Its arguments are the server's address and a team's key."""

import importlib
import json
import re
import sys
import time
from io import BytesIO
from pathlib import Path

import attrs
from stanchion_client import AuthenticatedClient, models
from stanchion_client.api.columns import run_columns_check, run_columns_check_batch
from stanchion_client.api.documents import get_report_pdf, get_results_csv, get_results_xlsx
from stanchion_client.api.fastenings import run_fastenings_static_stiffness
from stanchion_client.api.files import get_file, list_files, upload_file
from stanchion_client.api.jobs import get_case, get_job, list_cases, list_jobs
from stanchion_client.api.platform import list_calculations, readiness
from stanchion_client.types import UNSET, File

DOCUMENT = json.loads(Path("openapi.json").read_text(encoding="utf-8"))
CLIENT = AuthenticatedClient(sys.argv[1], sys.argv[2], timeout=120, raise_on_unexpected_status=True)
JOB_SECONDS = 600


def example_of(name):
    """Gives the example of a calculation's request."""
    return DOCUMENT["paths"][f"/v1/{name}"]["post"]["requestBody"]["content"]["application/json"]["example"]


def route_of(operation):
    """Imports the module that was generated for an operation."""
    name = re.sub("(?=[A-Z])", "_", operation["operationId"]).lower()
    return importlib.import_module(f"stanchion_client.api.{operation['tags'][0]}.{name}")


def parts_of(node):
    """Yields a model and every declared value below it."""
    yield node
    if attrs.has(type(node)):
        for field in attrs.fields(type(node)):
            if field.init and "Any" not in field.type:
                yield from parts_of(getattr(node, field.name))
    elif isinstance(node, list):
        for item in node:
            yield from parts_of(item)


def parsed(answer, model):
    """Gives the answer's model. The generated code leaves a dictionary, without an error, where no model fits."""
    assert isinstance(answer.parsed, model), answer.content[:2000]
    unparsed = [part for part in parts_of(answer.parsed) if isinstance(part, dict)]
    assert not unparsed, str(unparsed)[:2000]
    return answer.parsed


def run(route, body, model):
    """Runs a calculation to its end. The same idempotency key gives the same job each time."""
    key = str(time.time_ns())
    deadline = time.monotonic() + JOB_SECONDS
    while True:
        answer = route.sync_detailed(client=CLIENT, body=body, prefer="wait=60", idempotency_key=key)
        job = parsed(answer, model)
        if job.status not in ("queued", "running"):
            break
        assert time.monotonic() < deadline, f"The job of {job.calculation} did not end."
    assert job.status == "succeeded", job.error
    assert job.result.to_dict() == json.loads(answer.content)["result"], job.calculation
    return job


def with_defaults(request):
    """Fills in what the models' constructors would: `from_dict` leaves their defaults out."""
    for part in parts_of(request):
        for field in attrs.fields(type(part)) if attrs.has(type(part)) else ():
            if getattr(part, field.name) is UNSET:
                setattr(part, field.name, field.default)
    return request


def check_routes():
    """Every operation has a module, and every component has a model."""
    for methods in DOCUMENT["paths"].values():
        for method, operation in methods.items():
            assert method == "parameters" or callable(route_of(operation).sync_detailed)
    for name, schema in DOCUMENT["components"]["schemas"].items():
        assert hasattr(models, schema.get("title", name)), name
    assert readiness.sync(client=CLIENT).database == "up"


def check_column():
    """Runs a check that is built from the models, and reads its job, its documents and a refusal."""
    bar = models.ColumnsCheckRequestEncasedBarsItemType1(y_mm=160, z_mm=160, d_mm=20)
    request = models.ColumnsCheckRequest(
        label="C1",
        section=models.ColumnsCheckRequestEncased(type_="encased", profile="HEB 260", b_mm=400, h_mm=400, bars=[bar]),
        steel="S355",
        concrete="C40/50",
        length_m=4,
        loads=[models.ColumnsCheckRequestLoadsItem(n_ed_k_n=2000, n_g_ed_k_n=1500)],
    )
    job = run(run_columns_check, request, models.ColumnsCheckJob)
    assert job.result.verdict == "pass"
    assert parsed(get_job.sync_detailed(job.id, client=CLIENT), models.Job).result.to_dict() == job.result.to_dict()

    page = parsed(list_jobs.sync_detailed(client=CLIENT, label="C1"), models.ListJobsResponse200)
    assert [found.id for found in page.jobs] == [job.id]
    assert get_report_pdf.sync(job.id, client=CLIENT).payload.read(5) == b"%PDF-"
    assert get_results_xlsx.sync(job.id, client=CLIENT).payload.read(2) == b"PK"
    assert "utilisation" in get_results_csv.sync(job.id, client=CLIENT, table="checks")

    answer = run_columns_check.sync_detailed(client=CLIENT, body=request, prefer="return=minimal, wait=60")
    summary = parsed(answer, models.ColumnsCheckJob)
    assert summary.verdict == "pass"
    assert summary.result is UNSET

    answer = run_columns_check.sync_detailed(client=CLIENT, body=attrs.evolve(request, length_m=-1))
    assert [fault.pointer for fault in parsed(answer, models.Problem).errors] == ["/length_m"]


def check_batches():
    """Runs a batch in each form, on a base that is no whole request. The second case of each is at fault."""
    base = {name: value for name, value in example_of("columns/check").items() if name != "length_m"}
    schedule = File(BytesIO(b"label,length_m\nA,4\nB,-1\n"), "schedule.csv", "text/csv")
    answer = upload_file.sync_detailed(client=CLIENT, body=models.UploadFileFilesBody(schedule))
    stored = parsed(answer, models.StoredFile)
    assert stored.name == "schedule.csv"
    for form in (
        {"sweep": {"length_m": [4, -1]}},
        {"cases": [{"length_m": 4}, {"length_m": -1}]},
        {"table": {"columns": {"label": ["A", None], "length_m": [4, -1]}}},
        {"table": {"file": stored.id}},
    ):
        request = models.BatchRequest.from_dict({"base": base, **form})
        job = run(run_columns_check_batch, request, models.ColumnsCheckBatchJob)
        assert isinstance(job.result.cases[0].result, models.ColumnsCheckResult)
        assert job.result.cases[1].error.status == 422
    parsed(get_job.sync_detailed(job.id, client=CLIENT), models.Job)
    assert len(parsed(list_cases.sync_detailed(job.id, client=CLIENT), models.ListCasesResponse200).cases) == 2
    assert parsed(get_case.sync_detailed(job.id, 0, client=CLIENT), models.GetCaseResponse200).input_["length_m"] == 4


def check_upload():
    """A record gives the same values from an uploaded file as from the request itself."""
    example = example_of("fastenings/static-stiffness")
    columns = example["record"]["columns"]
    rows = [columns.keys(), *zip(*columns.values(), strict=True)]
    content = "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
    answer = upload_file.sync_detailed(client=CLIENT, body=File(BytesIO(content)), name="record.csv")
    stored = parsed(answer, models.StoredFile)
    assert stored.size == len(content)
    assert stored in parsed(list_files.sync_detailed(client=CLIENT), models.ListFilesResponse200).files
    assert parsed(get_file.sync_detailed(stored.id, client=CLIENT), models.FileRead).rows == len(rows) - 1

    def result_of(request):
        body = models.FasteningsStaticStiffnessRequest.from_dict(request)
        return run(run_fastenings_static_stiffness, body, models.FasteningsStaticStiffnessJob).result

    from_file = result_of(example | {"record": {"file": stored.id}})
    assert from_file.files[0].rows == len(rows) - 1
    assert from_file.values == result_of(example).values


def check_examples():
    """Every example and its result fit the models, and the defaults that the models send change no finding."""
    for calculation in list_calculations.sync(client=CLIENT).calculations:
        operation = DOCUMENT["paths"][f"/v1/{calculation.name}"]["post"]
        stem = operation["operationId"].removeprefix("run")
        example = calculation.example.to_dict()
        request = getattr(models, f"{stem}Request").from_dict(example)
        assert request.to_dict() == example, calculation.name
        job_model = getattr(models, f"{stem}Job")
        plain = run(route_of(operation), request, job_model).result
        filled = run(route_of(operation), with_defaults(request), job_model).result
        assert isinstance(plain, getattr(models, f"{stem}Result"))
        assert filled.checks == plain.checks, calculation.name
        assert filled.warnings == plain.warnings, calculation.name
        assert filled.assumptions == plain.assumptions, calculation.name


if __name__ == "__main__":
    check_routes()
    check_column()
    check_batches()
    check_upload()
    check_examples()
    print("The Python client works.")
