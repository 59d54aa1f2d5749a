"""Creep and shrinkage of concrete, and their effect on composite beams, after Partov and Kantchev (2017)."""

from pathlib import Path

from stanchion.calculation import Calculation
from stanchion_creep import beam, material, uncertainty
from stanchion_creep.report import corrections, figures, outputs
from stanchion_creep.request import schemas

_EXAMPLES = Path(__file__).parent / "examples"
_MODELS = "EN 1992-1-1, Model Codes 1990 and 2010, ACI 209.2R-08"

CALCULATIONS = (
    Calculation(
        name="creep/material",
        title="Creep and shrinkage of a concrete",
        standard=_MODELS,
        description="Gives the creep coefficient, compliance, shrinkage, relaxation and ageing coefficient over "
        "time, by up to six models.",
        schema=schemas.MaterialRequest(),
        build=schemas.material_from,
        solve=material.solve,
        cost=material.cost,
        example_file=_EXAMPLES / "material.json",
        values=outputs.MATERIAL_VALUES,
        tables=outputs.MATERIAL_TABLES,
        result_keys=outputs.RESULT_KEYS,
        figures=figures.of_material,
        corrections=corrections.OF_CONCRETE,
    ),
    Calculation(
        name="creep/beam",
        title="Composite beam over time",
        standard=_MODELS,
        description="Gives the forces, stresses and deflection of a simply supported composite beam under staged "
        "loads, creep and shrinkage.",
        schema=schemas.BeamRequest(),
        build=schemas.beam_from,
        solve=beam.solve,
        cost=beam.cost,
        example_file=_EXAMPLES / "beam.json",
        values=outputs.BEAM_VALUES,
        tables=outputs.BEAM_TABLES,
        result_keys=outputs.RESULT_KEYS,
        figures=figures.of_beam,
        corrections=corrections.OF_BEAMS,
    ),
    Calculation(
        name="creep/uncertainty",
        title="Scatter of a composite beam over time",
        standard=_MODELS,
        description="Gives the mean and the 5, 50 and 95 % values of that beam's deflection and stresses under "
        "scatter in creep, shrinkage, modulus and load.",
        schema=schemas.UncertaintyRequest(),
        build=schemas.uncertainty_from,
        solve=uncertainty.solve,
        cost=uncertainty.cost,
        example_file=_EXAMPLES / "uncertainty.json",
        values=outputs.BAND_VALUES,
        tables=outputs.BAND_TABLES,
        result_keys=outputs.RESULT_KEYS,
        figures=figures.of_uncertainty,
        corrections=corrections.OF_BEAMS,
    ),
)
