"""Non-linear steel frames, after Jovanović et al. (2017), Tarić et al. (2011), and Ćosić and Brčić (2013)."""

from pathlib import Path

from stanchion.calculation import Calculation, Split, WarmUp
from stanchion.engineering.standards import EC3, EC8_1
from stanchion_frames import history, modal, pushover, spectrum, static, surface
from stanchion_frames.method.solver import cache
from stanchion_frames.report import corrections, outputs
from stanchion_frames.report.figures import frame, loading, motion
from stanchion_frames.request.history import HistoryRequest, history_from
from stanchion_frames.request.modal import ModalRequest, modal_from
from stanchion_frames.request.pushover import PushoverRequest, pushover_from
from stanchion_frames.request.spectrum import SpectrumRequest, spectrum_from
from stanchion_frames.request.static import StaticRequest, static_from
from stanchion_frames.request.surface import SurfaceRequest, surface_from

_EXAMPLES = Path(__file__).parent / "examples"

_ON_A_WORKER = 1.0
"""However small a frame is, its solver is not to be loaded into a web process."""

_COMPILING = WarmUp(is_needed=cache.is_cold, run=cache.warm_up)

CALCULATIONS = (
    Calculation(
        name="frames/static",
        title="Collapse of a steel frame",
        standard=f"{EC3} 5.4.3",
        description="Raises the loads on a 2D or 3D frame until it collapses, with spreading yield, residual stresses, "
        "bows, sway and large displacements. Checks each member's class, shear and lateral-torsional buckling.",
        schema=StaticRequest(),
        build=static_from,
        solve=static.solve,
        cost=lambda _: _ON_A_WORKER,
        example_file=_EXAMPLES / "static.json",
        values=outputs.STATIC_VALUES,
        tables=outputs.STATIC_TABLES,
        check_keys=outputs.CHECK_KEYS,
        corrections=corrections.STATIC,
        result_keys=outputs.SHAPE_KEYS,
        figures=loading.static,
        sketch=frame.sketch,
        warm_up=_COMPILING,
    ),
    Calculation(
        name="frames/modal",
        title="Periods of a steel frame",
        standard="Tangent stiffness of the loaded frame",
        description="Gives the periods, effective masses and mode shapes of a frame under its loads.",
        schema=ModalRequest(),
        build=modal_from,
        solve=modal.solve,
        cost=lambda _: _ON_A_WORKER,
        example_file=_EXAMPLES / "modal.json",
        values=outputs.MODAL_VALUES,
        tables=outputs.MODAL_TABLES,
        corrections=corrections.MODAL,
        result_keys=outputs.MODAL_KEYS,
        figures=motion.modal,
        sketch=frame.sketch,
        warm_up=_COMPILING,
    ),
    Calculation(
        name="frames/pushover",
        title="Pushover and target displacement",
        standard=f"{EC8_1} 4.3.3.4.2, Annex B",
        description="Pushes a frame sideways, or takes a curve from elsewhere, and gives its ductility and the "
        "displacement that an earthquake asks of it.",
        schema=PushoverRequest(),
        build=pushover_from,
        solve=pushover.solve,
        cost=lambda request: _ON_A_WORKER * isinstance(request.source, pushover.Push),
        example_file=_EXAMPLES / "pushover.json",
        values=outputs.PUSHOVER_VALUES,
        tables=outputs.PUSHOVER_TABLES,
        check_keys=outputs.PUSHOVER_CHECK_KEYS,
        corrections=corrections.PUSHOVER,
        result_keys=outputs.SHAPE_KEYS,
        figures=loading.pushover,
        sketch=frame.sketch,
        warm_up=_COMPILING,
    ),
    Calculation(
        name="frames/pushover-surface",
        title="Pushover surface",
        standard="Ćosić and Brčić (2013)",
        description="Pushes a 3D frame in every direction, and tells how its strength and ductility vary round it.",
        schema=SurfaceRequest(),
        build=surface_from,
        solve=Split(surface.parts, surface.push, surface.conclude),
        cost=lambda request: _ON_A_WORKER * isinstance(request.source, pushover.Push),
        example_file=_EXAMPLES / "surface.json",
        values=outputs.SURFACE_VALUES,
        tables=outputs.SURFACE_TABLES,
        check_keys=outputs.CHECK_KEYS,
        corrections=corrections.SURFACE,
        figures=loading.surface,
        sketch=frame.sketch,
        warm_up=_COMPILING,
    ),
    Calculation(
        name="frames/time-history",
        title="Earthquake time history",
        standard=f"{EC8_1} 4.3.3.4.3",
        description="Shakes a frame with an accelerogram, and gives its drifts, base shear, hysteresis and energies.",
        schema=HistoryRequest(),
        build=history_from,
        solve=history.solve,
        cost=lambda _: _ON_A_WORKER,
        example_file=_EXAMPLES / "history.json",
        values=outputs.HISTORY_VALUES,
        tables=outputs.HISTORY_TABLES,
        check_keys=outputs.CHECK_KEYS,
        corrections=corrections.HISTORY,
        result_keys=outputs.HISTORY_KEYS,
        figures=motion.history,
        sketch=frame.sketch,
        warm_up=_COMPILING,
    ),
    Calculation(
        name="frames/spectrum",
        title="Response spectrum of a record",
        standard=f"{EC8_1} 3.2.2.2, 3.2.3.1.2",
        description="Gives an accelerogram's spectrum, intensity and duration, and the factor that fits it to EC8's.",
        schema=SpectrumRequest(),
        build=spectrum_from,
        solve=spectrum.solve,
        cost=spectrum.cost,
        example_file=_EXAMPLES / "spectrum.json",
        values=outputs.SPECTRUM_VALUES,
        tables=outputs.SPECTRUM_TABLES,
        corrections=corrections.SPECTRUM,
        result_keys=outputs.RECORD_KEYS,
        figures=motion.spectrum,
    ),
)
