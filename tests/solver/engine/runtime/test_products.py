import numba
import numpy as np
import pytest

from pushwise.solver.engine.runtime.instructions import products
from pushwise.solver.engine.runtime.instructions.products import gather_cross, grouped, product
from pushwise.solver.engine.runtime.instructions.vectors import LANES, load, new_vectors, store
from pushwise.solver.engine.runtime.interpreter import interpreted


def _multiply(out, inputs, matrix):
    store(out, 0, product(inputs, 1, matrix))


@pytest.fixture(params=["this processor", "any processor", "plain Python"])
def run(request, monkeypatch):
    if request.param == "any processor":
        monkeypatch.setattr(products, "_has_avx2", lambda context: False)
    return interpreted if request.param == "plain Python" else numba.njit


def times(run, values, matrix):
    out, inputs = new_vectors(1), new_vectors(1 + len(values), values.dtype)
    inputs[1:] = values
    run(_multiply)(out, inputs, grouped(matrix))
    return out[0].tolist()


@pytest.mark.parametrize("rows", [1, 3])
@pytest.mark.parametrize("kinds", [(np.int16, np.int16), (np.uint8, np.int8)])
def test_a_product_is_numpys(run, rows, kinds):
    rng = np.random.default_rng(rows)
    values = rng.integers(0, 60, (rows, LANES)).astype(kinds[0])
    matrix = rng.integers(-50, 50, (rows * LANES, LANES)).astype(kinds[1])
    assert times(run, values, matrix) == (values.ravel().astype(int) @ matrix).tolist()


def test_sums_of_bytes_stop_at_their_limits_and_keep_their_sign(run):
    matrix = np.resize(np.int8([127, -128]), (LANES, LANES))
    assert times(run, np.full((1, LANES), 255, np.uint8), matrix) == [65534, -65536] * 16


def test_a_store_in_bytes_clips(run):
    def narrow(source, target):
        store(target, 0, load(source, 0))

    source, target = new_vectors(1), new_vectors(1, np.uint8)
    source[0, :3] = -5, 7.9, 1000
    run(narrow)(source, target)
    assert target[0, :3].tolist() == [0, 7, 255]


def test_a_cross_gives_its_centre_and_the_sum_and_contrast_of_its_axes(run):
    def gather(source, target):
        gather_cross(source, (0, 1, 2, 3, 4), target, 0, 1)

    source, target = new_vectors(5, np.uint8), new_vectors(3, np.uint8)
    source[:, :2] = [[9, 1], [10, 255], [20, 255], [40, 200], [60, 200]]
    run(gather)(source, target)
    assert target[:, :2].tolist() == [[9, 1], [65, 255], [35, 55]]
