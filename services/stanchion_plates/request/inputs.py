"""The frozen input of `plates/modes`."""

from dataclasses import dataclass
from functools import cached_property

from stanchion.schema import Data
from stanchion_plates.method.dynamic import solver as dynamic
from stanchion_plates.method.geometry import Plate
from stanchion_plates.method.ritz import solver as ritz
from stanchion_plates.method.section import Section, section_of
from stanchion_plates.method.structure import Effort, Structure, Support, structure_of

COORDINATES = ("x_m", "y_m", "z_m")
DEFAULT_TERMS = 12


@dataclass(frozen=True)
class Problem:
    """An assembly and what to find of it. `terms` is None for the Ritz method, which has no series."""

    plates: tuple[Plate, ...]
    supports: tuple[Support, ...]
    modes: int
    motion: str
    terms: int | None
    has_unused_terms: bool

    @cached_property
    def structure(self) -> Structure:
        """The elements and their restraints."""
        structure = structure_of(self.plates, self.supports, self.motion)
        return dynamic.with_clamped_elements_halved(structure) if self.terms else structure

    @cached_property
    def effort(self) -> Effort:
        """The least time and memory that the solution needs."""
        if self.terms:
            return dynamic.least_effort(self.structure, self.modes, self.terms)
        return ritz.least_effort(self.structure, self.modes)


def problem_from(data: Data) -> Problem:
    """The frozen input of a loaded request."""
    terms = data["terms"] if data["method"] == "dynamic_stiffness" else None
    has_unused_terms = terms is None and data["terms"] != DEFAULT_TERMS
    return Problem(plates_from(data), supports_from(data), data["modes"], data["motion"], terms, has_unused_terms)


def plates_from(data: Data, with_material: bool = True) -> tuple[Plate, ...]:
    """The plates. Without `with_material`, their geometry can be checked even if a material is at fault."""
    return tuple(
        Plate(
            tuple(map(min, plate["from_m"], plate["to_m"])),
            tuple(map(max, plate["from_m"], plate["to_m"])),
            _section(data, plate) if with_material else section_of(plate["t_mm"], E=1, nu=0, rho=1, kappa=1),
            plate.get("id") or str(index),
        )
        for index, plate in enumerate(data["plates"])
    )


def supports_from(data: Data) -> tuple[Support, ...]:
    return tuple(
        Support(support["type"], tuple((axis, support[key]) for axis, key in enumerate(COORDINATES) if key in support))
        for support in data["supports"]
    )


def _section(data: Data, plate: Data) -> Section:
    material = data["material"] | plate.get("material", {})
    return section_of(plate["t_mm"], material["E_MPa"], material["nu"], material["rho_kg_m3"], data["shear_factor"])
