"""A request, frozen."""

from dataclasses import dataclass
from functools import cached_property

from stanchion.schema import Data
from stanchion_plates.method.dynamic import solver as dynamic
from stanchion_plates.method.effort import Effort
from stanchion_plates.method.geometry import Plate
from stanchion_plates.method.ritz import solver as ritz
from stanchion_plates.method.section import section_of
from stanchion_plates.method.structure import Structure, structure_of
from stanchion_plates.method.supports import Support

COORDINATES = ("x_m", "y_m", "z_m")
DEFAULT_TERMS = 12

Properties = tuple[float, float, float, float, float]
"""Thickness, E, ν, ρ and κ, as `section_of` takes them."""


@dataclass(frozen=True)
class Problem:
    plates: tuple[Plate, ...]
    properties: tuple[Properties, ...]
    supports: tuple[Support, ...]
    modes: int
    motion: str
    terms: int | None
    """None for the Ritz method."""
    has_unused_terms: bool
    """Whether the request has a number of terms other than the default, although its method has no series."""

    @cached_property
    def structure(self) -> Structure:
        structure = structure_of(self.plates, self.supports, self.motion)
        return dynamic.halved(structure) if self.terms else structure

    @cached_property
    def effort(self) -> Effort:
        if self.terms:
            return dynamic.least_effort(self.structure, self.modes, self.terms)
        return ritz.least_effort(self.structure, self.modes)


def problem_from(data: Data) -> Problem:
    properties = tuple(_properties(data, plate) for plate in data["plates"])
    terms = data["terms"] if data["method"] == "dynamic_stiffness" else None
    has_unused_terms = terms is None and data["terms"] != DEFAULT_TERMS
    return Problem(
        plates_from(data), properties, supports_from(data), data["modes"], data["motion"], terms, has_unused_terms
    )


def plates_from(data: Data, with_material: bool = True) -> tuple[Plate, ...]:
    """Without `with_material` only the geometry is read, so that it can be checked whatever else is at fault."""
    return tuple(
        Plate(
            tuple(map(min, plate["from_m"], plate["to_m"])),
            tuple(map(max, plate["from_m"], plate["to_m"])),
            section_of(*(_properties(data, plate) if with_material else (plate["t_mm"], 1, 0, 1, 1))),
            plate.get("id") or str(index),
        )
        for index, plate in enumerate(data["plates"])
    )


def supports_from(data: Data) -> tuple[Support, ...]:
    return tuple(
        Support(support["type"], tuple((axis, support[key]) for axis, key in enumerate(COORDINATES) if key in support))
        for support in data["supports"]
    )


def _properties(data: Data, plate: Data) -> Properties:
    material = data["material"] | plate.get("material", {})
    return plate["t_mm"], material["E_MPa"], material["nu"], material["rho_kg_m3"], data["shear_factor"]
