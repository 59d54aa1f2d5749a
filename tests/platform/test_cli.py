import json

import pytest

import stanchion
from stanchion import registry
from stanchion.cli import printing
from tests.support.server import Api, command, command_here


def run(request, *flags, name="columns/check", **options):
    return command("run", name, "-", *flags, input=json.dumps(request), **options)


def test_the_example_runs_from_a_file_and_prints_its_checks(tmp_path):
    assert "columns/interaction" in command("list").stdout
    file = tmp_path / "saved by PowerShell.json"
    file.write_text(command("example", "columns/check").stdout, encoding="utf-16")
    done = command("run", "columns/check", file)
    assert done.returncode == 0
    assert done.stdout.splitlines()[-1] == "Verdict: pass (biaxial), utilisation 0.876"


@pytest.mark.parametrize("calculation", registry.calculations(), ids=lambda calculation: calculation.name)
def test_every_example_can_be_printed(calculation):
    result = stanchion.calculate(calculation.name, calculation.example)
    assert all(check["id"] in printing.summary(calculation.name, None, result) for check in result["checks"])
    assert result["verdict"] in ("pass", None)
    assert printing.summary(calculation.name, "a\x1b[2Jb", result).startswith(f"{calculation.name}: a [2Jb")


def test_json_prints_the_result(column):
    assert json.loads(run(column, "--json").stdout) == stanchion.calculate("columns/check", column)


@pytest.mark.parametrize(
    ("change", "code", "says"),
    [
        ({"length_m": 9}, 1, "unstable"),
        ({"concrete": "C60/75"}, 1, "60 MPa is above the limit of 50 MPa"),
        ({"length_m": "5"}, 2, "/length_m: Expected a number"),
    ],
)
def test_exit_codes_are_the_same_here_and_on_a_server(api, column, change, code, says):
    for flags in ((), ("--server", api.url)):
        done = run(column | change, *flags, env={"STANCHION_API_KEY": api.key})
        assert done.returncode == code
        assert says in " ".join((done.stdout + done.stderr).split())


def test_mistakes_exit_with_2_and_what_cannot_run_with_3(api, column):
    assert command("run", "columns/check", "missing.json").returncode == 2
    assert command("run", "columns/check", "-", input="{").returncode == 2
    assert run(column, name="columns/chek").returncode == 2
    assert run(column, "--server", api.url, env={"STANCHION_API_KEY": "wrong"}).returncode == 3
    failed = run(
        {"seconds": 0.3, "end": "diverging"}, "--server", api.url, name="rig/wait", env={"STANCHION_API_KEY": api.key}
    )
    assert (failed.returncode, failed.stderr.splitlines()[-1]) == (3, "Error: No convergence at step 7.")


def test_keys_are_added_listed_and_revoked(server):
    key = command_here("keys", "add", "bridges", "--data", server.data).stdout.removesuffix("\n")
    api = Api(server.url, key)
    assert api.get("/v1/jobs").status == 200
    listed = command_here("keys", "list", env={"STANCHION_DATA": str(server.data)}).stdout
    assert key not in listed
    key_id = next(line.split()[0] for line in listed.splitlines() if "bridges" in line)
    assert command_here("keys", "revoke", key_id, "--data", server.data).returncode == 0
    assert api.get("/v1/jobs").status == 401
    assert command_here("keys", "revoke", "nothing", "--data", server.data).returncode == 2


@pytest.mark.parametrize(
    "words", [["--help"], ["list"], ["run", "columns/check", "a.json"]], ids=lambda words: words[0]
)
def test_starting_imports_no_heavy_library(tmp_path, column, words):
    (tmp_path / "a.json").write_text(json.dumps(column))
    done = command(*words, cwd=tmp_path, env={"PYTHONPROFILEIMPORTTIME": "1"})
    modules = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "click" in modules) == (0, True)
    heavy = "celery flask jinja2 matplotlib numba pyarrow redis scipy sqlalchemy sqlite3 typst urllib3 xlsxwriter"
    assert modules.intersection(heavy.split()) == set()
