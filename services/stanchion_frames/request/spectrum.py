"""The request of `frames/spectrum`."""

import numpy as np

from stanchion.schema import Choice, Count, Data, Derived, Group, Items, Number, Report, Schema, rule
from stanchion_frames.method.seismic.elastic_spectrum import RECOMMENDED, ElasticSpectrum
from stanchion_frames.request.inputs import Spectrum
from stanchion_frames.request.record import RecordRequest, record_from

_PARAMETERS = ("S", "T_B_s", "T_C_s", "T_D_s")
_BY_GROUND = Derived("by the ground and the type")


class SpectrumSchema(Schema):
    a_g_g = Number("Design ground acceleration, with the importance factor.", 0, 5, exclusive=True, unit="g")
    ground = Choice("Ground type.", "ABCDE")
    type = Count("The type of the spectrum. Use type 2 where the magnitude is at most 5.5.", 1, 2, default=1)
    S = Number("Soil factor.", 0.5, 5, default=_BY_GROUND)
    T_B_s = Number("Start of the plateau.", 0.005, 2, default=_BY_GROUND, unit="s")
    T_C_s = Number("End of the plateau.", 0.01, 5, default=_BY_GROUND, unit="s")
    T_D_s = Number("Start of constant displacement.", 0.1, 20, default=_BY_GROUND, unit="s")

    @rule("ground", "type", *_PARAMETERS)
    def in_order(self, data: Data, fault: Report) -> None:
        for name, value in zip(_PARAMETERS, RECOMMENDED[data["ground"]][data["type"]], strict=True):
            data.setdefault(name, value)
        if not data["T_B_s"] <= data["T_C_s"] <= data["T_D_s"]:
            periods = ", ".join(f"{data[name]:g}" for name in _PARAMETERS[1:])
            fault("", f"T_B, T_C and T_D must rise, but are {periods} s.")


class SpectrumRequest(RecordRequest):
    damping = Number("The damping ratio, as a share of critical damping.", 0, 0.5, default=0.05)
    periods_s = Items(
        "The periods at which the spectrum is computed.",
        Number("A period.", 0.005, 50, unit="s"),
        1,
        1000,
        default=Derived("100 from 0.02 to 4 s, by equal ratios"),
    )
    spectrum = Group("The elastic spectrum (EN 1998-1 3.2.2.2), for comparison.", SpectrumSchema, default=None)
    T_1_s = Number("First period of the frame. It is used for scale_to_code.", 0.025, 25, default=None, unit="s")

    @rule("periods_s")
    def usual_periods(self, data: Data, fault: Report) -> None:
        data.setdefault("periods_s", np.geomspace(0.02, 4, 100).tolist())


def elastic_spectrum_from(data: Data | None) -> ElasticSpectrum | None:
    return ElasticSpectrum(data["a_g_g"], *(data[name] for name in _PARAMETERS)) if data else None


def spectrum_from(data: Data) -> Spectrum:
    code = elastic_spectrum_from(data.get("spectrum"))
    return Spectrum(record_from(data), data["damping"], np.array(data["periods_s"], float), code, data.get("T_1_s"))
