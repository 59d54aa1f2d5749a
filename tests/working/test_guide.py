"""The second service of the guide runs as it stands."""

import json

from pypdf import PdfReader
from pytest import approx

from stanchion.testing import check_working
from tests.support.server import command, install_service
from tests.test_docs import blocks

GUIDE = "adding-a-calculation.md"


def test_the_guides_bolt_gives_its_resistance_and_its_figure(tmp_path):
    example = tmp_path / "example.json"
    example.write_text(blocks(GUIDE, "json")[1], encoding="utf-8")
    (tmp_path / "office_bolts.py").write_text(blocks(GUIDE, "python")[2], encoding="utf-8")
    env = install_service(tmp_path, "bolts", "office_bolts:CALCULATIONS")
    done = command("run", "bolts/shear", example, "--json", "--report", tmp_path / "bolt.pdf", env=env)
    result = json.loads(done.stdout)
    assert (result["verdict"], result["governing"]) == ("pass", "shear_1")
    assert check_working(result)["F_v_Rd"] == approx(0.95 * 0.6 * 800 * 245 / 1.25 / 1000)
    assert "Shear on one bolt" in PdfReader(tmp_path / "bolt.pdf").pages[0].extract_text()
