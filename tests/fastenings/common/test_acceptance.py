"""An engineer's acceptance of a finding."""

import pytest

from stanchion import InvalidInput
from tests.fastenings.samples import SPIKE, accepting, restraint, slipping, spiked
from tests.fastenings.warned import warned
from tests.support.spoiling import open_findings


def test_an_accepted_finding_is_a_deviation():
    finding = restraint(spiked(10))["checks"][-1]
    result = restraint(spiked(10), accepted=accepting(SPIKE))
    assert (result["verdict"], result["checks"][-1]["reason"], warned(result)) == ("pass", finding["reason"], {})
    assert result["deviations"] == [
        {"check": SPIKE, "title": "Spike", "finding": finding["reason"], "reason": "Seen on the video."}
    ]


def test_accepting_one_finding_accepts_no_other():
    record = spiked(10)
    record["force_kN"][8] = 9.9e37
    assert open_findings(restraint(record, accepted=accepting(SPIKE))) == {"overflow:record:force_kN"}


@pytest.mark.parametrize(
    ("record", "id", "verdict", "why"),
    [
        (spiked(6), "longitudinal_restraint", "fail", "a failure cannot be accepted"),
        (slipping(10), "longitudinal_restraint", "incomplete", "only better evidence"),
        (slipping(10), "cycles", "incomplete", "only better evidence"),
        (spiked(10), "spike", "incomplete", "no such check"),
        (slipping(10, 10, 10, 10), "cycles", "pass", "that check passes"),
    ],
)
def test_an_entry_that_accepts_nothing_is_pointed_out(record, id, verdict, why):
    result = restraint(record, accepted=accepting(id))
    assert (result["verdict"], result["deviations"]) == (verdict, [])
    assert why in warned(result)["acceptance_unused"]


@pytest.mark.parametrize("entries", [accepting(SPIKE, SPIKE), [{"check": SPIKE, "reason": " "}]])
def test_an_entry_needs_one_reason(entries):
    with pytest.raises(InvalidInput, match="/accepted"):
        restraint(spiked(10), accepted=entries)
