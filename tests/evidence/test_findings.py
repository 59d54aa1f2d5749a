"""What holds for every finding that the simulated rigs provoke, in fastening, push and plate load tests."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pytest

from stanchion import InvalidInput, calculate
from tests.beams import push_rig
from tests.fastenings import gauge_rig, log_rig
from tests.fastenings.common.test_properties import TESTS, request_of
from tests.fastenings.rig import table
from tests.support import spoiling
from tests.track import plate_rig

REMEDY = re.compile(
    r"(\. |: |, )(Check|Give|Repeat|Export|Log|Measure|Zero|Set|Start|Correct|Look|Find|Use|Test|Confirm)\b", re.I
)
BETWEEN_RECORDS = {"spread", "gauges_disagree", "swapped_pads", "wrong_unit:test"}
"""These compare the results of whole records, so they have neither a channel nor rows."""

REPAIRED = (spoiling.overflow, spoiling.spike)


class Trial(NamedTuple):
    """`records` has the columns of each record, by the name that a finding gives it."""

    name: str
    fault: object
    records: dict
    result: dict
    is_weak: bool = False


def numbered(word, records):
    return {f"{word}_{number}": record for number, record in enumerate(records, 1)}


def requests(rng, fault):
    """A spoiled test of each kind, with its records. The specimen is too weak wherever the test has a limit."""
    for name, (make, _, span) in TESTS.items():
        is_weak = name == "longitudinal_restraint"
        [record] = spoiling.spoiled(rng, [make(rng, rng.uniform(*((4, 6) if is_weak else span)))], fault)
        records = {"record": record, "record_1": record}
        yield f"fastenings/{name.replace('_', '-')}", request_of(name, record), records, is_weak

    sprayings = spoiling.spoiled(rng, gauge_rig.sprayings(rng, rng.uniform(1, 4.5)), fault)
    request = {"records": [table(own) for own in sprayings], "conductivity_mS_m": 50}
    yield "fastenings/electrical-resistance", request, numbered("record", sprayings), True

    pads = gauge_rig.impacts(rng, rng.uniform(0, 10))
    pads["test"] = spoiling.spoiled(rng, pads["test"], fault)
    request = {pad: [table(own) for own in impacts] for pad, impacts in pads.items()} | {"claimed": "medium"}
    records = numbered("reference", pads["reference"]) | numbered("test", pads["test"])
    yield "fastenings/impact-attenuation", request, records, True

    specimens = spoiling.spoiled(rng, push_rig.records(rng, rng.uniform(4, 6)), fault)
    request = {"n_connectors": 8, "f_u_MPa": 450, "f_ut_MPa": 450}
    request["specimens"] = [{"record": table(own)} for own in specimens]
    yield "beams/push-test", request, numbered("specimen", specimens), True

    [plate] = spoiling.spoiled(rng, [plate_rig.record(rng, rng.uniform(20, 30))], fault)
    request = {"line": "v160", "earth": {"plate": {"record": table(plate)}}}
    yield "track/formation", request, {"earth_plate": plate}, fault is not spoiling.spike


@pytest.fixture(scope="module")
def trials():
    found = []
    for index, fault in enumerate(spoiling.FAULTS * 2):
        for name, request, records, is_weak in requests(np.random.default_rng(index), fault):
            with suppress(InvalidInput):
                found.append(Trial(name, fault, records, calculate(name, request), is_weak))
    for seed, spoil in enumerate(log_rig.SPOILERS):
        rng = np.random.default_rng(seed)
        log = log_rig.sound(rng, log_rig.FORMS[seed % 3], "linear")
        spoil(rng, log)
        found.append(Trial("fastenings/repeated-load", spoil, {"record": log.columns()}, log_rig.run(log)))
    assert len({trial.name for trial in found}) == 10
    return found


def unmet(trials):
    return [(trial, check) for trial in trials for check in trial.result["checks"] if check["verdict"] == "incomplete"]


def test_every_incomplete_check_says_what_to_do(trials):
    assert {check["reason"] for _, check in unmet(trials) if not REMEDY.search(check["reason"])} == set()


def test_every_finding_names_its_record_channel_rows_and_fault(trials):
    findings = [(trial, check) for trial, check in unmet(trials) if "where" in check]
    assert len({check["where"]["fault"] for _, check in findings}) >= 18
    for trial, check in findings:
        where = check["where"]
        place, _, finding = check["reason"].partition(": ")
        assert check["id"].startswith(f"{where['fault']}:{where['record']}")
        assert place.startswith(where["record"].replace("_", " ").capitalize())
        assert not REMEDY.match(f". {finding}"), "The fault comes before the remedy."
        if not BETWEEN_RECORDS.isdisjoint((where["fault"], check["id"])):
            continue
        assert where["fault"] == "used_twice" or where["channel"] in place, check
        count = len(next(iter(trial.records[where["record"]].values())))
        assert re.search(rf"rows? {where['rows'][0][0]}\b", place), check
        assert all(1 <= first <= last <= count for first, last in where["rows"]), check


def test_a_finding_does_not_hide_a_result_that_misses_its_limit(trials):
    """A push test that ends under load gives only a lower bound of its slip, which cannot show a failure."""
    failed = [trial for trial in trials if (trial.result["utilisation"] or 0) > 1]
    assert len([trial for trial in failed if unmet([trial])]) > 20
    for trial in failed:
        is_lower_bound = any(trial.result["tables"].get("specimens", {}).get("ends_early", ()))
        assert trial.result["verdict"] == "fail" or is_lower_bound, trial.name


def test_a_weak_specimen_still_fails_once_its_false_rows_are_left_out(trials):
    verdicts = {(trial.name, trial.result["verdict"]) for trial in trials if trial.is_weak and trial.fault in REPAIRED}
    assert {verdict for _, verdict in verdicts} == {"fail"}, verdicts
