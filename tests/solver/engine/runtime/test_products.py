import numba
import numpy as np
import pytest

from pushwise.solver.engine.runtime import products
from pushwise.solver.engine.runtime.products import narrow, new_inputs, paired, product
from pushwise.solver.engine.runtime.vectors import LANES, load, new_vectors, store


def _multiply(vectors, inputs, matrix):
    for row in range(len(vectors)):
        narrow(inputs, 1 + row, load(vectors, row))
    store(vectors, 0, product(inputs, 1, matrix))


@pytest.fixture(params=["this processor", "any processor"])
def multiply(request, monkeypatch):
    if request.param == "any processor":
        monkeypatch.setattr(products, "_has_avx2", lambda context: False)
    return numba.njit(_multiply)


def times(multiply, values, matrix):
    vectors = new_vectors(len(values))
    vectors[:] = values
    multiply(vectors, new_inputs(1 + len(values)), paired(matrix))
    return vectors[0]


@pytest.mark.parametrize("rows", [1, 3])
def test_a_product_is_numpys_up_to_rounding(multiply, rows):
    rng = np.random.default_rng(rows)
    values, matrix = rng.normal(0, 3, (rows, LANES)), rng.normal(0, 1, (rows * LANES, LANES))
    assert times(multiply, values, matrix) == pytest.approx(values.ravel() @ matrix, abs=0.2)


def test_large_inputs_are_clipped_and_keep_their_sign(multiply):
    values = np.resize([1e4, -1e4], (1, LANES))
    assert times(multiply, values, np.eye(LANES)) == pytest.approx(
        np.sign(values[0]) * 256, abs=0.01
    )
