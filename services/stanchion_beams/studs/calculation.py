"""`beams/studs`: the shear resistance of headed studs."""

from pathlib import Path

from stanchion.calculation import Calculation, Output, Outputs
from stanchion.engineering.standards import EC4
from stanchion_beams import corrections
from stanchion_beams.studs import request as schemas
from stanchion_beams.studs.method import resistance
from stanchion_beams.studs.report import figures

_VALUES: Outputs = {
    "P_Rd_steel_kN": "Resistance of the shank.",
    "alpha": "Factor for a short stud.",
    "P_Rd_concrete_kN": "Resistance of the concrete.",
    "P_Rd_solid_kN": "Resistance before the sheeting's factor: the smaller of the two. Only with sheeting.",
    "k_l": "Factor for parallel ribs: null outside its limits.",
    "k_t_max": "Upper limit of the factor for transverse ribs: null outside its limits.",
    "k_t": "Factor for transverse ribs: null outside its limits.",
    "P_Rd_kN": "Resistance of one stud: with the sheeting's factor, and null where there is none.",
    "alpha_G": "Factor for close rows: 1 if they are not close, and null if no model covers them.",
    "P_Rd_G_kN": "Resistance of the group: null if it is out of scope.",
    "ductile": Output("Ductile by its height: whether that is at least 4 d, or 4 d_G where d_G is used.", "boolean"),
}

STUDS = Calculation(
    name="beams/studs",
    title="Headed shear studs",
    standard=f"{EC4} 6.6.3 and 6.6.4",
    description="Gives the shear resistance of a headed stud or a group of them, in a solid slab or in profiled "
    "sheeting.",
    schema=schemas.StudsRequest(),
    build=schemas.studs_from,
    solve=resistance.solve,
    example_file=Path(__file__).parents[1] / "examples" / "studs.json",
    values=_VALUES,
    figures=figures.plots,
    listings=figures.listings,
    sketch=figures.sketch,
    corrections=corrections.OF_STUDS,
)
