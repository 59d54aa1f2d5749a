"""What a result for push tests says in words."""

from collections.abc import Sequence

import numpy as np

from stanchion.tables import Table
from stanchion_beams.push_test.method.records import Record

ASSUMPTIONS = (
    "The specimens are nominally identical, and their connectors share the force equally.",
    "Force and slip are used as recorded, apart from their signs and any spikes or overflow markers. Several "
    "transducers are averaged.",
    "The rules of Annex B are recalled, and were not confirmed against the standard's text.",
)
NOT_CHECKED = (
    "The specimens' form, their concrete, the preloading cycles and the rate of loading.",
    "The separation of the slabs from the steel, and the mode of failure.",
)

_LARGEST_OFFSET_MM = 0.5


def why_incomplete(count: int, deviation: float, P_Rk: float | None) -> str:
    if P_Rk is not None:
        return "The failure loads scatter so widely that their 5 % fractile is not above zero."
    if count < 3:
        return f"At least three specimens are needed, and the series has {count}."
    return f"A failure load is {100 * deviation:.4g} % from the mean. Over 10 %, six specimens are needed, not {count}."


def of_records(tables: Sequence[Table], found: Sequence[Record]) -> dict[str, str]:
    return _where(
        duplicate_records=(
            [any(np.array_equal(own.force, other.force) for other in found[:k]) for k, own in enumerate(found)],
            "the forces are those of an earlier specimen. One test given twice is no evidence of the scatter.",
        ),
        slip_offset=(
            [abs(own.slip[0]) > _LARGEST_OFFSET_MM for own in found],
            f"the slip starts more than {_LARGEST_OFFSET_MM} mm from zero. It is not re-zeroed: if that is the "
            "transducer's offset and not earlier slip, the slip capacity is wrong by as much.",
        ),
        transducers_disagree=(
            [own.transducers_disagree(0.5) for own in found],
            "at the peak force a transducer is more than half their mean away from it. Check that all measure slip.",
        ),
        machine_travel=(
            [bool(table.machine_travel) for table in tables],
            "by its header, the slip may be the machine's own travel. That includes the rig's deformation, and "
            "overstates the slip capacity.",
        ),
    )


def of_slips(ends_early: Sequence[bool], is_unsampled: Sequence[bool]) -> dict[str, str]:
    return _where(
        record_ends_early=(
            ends_early,
            "the record ends at or above the characteristic load, so its slip capacity is only a lower bound.",
        ),
        slip_interpolated=(
            is_unsampled,
            "no reading shows enough slip under the characteristic load: it is reached only on the straight line "
            "between two. If the connectors broke between those, the slip capacity is overstated.",
        ),
    )


def _where(**findings: tuple[Sequence[bool], str]) -> dict[str, str]:
    """Each finding has a flag for every specimen, and its message."""
    warnings = {}
    for name, (flags, message) in findings.items():
        if numbers := [str(number) for number, flag in enumerate(flags, 1) if flag]:
            warnings[name] = f"Specimen{'s' * (len(numbers) > 1)} {', '.join(numbers)}: {message}"
    return warnings
