"""The request of `frames/static`."""

import numpy as np

from stanchion.schema import Choice, Data, Derived, Group, Number, Report, Request, Schema, rule
from stanchion_frames.method.frame.model import FREEDOMS, USUAL_SWAY
from stanchion_frames.request.fields import Id, named
from stanchion_frames.request.model import direction_field, is_spatial, model_field, model_from
from stanchion_frames.static import Static


class _Monitor(Schema):
    node = Id("Its name.")
    dof = Choice("Translation: the one that is watched.", FREEDOMS[:3], titles=named(FREEDOMS[:3]))


class StaticRequest(Request):
    model = model_field()
    sway = Number(
        "Initial shift for each metre of height. A stated direction is towards the net horizontal load, or along +x "
        "if there is none.",
        -0.1,
        0.1,
        default=Derived(str(USUAL_SWAY)),
    )
    sway_direction = direction_field("Direction of the sway: the unfavourable one, or as its sign states.", "sway")
    gamma_M = Number("Load factor that is required. It is the partial factor of the resistance.", 0.1, 10, default=1)
    u_max_mm = Number(
        "Limit of any point's translation. A brace's own deflection between its ends does not count.",
        0.01,
        1e6,
        default=Derived("the frame's longest side over 50"),
    )
    monitor = Group("The displacement that is reported. Without it, the largest.", _Monitor, default=None)

    @rule("sway", "sway_direction")
    def usual_sway(self, data: Data, fault: Report) -> None:
        data.setdefault("sway_direction", "stated" if "sway" in data else "unfavourable")
        data.setdefault("sway", USUAL_SWAY)

    @rule("model", "u_max_mm")
    def has_a_load(self, data: Data, fault: Report) -> None:
        model = model_from(data["model"])
        data.setdefault("u_max_mm", 1e3 * model.size / 50)
        if np.abs(np.append(model.variable.nodal[~model.fixed], model.variable.spread)).max() <= 1e-9:
            fault("model/loads", "It needs a load that is not constant, and that no support takes at once.")

    @rule("model", "monitor")
    def monitor_is_there(self, data: Data, fault: Report) -> None:
        if monitor := data.get("monitor"):
            if all(node["id"] != monitor["node"] for node in data["model"]["nodes"]):
                fault("monitor/node", f"There is no node {monitor['node']!r}.")
            if monitor["dof"] == "uy" and not is_spatial(data["model"]):
                fault("monitor/dof", "A plane frame has ux and uz.")


def static_from(data: Data) -> Static:
    model, given = model_from(data["model"]), data.get("monitor")
    monitor = (model.ids.index(given["node"]), FREEDOMS.index(given["dof"])) if given else None
    is_stated = data["sway_direction"] == "stated"
    return Static(model, data["sway"], is_stated, data["gamma_M"], data["u_max_mm"] / 1e3, monitor)
