"""The request of `fastenings/approval`, in which each test is its reduced value or its own request."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from marshmallow import ValidationError

from stanchion.evidence import Accepted
from stanchion.schema import (
    Choice,
    Count,
    Data,
    Derived,
    Either,
    Field,
    Flag,
    Group,
    Loaded,
    Number,
    Report,
    Request,
    Schema,
    refuse,
    rule,
)
from stanchion_fastenings.clamping.request import ClampingRequest
from stanchion_fastenings.common.request import categories, fields
from stanchion_fastenings.common.request.fields import Reported, Rule
from stanchion_fastenings.electrical import request as electrical_request
from stanchion_fastenings.electrical.request import ElectricalRequest
from stanchion_fastenings.impact import request as impact_request
from stanchion_fastenings.impact.request import ImpactRequest
from stanchion_fastenings.repeated_load import request as repeated_load_request
from stanchion_fastenings.repeated_load.request import RepeatedRequest
from stanchion_fastenings.restraint.request import REQUIRED_RESTRAINT, RestraintRequest
from stanchion_fastenings.stiffness.request import DynamicRequest, StaticRequest
from stanchion_fastenings.torsion.request import TorsionRequest

PAIRS = ("longitudinal_restraint", "static_stiffness", "clamping_force")
"""These are tested before and after the repeated load."""


CHANGE_LIMIT_OF = {
    "longitudinal_restraint": "max_restraint_change_percent",
    "static_stiffness": "max_stiffness_change_percent",
    "clamping_force": "max_clamping_change_percent",
}

USUAL_CHANGE_PERCENT = {"longitudinal_restraint": 20, "static_stiffness": 25, "clamping_force": 20}
USUAL_GAUGE_MM = 1
USUAL_PROOF_KN = 60
USUAL_TRAFFIC_MT = 20

VALUE_OF = {
    "longitudinal_restraint": "F_kN",
    "static_stiffness": "k_kN_mm",
    "clamping_force": "P0_kN",
    "dynamic_stiffness": "k_kN_mm",
    "torsional_resistance": "M_kNm",
    "impact_attenuation": "a_percent",
    "electrical_resistance": "R_kOhm",
    "repeated_load": "cycles_at_load",
}

_RULE = {"decision_rule": "decision_rule", "guard_factor": "guard_factor"}

_INHERITED = {
    "longitudinal_restraint": {
        "category": "category",
        "speed_km_h": "line/speed_km_h",
        "required_kN": "required_restraint_kN",
        **_RULE,
    },
    "static_stiffness": {"category": "category"},
    "dynamic_stiffness": {"category": "category"},
    "impact_attenuation": {"claimed": "claimed_attenuation", **_RULE},
    "electrical_resistance": {"required_kOhm": "required_resistance_kOhm", **_RULE},
    "repeated_load": {"category": "category", "track": "track"},
}
"""For each test's request, the fields that it takes from the approval, with their paths there."""


def is_request(test: Any) -> bool:
    """Whether a test is given by its records, as against a reduced value."""
    return isinstance(test, Mapping) and not test.keys().isdisjoint(("record", "records", "reference", "test"))


class _Evidence(Either):
    def __init__(
        self, description: str, test: str, request: type[Schema], value: Field[Any], **more: Field[Any]
    ) -> None:
        self._name = VALUE_OF[test]
        own = type(request.__name__, (request,), {"U_percent": fields.uncertainty()})
        reduced = type("Reduced", (Schema,), {self._name: value, **more, "U_percent": fields.uncertainty()})
        super().__init__(
            description,
            Group("From the records of the test.", own),
            Group("As a value that is already reduced.", reduced),
            is_request,
            default=None,
        )

    def read(self, value: Any) -> Any:
        if is_request(value) and self._name in value:
            raise refuse(f"Give either {self._name} or the records to reduce, not both.")
        return super().read(value)


def _evidence(description: str, test: str, request: type[Schema], high: float = 1e6) -> _Evidence:
    """A test whose reduced value is a positive number."""
    value = fields.positive(f"{test.replace('_', ' ').capitalize()}, as the test found it.", high, None)
    return _Evidence(description, test, request, value)


def _pair(description: str, test: str, request: type[Schema]) -> Group:
    both = {when: _evidence(f"{when.capitalize()} the repeated load.", test, request) for when in ("before", "after")}
    return Group(description, type("Pair", (Schema,), both), default=None)


def _change_limit(test: str) -> Number:
    words = test.replace("_", " ")
    return fields.positive(f"The largest change of {words} that passes.", 1000, USUAL_CHANGE_PERCENT[test])


class _RepeatedInApproval(RepeatedRequest):
    @rule()
    def forces(self, data: Data, fault: Report) -> None:
        """Left to the approval, which knows the dynamic stiffness that they depend on."""


class _Line(Schema):
    axle_load_kN = fields.positive("Largest axle load.", 10_000, None)
    radius_m = fields.positive("Least radius.", 1e9, None)
    speed_km_h = fields.positive("Highest speed.", 1000, None)


class _PullOut(Schema):
    load_kN = fields.positive("The load that the insert was given.", 10_000, None)
    undamaged = Flag("Whether the insert and the concrete round it stayed sound.", default=None)


class _InService(Schema):
    sleepers = Count("Sleepers with the fastening on trial.", 0, 10**9, default=None)
    reference_sleepers = Count("Sleepers with the reference fastening.", 0, 10**9, default=None)
    metro = Flag("Metro: it needs 200 sleepers of each kind, not 500.", default=False)
    months = Number("Length of the trial.", 0, 10_000, default=None)
    traffic_Mt = Number("Traffic over the trial, in millions of gross tonnes.", 0, 1e6, default=None)
    required_traffic_Mt = fields.positive("The least traffic.", 1e6, USUAL_TRAFFIC_MT)
    satisfactory = Flag("Whether the fastening behaved well.", default=None)


class _Approval(Request, Rule):
    notices_defaults = True
    category = Choice("Category of the fastening.", categories.CATEGORIES)
    track = categories.track_field()
    composite_sleepers = Flag("Whether the sleepers are of polymeric composite, in place of wood.", default=False)
    rigid = Flag("Rigid fastening: such a fastening is outside the standard.", default=False)
    line = Group("The line that the fastening is meant for.", _Line, default={})
    longitudinal_restraint = _pair("Longitudinal restraint, EN 13146-1.", "longitudinal_restraint", RestraintRequest)
    required_restraint_kN = fields.positive("The least restraint that passes.", 1000, REQUIRED_RESTRAINT)
    static_stiffness = _pair("Static stiffness, EN 13146-9.", "static_stiffness", StaticRequest)
    clamping_force = _pair("Clamping force, EN 13146-7.", "clamping_force", ClampingRequest)
    acts_on = Choice(
        "Part of the rail that is held. On the web, no clamping force is needed.", ("foot", "web"), default="foot"
    )
    dynamic_stiffness = _evidence("Dynamic stiffness, EN 13146-9.", "dynamic_stiffness", DynamicRequest)
    torsional_resistance = _evidence("Torsional resistance, EN 13146-2.", "torsional_resistance", TorsionRequest)
    impact_attenuation = _Evidence(
        "Attenuation of impact, EN 13146-3.",
        "impact_attenuation",
        ImpactRequest,
        Number("Attenuation, as the test found it.", -1000, 100, default=None),
    )
    claimed_attenuation = Choice("The class of attenuation to prove, if any.", impact_request.CLASSES, default=None)
    electrical_resistance = _evidence(
        "Electrical resistance, EN 13146-5.", "electrical_resistance", ElectricalRequest, 1e9
    )
    required_resistance_kOhm = fields.positive("The least resistance that passes.", 1e6, electrical_request.USUAL_KOHM)
    repeated_load = _Evidence(
        "Repeated load, EN 13146-4.",
        "repeated_load",
        _RepeatedInApproval,
        Count("Cycles that reached both forces.", 0, 10**10, default=None),
        components_intact=repeated_load_request.components_intact(),
        required_cycles=repeated_load_request.required_cycles(),
        P_max_kN=fields.positive("Largest force on one rail seat, as it was applied.", 10_000, None),
        alpha_deg=Number("Angle of the load, as it was applied.", 0, 90, default=None),
        X_mm=Number("Position of the line of load, as it was applied.", 0, 1000, default=None),
        frequency_Hz=fields.positive("Frequency of the load, as it was applied.", 100_000, None),
        temperature_C=Number("Highest temperature of the pad, as it was measured.", 0, 1000, default=None),
    )
    salt_spray_passed = Flag(
        "Whether the fastening can be taken apart and put together after salt spray.", default=None
    )
    within_envelope = Flag("Whether the fastening stays within the envelope.", default=None)
    gauge_variation_mm = Number("Variation of the gauge that the fastening can cause.", -1000, 1000, default=None)
    pull_out = Group("The proof load on a cast-in insert, EN 13146-10.", _PullOut, default=None)
    proof_load_kN = fields.recalled("The least load that an insert must be given.", 10_000, USUAL_PROOF_KN)
    pull_out_required = Flag(
        "Whether a pull-out test is needed. It is not for a fastening with no cast-in insert.",
        default=Derived("true, but false on sleepers of wood"),
    )
    in_service = Group("The trial in track.", _InService, default=None)
    in_service_required = Flag("Whether a trial is needed.", default=False)
    correlation = Number("Correlation between the errors of a test before and after.", 0, 1, default=0)
    max_restraint_change_percent = _change_limit("longitudinal_restraint")
    max_stiffness_change_percent = _change_limit("static_stiffness")
    max_clamping_change_percent = _change_limit("clamping_force")
    max_gauge_variation_mm = fields.positive("The largest variation of the gauge that passes.", 1000, USUAL_GAUGE_MM)
    accepted = Accepted()


class ApprovalRequest(Reported, _Approval):
    """All the evidence for one category on one kind of track."""

    def read(self, value: Any) -> Loaded:
        """Loads the request, after handing each test what it inherits."""
        return super().read(self._with_inherited(value) if isinstance(value, Mapping) else value)

    def _with_inherited(self, value: Mapping[str, Any]) -> Data:
        """Each test's request with what it inherits. A faulty field is reported only once."""
        sound: Data = {"category": "C"}
        for name in {path.partition("/")[0] for paths in _INHERITED.values() for path in paths.values()} & value.keys():
            with suppress(ValidationError):
                sound[name] = self.typed_fields[name].read(value[name])

        def inherit(name: str, test: Any) -> Any:
            if not is_request(test):
                return test
            inherited = {field: _at(sound, path) for field, path in _INHERITED[name].items()}
            return {field: found for field, found in inherited.items() if found is not None} | dict(test)

        request = dict(value)
        for name in _INHERITED.keys() & value.keys():
            if name not in PAIRS:
                request[name] = inherit(name, value[name])
            elif isinstance(value[name], Mapping):
                request[name] = {when: inherit(name, test) for when, test in value[name].items()}
        return request

    @rule("category", "line")
    def requirement(self, data: Data, fault: Report) -> None:
        """Fills in the least restraint."""
        data.setdefault(
            "required_restraint_kN", categories.required_restraint(data["category"], data["line"].get("speed_km_h"))
        )

    @rule("track", "composite_sleepers", "pull_out_required")
    def tests_of_the_track(self, data: Data, fault: Report) -> None:
        """Part 3 has no impact test, and asks for pull-out only in composite sleepers."""
        is_wood = data["track"] == categories.WOOD
        data.setdefault("pull_out_required", not is_wood or data["composite_sleepers"])
        if data["composite_sleepers"] and not is_wood:
            fault("composite_sleepers", f'Composite sleepers belong to "track": "{categories.WOOD}".')
        if is_wood and "claimed_attenuation" in data:
            fault("claimed_attenuation", "EN 13481-3 has no impact test, so no class can be claimed. Leave it out.")

    @rule("track")
    def stiffness_forces(self, data: Data, fault: Report) -> None:
        """The default forces of the stiffness tests are those for concrete sleepers."""
        track = categories.track_of(data)
        for path, name, test in () if track.is_concrete else tests_of(data):
            for field in ("F1_kN", "F2_kN") if name.endswith("_stiffness") and is_request(test) else ():
                if field not in test.given:
                    fault(f"{path}/{field}", f"Required: there is no default {track.lacking}.")

    @rule(
        "category",
        "track",
        "line",
        "decision_rule",
        "guard_factor",
        "required_restraint_kN",
        "required_resistance_kOhm",
        "claimed_attenuation",
    )
    def tests_agree(self, data: Data, fault: Report) -> None:
        """A test of another category, track or requirement is no evidence for this approval."""
        for path, name, test in tests_of(data):
            for field, source in _INHERITED.get(name, {}).items() if is_request(test) else ():
                if field in test and field in test.given and test[field] != _at(data, source):
                    fault(
                        f"{path}/{field}",
                        f"This differs from the approval's {source.replace('/', '.')}. Give it only there.",
                    )

    @rule("category", "track", "repeated_load", "dynamic_stiffness")
    def repeated_forces(self, data: Data, fault: Report) -> None:
        """Fills in the repeated load, unless it depends on a dynamic stiffness that is still to be reduced."""
        test = data.get("repeated_load", {})
        dynamic = data.get("dynamic_stiffness", {})
        if not is_request(test):
            return
        if "k_kN_mm" in dynamic:
            test.setdefault("k_LF_kN_mm", dynamic["k_kN_mm"])
        if "P_max_kN" in test or not (is_request(dynamic) and repeated_load_request.usual_loads(data)):
            k_LF = dynamic.get("k_kN_mm", test.get("k_LF_kN_mm"))
            repeated_load_request.fill_forces(test, k_LF, lambda path, detail: fault(f"repeated_load/{path}", detail))


def tests_of(data: Data) -> Iterator[tuple[str, str, Loaded]]:
    """Each test that is given: its path, its name and its object."""
    for name in VALUE_OF:
        if name in PAIRS:
            yield from ((f"{name}/{when}", name, test) for when, test in data.get(name, {}).items())
        elif name in data:
            yield name, name, data[name]


def _at(data: Data, path: str) -> Any:
    parent, _, name = path.rpartition("/")
    return (data.get(parent, {}) if parent else data).get(name)
