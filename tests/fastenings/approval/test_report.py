"""The test report: its particulars, calibrations, digests and deviations, and the claims that it makes."""

import hashlib
import io
import struct

import pytest
from pypdf import PdfReader

from stanchion import InvalidInput, calculate
from tests.fastenings import examples
from tests.fastenings.warned import example, warned
from tests.reports.test_sheets import html_words, sheets_of
from tests.support.sheets import document, printed

NAME = "fastenings/approval"
DATES = {"tested_from": "2025-03-03", "tested_until": "2025-03-21"}


def report(**instrument):
    return {"report": DATES | {"equipment": [{"name": "Load cell", **instrument}]}}


def words(**changes):
    return html_words(document(printed(NAME, example("approval") | changes), "html"))


@pytest.mark.parametrize("name", ["approval", "static-stiffness"])
@pytest.mark.parametrize(
    ("instrument", "reason"),
    [
        ({"calibration_due": "2025-03-20"}, "expired on 2025-03-20, and it was used until 2025-03-21"),
        ({"calibrated_on": "2025-03-04"}, "calibrated on 2025-03-04, but used from 2025-03-03"),
    ],
)
def test_a_lapsed_calibration_is_a_finding(name, instrument, reason):
    request = example(name) | report(**instrument)
    result = calculate(f"fastenings/{name}", request)
    assert (result["verdict"], result["governing"]) == ("incomplete", "calibration")
    assert reason in result["checks"][-1]["reason"]
    result = calculate(f"fastenings/{name}", request | {"accepted": [{"check": "calibration", "reason": "In order."}]})
    assert (result["verdict"] in ("pass", None), warned(result), len(result["deviations"])) == (True, {}, 1)


@pytest.mark.parametrize(
    ("given", "warnings"),
    [
        (report(calibration_due="2025-03-21"), []),
        (report(calibration_due="2025-03-10", used_until="2025-03-05"), []),
        (report(calibrated_on="2024-01-01"), ["calibration_unknown"]),
        ({"report": {"equipment": [{"name": "Load cell", "calibration_due": "2020-01-01"}]}}, ["calibration_unknown"]),
    ],
)
def test_a_calibration_that_is_valid_or_unknown(given, warnings):
    result = calculate(NAME, example("approval") | given)
    assert (result["verdict"], list(warned(result))) == ("pass", warnings)


@pytest.mark.parametrize("date", ["2025-02-30", "20250321", "21.03.2025", "2025-03-02", 2025])
def test_a_wrong_date_is_refused(date):
    with pytest.raises(InvalidInput, match="/report/tested_until"):
        calculate(NAME, example("approval") | {"report": DATES | {"tested_until": date}})


def test_the_digests_of_a_file_and_of_columns():
    path = examples.FOLDER / "dynamic.csv"
    columns = {"force_min_kN": [5], "force_max_kN": [75], "cycle": [1]}
    tests = {"dynamic_stiffness": {"record": {"path": path}}, "repeated_load": {"record": {"columns": columns}}}
    stream = b"".join(f"{name}\n".encode() + struct.pack("<d", *columns[name]) for name in sorted(columns))
    assert calculate(NAME, {"category": "C"} | tests)["tables"]["digests"] == {
        "record": ["dynamic_stiffness.record", "repeated_load.record"],
        "source": ["file", "columns"],
        "sha256": [hashlib.sha256(content).hexdigest() for content in (path.read_bytes(), stream)],
    }


def test_deviations_stand_on_the_first_page():
    request = example("approval") | report(calibration_due="2025-03-20")
    request["report"] |= {"number": "R-17", "deviations": "The rail was <b>short</b>."}
    job = printed(NAME, request | {"accepted": [{"check": "calibration", "reason": "=It read true afterwards."}]})
    first_page = " ".join(PdfReader(io.BytesIO(document(job, "pdf"))).pages[0].extract_text().split())
    opening = html_words(document(job, "html")).partition("Assumptions")[0]
    summary = str(sheets_of(document(job, "xlsx"))["summary"])
    for text in (first_page, opening, summary):
        assert all(part in text for part in ("expired on 2025-03-20", "=It read true", "was <b>short</b>."))
    assert all("R-17" in text and "subject to 2 deviations" in text for text in (first_page, opening))


def test_an_accepted_calibration_does_not_restore_the_claim():
    accepted = {"accepted": [{"check": "calibration", "reason": "In order."}]}
    test = {"cycles_at_load": 3_000_000, "components_intact": True}
    assert "conform" not in words(repeated_load=test, **accepted, **report(calibration_due="2025-03-20")).lower()


def test_an_eased_approval_claims_nothing():
    assert "Conformity with EN 13481-2:2022, category C" in words()
    eased = words(required_resistance_kOhm=1)
    assert "conform" not in eased.lower()
    assert "does not show that the fastening meets EN 13481-2:2022" in eased


@pytest.mark.parametrize("absent", ["P_max_kN", "alpha_deg", "X_mm", "frequency_Hz", "temperature_C"])
def test_an_approval_claims_nothing_if_a_condition_of_the_repeated_load_is_not_shown(absent):
    test = {key: value for key, value in example("approval")["repeated_load"].items() if key != absent}
    result = calculate(NAME, example("approval") | {"repeated_load": test})
    assert (result["verdict"], [own["title"] for own in result["deviations"]]) == ("pass", ["Conditions not checked"])
    assert "neither logged nor stated" in result["not_checked"][0]
    found = words(repeated_load=test)
    assert "conform" not in found.lower()
    assert "does not show that the fastening meets EN 13481-2:2022" in found.partition("Assumptions")[0]


@pytest.mark.parametrize(
    ("stated", "id"), [({"frequency_Hz": 15}, "frequency"), ({"temperature_C": 60}, "temperature")]
)
def test_a_stated_condition_of_the_repeated_load_is_checked(stated, id):
    request = example("approval")
    result = calculate(NAME, request | {"repeated_load": request["repeated_load"] | stated})
    assert (result["verdict"], result["tables"]["missing"]["check"][-1]) == ("incomplete", f"repeated_load:{id}")


def test_the_report_names_the_part_for_its_track():
    found = words(track="slab")
    assert "Conformity with EN 13481-5, category C" in found
    assert "13481-2" not in found
