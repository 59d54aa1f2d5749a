"""The docs' examples run as they stand, and their links and generated pages hold."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

from stanchion import registry
from tests import upgrade_page
from tests.support.server import CLEAN_ENVIRONMENT, ROOT, command, install_service

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]

# Their commands need a server, and have tests of their own.
ELSEWHERE = {"api.md", "quickstart.md", "operations.md", "deployment.md", "workbench.md", "upgrading.md"}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_upgrade_notes_list_every_correction():
    assert upgrade_page.PAGE.read_text(encoding="utf-8") == upgrade_page.page(), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_a_heading_find_it(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text(encoding="utf-8")):
        headings = re.findall("^#+ (.*)", (page.parent / (target or page.name)).read_text(encoding="utf-8"), re.M)
        assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], target


@pytest.mark.parametrize("service", registry.services())
def test_a_services_table_of_clauses_names_functions_that_exist(service):
    text = "".join(page.read_text(encoding="utf-8") for page in MANUAL if page.stem.startswith(service.rstrip("s")))
    places = re.findall(r"`([\w/]+\.py)`((?:,? (?:and )?`[\w.]+(?<!\.py)`)+)", text)
    assert len(places) >= 5
    for path, names in places:
        folders = [ROOT / "services" / f"stanchion_{service}", ROOT / "shared" / "stanchion", ROOT / "shared", ROOT]
        (file,) = [folder / path for folder in folders if (folder / path).exists()] or pytest.fail(f"no {path}")
        defined = re.findall(r"^\s*(?:def |class |(?=[A-Z_0-9]+\b.*=))(\w+)", file.read_text(encoding="utf-8"), re.M)
        assert set(re.findall(r"\w+", " ".join(re.findall("`(.*?)`", names)))) <= set(defined), path


@pytest.mark.parametrize(("language", "runner"), [("sh", ["bash", "-e"]), ("python", [sys.executable])])
def test_the_quick_start_runs(api, tmp_path, language, runner):
    script = "\n".join(blocks("quickstart.md", language)).replace("http://127.0.0.1:8000", api.url)
    path = f"{Path(sys.executable).parent}:{CLEAN_ENVIRONMENT['PATH']}"
    env = CLEAN_ENVIRONMENT | {"PATH": path, "STANCHION_API_KEY": api.key, "no_proxy": "*"}
    done = subprocess.run([*runner, "-c", script], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "0.87" in done.stdout
    assert "urn:stanchion:problem" not in done.stdout
    assert {job["status"] for job in api.get("/v1/jobs").json()["jobs"]} == {"succeeded"}


@pytest.mark.parametrize(
    "page", [page.name for page in MANUAL if blocks(page.name, "sh") and page.name not in ELSEWHERE]
)
def test_a_pages_commands_run(tmp_path, page):
    """Each may end in any verdict, but not in an error, and must write the files that it names."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    env = CLEAN_ENVIRONMENT | {"PATH": f"{Path(sys.executable).parent}:{CLEAN_ENVIRONMENT['PATH']}"}
    for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
        done = subprocess.run(["bash", "-c", line], cwd=tmp_path, env=env, capture_output=True, text=True)
        assert (done.returncode in (0, 1), "Traceback" in done.stderr) == (True, False), (line, done.stderr)
        assert all((tmp_path / name).stat().st_size for name in re.findall(r"(?:--out|--report|>) (\S+)", line)), line


def _install_the_guides_service(folder, change=lambda source: source):
    package = folder / "office_ties"
    package.mkdir()
    (package / "__init__.py").write_text(change(blocks("adding-a-calculation.md", "python")[0]), encoding="utf-8")
    (folder / "example.json").write_text(blocks("adding-a-calculation.md", "json")[0])
    (package / "example.json").symlink_to(folder / "example.json")
    return install_service(folder, "ties", "office_ties:CALCULATIONS")


def test_the_guides_private_service_runs_and_passes_its_test(tmp_path):
    env = _install_the_guides_service(tmp_path)
    done = command("run", "ties/check", tmp_path / "example.json", env=env)
    assert done.stdout.splitlines()[-1] == "Verdict: pass (yield), utilisation 0.704"  # 250 kN on 1000 mm² of S355
    script = blocks("adding-a-calculation.md", "python")[1] + "test_the_resistance_of_a_tie()"
    subprocess.run([sys.executable, "-c", script], env=CLEAN_ENVIRONMENT | env, check=True)


def test_a_private_services_slip_is_marked_on_the_first_page(tmp_path):
    def with_a_slip(source):
        return source.replace("working.compute(", "working.step(").replace('/1000", "kN"', '/1000", 710, "kN"')

    env = _install_the_guides_service(tmp_path, with_a_slip)
    done = command("run", "ties/check", tmp_path / "example.json", "--report", tmp_path / "tie.pdf", env=env)
    assert "the formula of N_Rd gives 355, but the calculation used 710" in " ".join(done.stdout.split())
    words = " ".join(PdfReader(tmp_path / "tie.pdf").pages[0].extract_text().split())
    assert "Do not rely on this result" in words
    assert "The formula gives 355 kN, but the calculation used 710 kN." in words
