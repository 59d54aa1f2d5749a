import numpy as np
import pytest


@pytest.fixture(params=range(4))
def rng(request):
    return np.random.default_rng(request.param)
