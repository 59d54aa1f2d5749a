"""The request of `frames/static`."""

import numpy as np

from stanchion.schema import Choice, Data, Derived, Group, Number, Report, Request, Schema, rule
from stanchion_frames.method.frame.model import FREEDOMS, USUAL_SWAY
from stanchion_frames.request.fields import Id, named
from stanchion_frames.request.inputs import Static
from stanchion_frames.request.model import ModelSchema, direction_field, is_spatial, model_from


class _Monitor(Schema):
    node = Id("The name of the node.")
    dof = Choice("Translation: the direction that is reported.", FREEDOMS[:3], titles=named(FREEDOMS[:3]))


class StaticRequest(Request):
    model = Group("The frame.", ModelSchema)
    sway = Number(
        "The initial shift for each metre of height. A stated sway is towards the net horizontal load, or along +x "
        "if there is no such load.",
        -0.1,
        0.1,
        default=Derived(str(USUAL_SWAY)),
    )
    sway_direction = direction_field("Direction of the sway: unfavourable, or as its sign states.", "sway")
    gamma_M = Number("Required load factor. It is the partial factor of the resistance.", 0.1, 10, default=1)
    u_max_mm = Number(
        "Limit of displacement. It applies to every point, except to those between the ends of a brace.",
        0.01,
        1e6,
        default=Derived("the frame's longest side over 50"),
    )
    monitor = Group("The displacement that is reported. The default is the largest.", _Monitor, default=None)

    @rule("sway", "sway_direction")
    def usual_sway(self, data: Data, fault: Report) -> None:
        data.setdefault("sway_direction", "stated" if "sway" in data else "unfavourable")
        data.setdefault("sway", USUAL_SWAY)

    @rule("model", "u_max_mm")
    def has_a_load(self, data: Data, fault: Report) -> None:
        model = model_from(data["model"])
        data.setdefault("u_max_mm", 1e3 * model.size / 50)
        if np.abs(np.append(model.variable.nodal[~model.fixed], model.variable.distributed)).max() <= 1e-9:
            fault("model/loads", "The frame needs a load that is not constant and does not act directly on a support.")

    @rule("model", "monitor")
    def monitor_is_there(self, data: Data, fault: Report) -> None:
        if monitor := data.get("monitor"):
            if all(node["id"] != monitor["node"] for node in data["model"]["nodes"]):
                fault("monitor/node", f"There is no node {monitor['node']!r}.")
            if monitor["dof"] == "uy" and not is_spatial(data["model"]):
                fault("monitor/dof", "A plane frame has only the translations ux and uz.")


def static_from(data: Data) -> Static:
    model = model_from(data["model"])
    given = data.get("monitor")
    monitor = (model.ids.index(given["node"]), FREEDOMS.index(given["dof"])) if given else None
    is_stated = data["sway_direction"] == "stated"
    return Static(model, data["sway"], is_stated, data["gamma_M"], data["u_max_mm"] / 1e3, monitor)
