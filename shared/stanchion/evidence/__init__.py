"""Checks on the measured channels that a result uses, and the engineer's acceptance of what they find.

Each check returns a list of `Finding`s, which is empty for a sound channel. `checks_of` turns them into `incomplete`
checks, and `with_acceptance` applies the request's `accepted` field to the finished result. All thresholds are
Stanchion's own, and docs/evidence.md lists them.
"""

from stanchion.evidence.acceptance import CHECK_KEYS, RESULT_KEYS, Accepted, accept, acceptable, with_acceptance
from stanchion.evidence.clipping import clipped
from stanchion.evidence.duplicates import used_twice
from stanchion.evidence.faults import (
    cut_off,
    dead,
    lead_off,
    left_out,
    little_travel,
    machine_travel,
    offset,
    too_short,
    wrong_unit,
)
from stanchion.evidence.findings import Channel, Finding, checks_of, prefixed, spans_of
from stanchion.evidence.outliers import MARKER, screened, without_first_spike, without_markers, without_spikes
from stanchion.evidence.scatter import noise, resolution

__all__ = [
    "CHECK_KEYS",
    "MARKER",
    "RESULT_KEYS",
    "Accepted",
    "Channel",
    "Finding",
    "accept",
    "acceptable",
    "checks_of",
    "clipped",
    "cut_off",
    "dead",
    "lead_off",
    "left_out",
    "little_travel",
    "machine_travel",
    "noise",
    "offset",
    "prefixed",
    "resolution",
    "screened",
    "spans_of",
    "too_short",
    "used_twice",
    "with_acceptance",
    "without_first_spike",
    "without_markers",
    "without_spikes",
    "wrong_unit",
]
