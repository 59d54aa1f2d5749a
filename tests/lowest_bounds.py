"""Uses an installation that has the lowest allowed version of each dependency. `make lowest` makes it, and runs this.

Every step runs in that installation. Its results must agree with those of the locked versions, in this process.
"""

import io
import json
import re
import signal
import subprocess
import sys
import tomllib
import zipfile
from contextlib import ExitStack, contextmanager
from importlib.metadata import distributions
from pathlib import Path

import numpy as np
import xlwt
from nptdms import ChannelObject, TdmsWriter
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version
from pypdf import PdfReader

from stanchion import calculate, registry
from tests.support.object_store import ObjectStore, environment
from tests.support.outside import Postgres
from tests.support.server import CLEAN_ENVIRONMENT, ROOT, Api, until

SCHEDULE = ROOT / "examples" / "column-schedule"
LONG_ROWS = 300_000


def main(installation, scratch):
    check_versions(installation)
    program = installation / "bin" / "stanchion"
    with serving(program, scratch / "embedded", {}) as api:
        use_services(api)
        use_files(api)
        use_pages(api)
        use_client(program, api)
    with ExitStack() as stack:
        stack.callback((postgres := Postgres()).remove)
        stack.callback((store := ObjectStore()).stop)
        bucket = store.new_bucket()
        variables = environment(bucket) | {"STANCHION_DATABASE_URL": postgres.new_database()}
        variables |= {"STANCHION_WARM_UP": "off"}
        api = stack.enter_context(serving(program, scratch / "extras", variables))
        use_files(api)
        assert {"PUT", "HEAD"} <= {method for method, _ in store.requests}
    print("The lowest bounds work.")


def check_versions(installation):
    """A bound is untried if the resolver had to take a later version, as when another package needs one."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    texts = project["dependencies"] + [text for extra in project["optional-dependencies"].values() for text in extra]
    folders = [str(folder) for folder in installation.glob("lib/*/site-packages")]
    installed = {canonicalize_name(found.name): Version(found.version) for found in distributions(path=folders)}
    faults = []
    for requirement in map(Requirement, texts):
        if requirement.marker and not requirement.marker.evaluate():
            continue
        version = installed[canonicalize_name(requirement.name)]
        if [Version(bound.version) for bound in requirement.specifier if bound.operator == ">="] != [version]:
            faults.append(f"pyproject.toml has {requirement}, but the lowest that can be installed is {version}.")
    assert not faults, "\n".join(faults)


@contextmanager
def serving(program, data, variables):
    """Runs `stanchion serve`, and gives a team's access to it. After a failure, it prints the end of the log."""
    variables = CLEAN_ENVIRONMENT | {"STANCHION_WEB_PROCESSES": "1"} | variables
    key = subprocess.check_output([program, "keys", "add", "lowest", "--data", data], env=variables, text=True)
    log = data.with_suffix(".log")
    with log.open("w") as output:
        words = [program, "serve", "--data", data, "--port", "0", "--workers", "1"]
        process = subprocess.Popen(words, stdout=output, stderr=output, env=variables)
    try:
        until(lambda: "curl " in log.read_text() or process.poll() is not None, 600)
        assert process.poll() is None
        api = Api(re.search(r"http://127\.0\.0\.1:\d+", log.read_text())[0], key.strip())
        until(lambda: api.get("/readyz").json().get("status") == "ok", 600, every=0.5)
        yield api
    except BaseException:
        print(*log.read_text().splitlines()[-20:], sep="\n", file=sys.stderr)
        raise
    finally:
        process.send_signal(signal.SIGINT)
        process.wait(60)


def use_services(api):
    """A quick check, and then each service's first example through the worker, with its PDF and its workbook."""
    quick = api.post("/v1/columns/check", registry.find("columns/check").example).json()
    assert (quick["status"], quick["verdict"]) == ("succeeded", "pass"), quick
    for service in registry.services():
        calculation = registry.calculations([service])[0]
        job = queued(api, calculation.name, calculation.example)
        assert_agreement(job["result"], calculate(calculation.name, calculation.example))
        first_page = PdfReader(io.BytesIO(fetched(api, f"/v1/jobs/{job['id']}/report.pdf"))).pages[0]
        assert calculation.name in first_page.extract_text()
        assert zipfile.ZipFile(io.BytesIO(fetched(api, f"/v1/jobs/{job['id']}/results.xlsx"))).testzip() is None


def use_files(api):
    """A schedule in a workbook, and a file for each of the other libraries that read files."""
    base = json.loads((SCHEDULE / "base.json").read_text())
    workbook = api.post("/v1/files", (SCHEDULE / "schedule.xlsx").read_bytes()).json()["id"]
    job = queued(api, "columns/check/batch", {"base": base, "table": {"file": workbook}})
    expected = calculate("columns/check/batch", {"base": base, "table": {"path": SCHEDULE / "schedule.xlsx"}})
    assert_agreement(job["result"], expected)
    assert fetched(api, f"/v1/jobs/{job['id']}/results.csv").count(b",pass,") == 200
    long_log = b"Force [kN],Displacement [mm]\n" + b"1.5,0.25\n" * LONG_ROWS
    cyrillic = "Сила [kN];Перемещение [mm]\n1,5;0,25\n2,5;0,5\n".encode("cp1251")
    for content, rows in ((long_log, LONG_ROWS), (cyrillic, 2), (old_workbook(), 2), (tdms(), 2)):
        shown = json.loads(fetched(api, api.post("/v1/files", content).headers["Location"]))
        assert (shown["rows"], shown["first_rows"][0][-2:], shown["problem"]) == (rows, [1.5, 0.25], None), shown


def use_pages(api):
    assert b"stanchion_jobs_total" in fetched(api, "/metrics")
    assert b"/v1/columns/check" in fetched(api, "/openapi.json")
    assert b"swagger-ui" in fetched(api, "/docs/")


def use_client(program, api):
    words = [program, "run", "columns/check", "-", "--server", api.url]
    request = json.dumps(registry.find("columns/check").example)
    variables = CLEAN_ENVIRONMENT | {"STANCHION_API_KEY": api.key}
    assert "Verdict: pass" in subprocess.check_output(words, input=request, env=variables, text=True)


def queued(api, name, request):
    answer = api.post(f"/v1/{name}", request, Prefer="respond-async")
    assert answer.status == 202, answer.data

    def ended():
        job = api.job(answer.json()["id"], wait=30)
        return job["status"] not in ("queued", "running") and job

    job = until(ended, 900)
    assert job["status"] == "succeeded", job["error"]
    return job


def fetched(api, path):
    answer = api.get(path)
    assert answer.status == 200, (path, answer.data)
    return answer.data


def assert_agreement(found, expected):
    """Other versions of NumPy and SciPy may round differently in the last digits."""
    assert (found["verdict"], found["values"].keys()) == (expected["verdict"], expected["values"].keys())
    numbers = found["values"] | {"utilisation": found["utilisation"]}
    for name, value in (expected["values"] | {"utilisation": expected["utilisation"]}).items():
        if isinstance(value, float):
            np.testing.assert_allclose(numbers[name], value, rtol=1e-6, atol=1e-9, err_msg=name)


def old_workbook():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Record")
    for row, cells in enumerate([("Force [kN]", "Displacement [mm]"), (1.5, 0.25), (2.5, 0.5)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def tdms():
    force = ChannelObject("Record", "Force", np.array([1.5, 2.5]), {"unit_string": "kN"})
    displacement = ChannelObject("Record", "Displacement", np.array([0.25, 0.5]), {"unit_string": "mm"})
    with TdmsWriter(file := io.BytesIO()) as writer:
        writer.write_segment([force, displacement])
    return file.getvalue()


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
