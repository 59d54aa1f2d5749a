"""Forms over HTTP, with no script."""

import html
import random
import re
import subprocess
import sys

import pytest

from stanchion import Client, registry
from stanchion.web.workbench import typed
from tests.support import cases
from tests.support.server import CLEAN_ENVIRONMENT, command
from tests.support.visitor import Visitor

CHECK = "/new/columns/check"
CASES = [path for path in cases.FILES if "refused" not in cases.load(path)]


def job_of(api, page):
    assert page.status == 303, page.faults
    return api.job(page.headers["Location"].removeprefix("/jobs/"), 60)


@pytest.mark.parametrize("calculation", registry.calculations(), ids=lambda item: item.name)
def test_a_form_left_alone_sends_the_example(api, visitor, calculation):
    form = visitor.get(f"/new/{calculation.name}")
    job = job_of(api, visitor.send(form))
    assert job["input"] == api.post(f"/v1/{calculation.name}", calculation.example).json()["input"]
    empty = visitor.send(visitor.get(f"/new/{calculation.name}?empty"))
    assert (empty.status, bool(empty.faults)) == (422, True)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_running_a_job_again_changes_no_input(api, visitor, path):
    client, case = Client(api.url, api.key), cases.load(path)
    first = client.submit(case["calculation"], case["request"], queue=True)
    client.cancel(first["id"])
    again = visitor.send(visitor.get(f"/new/{case['calculation']}?from={first['id']}"))
    assert again.status == 303, again.faults
    assert client.cancel(again.headers["Location"].removeprefix("/jobs/"))["input"] == first["input"]


@pytest.mark.parametrize(
    ("text", "value"), [("4,5", 4.5), ("−1 200,5", -1200.5), ("0,125", 0.125), ("1.125", 1.125), ("2e3", 2000)]
)
def test_numbers_are_read_as_people_type_them(text, value):
    assert typed.number(text) == value


@pytest.mark.parametrize("text", ["4,200", "-4,200", "1.200,5", "4 5", "nan", "1e999", "5 m", "1_0", "٣"])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(ValueError, match=r"could be|not a number"):
        typed.number(text)


def test_lists_and_pasted_cells_take_decimal_commas():
    number = {"type": "number"}
    assert typed.values("36 500; 1,5; 1,125;", number) == [36500, 1.5, 1.125]
    assert typed.values("7 28, 365", number) == [7, 28, 365]
    assert typed.table("a\tb\r\n1,125\t0,5\r\n", {"a": {"items": number}, "b": {"items": number}}) == {
        "a": [1.125],
        "b": [0.5],
    }
    for text in ("28,90", "28 36 500", "28; 10,000", "1; 2 3"):
        with pytest.raises(ValueError, match=r"could be|not a number"):
            typed.values(text, number)


def test_every_fault_stands_beside_its_field_and_nothing_is_lost(api, visitor):
    changes = {"/length_m": "five", "/loads/0/N_Ed_kN": "", "/materials/gamma_C": "15", "/label": '"><b>Č'}
    page = visitor.send(visitor.get(CHECK), changes)
    assert (page.status, len(page.faults), api.get("/v1/jobs").json()["jobs"]) == (422, 3, [])
    assert {name: page[name] for name in changes} == changes
    beside = dict(re.findall(r'id="about([^"]+)">\s*<p class="fault">([^<]+)', page.html))
    assert beside["/materials/gamma_C"] == "The value must be from 1 to 2, not 15."
    assert beside.keys() == changes.keys() - {"/label"}


def test_an_unreadable_optional_field_never_falls_back_on_its_default(visitor):
    assert visitor.send(visitor.get(CHECK), {"/loads/0/M_y_top_kNm": "150 kNm"}).status == 422


def test_rows_come_and_go(api, visitor):
    page = visitor.get(CHECK)
    for index in (1, 2):
        page = visitor.send(page, do="add /loads")
        page = visitor.send(page, {f"/loads/{index}/N_Ed_kN": f"{index}00,5"}, do="refresh")
    page = visitor.send(visitor.send(page, do="remove /loads/0"), do="remove /section/bars/1")
    request = job_of(api, visitor.send(page))["request"]
    assert (request["loads"], len(request["section"]["bars"])) == ([{"N_Ed_kN": 100.5}, {"N_Ed_kN": 200.5}], 1)


def test_another_type_keeps_what_was_typed_but_does_not_send_it(api, visitor):
    tube = visitor.send(visitor.get(CHECK), {"/section?": "3"}, do="refresh")
    sizes = {"/section/d_mm": "500", "/section/t_mm": "10"}
    assert job_of(api, visitor.send(tube, sizes))["request"]["section"].keys() == {"type", "d_mm", "t_mm", "bars"}
    assert job_of(api, visitor.send(visitor.send(tube, {"/section?": "0"}, do="refresh")))["verdict"] == "pass"


def test_a_dropped_file_shows_how_it_is_read_and_can_be_mapped(api, visitor):
    rows = registry.find("fastenings/static-stiffness").example["record"]["columns"]
    lines = [
        "A;B",
        *(f"{1000 * F};{d}".replace(".", ",") for F, d in zip(rows["force_kN"], rows["displacement_mm"], strict=True)),
    ]
    form = visitor.get("/new/fastenings/static-stiffness")
    wanted = job_of(api, visitor.send(form))["result"]["values"]["k_kN_mm"]
    page = visitor.send(form, {"/record@upload": ("<b>.csv", "\n".join(lines).encode())})
    assert ("&lt;b&gt;.csv" in page.html, "Separator: semicolon" in page.html, len(page.faults)) == (True, True, 1)
    chosen = {"/record@map force_kN": "1", "/record@unit force_kN": "N"}
    chosen |= {"/record@map displacement_mm": "2", "/record@unit displacement_mm": "mm"}
    assert job_of(api, visitor.send(page, chosen))["result"]["values"]["k_kN_mm"] == pytest.approx(wanted)


def test_a_schedule_is_mapped_run_and_run_again(api, visitor):
    file = ("rows.csv", b"label;Height;Remark\nA;4000;x\nB;9000;y\n")
    page = visitor.send(visitor.get(CHECK), {"batch/table@upload": file})
    assert "Unknown field" in page.faults[0]
    chosen = {"batch/table@path 2": "length_m", "batch/table@unit 2": "mm", "batch/table@path 3": "-"}
    job = job_of(api, visitor.send(page, chosen))
    assert [(case["varied"]["length_m"], case["verdict"]) for case in job["result"]["cases"]] == [
        (4, "pass"),
        (9, "fail"),
    ]
    assert job_of(api, visitor.send(visitor.get(f"{CHECK}?from={job['id']}")))["request"] == job["request"]
    assert visitor.get(f"{CHECK}?from={job['id']}&case=1")["/length_m"] == "9"
    listed = visitor.get(f"/jobs/{job['id']}/cases?verdict=fail&status=").html
    assert ("1: B" in listed, "0: A" in listed) == (True, False)


def test_a_schedule_takes_no_load_from_the_example_and_no_unit_for_granted(api, visitor):
    page = visitor.send(visitor.get(CHECK), {"batch/table@upload": ("a.csv", b"label;Load (MN)\nA;4,5\nB;\n")})
    page = visitor.send(page, {"batch/table@path 2": "loads.0.N_Ed_kN"})
    assert "The header says MN" in page.faults[0]
    assert "cannot have both" in visitor.send(page, {"batch/table@unit 2": "MN", "batch/listed": "{}"}).faults[0]
    first, second = job_of(api, visitor.send(page, {"batch/table@unit 2": "MN"}))["result"]["cases"]
    assert (first["varied"]["loads.0.N_Ed_kN"], second["status"]) == (4500, "failed")


def test_a_real_record_is_not_averaged_with_the_examples(visitor):
    file = "a.txt", (cases.FOLDER / "fastenings/electrical-1.txt").read_bytes()
    page = visitor.send(visitor.send(visitor.get("/new/fastenings/electrical-resistance"), {"/records/0@upload": file}))
    assert (page.status, ["contains example data" in fault for fault in page.faults]) == (422, [True, True])


def test_fields_that_were_never_shown_are_not_run(api, visitor):
    page = visitor.send(visitor.get(CHECK), {"/section?": "1", "/section/bars#": ""})
    assert "The choice has changed" in page.faults[0]
    assert job_of(api, visitor.send(page))["input"]["section"]["type"] == "partially_encased"


def test_a_limit_leaves_the_form_as_it_was(launch):
    server = launch()
    visitor = Visitor(server.url, server.team("small").key)
    command("teams", "limit", "small", "--waiting-jobs", 1, "--data", server.data)
    form = visitor.get("/new/rig/wait")
    pages = [visitor.send(form, {"/seconds": "600"}) for _ in range(2)]
    assert ([page.status for page in pages], pages[1]["/seconds"]) == ([303, 429], "600")


@pytest.mark.parametrize(("language", "runner"), [("curl", ["bash", "-e"]), ("Python", [sys.executable])])
def test_the_copied_code_runs_the_same_request(api, visitor, column, language, runner):
    label = 'it\'s $(exit 1) `x`\nEND\n"č"'
    first = api.post("/v1/columns/check", column | {"label": label}).json()
    code = html.unescape(re.search(f'id="code-{language}"[^>]*>([^<]*)', visitor.get(f"/jobs/{first['id']}").html)[1])
    env = CLEAN_ENVIRONMENT | {"STANCHION_API_KEY": api.key, "no_proxy": "*"}
    subprocess.run([*runner, "-c", code], env=env, check=True, capture_output=True)
    second, _ = api.get("/v1/jobs").json()["jobs"]
    assert api.job(second["id"])["request"] == first["request"]


def test_the_history_is_searched_and_paged(api, visitor):
    for label in ("Pier 1", "Pier <2>", "Wall"):
        api.post("/v1/rig/wait", {"label": label})
    first = visitor.get("/jobs?label=pier&verdict=&limit=1").html
    second = visitor.get("/jobs" + html.unescape(re.search(r'href="(\?[^"]+)">Older', first)[1])).html
    assert [re.findall(r'<a href="/jobs/\w+">([^<]+)', page) for page in (first, second)] == [
        ["Pier &lt;2&gt;"],
        ["Pier 1"],
    ]


@pytest.mark.parametrize("name", ["columns/size", "creep/beam", "fastenings/approval", "walls/check"])
def test_no_draft_gives_a_server_error(visitor, name):
    rng, page = random.Random(name), visitor.get(f"/new/{name}")
    texts = ["", "0", "1", "3", "-1", "1e300", "999999", "x", "\x00", "[", "1;2", "a = b", "9" * 5000]
    for _ in range(25):
        keys = [key for key, _ in page.fields if key != "token"]
        changes = {rng.choice(keys): rng.choice(texts) for _ in range(2)}
        changes = {key: text[:1] if key.endswith("#") else text for key, text in changes.items()}
        actions = [html.unescape(found) for found in re.findall('name="do" value="([^"]+)"', page.html)]
        answer = visitor.send(page, changes, rng.choice([action for action in actions if action != "run"]))
        assert answer.status in (200, 400, 422), changes
        page = answer if answer.action == page.action else page
