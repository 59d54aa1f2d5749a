"""The warnings, assumptions, result keys and corrections that several tests share."""

from collections.abc import Iterable, Mapping, Sequence

from stanchion import evidence
from stanchion.calculation import Correction, Output, Outputs
from stanchion.evidence import Finding
from stanchion.schema import Data
from stanchion_fastenings.common.method.assessment import OtherReading

USED = Output("Whether it enters the result.", "boolean")
ASSUMED = {"assumed": Output("Each recalled default that was used, by its field.", "object")}

CHECK_KEYS: Outputs = {
    "statement": Output("Under a guard band: pass, conditional_pass, conditional_fail or fail.", "string"),
    **evidence.CHECK_KEYS,
}

_TRACE = (
    "What the figures show of the records, thinned with their peaks kept and rounded. Its layout may change: "
    "take numbers from the values and tables."
)

RESULT_KEYS: Outputs = {
    "traces": Output(_TRACE, "object"),
    **evidence.RESULT_KEYS,
}

COLUMN_CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Record files whose headers end in an amplifier's input, such as CH=6, or that have a constant channel "
        "beside the real one, or a numbered lateral or sleeper transducer beside others.",
        fault="The input was taken for a transducer's number, so the machine's travel or a spare channel could enter "
        "the displacement. A constant channel could be taken for the force. A lateral or sleeper transducer "
        "entered the mean displacement.",
        direction="either",
    ),
)
"""The faults in finding these columns that gave wrong results in earlier versions."""

_SPREAD = 0.2
_WORTH_A_WARNING = 0.03


def count(description: str) -> Output:
    return Output(description, "integer")


def rig_assumptions(data: Data) -> list[str]:
    """Sentences for the sheet on how the request's rig changed the readings."""
    sentences = []
    if data["rail_seats"] == 2:
        sentences.append("The rig loads two rail seats at once, so the recorded forces are halved.")
    if "frame_stiffness_kN_mm" in data:
        stiffness = data["frame_stiffness_kN_mm"]
        sentences.append(f"The frame's deformation, the whole force over {stiffness:g} kN/mm, is taken off the travel.")
    return sentences


def machine_warning(findings: Sequence[Finding]) -> dict[str, str]:
    """The warning that goes with findings about the machine's own travel."""
    return {"machine_travel": f"{findings[0].observation} {findings[0].remedy}"} if findings else {}


def spread_warning(travels: Mapping[str, float]) -> dict[str, str]:
    """Warns of transducers whose travel is over 20 % off the mean travel, which must be positive."""
    mean = sum(travels.values()) / len(travels)
    shares = {name: travel / mean - 1 for name, travel in travels.items()}
    off = [f"{name} by {100 * share:+.0f} %" for name, share in shares.items() if abs(share) > _SPREAD]
    message = f"The rail may tilt: these differ from the mean travel, {', '.join(off)}."
    return {"transducer_spread": message} if off else {}


def reading_warning(value: float | None, readings: Sequence[OtherReading], unit: str) -> dict[str, str]:
    """Warns of other readings that are over 3 % off the result."""
    sentences: dict[str, str] = {}
    for other, finding in readings:
        if value is not None and abs(other - value) > _WORTH_A_WARNING * abs(value):
            sentence = f"{finding.observation} Without that, the result would be {other:.4g} {unit}."
            sentences.setdefault(finding.observation, sentence)
    return {"other_reading": " ".join(sentences.values())} if sentences else {}


def duplicate_warning(found: Iterable[evidence.Finding]) -> dict[str, str]:
    """The warning that goes with those of the findings that are about readings used twice."""
    repeats = [str(finding.check().reason) for finding in found if finding.fault == "used_twice"]
    return {"duplicate_record": " ".join(repeats)} if repeats else {}
