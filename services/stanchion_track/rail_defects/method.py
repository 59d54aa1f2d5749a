"""The rules of Popović et al. (2011) for rolling contact fatigue. Each rule is applied to all segments at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.arithmetic import Condition, Value
from stanchion.results import Array, is_within
from stanchion.working import TABULATED, Working
from stanchion_track.rail_defects.request import Mask, Network

PAPER = "Popović et al. 2011"
ACTIONS = ("replace", "measure", "corrective", "preventive", "cyclic", "monitor")
"""The most urgent action is first."""

_R_TIGHT = 1500.0
_R_WIDE = 3000.0
_ROUGH = 0.03
_DEEP_SQUAT = 3.0
_PREVENTIVE = 0.3
_CYCLIC = 0.2


class Rule(NamedTuple):
    """A rule gives its `outcome` to the segments to which it `applies`. `removal` is the depth of a grind, in mm."""

    outcome: str | bool
    condition: str
    applies: Condition = True
    removal: Value = np.nan


class Decision(NamedTuple):
    """The rules of one column. For each segment, `matches` has the index of the deciding rule."""

    rules: list[Rule]
    matches: NDArray[np.intp]
    outcomes: NDArray[np.object_]


def decide(columns: dict[str, list[Rule]], count: int) -> dict[str, Decision]:
    """For each column and each of `count` segments, the first rule that applies decides."""
    decisions = {}
    for column, rules in columns.items():
        matches = np.select([np.broadcast_to(rule.applies, count) for rule in rules], list(range(len(rules))))
        outcomes = np.array([rule.outcome for rule in rules], object)
        decisions[column] = Decision(rules, matches, outcomes[matches])
    return decisions


def record_limits(network: Network, working: Working) -> None:
    """Lists the limits that the rules use."""
    working.section("Limits in the rules, which are listed under Results")
    working.step("R_tight", "Head checks are most frequent up to this radius", TABULATED, _R_TIGHT, "m", PAPER)
    working.step("R_wide", "Radius at which head checks end and squats begin", TABULATED, _R_WIDE, "m", PAPER)
    working.step("c_rough", "Corrugation at which a high-speed rail is ground", TABULATED, _ROUGH, "mm", PAPER)
    working.step("d_squat", "Depth from which a squat turns down", TABULATED, _DEEP_SQUAT, "mm", PAPER)
    working.step("g_new", "Preventive grind of a new rail", TABULATED, _PREVENTIVE, "mm", PAPER)
    working.step("g_cyclic", "Cyclic grind", TABULATED, _CYCLIC, "mm", PAPER)
    working.given("g_max", "Deepest grind", network.grind_max, "mm", when=network.grind_max is not None)


def likelihood_rules(network: Network) -> dict[str, list[Rule]]:
    """The rules that rate each defect as observed, high, possible or low."""
    is_wide = is_within(network.R, _R_WIDE, np.inf)
    wide = f"R ≥ {_R_WIDE:g} m or straight"
    expected = {
        "head_checks": [
            Rule("high", f"R ≤ {_R_TIGHT:g} m, one-way traffic", is_within(network.R, 0, _R_TIGHT) & network.one_way),
            Rule("possible", f"R ≤ {_R_WIDE:g} m", is_within(network.R, 0, _R_WIDE)),
        ],
        "squats": [
            Rule("high", f"{wide}, traction zone", is_wide & network.traction_zone),
            Rule("possible", wide, is_wide),
        ],
        "belgrospi": [
            Rule("high", f"Rough: high speed, corrugation ≥ {_ROUGH} mm", _is_rough(network)),
            Rule("possible", "High speed", network.high_speed),
        ],
    }
    return {
        name: [Rule("observed", "Observed", network.observed[name]), *rules, Rule("low", "Otherwise")]
        for name, rules in expected.items()
    }


def inspection_rules(network: Network, likelihoods: dict[str, Decision]) -> dict[str, list[Rule]]:
    """The rules for the UIC codes, detection and aggravation. Head checks and squats are never both low."""
    head_checks = likelihoods["head_checks"].outcomes != "low"
    squats = likelihoods["squats"].outcomes != "low"
    is_aggravated = head_checks & (network.lubricated | network.head_hardened)
    return {
        "uic_codes": [
            Rule("2223 227", "Neither head checks nor squats are low", head_checks & squats),
            Rule("2223", "Head checks are not low", head_checks),
            Rule("227", "Squats are not low"),
        ],
        "detection": [
            Rule("visual ultrasonic eddy_current", "Head checks are not low: ultrasound can miss them", head_checks),
            Rule("visual ultrasonic", "Otherwise"),
        ],
        "aggravated": [
            Rule(True, "Head checks are not low; lubricated or head-hardened", is_aggravated),
            Rule(False, "Otherwise"),
        ],
    }


def action_rules(network: Network, likelihoods: dict[str, Decision]) -> list[Rule]:
    """The rules for the action, with the depth in mm that each grind removes."""
    is_observed = network.is_observed
    is_rough = _is_rough(network)
    is_high = np.any([decision.outcomes == "high" for decision in likelihoods.values()], axis=0)
    depth = np.where(is_observed, network.depth, np.nan)
    is_deep_squat = network.observed["squats"] & is_within(depth, _DEEP_SQUAT, np.inf)
    larger_depth = np.fmax(depth, np.where(is_rough, network.corrugation, np.nan))
    return [
        Rule("measure", "Observed, with no depth", is_observed & np.isnan(depth)),
        Rule("replace", "Observed, deeper than the deepest grind", exceeds_grind(network, depth)),
        Rule("replace", f"A squat ≥ {_DEEP_SQUAT:g} mm deep", is_deep_squat),
        Rule("corrective", "Observed or rough: grind off the larger depth", is_observed | is_rough, larger_depth),
        Rule("preventive", f"New rail: grind off {_PREVENTIVE} mm", network.new_rail, _PREVENTIVE),
        Rule("cyclic", f"Any defect is high: grind off {_CYCLIC} mm", is_high, _CYCLIC),
        Rule("monitor", "Otherwise"),
    ]


def exceeds_grind(network: Network, depth: Array) -> Mask:
    """The segments in which a known depth in mm is more than the owner's deepest grind."""
    limit = np.inf if network.grind_max is None else network.grind_max
    return np.asarray(~np.isnan(depth) & ~is_within(depth, -np.inf, limit))


def _is_rough(network: Network) -> Mask:
    return np.asarray(network.high_speed & is_within(network.corrugation, _ROUGH, np.inf))
