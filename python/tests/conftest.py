import numpy as np
import pytest

import gfnet


@pytest.fixture(scope="session")
def square():
    return gfnet.load("square-poisson")


@pytest.fixture
def rng():
    return np.random.default_rng(7)
