"""Every threshold of the push tests, just inside and just outside. The limits are those of docs/beams.md."""

import numpy as np
import pytest

from tests.beams.push_test.test_push_test import SERIES, plain, series, specimen, with_first
from tests.beams.support import ABOVE, BELOW, pointers, verdicts, warned


@pytest.mark.parametrize(
    ("peaks", "method"),
    [
        ((800, 801), None),
        ((720, 800, 880), "minimum"),
        ((720 * BELOW, 830, 850), None),
        ((750, 770, 880 * ABOVE), None),
        ((700, 800, 801, 802, 900), None),
        ((700, 799, 800, 801, 802, 900), "statistical"),
    ],
)
def test_the_rule_for_the_characteristic_load(peaks, method):
    assert series(*map(plain, peaks))["values"]["method"] == method


def test_the_least_record():
    assert verdicts(series(specimen([0, 1e-6], [0, 1])))["series"] == "incomplete"
    for record in (specimen([0, 1e-6 * BELOW], [0, 1]), specimen([800], [1])):
        assert pointers("push-test", SERIES | {"specimens": [record]}) == {"/specimens/0/record"}


def test_the_reason_for_an_incomplete_series():
    reasons = [series(*map(plain, peaks))["checks"][0]["reason"] for peaks in ((600, 800), (600, 800, 801))]
    assert [reason.startswith("At least three") for reason in reasons] == [True, False]


NEEDED = 6 / 0.9
"""The slip of each specimen, in mm. The characteristic load of `with_first` is 720 kN."""


def test_the_ductile_slip():
    results = [with_first([0, 800, 720, 0], [0, 2, NEEDED * factor, 7]) for factor in (1, BELOW)]
    assert [result["verdict"] for result in results] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("record", "limit", "outside"),
    [
        pytest.param(lambda x: ([0, 800, 720, 0], [x, 2, NEEDED + 0.2, 7]), 0.2, 1.001, id="offset"),
        pytest.param(lambda x: ([0, 800, 780, 700], [0, 2, 6, 6 + x]), 2, ABOVE, id="long step"),
        pytest.param(lambda x: ([0, 800, 800, x], [0, 2, 6.5, 8]), 360, BELOW, id="collapse"),
        pytest.param(lambda x: ([0, 800, 800, 0], [0, 2, x, 25]), NEEDED, BELOW, id="last reading"),
    ],
)
def test_the_slip_that_a_record_proves(record, limit, outside):
    assert verdicts(with_first(*record(limit))) == {"series": "pass", "ductility": "pass"}
    found = verdicts(with_first(*record(limit * outside)))
    assert found == {"series": "pass", "ductility": "pass", "slip_evidence": "incomplete"}


@pytest.mark.parametrize(
    ("rows", "jump", "verdict"), [(100, 0.99, "pass"), (100, 1.01, "incomplete"), (99, 1.01, "pass")]
)
def test_a_jump_in_a_loggers_record_proves_no_slip(rows, jump, verdict):
    """The specimen holds its load while the slip stays at 6 mm, and only the jump takes it past 6.67 mm."""
    slip = np.minimum(np.arange(rows) * 0.2, 6)
    slip[59:] += jump
    assert (
        with_first(np.interp(np.arange(rows), [0, 10, rows - 2, rows - 1], [0, 800, 780, 0]), slip.tolist())["verdict"]
        == verdict
    )


def test_a_negative_offset_earns_no_credit():
    assert with_first([0, 800, 800, 0], [-1, 2, 6, 25])["verdict"] == "incomplete"


def test_the_warning_of_an_offset():
    results = [with_first([0, 800, 800, 0], [0.5 * factor, 2, 8, 9]) for factor in (1, ABOVE)]
    assert [(result["verdict"], warned(result)) for result in results] == [("pass", set()), ("pass", {"slip_offset"})]


@pytest.mark.parametrize(("share", "end", "verdict"), [(0.801, 8, "pass"), (0.799, 8, "incomplete"), (0.4, 17, "pass")])
def test_transducers_that_disagree(share, end, verdict):
    """One reads this share of the mean. It decides only if it is over 20 % off the mean."""
    slip = np.array([0, 2, end, end + 1])
    columns = {"force_kN": [0, 800, 800, 0], "slip_1_mm": list(share * slip), "slip_2_mm": list((2 - share) * slip)}
    assert series({"record": {"columns": columns}}, plain(810), plain(820))["verdict"] == verdict


def test_a_repeated_record_is_no_further_test():
    assert verdicts(series(plain(800), plain(810), plain(800)))["used_twice:specimen_3"] == "incomplete"
    same_load_steps = specimen([0, 800, 800, 0], [0, 2, 9, 18])
    assert series(plain(800), plain(810), same_load_steps)["verdict"] == "pass"


@pytest.mark.parametrize(
    ("header", "entry", "verdict"),
    [
        ("Slip", None, "pass"),
        ("Displacement", None, "incomplete"),
        ("Displacement", {"column": 2}, "incomplete"),
        ("Displacement", {"column": 2, "measured_on": "specimen"}, "pass"),
        ("Stroke", None, "incomplete"),
        ("Stroke", {"column": 2}, "incomplete"),
    ],
)
def test_the_machines_travel_proves_no_slip(tmp_path, header, entry, verdict):
    path = tmp_path / "record.csv"
    path.write_text(f"Force (kN),{header} (mm)\n0,0\n800,2\n800,8\n0,18\n")
    record = {"path": str(path)} | ({"map": {"slip_mm": entry}} if entry else {})
    assert series({"record": record}, plain(810), plain(820))["verdict"] == verdict
