"""The requests of `fastenings/static-stiffness` and `fastenings/dynamic-stiffness`."""

import math

from stanchion.schema import Choice, Data, Report, rule
from stanchion.tables import Form
from stanchion_fastenings.common.request import fields
from stanchion_fastenings.common.request.categories import CATEGORIES
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE, TIME
from stanchion_fastenings.common.request.fields import ForceTest, Span

USUAL_LOADINGS = 4
USUAL_CYCLES = 10
USUAL_FREQUENCIES_HZ = (3, 30)


class _Stiffness(ForceTest):
    category = fields.category()
    specimen = Choice("Specimen: the whole assembly, or the pad alone.", ("assembly", "pad"), default="assembly")
    F1_kN = fields.recalled("Lower force.", 10_000, "by category and specimen")
    F2_kN = fields.recalled("Upper force.", 10_000, "by category and specimen")
    force_offset_kN = fields.force_offset()
    gate = fields.gate()

    @rule("category", "specimen", "F1_kN", "F2_kN")
    def forces(self, data: Data, fault: Report) -> None:
        """The two forces follow from the category and the specimen."""
        lacking = f"for a pad of category {data['category']}" if "category" in data else "without a category"
        for name, default in zip(("F1_kN", "F2_kN"), usual_forces(data), strict=True):
            fields.fill(data, name, default, fault, lacking)
        if data.get("F2_kN", math.inf) <= data.get("F1_kN", 0):
            fault("F2_kN", f"Must be above F1_kN, {data['F1_kN']:g}.")


class StaticRequest(_Stiffness):
    """The request of `fastenings/static-stiffness`."""

    record = fields.record("Slow loadings between the two forces.", Form((FORCE, DISPLACEMENT), (fields.PLAIN_TIME,)))
    min_loadings = fields.recalled_count("Loadings to F2 that are needed, with the measured one.", USUAL_LOADINGS)


class DynamicRequest(_Stiffness):
    """The request of `fastenings/dynamic-stiffness`."""

    record = fields.record("Cycles between the two forces.", Form((TIME, FORCE, DISPLACEMENT)))
    n_cycles = fields.recalled_count("Cycles averaged: the last this many whole ones.", USUAL_CYCLES, high=100_000)
    frequency_range_Hz = Span("The frequencies allowed for the test.", 100_000, default=list(USUAL_FREQUENCIES_HZ))


def usual_forces(data: Data) -> tuple[float | None, float | None]:
    """The category's F1 and F2 in kN for the request's specimen, where they are known."""
    if "category" not in data:
        return None, None
    category = CATEGORIES[data["category"]]
    return (category.pad if data["specimen"] == "pad" else category.assembly) or (None, None)
