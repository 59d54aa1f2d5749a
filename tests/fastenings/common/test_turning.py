"""The turning points of a force record."""

import numpy as np
import pytest

from stanchion_fastenings.common.method.turning import turning_points


@pytest.mark.parametrize("seed", range(30))
def test_turning_points_are_those_of_the_plain_rule(seed):
    rng = np.random.default_rng(seed)
    force = np.round(np.cumsum(rng.normal(size=3000)) + rng.normal(0, 2, 3000), seed % 3)
    gate, expected = rng.uniform(0.03, 0.5) * np.ptp(force), []
    start = next(i for i in range(3000) if np.ptp(force[: i + 1]) >= gate)
    sign = 1 if force[start] == force[: start + 1].max() else -1
    expected.append(int((sign * force[:start]).argmin()))
    extreme = start
    for i in range(start, 3000):
        if sign * force[i] > sign * force[extreme]:
            extreme = i
        elif sign * (force[extreme] - force[i]) >= gate:
            expected.append(extreme)
            sign, extreme = -sign, i
    assert list(turning_points(force, gate)) == [*expected, extreme]
