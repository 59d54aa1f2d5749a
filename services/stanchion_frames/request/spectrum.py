"""The request of `frames/spectrum`."""

import numpy as np

from stanchion.schema import Data, Derived, Items, Number, Report, rule
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum, spectrum_field
from stanchion_frames.request.record import RecordRequest, record_from
from stanchion_frames.spectrum import Spectrum


class SpectrumRequest(RecordRequest):
    damping = Number("Share of critical.", 0, 0.5, default=0.05)
    periods_s = Items(
        "Those of the table.",
        Number("A period.", 0.005, 50, unit="s"),
        1,
        1000,
        default=Derived("100 from 0.02 to 4 s, by equal ratios"),
    )
    spectrum = spectrum_field("The code's spectrum, by EN 1998-1 3.2.2.2, to compare it with.")
    T_1_s = Number(
        "First period of the frame. With a spectrum it gives scale_to_code.", 0.025, 25, default=None, unit="s"
    )

    @rule("periods_s")
    def usual_periods(self, data: Data, fault: Report) -> None:
        data.setdefault("periods_s", np.geomspace(0.02, 4, 100).tolist())


def spectrum_from(data: Data) -> Spectrum:
    return Spectrum(
        record_from(data),
        data["damping"],
        data["periods_s"],
        ElasticSpectrum.of(data.get("spectrum")),
        data.get("T_1_s"),
    )
