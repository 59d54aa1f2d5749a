"""The request of `frames/modal`."""

from stanchion.schema import Count, Data, Report, Request, rule
from stanchion_frames.modal import Modal
from stanchion_frames.request.model import model_field, model_from
from stanchion_frames.request.seismic import check_masses


class ModalRequest(Request):
    model = model_field()
    modes = Count("How many. There are no more than the masses have freedoms.", 1, 100, default=12)

    @rule("model")
    def has_masses(self, data: Data, fault: Report) -> None:
        check_masses(model_from(data["model"]), fault, needs_levels=False)


def modal_from(data: Data) -> Modal:
    return Modal(model_from(data["model"]), data["modes"])
