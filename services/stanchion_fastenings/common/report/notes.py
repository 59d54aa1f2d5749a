"""The warnings, assumptions, result keys and corrections that several tests share."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from stanchion import evidence
from stanchion.calculation import Correction, Output, Outputs
from stanchion.evidence import Finding
from stanchion.schema import Data
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Limit, OtherReading

USED = Output("Whether it enters the result.", "boolean")
ASSUMED = {"assumed": Output("Each recalled default that was used, by its field.", "object")}

_STATEMENT = Output.text("Statement under a guard band: pass, conditional_pass, conditional_fail or fail.")
CHECK_KEYS: Outputs = {"statement": _STATEMENT, **evidence.CHECK_KEYS}
_TRACES = "What the figures show of the records. Its layout may change, so take numbers from the values and tables."
RESULT_KEYS: Outputs = {"traces": Output(_TRACES, "object"), **evidence.RESULT_KEYS}

unsafe = partial(Correction, version="0.3.0", direction="unsafe")
either = partial(Correction, version="0.3.0", direction="either")

COLUMN_CORRECTIONS = (
    either(
        inputs="Record files whose headers end in an amplifier's input, such as CH=6, or that have a constant channel "
        "beside the real one, or a numbered lateral or sleeper transducer beside others.",
        fault="The input was taken for a transducer's number, so the machine's travel or a spare channel could enter "
        "the displacement. A constant channel could be taken for the force. A lateral or sleeper transducer "
        "entered the mean displacement.",
    ),
)

_WORTH_A_WARNING = 0.03


def count(description: str) -> Output:
    """Describes an output that is a whole number."""
    return Output(description, "integer")


def rig_assumptions(data: Data) -> list[str]:
    """Sentences for the sheet on how the request's rig changed the readings."""
    sentences = []
    if data["rail_seats"] == 2:
        sentences.append("The rig loads two rail seats at once, so the recorded forces are halved.")
    if "frame_stiffness_kN_mm" in data:
        frame = data["frame_stiffness_kN_mm"]
        sentences.append(f"The deformation of a frame of {frame:g} kN/mm is subtracted from the travel.")
    return sentences


def machine_warning(findings: Sequence[Finding]) -> dict[str, str]:
    """The warning that goes with findings about the machine's own travel."""
    return {"machine_travel": f"{findings[0].observation} {findings[0].remedy}"} if findings else {}


def reading_warning(value: float | None, readings: Sequence[OtherReading], unit: str) -> dict[str, str]:
    """Warns of other readings that are over 3 % off the result."""
    sentences: dict[str, str] = {}
    for other, finding in readings:
        if value is not None and abs(other - value) > _WORTH_A_WARNING * abs(value):
            sentence = f"{finding.observation} Without this fault, the result would be {other:.4g} {unit}."
            sentences.setdefault(finding.observation, sentence)
    return {"other_reading": " ".join(sentences.values())} if sentences else {}


def duplicate_warning(found: Iterable[Finding]) -> dict[str, str]:
    """The warning that goes with those of the findings that are about readings used twice."""
    repeats = [str(finding.check().reason) for finding in found if finding.fault == "used_twice"]
    return {"duplicate_record": " ".join(repeats)} if repeats else {}


def below_limit_warning(results: Mapping[str, float | None], mean: float | None, limit: Limit) -> dict[str, str]:
    """Warns of single results that are below the limit, although their mean is not. The keys name the results."""
    low = [
        f"{name} has {value:.4g} {limit.unit}"
        for name, value in results.items()
        if value is not None and assessment.is_below(value, limit.limit)
    ]
    if not low or mean is None or assessment.is_below(mean, limit.limit):
        return {}
    message = f"The mean reaches the required {limit.limit:g} {limit.unit}, but {', '.join(low)}."
    return {"record_below_limit": f"{message} Find out why the results differ before you rely on their mean."}
