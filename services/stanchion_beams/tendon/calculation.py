"""`beams/tendon`: the force along a post-tensioned tendon, and its losses."""

from pathlib import Path

from stanchion.calculation import Calculation, Outputs
from stanchion.engineering.standards import EC2
from stanchion_beams import corrections
from stanchion_beams.tendon import analysis
from stanchion_beams.tendon.report import figures
from stanchion_beams.tendon.request import schemas

_ANCHOR: Outputs = {
    "elongation_mm": "Elongation at the jack: of the steel alone, before lock-off.",
    "l_set_m": "Length that the draw-in reaches: from this anchor.",
}

_VALUES: Outputs = {
    "P_lock_max_kN": "Largest force after lock-off.",
    "x_lock_max_m": "Place of the largest force: from the start.",
    "P_lock_mean_kN": "Mean force after lock-off.",
    "f_ck_t0_min_MPa": "Least strength at stressing: the characteristic cylinder strength that the concrete needs at "
    "transfer. It is given with f_ck_MPa and losses.",
    "start": _ANCHOR,
    "end": _ANCHOR,
}

_X = {"x_m": "Distance from the start."}

_TABLES: dict[str, Outputs] = {
    "sections": {
        **_X,
        "P_lock_kN": "Force after lock-off.",
        "dP_el_kN": "Elastic loss: the mean of the tendons.",
        "P_m0_kN": "Force after the immediate losses.",
        "sigma_c_MPa": "Stress in the concrete at the tendon: compression positive, and 0 for tension.",
        "dsigma_pr_MPa": "Relaxation: the loss of stress in the steel.",
        "dP_csr_kN": "Loss by creep, shrinkage and relaxation.",
        "P_mt_kN": "Force after all losses.",
        "sigma_c_t0_MPa": "Compression at transfer: the largest in the concrete. It is at a face if the faces and "
        "M_t0_kNm are given, and else between the centroid and the tendon.",
        "sigma_c_qp_MPa": "Quasi-permanent compression: the largest in the concrete, before or after the "
        "time-dependent losses. It is at a face if the faces are given, and else between the centroid and the tendon.",
    },
    "force": {
        **_X,
        "P_jack_kN": "Force while jacking: the larger from either end.",
        "P_lock_kN": "Force after lock-off.",
    },
}

TENDON = Calculation(
    name="beams/tendon",
    title="Force in a post-tensioned tendon",
    standard=f"{EC2} 5.10",
    description="Gives the force along a tendon after friction and draw-in, the elongations at the jack, and the "
    "elastic and time-dependent losses. It checks the force in the steel and the compression in the concrete.",
    schema=schemas.TendonRequest(),
    build=schemas.tendon_from,
    solve=analysis.solve,
    cost=analysis.cost,
    example_file=Path(__file__).parents[1] / "examples" / "tendon.json",
    values=_VALUES,
    tables=_TABLES,
    main_values=analysis.main_values,
    figures=figures.plots,
    listings=figures.listings,
    corrections=corrections.OF_TENDON,
)
