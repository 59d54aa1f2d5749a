"""The request of `walls/reliability`, whose random variables name other fields by their paths."""

import copy
from typing import Any, NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion.schema import Choice, Count, Data, Derived, Group, Items, Number, Report, Schema, Text, rule, suggest
from stanchion_walls.request import fields, inputs
from stanchion_walls.request.inputs import GAMMA_W, Site, Sizing
from stanchion_walls.request.schemas import SITE_FIELDS, WidthsRequest, submerged

DISTRIBUTIONS = ("lognormal", "normal", "gumbel")

MAX_SECONDS = 3600
"""The limit on the estimated time of sampling, without trial wedges."""


class Target(NamedTuple):
    """A field of the request, with its value and the range that its samples are clipped to."""

    path: tuple[str | int, ...]
    value: float
    low: float
    high: float


class Variable(NamedTuple):
    """A random variable, and the fields that share it."""

    targets: tuple[Target, ...]
    distribution: str
    mean: float
    cov: float


class Reliability(NamedTuple):
    """The input of `walls/reliability`. `B` is None if each approach is to be sized. `data` is the loaded request."""

    sizing: Sizing
    B: float | None
    variables: tuple[Variable, ...]
    samples: int
    seed: int
    data: Data

    @property
    def walls(self) -> int:
        """The number of walls that are sampled."""
        return len(self.sizing.design.approaches) if self.B is None else 1

    @property
    def sampling_seconds(self) -> float:
        """The estimated time of sampling, without trial wedges."""
        site = self.sizing.design.site
        parts = len(site.layers) + len(site.fill_loads) + len(self.variables) / 4
        for_each = (8e-7 if site.crest else 2e-7) + 1e-7 * parts + 8e-6 * site.curved_layers
        return self.walls * self.samples * for_each

    def site_with(self, samples: list[Array]) -> Site:
        """The site with an array of samples for each variable."""
        return inputs.site_from(with_samples(self.data, self.variables, samples))


class _Variable(Schema):
    paths = Items("Fields: those that share this variable.", Text("Such as backfill.0.phi_deg.", longest=80), 1, 50)
    cov = Number("Coefficient of variation: the standard deviation over the mean.", 0, 1)
    mean = Number("In the unit of its fields.", 0, 1e6, exclusive=True, default=Derived("the first path's value"))
    distribution = Choice("gumbel is the distribution of largest values.", DISTRIBUTIONS, default="lognormal")


class ReliabilityRequest(WidthsRequest):
    wall = Group("The wall. Without base_width_m, each approach is sized first.", fields.WallOfAnyWidth)
    random = Items("Random variables: they are independent of each other.", Group("A variable.", _Variable), 1, 20)
    samples = Count("Number of samples.", 1000, 10_000_000, default=100_000)
    seed = Count("The same seed gives the same samples.", 0, 2**63 - 1, default=0)

    @rule("random", *SITE_FIELDS)
    def paths_and_means_are_valid(self, data: Data, fault: Report) -> None:
        targets = _targets(data)
        taken = set()
        for index, variable in enumerate(data["random"]):
            for position, path in enumerate(variable["paths"]):
                if path not in targets:
                    detail = f"This request has no soil, surcharge or slope field at {path!r}.{suggest(path, targets)}"
                    fault(f"random/{index}/paths/{position}", detail)
                    continue
                if path in taken:
                    fault(f"random/{index}/paths/{position}", f"The field {path} is already random.")
                    continue
                taken.add(path)
                _, value, low, high = targets[path]
                if not (mean := variable.setdefault("mean", value)):
                    fault(f"random/{index}/mean", f"A mean is required, because {path} is 0.")
                elif not low <= mean <= high:
                    fault(f"random/{index}/mean", f"The mean must lie in the range of {path}, {low:g} to {high:g}.")

    @rule("random", "samples", "seed", "step_m", "max_width_m", "approaches", "factors", *SITE_FIELDS)
    def sampling_ends_in_time(self, data: Data, fault: Report) -> None:
        if (seconds := reliability_from(data).sampling_seconds) > MAX_SECONDS:
            fault("samples", f"These samples would take about {seconds:.0f} s. The limit is {MAX_SECONDS} s.")


REQUEST = ReliabilityRequest()


def reliability_from(data: Data) -> Reliability:
    targets = _targets(data)
    variables = tuple(
        Variable(tuple(targets[path] for path in item["paths"]), item["distribution"], item["mean"], item["cov"])
        for item in data["random"]
    )
    B = data["wall"].get("base_width_m")
    return Reliability(inputs.sizing_from(data), B, variables, data["samples"], data["seed"], data)


def with_samples(data: Data, variables: tuple[Variable, ...], samples: list[Array]) -> Data:
    """A copy of the request with arrays in place of its random fields."""
    data = dict(data)
    for variable, values in zip(variables, samples, strict=True):
        for target in variable.targets:
            *parents, name = target.path
            node: Any = data
            for step in parents:
                node[step] = copy.copy(node[step])
                node = node[step]
            node[name] = np.clip(values, target.low, target.high)
    return data


def _targets(data: Data) -> dict[str, Target]:
    """Every field that may be random, by its path."""
    found = {}
    under_water = submerged(data).values()

    def visit(path: tuple[str | int, ...], field: Any, node: Any, parent: Any) -> None:
        if isinstance(field, Items):
            for index, item in enumerate(node):
                visit((*path, index), field.item, item, node)
        elif isinstance(field, Group):
            for name, item in node.items():
                visit((*path, name), field.schema.typed_fields[name], item, node)
        elif not (path[-1] == "c_kPa" and "hyperbolic" in parent):
            must_sink = path[-1] == "gamma_sat_kN_m3" and any(parent is soil for soil in under_water)
            found[".".join(map(str, path))] = Target(path, node, GAMMA_W if must_sink else field.low, field.high)

    for name in ("backfill", "foundation", "surcharge", "slope_deg"):
        visit((name,), REQUEST.typed_fields[name], data[name], data)
    return found
