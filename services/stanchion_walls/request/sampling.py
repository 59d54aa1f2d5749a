"""Random soils and loads, drawn in fixed blocks so that a seed repeats however the work is split."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion.schema import Data

BLOCK = 8192

DISTRIBUTIONS = ("lognormal", "normal", "gumbel")


class Target(NamedTuple):
    """A field of the request, and the range that its samples are clipped to."""

    path: tuple[str | int, ...]
    low: float
    high: float


class Variable(NamedTuple):
    targets: tuple[Target, ...]
    distribution: str
    mean: float
    cov: float

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Matched to the mean and the coefficient of variation."""
        if self.distribution == "lognormal":
            sigma = math.sqrt(math.log1p(self.cov**2))
            return self.mean * np.exp(sigma * rng.standard_normal(count) - sigma**2 / 2)
        if self.distribution == "normal":
            return self.mean + self.mean * self.cov * rng.standard_normal(count)
        scale = self.mean * self.cov * math.sqrt(6) / math.pi
        return self.mean + scale * (rng.gumbel(size=count) - np.euler_gamma)


def block(variables: tuple[Variable, ...], seed: int, index: int) -> list[Array]:
    """One block of samples of each variable."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))
    return [variable.draw(rng, BLOCK) for variable in variables]


def with_samples(data: Data, variables: tuple[Variable, ...], samples: list[Array]) -> Data:
    """The request with arrays in place of its random fields."""
    data = dict(data)
    for variable, values in zip(variables, samples, strict=True):
        for (*parents, name), low, high in variable.targets:
            node: Any = data
            for step in parents:
                node[step] = copy.copy(node[step])
                node = node[step]
            node[name] = np.clip(values, low, high)
    return data
