"""The request of `walls/reliability`, whose random variables name other fields by their paths."""

from typing import Any

from stanchion.schema import Choice, Count, Data, Derived, Group, Items, Number, Report, Schema, Text, rule, suggest
from stanchion_walls import reliability
from stanchion_walls.request import freezing, sampling
from stanchion_walls.request import part_schemas as parts
from stanchion_walls.request.inputs import GAMMA_W
from stanchion_walls.request.sampling import Target, Variable
from stanchion_walls.request.schemas import SITE_FIELDS, WidthsRequest, submerged


class _Variable(Schema):
    paths = Items(
        "Fields: the paths of those that share this variable.", Text("Such as backfill.0.phi_deg.", longest=80), 1, 50
    )
    cov = Number("Coefficient of variation: the standard deviation over the mean.", 0, 1)
    mean = Number("In the unit of its fields.", 0, 1e6, exclusive=True, default=Derived("the first path's value"))
    distribution = Choice("gumbel is that of largest values.", sampling.DISTRIBUTIONS, default="lognormal")


class ReliabilityRequest(WidthsRequest):
    wall = Group("The wall. Without base_width_m, each approach is sized first.", parts.WallOfAnyWidth)
    random = Items("Random variables: independent of each other.", Group("A variable.", _Variable), 1, 20)
    samples = Count("Number of samples.", 1000, 10_000_000, default=100_000)
    seed = Count("The same seed gives the same samples.", 0, 2**63 - 1, default=0)

    @rule("random", *SITE_FIELDS)
    def variables(self, data: Data, fault: Report) -> None:
        targets, taken = _targets(data), set()
        for index, variable in enumerate(data["random"]):
            for position, path in enumerate(variable["paths"]):
                if path not in targets:
                    detail = (
                        f"No soil, surcharge or slope field of this request is at {path!r}.{suggest(path, targets)}"
                    )
                    fault(f"random/{index}/paths/{position}", detail)
                elif path in taken:
                    fault(f"random/{index}/paths/{position}", f"{path} is already random.")
                else:
                    taken.add(path)
                    target, value = targets[path]
                    if not (mean := variable.setdefault("mean", value)):
                        fault(f"random/{index}/mean", f"Required: {path} is 0, and so would every sample be.")
                    elif not target.low <= mean <= target.high:
                        fault(
                            f"random/{index}/mean", f"Outside the range of {path}, {target.low:g} to {target.high:g}."
                        )

    @rule("random", "samples", "seed", "step_m", "max_width_m", "approaches", "factors", *SITE_FIELDS)
    def size(self, data: Data, fault: Report) -> None:
        if (seconds := reliability.cost_of_samples(reliability_from(data))) > reliability.MAX_SECONDS:
            fault("samples", f"This would take about {seconds:.0f} s, over the limit of {reliability.MAX_SECONDS} s.")


REQUEST = ReliabilityRequest()


def _targets(data: Data) -> dict[str, tuple[Target, float]]:
    """Every field that may be random, by its path, with its range and its value."""
    found, under_water = {}, [soil for _, soil in submerged(data)]

    def visit(path: tuple[str | int, ...], field: Any, node: Any, parent: Any) -> None:
        if isinstance(field, Items):
            for index, item in enumerate(node):
                visit((*path, index), field.item, item, node)
        elif isinstance(field, Group):
            for name, item in node.items():
                visit((*path, name), field.schema.typed_fields[name], item, node)
        elif not (path[-1] == "c_kPa" and "hyperbolic" in parent):
            sinks = path[-1] == "gamma_sat_kN_m3" and any(parent is soil for soil in under_water)
            found[".".join(map(str, path))] = Target(path, GAMMA_W if sinks else field.low, field.high), node

    for name in ("backfill", "foundation", "surcharge", "slope_deg"):
        visit((name,), REQUEST.typed_fields[name], data[name], data)
    return found


def reliability_from(data: Data) -> reliability.Reliability:
    targets = _targets(data)
    variables = tuple(
        Variable(tuple(targets[path][0] for path in item["paths"]), item["distribution"], item["mean"], item["cov"])
        for item in data["random"]
    )
    return reliability.Reliability(
        sizing=freezing.sizing_from(data),
        B=data["wall"].get("base_width_m"),
        variables=variables,
        site_of=lambda samples: freezing.site_from(sampling.with_samples(data, variables, samples)),
        samples=data["samples"],
        seed=data["seed"],
    )
